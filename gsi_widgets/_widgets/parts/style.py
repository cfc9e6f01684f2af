"""Colours, styles and plain figures that suit light and dark themes."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import bqplot as bq
import ipywidgets as widgets
import traitlets

from ..._answers.plots.palette import BLUE, ORANGE
from .frontend import MODERN, enable_widgets, tip

_TEXT, _PAGE = "var(--jp-ui-font-color1, currentColor)", "var(--jp-layout-color0, #fff)"
# For marks. Older widgets take only plain colours, so there they suit either theme.
INK, PAPER = ("var(--jp-ui-font-color1, #222)", _PAGE) if MODERN else ("#666666", "#ffffff")

_CSS = f"""
.gsi {{ max-width: 920px; width: 100%; color: {_TEXT}; }}
.gsi .widget-html, .gsi .widget-html-content {{ line-height: 1.45; min-width: 0; }}
.gsi .widget-inline-hbox .widget-label {{ width: auto; }}
.gsi .jupyter-widget-Collapse-header,
.gsi .p-Collapse-header {{ font-weight: normal; padding: 2px 8px; }}
.gsi .jupyter-widget-Collapse-contents {{ padding: 6px 8px; }}
.gsi .widget-dropdown > select {{ min-width: 7.5em; appearance: auto; background-image: none;
  padding-right: 4px; }}
.gsi .bqplot .dot, .gsi .bqplot .heatmapcell, .gsi .bqplot image {{ cursor: pointer; }}
.gsi .bqplot .curve, .gsi .bqplot .label {{ pointer-events: none; }}
/* A tooltip that lingers must not swallow the next click. */
:is(.bqplot_tooltip_div, .bqplot_mark_tooltip):has(.gsi-tip) {{ pointer-events: none !important; }}
.gsi .bqplot text.axislabel {{ fill: {_TEXT} !important; font-size: 12px !important; }}
.gsi-clusters .line[style*="fill: rgb"] {{
  pointer-events: fill; cursor: pointer; }}
