"""Drag a test's statistic, and watch where the model holds."""

import bqplot as bq
import ipywidgets as widgets
import numpy as np

from .._answers.plots.palette import BLUE, GREEN, GREY, ORANGE
from .._api.constructors import fused_lasso
from .._api.selection import inquiry_of
from .._core.structures.base import Declutter
from .._data.inputs.checks import whole_number
from .._selective.path.rules import Steps
from .._text import listing, pvalue_text
from .._widgets.parts.jobs import Jobs
from .._widgets.parts.saved_copy import Stillable
from .._widgets.parts.style import INK, axis, figure, row, stylesheet

_POINTS, _RULE = 48, Steps(3)
_RANGE = 2.0  # how far the statistic can be dragged each way


class Conditioning(Stillable):
    """The data along a contrast, the model that they give, and the truncation.

    Attributes
    ----------
    statistic : FloatSlider
        The difference of means. Setting its value moves the data.
    model_holds : bool
        Whether the moved data give the observed model.
    truncations : dict
        The interval under ``"path"`` and under ``"model"``.
    """

    def __init__(self, seed: int) -> None:
        self._y = np.random.default_rng(seed).normal(size=_POINTS)
        self._y += np.repeat([0.0, 2.0, 0.5], _POINTS // 3)
        self._observed = observed = fused_lasso(self._y).select(_RULE, sigma=1)
        self._target = min(observed.changepoints, key=lambda location: abs(location - _POINTS // 3))
        results = {way: observed.test(self._target, condition_on=way) for way in ("path", "model")}
        self.truncations = {way: result.truncation for way, result in results.items()}
        self._estimate = z = results["model"].estimate
        structure, model = inquiry_of(observed).structure, inquiry_of(observed).model
        v = structure.question(model, self._target, "segment", Declutter()).contrast
        self._direction = v / (v @ v)

        reach = _RANGE * np.abs(self._direction)
        scales = {
            "x": bq.LinearScale(min=0.0, max=_POINTS - 1.0),
            "y": bq.LinearScale(min=float(min(self._y - reach)), max=float(max(self._y + reach))),
        }
        x = np.arange(float(_POINTS))
        colours = [INK if weight else GREY for weight in v]
        shades = [1.0 if weight else 0.45 for weight in v]
        self._points = bq.Scatter(x=x, y=self._y, scales=scales, colors=colours, opacities=shades)
        self._points.default_size = 30
        self._fit = bq.Lines(
            x=x, y=self._y, scales=scales, interpolation="step-after", stroke_width=3
        )
        axes = [
            axis(scales["x"], "position", label_offset="34px"),
            axis(scales["y"], orientation="vertical"),
        ]
        data = figure([self._fit, self._points], axes, 260)

        low, high = z - _RANGE, z + _RANGE
        strip = {"x": bq.LinearScale(min=low, max=high), "y": bq.LinearScale(min=0.0, max=3.0)}
        bars = [
            bq.Lines(
                x=np.clip(ends, low, high),
                y=[level] * 2,
                scales=strip,
                colors=[colour],
                stroke_width=12,
            )
            for ends, level, colour in zip(
                self.truncations.values(), (0.6, 1.5), (GREEN, BLUE), strict=True
            )
        ]
        self._needle = bq.Lines(x=[z, z], y=[0.0, 2.4], scales=strip, colors=[ORANGE])
        self._handle = bq.Scatter(x=[z], y=[2.4], scales=strip, colors=[ORANGE], default_size=300)
        self._handle.enable_move = self._handle.restrict_x = True
        names = axis(strip["y"], orientation="vertical", tick_values=[0.6, 1.5])
        names.tick_labels = {0.6: "path", 1.5: "model"}
        label = f"difference of means at {self._target} (drag the orange dot)"
        line = figure(
            [*bars, self._needle, self._handle],
            [axis(strip["x"], label, label_offset="34px"), names],
            150,
        )

        self.statistic = widgets.FloatSlider(
            z, min=low, max=high, step=0.01, description="Statistic"
        )
        reset = widgets.Button(description="Back to the data", layout={"width": "auto"})
        self._verdict, self._jobs = widgets.HTML(), Jobs()
        pvalues = ", and ".join(
            f"p {pvalue_text(result.pvalue)} given the {way}" for way, result in results.items()
        )
        footer = widgets.HTML(
            f'<span class="gsi-quiet">The test compares the observed {z:.2f} only with values on a '
            f"bar: {pvalues}.</span>"
        )
        heading = widgets.HTML('<span class="gsi-title">What the test conditions on</span>')
        parts = [heading, data, line, row(self.statistic, reset), self._verdict, footer]
        super().__init__([stylesheet(), *parts, self._jobs.widget])
        self.add_class("gsi")

        self._dragging = False
        reset.on_click(lambda _: setattr(self.statistic, "value", z))
        self._handle.on_drag(lambda _, event: self._dragged(event["point"]["x"], ended=False))
        self._handle.on_drag_end(lambda _, event: self._dragged(event["point"]["x"], ended=True))
        self.statistic.observe(lambda _: self._move(), "value")
        self._move()

    def _dragged(self, value: float, *, ended: bool) -> None:
        # The browser moves the handle during a drag; moving it from here too would jitter.
        self._dragging = True
        self.statistic.value = value
        self._dragging = False
        if ended:
            self._handle.x = [self.statistic.value]

    def _move(self) -> None:
        with self._jobs.guard():
            z = self.statistic.value
            y = self._y + (z - self._estimate) * self._direction
            moved = fused_lasso(y).select(_RULE, sigma=1)
            self.model_holds = inquiry_of(moved).model == inquiry_of(self._observed).model
            self._points.y, self._needle.x = y, [z, z]
            if not self._dragging:
                self._handle.x = [z]
            with self._fit.hold_sync():
                self._fit.y = moved.fitted.to_numpy()
                self._fit.colors = [BLUE if self.model_holds else ORANGE]
                self._fit.line_style = "solid" if self.model_holds else "dashed"
            ways = ("up" if sign > 0 else "down" for sign in moved.signs)
            found = listing(f"{c} ({way})" for c, way in zip(moved.changepoints, ways, strict=True))
            verdict = "The same model" if self.model_holds else "A different model"
            self._verdict.value = (
                f'<span class="gsi-status"><b>{verdict}:</b> changes at {found}.</span>'
            )


def conditioning(seed: int = 0) -> Conditioning:
    """Show what the test conditions on.

    Dragging the statistic moves the data along the contrast and runs three steps of the
    fused lasso again. The truncation interval is the range in which the model holds.

    Parameters
    ----------
    seed : int, default 0
        Picks the data set.

    Returns
    -------
    Conditioning
        A widget. Set ``statistic.value`` to move it from Python.
    """
    return Conditioning(whole_number(seed, "seed"))
