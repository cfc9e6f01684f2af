"""A series in the open: its values and their fit, with changes that can be added and dragged."""

from collections.abc import Hashable, Mapping
from typing import Any

import bqplot as bq
import ipywidgets as widgets
import numpy as np

from .._exploration.revelation import Revelation
from .._plots.palette import GREY, ORANGE
from .._structures.base import Declutter
from .._structures.series import SeriesStructure
from .._types import Model
from .data_chart import DataChart
from .markers import Markers
from .png import BLANK
from .style import button, figure
from .timeline import Timeline
from .view import Actions, View

_HANDLES, _BOUNDS = 0.885, 0.03  # heights, from 0 to 1
_STILL = 0.004  # of the width; a shorter drag is a click
_MOST_GUIDES = 400


class OpenView(View):
    """The markers ride above the data. A bar below shows where a confirmed one may lie."""

    hint = "Click a marker for its result, drag it to move it, or click the chart to add one."
    idle_hint = "Click the chart to add one and test it."
    split_hint = "Drag a marker to move it, or click the chart to add one. Then press Test."

    def __init__(self, structure: SeriesStructure, actions: Actions) -> None:
        self._actions, self._steps = actions, structure.order == 0
        self._selected: int | None = None
        self._places: dict[Hashable, tuple[int, int]] = {}
        self._timeline = timeline = Timeline(structure.labels)
        across, height = (bq.LinearScale(min=0.0, max=1.0, allow_padding=False) for _ in "xy")
        # Only an image reports where it was clicked, so an empty one lies behind the rest.
        self.backdrop = bq.Image(
            image=widgets.Image(value=BLANK), scales={"x": across, "y": height}
        )
        self.backdrop.on_element_click(lambda _, event: self._clicked(event["data"]["click_x"]))
        self._markers, self._data = (
            Markers(timeline, height, actions.pick),
            DataChart(timeline, 0.18),
        )
        self.markers = dots = self._markers.dots
        dots.enable_move = dots.restrict_x = True
        dots.on_drag_end(lambda _, event: self._dropped(event["index"], event["point"]["x"]))
        scales = {"x": timeline.scale, "y": height}
        self._guides = bq.Lines(scales=scales, colors=[GREY], stroke_width=1, line_style="dashed")
        self._bounds = bq.Lines(scales=scales, colors=[ORANGE], stroke_width=5)
        marks = [self.backdrop, *self._markers.shades, self._guides, self._bounds]
        chart = figure(
            [*marks, *self._data.marks, *self._markers.marks],
            [timeline.axis(), self._data.axis],
            300,
        )
        self.remove = button("Remove", "Take the selected change out of the model")
        self.remove.on_click(lambda _: actions.move(self._selected, None))
        self.tools = (self.remove, *timeline.buttons)
        self.widget = widgets.VBox([chart, timeline.strip]).add_class("gsi-open")

    def draw(self, structure: SeriesStructure, model: Model, declutter: Declutter) -> None:
        self._markers.load(structure, model, declutter)
        self._markers.heights[:] = _HANDLES
        x = self._timeline.at(self._markers.positions[:_MOST_GUIDES]).repeat(3)
        with self._guides.hold_sync():
            self._guides.x, self._guides.y = x, np.resize([0.0, _HANDLES, np.nan], len(x))

    def highlight(self, target: Any, contrast: str) -> None:
        self._selected, self.remove.disabled = target, target is None
        self._markers.shade(target, contrast)

    def mark(self, verdicts: Mapping[Hashable, bool]) -> None:
        self._markers.mark(verdicts)
        ends = [own for target, own in self._places.items() if verdicts.get(target)][:_MOST_GUIDES]
        x = self._timeline.at([end for low, high in ends for end in (low, high, high)])
        with self._bounds.hold_sync():
            self._bounds.x, self._bounds.y = x, np.resize([_BOUNDS, _BOUNDS, np.nan], len(x))

    def reveal(self, revealed: Revelation) -> None:
        self._data.draw(revealed, self._markers.positions if self._steps else None)
        self._places = revealed.bounds

    def parts(self) -> list[widgets.Widget]:
        return [*super().parts(), *self._timeline.parts()]

    def _clicked(self, share: float) -> None:
        low, high = self._timeline.edges
        self._actions.move(None, self._timeline.nearest(low + share * (high - low)))

    def _dropped(self, index: int, x: float) -> None:
        if (old := self._markers.target(index)) is None:
            return
        low, high = self._timeline.edges
        new = self._timeline.nearest(float(x))
        if new != old and abs(x - self._timeline.at([old])[0]) > _STILL * (high - low):
            self._actions.move(old, new)
        self._markers.refresh()  # A marker that was not moved, or could not be, goes back.
