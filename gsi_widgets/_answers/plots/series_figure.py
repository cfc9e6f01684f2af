"""Draw a series with its trend and its events, ready for a slide."""

from typing import Any

import numpy as np
import pandas as pd

from ..._core.structures.rows import RowStructure
from ..._core.structures.series import SeriesStructure
from ..._intervention.series.kinds import JUMP
from ..._types import Floats, Ints
from ..events.overlay import Mark
from .captions import draw_captions
from .date_axis import place_dates
from .fonts import add_fallback_fonts
from .palette import BLUE, GREEN, GREY, ORANGE
from .picture import Picture
from .series import BAND, broken, gaps_of, horizontal, is_busy, outline, thin
from .tracks import steps_of

_LONGEST_NAME = 14  # letters that fit beside a panel
_MOST_DOTS = 400  # more points are joined by a line
_LINES = {
    "break": (ORANGE, "-", "confirmed"),
    "shift": (ORANGE, "--", "real, maybe gradual"),
    "unclear": (GREY, ":", "not confirmed"),
}
_TICK = 0.05  # the height of a small change's line, as a share of the axes
_LEGEND_DROP = 24  # points below the axes, without an axis label


def draw_series(picture: Picture, structure: RowStructure, ax: Any) -> tuple[str, float]:
    """Draw, and return the name of the horizontal axis and the points that labels take on top."""
    index, name = horizontal(structure.axis.labels)
    if isinstance(index, pd.DatetimeIndex):
        index = place_dates(ax, structure.axis.labels, index)
    along, overlay = index.to_numpy(), picture.overlay
    _draw_values(picture, structure, along[structure.times()], ax)
    for number, (first, last) in enumerate(overlay.episodes):
        label = None if number else "one episode"
        ax.axvspan(along[first], along[last], color=GREY, alpha=0.14, lw=0, label=label)
    _draw_marks(overlay.marks, along, ax)
    if not overlay.marks and (locations := _locations(picture)):
        verdicts = ["break" if own.confirmed else "unclear" for own in picture.summary.outcomes]
        _draw_lines(ax, along, locations, verdicts, True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.margins(x=0.01)
    if np.ptp(picture.values.y) >= 1e4 and np.abs(picture.values.y).max() < 1e10:
        ax.yaxis.set_major_formatter("{x:,.0f}")
    return name, draw_captions(ax, overlay.captions, along)


def add_tracks(picture: Picture, structure: RowStructure, ax: Any) -> Any:
    """Share the place of a subplot with a panel for each term, and return the lowest axes."""
    if not (tracks := picture.values.tracks) or (place := ax.get_subplotspec()) is None:
        return ax
    x = horizontal(structure.axis.labels)[0].to_numpy()[structure.times()]
    heights, panel = [3, *[1] * len(tracks)], ax
    grid = place.subgridspec(len(heights), 1, height_ratios=heights)
    ax.set_subplotspec(grid[0])
    for row, steps in enumerate(map(steps_of, tracks), start=1):
        panel.tick_params(labelbottom=False)
        panel = ax.figure.add_subplot(grid[row], sharex=ax)
        panel.plot(x[steps.points], steps.estimates, color=BLUE, lw=2)
        panel.fill_between(x[steps.points], steps.low, steps.high, color=BLUE, alpha=0.18, lw=0)
        panel.spines[["top", "right"]].set_visible(False)
        panel.margins(x=0.01, y=0.15)
        add_fallback_fonts(panel.set_ylabel(steps.name[:_LONGEST_NAME], parse_math=False))
    return panel


def legend_options(ax: Any, count: int) -> dict[str, Any]:
    """Put the legend under the axes, since the labels are above them."""
    from matplotlib.transforms import offset_copy

    drop = _LEGEND_DROP + 13 * bool(ax.get_xlabel())
    columns = max(2, int(ax.figure.get_figwidth() * ax.get_position().width / 0.95))
    return {
        "loc": "upper left",
        "bbox_to_anchor": (0, 0),
        "bbox_transform": offset_copy(ax.transAxes, ax.figure, y=-drop, units="points"),
        "ncols": min(count, columns),
    }


def _locations(picture: Picture) -> list[int]:
    """Return those of the summary's changes. The rows of an arbitrary D have none."""
    changes = picture.summary.changes
    return [own.columns["location"] for own in changes if "location" in own.columns]


def _draw_values(picture: Picture, structure: RowStructure, x: Any, ax: Any) -> None:
    values, gaps, times = picture.values, gaps_of(structure.axis), structure.times()
    y = values.adjusted if picture.remove_season and values.adjusted is not None else values.y
    kept = np.delete(np.arange(len(y)), values.outliers)
    points, heights = broken(shown := kept[thin(y[kept])], y[shown], gaps)
    dotted = len(y) <= _MOST_DOTS and (values.adjusted is None or picture.remove_season)
    style = {"marker": ".", "ms": 4, "ls": "none"} if dotted else {"lw": 0.6}
    label = "data" if y is values.y else "data, without the season"
    ax.plot(x[points], heights, color=GREY, label=label, **style)

    jumps = [own.location for own in picture.overlay.marks if own.finding.kind.is_sudden]
    if not picture.overlay.marks and structure.order == 0:
        jumps = _locations(picture)
    points, heights = outline(values.trend, times.searchsorted(jumps), gaps)
    width = 1.2 if is_busy(values.trend, len(jumps)) else 2
    ax.plot(
        x[points],
        heights,
        color=BLUE,
        lw=width,
        label="trend" if isinstance(structure, SeriesStructure) else "fit",
    )
    if values.band is not None:
        low, high = (broken(shown, own[shown], gaps) for own in values.band)
        ax.fill_between(
            x[low[0]],
            low[1],
            high[1],
            color=BLUE,
            alpha=0.15,
            lw=0,
            label=f"spread (±{BAND} sigma)",
        )
    if values.expected is not None:
        # It has the seasons in it, so it loses them when the data do.
        curves = (own + y - values.y for own in values.expected)
        middle, bottom, top = (broken(shown, own[shown], gaps) for own in curves)
        ax.plot(x[middle[0]], middle[1], color=GREEN, lw=1.3, ls="--", label="expected")
        ax.fill_between(x[middle[0]], bottom[1], top[1], color=GREEN, alpha=0.16, lw=0)
    if len(values.outliers):
        ax.plot(
            x[values.outliers],
            y[values.outliers],
            "x",
            color=ORANGE,
            ms=4,
            mew=0.8,
            label="outlier",
        )


def _draw_marks(marks: list[Mark], along: Any, ax: Any) -> None:
    """Give each kind a shape, which is filled if it is confirmed, and large if it is main."""
    firsts = list({mark.location: mark for mark in reversed(marks)}.values())[::-1]
    locations, verdicts, main = (
        np.array([own.location for own in firsts], dtype=np.intp),
        [own.finding.verdict for own in firsts],
        np.array([own.main for own in firsts], dtype=bool),
    )
    _draw_lines(ax, along, locations, verdicts, main)
    named = set() if any(own.finding.kind != JUMP for own in marks) else {JUMP.name}
    stacked: dict[int, int] = {}
    for mark in (own for own in marks if own.main):
        kind, sure = mark.finding.kind, mark.finding.confirmed
        stacked[mark.location] = below = stacked.get(mark.location, -1) + 1
        ax.plot(
            along[[mark.location]],
            [1 - 0.05 * below],
            kind.symbol(mark.finding.change).matplotlib,
            transform=ax.get_xaxis_transform(),
            color=ORANGE if mark.finding.is_real else GREY,
            fillstyle="full" if sure else "none",
            ms=6 if kind.is_sudden else 5,
            clip_on=False,
            label=None if kind.name in named else kind.name,
        )
        named.add(kind.name)
    vague = (
        own for own in firsts if own.main and own.finding.confirmed and own.earliest < own.latest
    )
    for number, mark in enumerate(vague):
        ax.axvspan(
            along[mark.earliest],
            along[mark.latest],
            ymax=_TICK / 2,
            color=ORANGE,
            alpha=0.5,
            lw=0,
            label=None if number else "may lie here",
        )


def _draw_lines(ax: Any, along: Any, locations: Any, verdicts: list[str], main: Any) -> None:
    """Draw a line for each change: in the style of its verdict, and only a tick if it is small."""
    heights: Floats = np.where(np.broadcast_to(main, len(locations)), 1.0, _TICK)
    rows: Ints = np.asarray(locations, dtype=np.intp)
    for verdict, (colour, dashes, label) in _LINES.items():
        if (own := np.array([each == verdict for each in verdicts], dtype=bool)).any():
            ax.vlines(
                along[rows[own]],
                0,
                heights[own],
                colour,
                dashes,
                lw=1.1,
                label=label,
                transform=ax.get_xaxis_transform(),
                zorder=1,
            )
