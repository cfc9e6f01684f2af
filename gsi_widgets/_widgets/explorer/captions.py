"""A line of explanation in view for each control, and the styles that lay the controls out."""

from collections.abc import Mapping

import ipywidgets as widgets

from ..._answers.plots.palette import BLUE

# One line, or one for each value of a list, where the key None stands for any other value.
Caption = str | Mapping[str | None, str]

_CSS = f"""
.gsi .gsi-controls {{ flex-flow: row wrap; align-items: flex-start; gap: 2px 18px; }}
.gsi .gsi-captioned {{ flex-direction: column; flex: 1 1 min-content; max-width: max-content; }}
.gsi .gsi-captioned > :first-child {{ align-self: flex-start; flex: none; margin: 2px; }}
.gsi .gsi-captioned > .widget-box > :first-child {{ margin: 0; }}
.gsi .gsi-captioned > .widget-box > .widget-text {{ margin: 0 0 0 4px; }}
.gsi .gsi-captioned .widget-checkbox label {{ white-space: nowrap; }}
.gsi .gsi-caption, .gsi .gsi-hint > .widget-label {{ height: auto; white-space: normal;
  line-height: 1.3; }}
.gsi .gsi-caption {{ margin: 0 2px 3px; font-size: 12px; color: var(--jp-ui-font-color2, #666); }}
.gsi .gsi-more .gsi-captioned {{ flex: none; flex-flow: row wrap; align-items: center;
  max-width: none; }}
.gsi .gsi-more .gsi-caption {{ flex: 1 1 230px; margin: 2px 2px 2px 12px; }}
.gsi .gsi-more .gsi-captioned > :first-child,
.gsi .gsi-more .widget-dropdown {{ min-width: 270px; }}
.gsi .gsi-more .widget-inline-hbox > .widget-label:not(:empty) {{ min-width: 106px;
  text-align: left; }}
.gsi .gsi-hint {{ border-left: 3px solid {BLUE}; padding-left: 8px; margin: 2px 2px 4px;
  column-gap: 4px !important; }}
"""


def controls_stylesheet() -> widgets.HTML:
    """Return an invisible widget that styles the controls, their captions and the hint."""
    return widgets.HTML(f"<style>{_CSS}</style>", layout={"display": "none"})


class Captions:
    """Pairs controls with their captions, which are made when first shown.

    A caption is a `Label`: it is plain text, and a still copy leaves it out with its control.
    """

    def __init__(self) -> None:
        self._captions: dict[widgets.Widget, Caption] = {}
        self._boxes: dict[widgets.Widget, widgets.Box] = {}
        # Shared, since every widget slows the opening of a page.
        self._layout = widgets.Layout()
        self._style: widgets.Style | None = None

    def add(self, control: widgets.Widget, caption: Caption) -> None:
        """Say what a control does. Of a box, the first child gives the value."""
        self._captions[control] = caption

    def around(self, control: widgets.Widget) -> widgets.Box:
        """Return a box with a control and the caption for its present value."""
        if control not in self._boxes:
            shared = {"style": self._style} if self._style else {}
            label = widgets.Label(layout=self._layout, _dom_classes=["gsi-caption"], **shared)
            self._style = label.style
            self._boxes[control] = widgets.Box(
                [control, label], layout=self._layout, _dom_classes=["gsi-captioned"]
            )
        caption, box = self._captions[control], self._boxes[control]
        if not isinstance(caption, str):
            chooser = control.children[0] if isinstance(control, widgets.Box) else control
            caption = caption[chooser.value if chooser.value in caption else None]
        box.children[1].value = caption
        return box

    def parts(self) -> list[widgets.Widget]:
        """Return all its widgets, on the page or not, so that they can be closed."""
        return [self._layout, *self._boxes.values()]
