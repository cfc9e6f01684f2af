"""A figure fit for a paper."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._structures.base import Structure
from .._structures.graph import GraphStructure
from .._structures.rows import RowStructure
from .._types import Floats, Ints, Model
from .date_axis import place_dates
from .fonts import add_fallback_fonts
from .palette import BLUE, GREY, ORANGE, ClusterPalette
from .placement import nearest_to_centre, place_nodes
from .series import horizontal, is_busy, outline, thin

_MOST_DOTS = 400  # more points are joined by a line
_MOST_NUMBERED = 40  # clusters


@dataclass(frozen=True, eq=False)
class Picture:
    """The data and the fit at every point, in the user's units, with the summary."""

    structure: Structure
    y: Floats
    fit: Floats
    outliers: Ints
    model: Model
    table: pd.DataFrame
    events: pd.DataFrame | None = None
    radius: int = 0

    @property
    def size(self) -> tuple[float, float]:
        """A figure's width and height, in inches."""
        return (7.0, 5.0) if self.structure.has_clusters else (8.0, 3.4)


def draw(picture: Picture, ax: Any = None) -> Any:
    """Draw on some axes, or on a new figure's, and return them."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=picture.size, layout="constrained")[1]
    if isinstance(structure := picture.structure, GraphStructure):
        _draw_clusters(picture, structure, ax)
    else:
        assert isinstance(structure, RowStructure)
        _draw_series(picture, structure, ax)
    if (count := len(ax.get_legend_handles_labels()[0])) > 0:
        legend = ax.legend(
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=count,
            frameon=False,
            fontsize="small",
            borderaxespad=0.2,
            columnspacing=1.2,
            handlelength=1.5,
        )
        for label in legend.get_texts():  # It also names the user's own lines.
            add_fallback_fonts(label)
    return ax


def new_figure(picture: Picture) -> Any:
    """Draw on a figure that needs no window."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=picture.size, layout="constrained")
    draw(picture, figure.add_subplot())
    return figure


def save(picture: Picture, path: Path) -> None:
    """Write a figure, in the format that the file's ending names."""
    new_figure(picture).savefig(path, format=path.suffix[1:] or "png", dpi=200)


def _name_axis(axis: Any, name: str) -> None:
    add_fallback_fonts(axis.set_label_text(name, parse_math=False))


def _draw_series(picture: Picture, structure: RowStructure, ax: Any) -> None:
    index, name = horizontal(structure.axis.labels)
    if isinstance(index, pd.DatetimeIndex):
        index = place_dates(ax, structure.axis.labels, index)
    along, y, fit, table = index.to_numpy(), picture.y, picture.fit, picture.table
    x, kept = along[structure.times()], np.ones(len(y), dtype=bool)
    kept[picture.outliers] = False
    shown = np.flatnonzero(kept)[thin(y[kept])]
    style = {"marker": ".", "ms": 4, "ls": "none"} if len(y) <= _MOST_DOTS else {"lw": 0.6}
    ax.plot(x[shown], y[shown], color=GREY, label="data", **style)
    steps = (
        structure.times().searchsorted(table.get("location", [])) if structure.order == 0 else None
    )
    shown, heights = outline(fit, steps)
    ax.plot(x[shown], heights, color=BLUE, lw=0.8 if is_busy(fit, len(table)) else 2, label="fit")
    if not kept.all():
        ax.plot(x[~kept], y[~kept], "x", color=ORANGE, ms=5, label="set aside")

    if "location" in table:
        across = {"transform": ax.get_xaxis_transform(), "zorder": 1}
        sure, unsure = table[table["confirmed"]], table[~table["confirmed"]]
        if len(sure):
            ax.vlines(along[sure["location"]], 0, 1, ORANGE, lw=1.2, label="confirmed", **across)
        if len(unsure):
            ax.vlines(
                along[unsure["location"]], 0, 1, GREY, ":", lw=1, label="not confirmed", **across
            )
        if "location_low" in table:
            spans = zip(along[sure["location_low"]], along[sure["location_high"]], strict=True)
            for at, span in enumerate(span for span in spans if span[0] != span[1]):
                ax.axvspan(
                    *span, color=ORANGE, alpha=0.2, lw=0, label=None if at else "may lie here"
                )
    _name_axis(ax.xaxis, name)
    _name_axis(ax.yaxis, structure.name)
    ax.spines[["top", "right"]].set_visible(False)
    ax.margins(x=0.01)


def _draw_clusters(picture: Picture, structure: GraphStructure, ax: Any) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.patheffects import withStroke

    edges, found = structure.edges, structure.clustering(picture.model, picture.radius)
    if structure.shape is None:
        points = place_nodes(edges) if structure.positions is None else structure.positions
        lines = points[np.column_stack([edges.tails, edges.heads])]
        inner = found.labels[edges.tails] == found.labels[edges.heads]
        many = edges.nodes > 2_000
        ax.add_collection(
            LineCollection(lines[inner], color=GREY, lw=0.5, alpha=0.6, rasterized=many)
        )
        size = float(np.clip(9_000 / edges.nodes, 3, 160))
        if len(found.members) > 1:
            colours = ClusterPalette(edges.nodes).colours(found) / 255
            ax.scatter(*points.T, s=4 * size, c=colours, alpha=0.35, lw=0, rasterized=many)
        values = ax.scatter(
            *points.T, s=size, c=picture.y, ec=GREY, lw=0.3, zorder=3, rasterized=many
        )
        ax.margins(0.09)  # for the halos of the outermost nodes
        ax.set_aspect("equal")
        ax.set_axis_off()
    else:
        points = np.column_stack(np.divmod(np.arange(edges.nodes), structure.shape[1])[::-1]) * 1.0
        tails, heads = points[edges.tails], points[edges.heads]
        middles, across = (tails + heads) / 2, (heads - tails)[:, ::-1] / 2
        lines = np.stack([middles - across, middles + across], axis=1)
        values = ax.imshow(picture.y.reshape(structure.shape), interpolation="nearest")
        ax.set(xlabel="column", ylabel="row")
    _name_axis(ax.figure.colorbar(values, ax=ax, shrink=0.8).ax.yaxis, structure.name)

    halo = [withStroke(linewidth=3, foreground="white")]
    verdicts = list(
        zip((found.borders[pair] for pair in found.signs), picture.table["confirmed"], strict=True)
    )
    for sure, style, label in ((True, "-", "confirmed border"), (False, ":", "not confirmed")):
        if rows := [row for border, own in verdicts if own == sure for row in border]:
            border = LineCollection(
                lines[rows], color=ORANGE, lw=1.8, ls=style, label=label, zorder=2
            )
            ax.add_collection(border)
    for host, members in list(found.members.items())[:_MOST_NUMBERED]:
        place = points[members[nearest_to_centre(points[members])]]
        ax.text(
            *place,
            host,
            color="black",
            weight="bold",
            ha="center",
            va="center",
            path_effects=halo,
            zorder=4,
        )
