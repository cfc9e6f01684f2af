"""Zoom and move a picture of clusters."""

from collections.abc import Callable

import bqplot as bq
import ipywidgets as widgets
import numpy as np

from ...._types import Floats
from ...parts.style import button

_FURTHEST = 256.0


class Magnifier:
    """Buttons zoom about the `focus`. Dragging is a mode of its own, since it takes the clicks."""

    def __init__(
        self, chart: bq.Figure, scales: dict[str, bq.Scale], on_zoom: Callable[[], None]
    ) -> None:
        self._chart, self._scales, self._on_zoom = chart, scales, on_zoom
        self._whole, self._drawn_at = self._window(), 1.0
        self.focus: Floats | None = None
        self.mover = bq.PanZoom(scales={way: [scale] for way, scale in scales.items()})
        self.closer = button("Zoom in", "Zoom in on the place that you clicked last")
        self.further, self.reset = button("Zoom out"), button("Reset", "Show all of it")
        self.drag = widgets.ToggleButton(
            description="Drag to move",
            tooltip="Drag to move and scroll to zoom. Switch it off to click clusters again",
            layout={"width": "auto"},
        )
        self.buttons = (self.closer, self.further, self.reset, self.drag)
        self.closer.on_click(lambda _: self._zoom(2.0))
        self.further.on_click(lambda _: self._zoom(0.5))
        self.reset.on_click(lambda _: self._show(self._whole))
        self.drag.observe(lambda _: self._toggled(), "value")
        chart.observe(lambda _: self._followed(), "interaction")
        scales["x"].observe(lambda _: self._moved(), ["min", "max"])

    @property
    def power(self) -> float:
        """How many times the picture is enlarged."""
        return float(np.ptp(self._whole[:, 0]) / (np.ptp(self._window()[:, 0]) or 1.0))

    def _window(self) -> Floats:
        """Return the lower corner in view, and the upper."""
        return np.array([[own.min, own.max] for own in self._scales.values()]).T

    def _zoom(self, factor: float) -> None:
        window, (low, high), focus = self._window(), self._whole, self.focus
        centre = window.mean(axis=0)
        if focus is not None and factor > 1 and ((window[0] < focus) & (focus < window[1])).all():
            centre = focus
        half = (high - low) / 2 / np.clip(self.power * factor, 1.0, _FURTHEST)
        centre = np.clip(centre, low + half, high - half)
        self._show(np.array([centre - half, centre + half]))

    def _show(self, window: Floats) -> None:
        for scale, (low, high) in zip(self._scales.values(), window.T.tolist(), strict=True):
            with scale.hold_sync(), scale.hold_trait_notifications():
                scale.min, scale.max = low, high

    def _moved(self) -> None:
        if abs(self.power / self._drawn_at - 1) > 0.2:
            self._drawn_at = self.power
            self._on_zoom()

    def _toggled(self) -> None:
        if self.drag.value or self._chart.interaction is self.mover:
            self._chart.interaction = self.mover if self.drag.value else None

    def _followed(self) -> None:
        self.drag.value = self._chart.interaction is self.mover
