"""Select nodes by hand, to make a cluster of them."""

from collections.abc import Callable

import bqplot as bq
import ipywidgets as widgets
import numpy as np

from ...._types import Floats, Ints
from ...parts.style import button, row, set_visible

_COMPARE, _NODES, _BOX = "Compare clusters", "Select one by one", "Select in a box"


class Drawing:
    """A choice of what the mouse does, and the nodes selected so far. It starts hidden."""

    def __init__(
        self,
        chart: bq.Figure,
        scales: dict[str, bq.Scale],
        points: Floats,
        on_group: Callable[[Ints], None],
        on_change: Callable[[], None],
    ) -> None:
        self._chart, self._points, self._on_group, self._on_change = (
            chart,
            points,
            on_group,
            on_change,
        )
        self.chosen = np.zeros(len(points), dtype=bool)
        self.brush = bq.interacts.BrushSelector(x_scale=scales["x"], y_scale=scales["y"])
        self.brush.observe(lambda _: self._boxed(), ["brushing", "selected_x", "selected_y"])
        self.mode = widgets.ToggleButtons(options=[_COMPARE, _NODES, _BOX])
        self.mode.observe(lambda _: self._changed(), "value")
        self.make, self._clear = button("Make a cluster"), button("Clear")
        self.make.on_click(lambda _: self._finish(keep=True))
        self._clear.on_click(lambda _: self._finish(keep=False))
        self.widget = row(self.mode, self.make, self._clear)
        for part in (self.widget, self.make, self._clear):
            set_visible(part, False)

    @property
    def active(self) -> bool:
        """Whether the mouse selects nodes."""
        return bool(self.mode.value != _COMPARE)

    def toggle(self, node: int) -> None:
        """Select a node, or let it go."""
        self.chosen[node] = not self.chosen[node]
        self._changed()

    def _boxed(self) -> None:
        across, up = self.brush.selected_x, self.brush.selected_y
        if self.brush.brushing or any(ends is None or len(ends) < 2 for ends in (across, up)):
            return
        low, high = np.sort([across, up], axis=1).T
        self.chosen |= ((low <= self._points) & (self._points <= high)).all(axis=1)
        self.brush.reset()
        self._changed()

    def _changed(self) -> None:
        self._chart.interaction = self.brush if self.mode.value == _BOX else None
        count = int(self.chosen.sum())
        self.make.description, self.make.disabled = f"Make a cluster of {count:,}", not count
        for part in (self.make, self._clear):
            set_visible(part, self.active)
        self._on_change()

    def _finish(self, *, keep: bool) -> None:
        nodes = np.flatnonzero(self.chosen)
        self.chosen[:] = False
        if keep:
            self.mode.value = _COMPARE
            self._on_group(nodes)
        self._changed()
