"""The overview as HTML, for the explorer and the report. All of users' text is escaped here."""

from collections.abc import Callable
from html import escape

import numpy as np

from ..._intervention.series.kinds import KINDS
from ..plots.palette import BLUE, GREY, ORANGE
from .overview import Curve, Overview, Row

_HEIGHT, _PINS = 44, 13  # pixels: of a row, and of the strip at its top that holds the events
_TICKS = 5
_MOST_LINES, _MOST_LABELS, _LABEL_ROOM = 12, 6, 0.2

CSS = """
table.gsi-overview { width: 100%; table-layout: fixed; border-collapse: collapse; margin: 6px 0; }
table.gsi-overview :is(th, td) { padding: 0 14px 0 0; vertical-align: middle; text-align: left;
  border: 0; border-top: 1px solid #8883; font-weight: normal; }
table.gsi-overview tr > :first-child { width: 27%; overflow-wrap: anywhere; line-height: 1.25; }
table.gsi-overview svg { display: block; width: 100%; margin: 0; overflow: visible;
  fill: currentColor; font-size: 11px; }
table.gsi-overview small { display: block; opacity: 0.75; }
table.gsi-overview tr[onclick] { cursor: pointer; }
table.gsi-overview tr[onclick]:hover { background: #8882; }
"""

_MARKS = ", ".join(
    f"{' '.join(own.filled for own in kind.symbols)} a {kind.noun}" for kind in KINDS
)
_KEY = (
    f"{_MARKS}. Filled if confirmed, allowing for the number of "
    f'series. <span style="color:{ORANGE}">┃</span> a shared change, in the series that took part. '
    "Each row has its own scale, and leaves out seasons and outliers."
)


def overview_html(
    overview: Overview, shown: slice, attributes: Callable[[int], str] = lambda _: ""
) -> str:
    """Return some of the rows. `attributes` gives those of the row at a position."""
    lines = [own.location for own in overview.meetings if own.confirmed][:_MOST_LINES]
    rows = "".join(
        f'<tr {attributes(at)}><td title="{escape(row.name)}"><b>{escape(row.short_name)}</b>'
        f"<small>{escape(row.caption)}</small></td><td>{_row_svg(overview, row, lines)}</td></tr>"
        for at, row in list(enumerate(overview.rows))[shown]
    )
    return (
        f'<table class="gsi-overview">{_meetings_html(overview)}{rows}'
        f"<tr><td></td><td>{_axis_svg(overview)}</td></tr></table>"
        f'<div style="font-size:0.85em;opacity:0.8">{_KEY}</div>'
    )


def _meetings_html(overview: Overview) -> str:
    if not overview.meetings:
        return ""
    most, marks = max(own.series for own in overview.meetings) or 1, []
    for own in overview.meetings:
        x, top = _x(overview, own.location), 34 - 4 - 14 * own.series / most
        dashes = ' stroke-dasharray="2 2"' * (not own.confirmed)
        marks.append(
            f'<line x1="{x}" x2="{x}" y1="{top:.0f}" y2="34" stroke="{ORANGE}" stroke-width="3"'
            f"{dashes}><title>{escape(own.text)}</title></line>"
        )
    for own in overview.apart(_LABEL_ROOM, _MOST_LABELS):
        text = overview.label(own.location) + "?" * (not own.confirmed)
        marks.append(_text(overview, own.location, 12, text))
    return f'<tr><td>Shared changes</td><td><svg height="34">{"".join(marks)}</svg></td></tr>'


def _row_svg(overview: Overview, row: Row, lines: list[int]) -> str:
    marks = [
        f'<line x1="{(x := _x(overview, at))}" x2="{x}" y1="0" y2="100%" stroke="{ORANGE}" '
        + ('stroke-width="3"/>' if at in row.shared else 'stroke-opacity="0.35"/>')
        for at in {*lines, *row.shared}
    ]
    paths = (
        f'<path d="{_path(overview, curve)}" stroke="{colour}" stroke-width="{width}" '
        'fill="none" vector-effect="non-scaling-stroke"/>'
        for curve, colour, width in ((row.data, GREY, 0.7), (row.trend, BLUE, 1.8))
    )
    marks.append(
        f'<svg y="{_PINS}" height="{_HEIGHT - _PINS - 3}" viewBox="0 0 1000 100" '
        f'preserveAspectRatio="none">{"".join(paths)}</svg>'
    )
    marks += [
        f'<text x="{_x(overview, pin.location)}" y="{_PINS - 2}" text-anchor="middle" '
        f'font-size="14">{pin.symbol.filled if pin.confirmed else pin.symbol.hollow}'
        f"<title>{escape(pin.text)}</title></text>"
        for pin in row.pins
    ]
    return f'<svg height="{_HEIGHT}">{"".join(marks)}</svg>'


def _path(overview: Overview, curve: Curve) -> str:
    steps, is_down = [], False
    for share, height in zip(overview.shares[curve.locations], curve.heights, strict=True):
        if not np.isnan(height):
            steps.append(f"{'L' if is_down else 'M'}{1000 * share:.0f} {100 - 100 * height:.0f}")
        is_down = not np.isnan(height)
    return "".join(steps)


def _axis_svg(overview: Overview) -> str:
    places = np.unique(overview.shares.searchsorted(np.linspace(0, 1, _TICKS)))
    places = np.minimum(places, len(overview.labels) - 1).tolist()
    if len(overview.label(places[0])) > 12:  # Times of day leave room for fewer.
        places = places[::2]
    ticks = (
        f'<line x1="{(x := _x(overview, at))}" x2="{x}" y2="4" stroke="{GREY}"/>'
        + _text(overview, at, 16, overview.label(at))
        for at in places
    )
    return f'<svg height="20">{"".join(ticks)}</svg>'


def _text(overview: Overview, location: int, y: int, text: str) -> str:
    share = overview.shares[location]
    anchor = "start" if share < 0.04 else "end" if share > 0.96 else "middle"
    return (
        f'<text x="{_x(overview, location)}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'
    )


def _x(overview: Overview, location: int) -> str:
    return f"{100 * overview.shares[location]:.2f}%"
