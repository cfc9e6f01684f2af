"""A still copy of a widget, for where there is no kernel. It holds only what the widget shows."""

import re
from base64 import b64encode
from collections.abc import Iterator

import bqplot as bq
import ipywidgets as widgets

from .svg import figure_svg

# The class of a widget or a span that tells the reader what to click, which a copy leaves out.
LIVE_ONLY = "gsi-live"

_STYLE = (
    "<style>.gsi-still :is(th, td) { text-align: left !important; padding: 1px 14px 1px 0; } "
    ".gsi-still table { margin-left: 0 !important; table-layout: auto; } "
    ".gsi-still .gsi-table tr > :is(:first-child, :nth-child(5), :nth-child(6)) "
    "{ white-space: nowrap; } "
    ".gsi-still .gsi-title, .gsi-still .gsi-pvalue, "
    ".gsi-still .gsi-confirmed { font-weight: 600; } .gsi-still .gsi-quiet { opacity: 0.75; } "
    ".gsi-still .gsi-pair, .gsi-still .gsi-card-body { display: flex; flex-wrap: wrap; "
    "gap: 4px 28px; margin: 4px 0; } .gsi-still .gsi-pair > * { max-width: 17em; } "
    ".gsi-still .gsi-card, .gsi-still .gsi-caution { border: 1px solid #8888; padding: 6px 10px; "
    "margin: 6px 0; }</style>"
)

# What would not work in a copy. Users' text has its quotes escaped, so it cannot match.
_INERT = re.compile(
    r' on(?:click|load|keydown)="[^"]*"|<a download="[^<]*</a>'
    rf'|<span class="{LIVE_ONLY}">[^<]*</span>'
)


class Still:
    """A picture and its text, which a notebook shows and saves like any other output."""

    def __init__(self, html: str) -> None:
        self._html = html

    def _repr_html_(self) -> str:
        return self._html

    def __repr__(self) -> str:
        return "<A still copy of an explorer. A notebook shows it.>"


def live_only(text: str) -> str:
    """Mark some plain words as true only of the live widget."""
    return f'<span class="{LIVE_ONLY}">{text}</span>'


def still_html(root: widgets.Widget) -> str:
    """Return a widget's charts and text, without its controls."""
    parts = "".join(map(_part, _shown(root)))
    return (
        f'{_STYLE}<div class="gsi-still tex2jax_ignore mathjax_ignore" '
        f'style="max-width:920px">{parts}</div>'
    )


def sources(widget: widgets.Widget) -> Iterator[widgets.Widget]:
    """Yield every widget whose state can alter the copy, even one that is hidden for now."""
    if _is_copied(widget):
        yield from (widget, widget.layout)
        if isinstance(widget, bq.Figure):
            yield from (*widget.axes, *(axis.scale for axis in widget.axes))
            for mark in widget.marks:
                yield from (mark, *mark.scales.values())
                if isinstance(mark, bq.Image):
                    yield mark.image
        for child in getattr(widget, "children", ()):
            yield from sources(child)


def _is_copied(widget: widgets.Widget) -> bool:
    return (
        isinstance(widget, widgets.Box | widgets.HTML | bq.Figure)
        and not isinstance(widget, widgets.Accordion)
        and not {LIVE_ONLY, "gsi-strip"} & {*widget._dom_classes}
    )


def _shown(widget: widgets.Widget) -> Iterator[widgets.Widget]:
    if _is_copied(widget) and widget.layout.display != "none":
        if not isinstance(widget, widgets.Box):
            yield widget
        for child in getattr(widget, "children", ()):
            yield from _shown(child)


def _part(widget: widgets.Widget) -> str:
    if isinstance(widget, widgets.HTML):
        return f"<div>{_INERT.sub('', widget.value)}</div>"
    # As an image, a chart survives the cleaning that an untrusted notebook gets.
    data = b64encode(figure_svg(widget).encode()).decode()
    return (
        f'<div><img alt="Chart" style="max-width:100%" '
        f'src="data:image/svg+xml;base64,{data}"></div>'
    )
