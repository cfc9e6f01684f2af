"""Draw an experiment's panels."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .report import Panel
from .simulation import CONDITIONINGS

# Okabe and Ito's colours, each with a marker so that none relies on colour alone.
_GROUPS = [("#0072B2", "o"), ("#D55E00", "s"), ("#009E73", "^"), ("#CC79A7", "D")]
_DASHES: dict[str, Literal["-", "--", "-."]] = {"model": "-", "path": "--", "": "-."}


def save(panels: Sequence[Panel], file: Path) -> None:
    """Write the panels as one PNG, at most three to a row."""
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = -(-len(panels) // columns)
    figure = Figure((3.7 * columns, 3.9 * rows), facecolor="white", layout="constrained")
    for number, panel in enumerate(panels, 1):
        _draw(figure.add_subplot(rows, columns, number), panel)
    figure.savefig(file, dpi=80)


def _draw(axes: Axes, panel: Panel) -> None:
    groups = dict(zip(dict.fromkeys(curve.group for curve in panel.curves), _GROUPS, strict=False))
    if panel.diagonal:
        axes.plot([0, 1], [0, 1], ":", color="0.5", linewidth=1)
    for curve in panel.curves:
        colour, marker = groups[curve.group]
        axes.plot(
            curve.x,
            curve.y,
            color=colour,
            linestyle=_DASHES[curve.method],
            linewidth=1.3,
            marker=marker,
            markersize=4,
            markevery=max(1, len(curve.x) // 10),
            markerfacecolor="white" if curve.method == "path" else colour,
        )
    axes.set(title=panel.title, xlabel=panel.xlabel, ylabel=panel.ylabel, ylim=(-0.03, 1.03))
    axes.spines[["top", "right"]].set_visible(False)
    keys = [
        Line2D([], [], color=colour, marker=marker, linestyle="", label=group)
        for group, (colour, marker) in groups.items()
    ]
    keys += [
        Line2D([], [], color="black", linestyle=_DASHES[name], label=name) for name in CONDITIONINGS
    ]
    axes.legend(
        handles=keys,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.2),
        ncols=3,
        fontsize=9,
        columnspacing=1,
        frameon=False,
    )