.gsi-clusters .heatmapcell {{ fill-opacity: 0; stroke-opacity: 0.25; }}
.gsi-clusters .label {{ stroke: {PAPER}; stroke-width: 4px; paint-order: stroke; }}
.gsi-quiet {{ color: var(--jp-ui-font-color2, #666); }}
.gsi-title {{ font-size: 1.15em; font-weight: 600; }}
.gsi-error, .gsi-caution {{ border-left: 4px solid {ORANGE}; padding: 4px 10px; margin: 4px 0; }}
.gsi-card {{ border: 1px solid var(--jp-border-color1, #ccc); border-radius: 6px;
  padding: 10px 14px; }}
.gsi-card th {{ white-space: nowrap; }}
.gsi-card-body {{ display: flex; flex-wrap: wrap; gap: 4px 28px; align-items: center;
  justify-content: space-between; margin: 6px 0; }}
.gsi-pvalue {{ font-size: 1.3em; font-weight: 600; }}
.gsi td .gsi-pvalue {{ font-size: 1em; font-weight: normal; }}
.gsi table {{ border-collapse: collapse; }}
.gsi th, .gsi td {{ text-align: left; padding: 1px 16px 1px 0; vertical-align: top; }}
.gsi th {{ font-weight: normal; color: var(--jp-ui-font-color2, #666); }}
.gsi-table {{ max-height: 260px; overflow: auto; margin-top: 6px; }}
.gsi-newest {{ display: flex; flex-direction: column-reverse; /* keeps the last row in view */ }}
.gsi-table tr[onclick] {{ cursor: pointer; }}
.gsi-table tr[onclick]:hover {{ background: #8882; }}
.gsi-table tr > :first-child, .gsi-table tr > :nth-child(n+5):nth-child(-n+6) {{
  white-space: nowrap; }}
@media (max-width: 800px) {{ .gsi-table {{ font-size: 0.88em; }} }}
.gsi-as-read {{ margin: 2px 0 4px; font-size: 0.9em; font-variant-numeric: tabular-nums; }}
.gsi-episode {{ margin: 4px 0 0 15px; }}
.gsi-key {{ font-size: 0.9em; margin-left: 60px; }}
.gsi-lead {{ font-size: 1.25em; }}
.gsi-pair {{ display: flex; flex-wrap: wrap; gap: 4px 28px; margin-bottom: 6px; }}
.gsi-pair > * {{ max-width: 17em; }}
.gsi-naive {{ font-size: 1.3em; color: var(--jp-ui-font-color2, #666); }}
.gsi .bqplot {{ min-width: 0; contain: inline-size; }}
.gsi-table tr > * {{ padding-right: 10px; }}
.gsi-confirmed td:nth-child(-n+3) {{ font-weight: 600; }}
.jp-OutputArea-child:has(.gsi) + .jp-OutputArea-child:has(.gsi-fallback),
:has(.gsi) + * > * > .gsi-fallback, :has(.gsi) + * > .gsi-fallback {{ display: none; }}
.gsi-terms {{ margin: 2px 0 6px; }}
/* The button adds a count of its files, which the app takes at once, so that is always 0. */
.gsi .widget-upload {{ font-size: 0; }}
.gsi .widget-upload > i, .gsi .widget-upload::after {{
  font-size: var(--jp-widgets-font-size, 13px); vertical-align: top; line-height: inherit; }}
.gsi .widget-upload::after {{ content: "Upload a file"; }}
.gsi summary {{ cursor: pointer; }}
.gsi-pick select {{ max-width: 22em; text-overflow: ellipsis; }}
/* bqplot swells a marker that is pressed, and after a quick tap leaves it so. */
.gsi-open .bqplot .mark:last-child .dot {{
  cursor: ew-resize; d: path("M0,-11L9.5,5.5L-9.5,5.5Z"); }}
.gsi-open .bqplot image {{ cursor: crosshair; }}
.gsi .bqplot .selector .selection {{ fill: {BLUE}; fill-opacity: 0.25; stroke: {BLUE}; }}
.gsi .widget-toggle-button {{ width: auto; }}
.gsi-table th {{ position: sticky; top: 0; background: {_PAGE}; }}
.gsi-table table {{ width: 100%; }}
.gsi-table td {{ border-top: 1px solid var(--jp-border-color2, #ddd); }}
.gsi pre {{ overflow: auto; max-height: 300px; padding: 8px; margin: 6px 0; line-height: 1.4;
  font-family: var(--jp-code-font-family, monospace); background: var(--jp-layout-color2, #eee); }}
.gsi a {{ color: var(--jp-content-link-color, #1565c0); text-decoration: underline; }}
"""


def stylesheet() -> widgets.HTML:
    """Return an invisible widget that styles everything inside a ``gsi`` box."""
    enable_widgets()
    return widgets.HTML(f"<style>{_CSS}</style>", layout={"display": "none"})


def row(*children: widgets.Widget) -> widgets.HBox:
    """Lay widgets out in a line that wraps."""
    layout = {"flex_flow": "row wrap", "align_items": "center", "grid_gap": "0 14px"}
    return widgets.HBox(children, layout=layout)


class _Dropdown(widgets.Dropdown):
    """A list in which None may be a choice, such as "Automatic". A plain one goes blank on it."""

    @traitlets.observe("value")
    def _propagate_value(self, change: Any) -> None:
        if (
            change.new is not None
            or self.index is None
            or self._options_values[self.index] is not None
        ):
            super()._propagate_value(change)


def dropdown(description: str, options: Sequence[object], tooltip: str) -> widgets.Dropdown:
    """Return a list that is only as wide as it needs to be."""
    return _Dropdown(
        description=description, options=options, **tip(tooltip), layout={"width": "auto"}
    )


def button(description: str, tooltip: str = "") -> widgets.Button:
    """Return a button that is only as wide as it needs to be."""
    return widgets.Button(description=description, tooltip=tooltip, layout={"width": "auto"})


def checkbox(description: str) -> widgets.Checkbox:
    """Return a box to tick."""
    return widgets.Checkbox(description=description, indent=False, layout={"width": "auto"})


def number_box(description: str, value: float, tooltip: str) -> widgets.Widget:
    """Return a box for a whole number, or for any number if `value` is a float."""
    box = partial(widgets.FloatText, step=0.1) if isinstance(value, float) else widgets.IntText
    layout = {"width": f"{80 + 7 * len(description)}px"}
    return box(value, description=description, **tip(tooltip), layout=layout)


def set_visible(widget: widgets.Widget, visible: bool) -> None:
    """Show or hide a widget."""
    widget.layout.display = None if visible else "none"


def axis(scale: bq.Scale, label: str = "", **options: object) -> bq.Axis:
    """Return an axis with no grid."""
    return bq.Axis(scale=scale, label=label, grid_lines="none", **options)


def name_tooltip() -> bq.Tooltip:
    """Return a tooltip that shows the name of the element under the mouse."""
    return bq.Tooltip(fields=["name"], show_labels=False).add_class("gsi-tip")


def shading(scales: dict[str, bq.Scale], colour: str) -> bq.Lines:
    """Return a pale shape, to be drawn through some points."""
    fill = {"fill": "inside", "fill_colors": [colour], "fill_opacities": [0.16]}
    return bq.Lines(scales=scales, colors=[colour], close_path=True, stroke_width=0, **fill)


def figure(
    marks: Sequence[bq.Mark], axes: Sequence[bq.Axis], height: int, **margins: int
) -> bq.Figure:
    """Return a figure that fills its width, with no toolbar to swallow clicks."""
    return bq.Figure(
        marks=list(marks),
        axes=list(axes),
        display_toolbar=False,
        fig_margin={"top": 10, "bottom": 42, "left": 64, "right": 24} | margins,
        layout={"width": "auto", "height": f"{height}px"},
        background_style={"fill": "transparent"},
        padding_y=0,
    )
