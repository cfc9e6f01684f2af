"""A small chart for each term of a regression, with its coefficient over time."""

import bqplot as bq
import ipywidgets as widgets
import numpy as np

from ..._answers.plots.palette import BLUE
from ..._answers.plots.tracks import Staircase, steps_of
from ..._types import Floats
from ..exploration.revelation import Revelation
from ..parts.style import axis, figure, shading
from .timeline import TimeAxis

_HEIGHT, _MARGIN = 90, 6  # pixels
_LONGEST_NAME = 12  # letters


class TrackCharts:
    """They share a timeline with the chart above them, whose `left` margin they keep."""

    def __init__(self, timeline: TimeAxis, left: int = 64) -> None:
        self._timeline, self._left = timeline, left
        self._charts: list[_Chart] = []
        self.widget = widgets.VBox().add_class("gsi-tracks")

    def draw(self, revealed: Revelation) -> None:
        """Show the coefficients, if they are free to change."""
        while len(self._charts) < len(revealed.tracks):
            self._charts.append(_Chart(self._timeline.scale, self._left))
        charts = self._charts[: len(revealed.tracks)]
        for chart, steps in zip(charts, map(steps_of, revealed.tracks), strict=True):
            chart.draw(self._timeline.at(revealed.times[steps.points]), steps)
        self.widget.children = [chart.figure for chart in charts]

    def parts(self) -> list[widgets.Widget]:
        """Return its widgets, so that they can be closed."""
        return [self.widget, *(chart.figure for chart in self._charts)]


class _Chart:
    def __init__(self, along: bq.Scale, left: int) -> None:
        self._scale = bq.LinearScale(allow_padding=False)
        scales = {"x": along, "y": self._scale}
        self._line = bq.Lines(scales=scales, colors=[BLUE], stroke_width=2.5)
        self._band = shading(scales, BLUE)
        self._axis = axis(self._scale, orientation="vertical", label_offset="54px", num_ticks=None)
        self._axis.tick_format = ".4~g"
        margins = {"top": _MARGIN, "bottom": _MARGIN, "left": left}
        self.figure = figure([self._band, self._line], [self._axis], _HEIGHT, **margins)
        self.figure.max_aspect_ratio = 1000.0

    def draw(self, x: Floats, steps: Staircase) -> None:
        from matplotlib.ticker import MaxNLocator

        low, high = float(steps.low.min()), float(steps.high.max())
        room = 0.15 * ((high - low) or abs(high) or 1.0)
        low, high = low - room, high + room
        # Given only their number, bqplot puts ticks at the ends and rounds their labels.
        ticks = np.asarray(MaxNLocator(3).tick_values(low, high))
        self._axis.tick_values = ticks[(ticks >= low) & (ticks <= high)]
        self._axis.label = steps.name[:_LONGEST_NAME]
        with self._scale.hold_sync():
            self._scale.min, self._scale.max = low, high
        with self._line.hold_sync():
            self._line.x, self._line.y = x, steps.estimates
        with self._band.hold_sync():
            self._band.x = np.append(x, x[::-1])
            self._band.y = np.append(steps.low, steps.high[::-1])
