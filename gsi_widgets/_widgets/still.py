"""A still copy of a widget, for where there is no kernel. It holds only what the widget shows."""

import re
from base64 import b64encode
from collections.abc import Iterator
from typing import Any

import bqplot as bq
import ipywidgets as widgets

from .svg import figure_svg

_STYLE = (
    "<style>.gsi-still th, .gsi-still td { text-align: left; padding: 1px 14px 1px 0; } "
    ".gsi-still table { margin-left: 0; } .gsi-still .gsi-title, .gsi-still .gsi-pvalue, "
    ".gsi-still .gsi-confirmed { font-weight: 600; } .gsi-still .gsi-quiet { opacity: 0.75; } "
    ".gsi-still .gsi-card, .gsi-still .gsi-caution { border: 1px solid #8888; padding: 6px 10px; "
    "margin: 6px 0; }</style>"
)
# Where the widget cannot be drawn, its own output is an error, which this copy makes needless.
_QUIET = (
    "<style>.jp-OutputArea-child:has(+ .jp-OutputArea-child .gsi-fallback):not(:has(.gsi)) "
    "{ display: none; }</style>"
)

# What would not work in a copy. Users' text has its quotes escaped, so it cannot match.
_INERT = re.compile(r' on(?:click|load)="[^"]*"|<a download="[^<]*</a>')


class Stillable(widgets.VBox):
    """A box that leaves a picture of itself in the notebook, hidden for as long as it is live."""

    def _await_picture(self) -> None:
        """Wait a little for there to be something to copy."""

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return self._view() | {"text/html": still_html(self)}

    def _ipython_display_(self, **_: Any) -> None:
        from IPython.display import display

        # A front end shows one form of an output, even if that fails. So the copy is another.
        display(self._view(), raw=True)
        self._await_picture()
        copy = f'{_QUIET}<div class="gsi-fallback">{still_html(self)}</div>'
        display({"text/html": copy, "text/plain": ""}, raw=True)

    def _view(self) -> dict[str, Any]:
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        return {"text/plain": "", "application/vnd.jupyter.widget-view+json": view}


class Still:
    """A picture and its text, which a notebook shows and saves like any other output."""

    def __init__(self, html: str) -> None:
        self._html = html

    def _repr_html_(self) -> str:
        return self._html

    def __repr__(self) -> str:
        return "<A still copy of an explorer. A notebook shows it.>"


def still_html(root: widgets.Widget) -> str:
    """Return a widget's charts and text, without its controls."""
    parts = "".join(_parts(root))
    return (
        f'{_STYLE}<div class="gsi-still tex2jax_ignore mathjax_ignore" '
        f'style="max-width:920px">{parts}</div>'
    )


def _parts(widget: widgets.Widget) -> Iterator[str]:
    if widget.layout.display == "none" or isinstance(widget, widgets.Accordion):
        return
    if isinstance(widget, bq.Figure):
        if "gsi-strip" not in widget._dom_classes:
            # As an image, it survives the cleaning that an untrusted notebook gets.
            data = b64encode(figure_svg(widget).encode()).decode()
            yield (
                f'<div><img alt="Chart" style="max-width:100%" '
                f'src="data:image/svg+xml;base64,{data}"></div>'
            )
    elif isinstance(widget, widgets.HTML):
        yield f"<div>{_INERT.sub('', widget.value)}</div>"
    for child in getattr(widget, "children", ()):
        yield from _parts(child)
