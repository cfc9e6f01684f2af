"""The overview as a matplotlib figure."""

from typing import Any

import pandas as pd

from ..._core.results.kind import Symbol
from ..._intervention.series.kinds import KINDS
from ..plots.date_axis import place_dates
from ..plots.fonts import add_fallback_fonts
from ..plots.palette import BLUE, GREY, ORANGE
from ..plots.series import horizontal
from .overview import Overview, Row

_MOST_ROWS, _MOST_LINES, _MOST_LABELS, _LABEL_ROOM = 25, 12, 6, 0.16
_CURVES = 0.62  # the share of a row's height that its lines take


def overview_size(overview: Overview) -> tuple[float, float]:
    """Return a figure's width and height, in inches."""
    return 9.0, 2.0 + 0.42 * min(len(overview.rows), _MOST_ROWS)


def draw_overview(overview: Overview, title: str, ax: Any) -> Any:
    """Draw the rows in which most happened, and return the axes."""
    index, name = horizontal(overview.labels)
    if isinstance(index, pd.DatetimeIndex):
        index = place_dates(ax, overview.labels, index)
    along, rows = index.to_numpy(), overview.rows[:_MOST_ROWS]
    for own in [own for own in overview.meetings if own.confirmed][:_MOST_LINES]:
        ax.axvline(along[own.location], color=ORANGE, lw=0.8, alpha=0.4)
    for number, row in enumerate(rows):
        _draw_row(row, along, -number - 0.45, ax)
    for own in overview.apart(_LABEL_ROOM, _MOST_LABELS):
        count = f"{own.series:,} series" if own.series > 1 else "many series"
        text = f"{overview.label(own.location)}\n{count if own.confirmed else 'not confirmed'}"
        place = {"xycoords": ("data", "axes fraction"), "ha": "center", "va": "bottom"}
        ax.annotate(text, (along[own.location], 1), size="small", parse_math=False, **place)
    ax.set_yticks(range(0, -len(rows), -1), [own.short_name for own in rows], parse_math=False)
    ax.set_ylim(0.5 - len(rows), 0.55)
    ax.margins(x=0.01)
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)
    hidden = len(overview.rows) - len(rows)
    rest = f"Less happened in the other {hidden:,} series, which are not drawn." * bool(hidden)
    labels = [ax.set_xlabel("\n".join(filter(None, (name, rest))), parse_math=False)]
    if title:
        options = {"loc": "left", "weight": "bold", "parse_math": False}
        labels.append(ax.set_title(title, pad=8 + 26 * bool(overview.meetings), **options))
    for label in (*labels, *ax.get_yticklabels()):
        add_fallback_fonts(label)
    _add_key(rows, ax)
    return ax


def _draw_row(row: Row, along: Any, floor: float, ax: Any) -> None:
    ax.vlines(along[row.shared], floor - 0.05, floor + 0.95, color=ORANGE, lw=2.5, zorder=1)
    for curve, colour, width in ((row.data, GREY, 0.5), (row.trend, BLUE, 1.5)):
        ax.plot(along[curve.locations], floor + _CURVES * curve.heights, color=colour, lw=width)
    for marker in sorted({(pin.symbol, pin.confirmed) for pin in row.pins}):
        at = [pin.location for pin in row.pins if (pin.symbol, pin.confirmed) == marker]
        ax.plot(along[at], [floor + 0.8] * len(at), **_marker(*marker))


def _marker(symbol: Symbol, confirmed: bool) -> dict[str, Any]:
    from matplotlib import rcParams

    ink = rcParams["text.color"]
    style = {"marker": symbol.matplotlib, "ms": 5.5, "ls": "none", "mew": 0.8, "color": ink}
    return style | {"mfc": ink if confirmed else "none"}


def _add_key(rows: list[Row], ax: Any) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.transforms import offset_copy

    pins = [pin for row in rows for pin in row.pins]
    names = {
        symbol: kind.name if len(kind.symbols) == 1 else f"{kind.name} {way}"
        for kind in KINDS
        for symbol, way in zip(kind.symbols, ("up", "down"), strict=False)
        if any(pin.symbol == symbol for pin in pins)
    }
    key = [Line2D([], [], label=name, **_marker(own, True)) for own, name in names.items()]
    if not all(pin.confirmed for pin in pins):
        key.append(
            Line2D([], [], label="hollow: not confirmed", **_marker(next(iter(names)), False))
        )
    if any(row.shared for row in rows):
        key.append(Line2D([], [], color=ORANGE, marker="|", ms=10, mew=2.5, ls="", label="shared"))
    if key:
        drop = 24 + 13 * len(ax.get_xlabel().splitlines())
        below = offset_copy(ax.transAxes, ax.figure, y=-drop, units="points")
        place = {"loc": "upper left", "bbox_to_anchor": (0, 0), "bbox_transform": below}
        ax.legend(handles=key, ncols=6, frameon=False, fontsize="small", handlelength=1, **place)
