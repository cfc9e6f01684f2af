"""A horizontal axis that all of a view's charts share, with zoom and pan."""

from collections.abc import Callable
from typing import Any

import bqplot as bq
import ipywidgets as widgets
import numpy as np
import pandas as pd

from ..._answers.plots.palette import GREY
from ..._answers.plots.series import horizontal
from ..._types import Floats, Ints
from ..parts.style import axis, button, figure, set_visible

_FEWEST_ROWS = 12  # in view
_MOST_PLAIN = 120  # rows that need no zoom
_PADDING = 0.02  # of the range, so that a marker at an end is whole


class TimeAxis:
    """Places rows by their dates or numbers. Marks use `scale`, on which dates are milliseconds.

    Attributes
    ----------
    range : tuple of float
        What is in view.
    observers : list of callable
        Called when that changes.
    strip, buttons
        The whole series in small, on which a range is dragged, and the buttons to zoom.
    """

    def __init__(self, labels: pd.Index, name: str = "position", left: int = 64) -> None:
        index, self.name = horizontal(labels, name)
        dates = isinstance(index, pd.DatetimeIndex)
        self._x: Floats = index.to_numpy("datetime64[ms]" if dates else float).astype(float)
        self._whole = self.range = float(self._x[0]), float(max(self._x[-1], self._x[0] + 1e-9))
        self.observers: list[Callable[[], None]] = []
        self.centre: float | None = None
        self.scale = bq.LinearScale(allow_padding=False)
        self._ticks = bq.DateScale(allow_padding=False) if dates else self.scale

        low, high = _padded(*self._whole)
        whole = {
            "x": bq.LinearScale(min=low, max=high, allow_padding=False),
            "y": bq.LinearScale(min=0.0, max=1.0),
        }
        self._marks = bq.Lines(scales=whole, colors=[GREY], stroke_width=1)
        self._brush = bq.interacts.BrushIntervalSelector(scale=whole["x"])
        self._brush.observe(lambda _: self._brushed(), ["brushing", "selected"])
        self._setting = False
        self.strip = figure([self._marks], [], 24, top=1, bottom=1, left=left)
        self.strip.max_aspect_ratio, self.strip.interaction = 1000.0, self._brush
        self.strip.background_style = {"fill": "#88888822"}
        self.strip.add_class("gsi-strip")
        self.buttons = [
            button(
                "Zoom in",
                "Or drag across the strip under the chart, and then drag that range along",
            ),
            button("Zoom out"),
            button("Reset", "Show the whole series"),
        ]
        for control, factor in zip(self.buttons, (0.25, 4.0, np.inf), strict=True):
            control.on_click(lambda _, factor=factor: self.zoom(factor))
        for part in (self.strip, *self.buttons):
            set_visible(part, len(labels) > _MOST_PLAIN)
        self.show(*self._whole)

    def at(self, locations: Ints | list[int]) -> Floats:
        """Return the coordinates of rows."""
        return self._x[np.asarray(locations, dtype=np.intp)]

    def nearest(self, x: float) -> int:
        """Return the row nearest to a coordinate."""
        after = int(np.clip(self._x.searchsorted(x), 1, len(self._x) - 1))
        return after - bool(x - self._x[after - 1] < self._x[after] - x)

    def rows(self) -> tuple[int, int]:
        """Return the first row in view and the last, with one more on each side."""
        first, last = self._x.searchsorted(self.edges)
        return max(int(first) - 1, 0), min(int(last), len(self._x) - 1)

    @property
    def edges(self) -> tuple[float, float]:
        """The coordinates of the chart's two edges."""
        return _padded(*self.range)

    def axis(self) -> bq.Axis:
        """Return a new axis."""
        plain = {"tick_format": ".12~g"} if self._ticks is self.scale else {}
        return axis(self._ticks, self.name, label_offset="34px", **plain)

    def outline(self, locations: Ints) -> None:
        """Mark the changes on the strip."""
        x = self.at(locations[:: max(1, len(locations) // 500)]).repeat(3)
        with self._marks.hold_sync():
            self._marks.x, self._marks.y = x, np.resize([0.15, 0.85, np.nan], len(x))

    def show(self, low: float, high: float) -> None:
        """Bring a range into view."""
        first, last = self._whole
        span = min(max(high - low, (last - first) * _FEWEST_ROWS / len(self._x)), last - first)
        low = min(max((low + high - span) / 2, first), last - span)
        zoomed = span < last - first
        self.range = (low, low + span) if zoomed else self._whole
        for scale in {self.scale, self._ticks}:
            ends: Any = self.edges
            if scale is not self.scale:
                ends = np.array(ends).round().astype("datetime64[ms]").tolist()
            with scale.hold_sync():
                scale.min, scale.max = ends
        self._setting = True
        self._brush.selected = np.array(self.range) if zoomed else None
        self._setting = False
        self.buttons[1].disabled = self.buttons[2].disabled = not zoomed
        for observer in self.observers:
            observer()

    def zoom(self, factor: float) -> None:
        """Widen the range by a factor, about the selected change if that is in view."""
        low, high = self.range
        inside = self.centre is not None and low <= self.centre <= high
        middle = self.centre if inside and self.centre is not None else (low + high) / 2
        half = min(factor * (high - low), 2 * (self._whole[1] - self._whole[0])) / 2
        self.show(middle - half, middle + half)

    def visit(self, location: int) -> None:
        """Take a row as the centre of zooming, and pan to it if it is out of view."""
        self.centre, (low, high) = float(self._x[location]), self.range
        if not low <= self.centre <= high:
            self.show(self.centre - (high - low) / 2, self.centre + (high - low) / 2)

    def parts(self) -> list[widgets.Widget]:
        """Return its widgets, so that they can be closed."""
        return [self.scale, self._ticks, self.strip, *self.buttons]

    def _brushed(self) -> None:
        if not (self._setting or self._brush.brushing):
            ends = self._brush.selected
            self.show(*(self._whole if ends is None or len(ends) < 2 else map(float, sorted(ends))))


def _padded(low: float, high: float) -> tuple[float, float]:
    return low - _PADDING * (high - low), high + _PADDING * (high - low)
