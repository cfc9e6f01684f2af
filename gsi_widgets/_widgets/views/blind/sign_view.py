"""The step-sign view: where a model changes and which way, but not by how much."""

from collections.abc import Hashable, Mapping
from typing import Any

import bqplot as bq
import ipywidgets as widgets
import pandas as pd

from ...._answers.plots.palette import GREY
from ...._core.structures.base import Declutter
from ...._core.structures.rows import RowStructure
from ...._types import Floats, Model
from ...exploration.revelation import Revelation
from ...parts.style import axis, figure
from ..data_chart import DataChart
from ..markers import Markers
from ..timeline import TimeAxis
from ..track_charts import TrackCharts
from ..view import Actions, View
from .caricature import caricature

_LANE_EDGE = 0.2  # the share of a lane left clear above and below its line


class SignView(View):
    """One lane for each track of the problem, with a marker on every change."""

    def __init__(self, structure: RowStructure, actions: Actions) -> None:
        self._order, self._lanes = structure.order, (lanes := len(structure.tracks))
        self._left = 64 if lanes == 1 else 100
        self._timeline = timeline = TimeAxis(structure.labels, structure.position_name, self._left)
        self.hint = f"Click a marker to test its {structure.noun}."
        if structure.order:
            self.hint += " The line shows where the trend bends and which way, not the trend."
        height = bq.LinearScale(min=0.0, max=float(lanes), allow_padding=False)
        self._markers = Markers(timeline, height, actions.pick)
        self.markers, self.tools = self._markers.dots, tuple(timeline.buttons)
        if structure.order:
            self._markers.names.y_offset = 14  # clear of a line that runs level or rises
        scales = {"x": timeline.scale, "y": height}
        self._lines = [bq.Lines(scales=scales, colors=[GREY], stroke_width=2) for _ in range(lanes)]

        axes = [timeline.axis()]
        if lanes > 1:
            middles = [lanes - lane - 0.5 for lane in range(lanes)]
            names = dict(zip(middles, (name[:14] for name in structure.tracks), strict=True))
            axes.append(
                axis(height, orientation="vertical", tick_values=middles, tick_labels=names)
            )
        marks = [*self._markers.shades, *self._lines, *self._markers.marks]
        self._figure = figure(marks, axes, 70 + 110 * lanes, left=self._left)
        self._data: DataChart | None = None
        self._timelines, self._tracks = [timeline], TrackCharts(timeline, self._left)
        self.widget = widgets.VBox([self._figure, timeline.strip])

    def draw(self, structure: RowStructure, model: Model, declutter: Declutter) -> None:
        markers = self._markers
        markers.load(structure, model, declutter)
        for lane, line in enumerate(self._lines):
            own = markers.tracks == lane
            x, y, marks = caricature(
                markers.positions[own], markers.signs[own], len(structure.labels), structure.order
            )
            markers.heights[own] = self._in_lane(lane, marks)
            with line.hold_sync():
                line.x, line.y = self._timeline.at(x), self._in_lane(lane, y)

    def highlight(self, target: Any, contrast: str) -> None:
        self._markers.shade(target, contrast, self._lanes)

    def mark(self, verdicts: Mapping[Hashable, bool]) -> None:
        self._markers.mark(verdicts)

    def reveal(self, revealed: Revelation) -> None:
        if self._data is None:
            if self._order is None:  # The rows of D have an axis of their own.
                self._timelines.append(
                    TimeAxis(pd.RangeIndex(revealed.times[-1] + 1), "observation")
                )
            self._data = data = DataChart(timeline := self._timelines[-1])
            chart = figure(data.marks, [timeline.axis(), data.axis], 230, left=self._left)
            self.widget.children = [self._figure, self._tracks.widget, chart, self._timeline.strip]
        steps = self._order == 0 and self._lanes == 1
        self._data.draw(revealed, self._markers.positions if steps else None)
        self._tracks.draw(revealed)

    def parts(self) -> list[widgets.Widget]:
        owners: list[TimeAxis | TrackCharts] = [*self._timelines, self._tracks]
        return [*super().parts(), *(part for each in owners for part in each.parts())]

    def _in_lane(self, lane: int, heights: Floats) -> Floats:
        return self._lanes - lane - 1 + _LANE_EDGE + (1 - 2 * _LANE_EDGE) * heights
