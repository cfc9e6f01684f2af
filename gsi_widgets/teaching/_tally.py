"""A live QQ plot and table of rejection rates, filled by repeated trials."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from html import escape
from typing import Any

import bqplot as bq
import ipywidgets as widgets
import numpy as np
import pandas as pd

from .._answers.plots.palette import BLUE, GREEN, GREY, ORANGE
from .._cancel import checkpoint
from .._widgets.parts.jobs import Job, Jobs
from .._widgets.parts.saved_copy import Stillable
from .._widgets.parts.style import axis, figure, row, stylesheet

_BATCH, _REFRESH_EVERY, _ALPHA = 300, 50, 0.05
_TICKS = (0.0, 0.25, 0.5, 0.75, 1.0)
_STYLES = ((ORANGE, "dashed", "6 4"), (GREEN, "dotted", "2 4"), (BLUE, "solid", "none"))


class Tally(Stillable):
    """Repeats a trial on fresh data, and shows how each method's p-values fall.

    Attributes
    ----------
    controls : dict
        The sliders, by the name of the argument that each sets. Moving one starts afresh.
    """

    def __init__(
        self,
        title: str,
        methods: Sequence[str],
        trial: Callable[..., list[float]],
        controls: Mapping[str, widgets.Widget],
        meaning: Callable[[dict[str, Any]], str],
        seed: int,
    ) -> None:
        self.controls = dict(controls)
        self._methods, self._trial, self._meaning, self._seed = methods, trial, meaning, seed
        self._jobs, self._table = Jobs(), widgets.HTML()
        self._draws: list[list[float]] = []

        scales = {name: bq.LinearScale(min=0.0, max=1.0) for name in "xy"}
        diagonal = bq.Lines(
            x=[0.0, 1.0], y=[0.0, 1.0], scales=scales, colors=[GREY], stroke_width=1
        )
        self._curves = [
            bq.Lines(scales=scales, colors=[colour], line_style=style, stroke_width=3)
            for colour, style, _ in _STYLES
        ]
        axes = [
            axis(scales["x"], "uniform quantile", label_offset="34px", tick_values=_TICKS),
            axis(
                scales["y"],
                "p-value",
                orientation="vertical",
                label_offset="40px",
                tick_values=_TICKS,
            ),
        ]
        plot = figure([diagonal, *self._curves], axes, 330)
        plot.layout.width = "380px"

        self._more = widgets.Button(description=f"Draw {_BATCH} more", layout={"width": "auto"})
        self._more.on_click(lambda _: self._start())
        heading = widgets.HTML(f'<span class="gsi-title">{escape(title)}</span>')
        super().__init__(
            [
                *(stylesheet(), heading, row(*controls.values()), row(plot, self._table)),
                row(self._more, self._jobs.widget),
            ]
        )
        self.add_class("gsi")
        for control in controls.values():
            control.observe(lambda _: self._restart(), "value")
        self._restart()

    @property
    def pvalues(self) -> pd.DataFrame:
        """A column for each method, and a row for each data set that led to a test."""
        return pd.DataFrame([draw for draw in self._draws if draw], columns=list(self._methods))

    def draw(self, count: int = _BATCH) -> pd.DataFrame:
        """Do what the button does, wait for it, and return `pvalues`."""
        self._jobs.wait()
        self._jobs.run("Drawing data sets", partial(self._fill, len(self._draws) + count))
        return self.pvalues

    def _settings(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def _restart(self) -> None:
        with self._jobs.lock:
            self._jobs.stop()
            self._draws = []
            self._show()
        self._start()

    def _start(self) -> None:
        self._jobs.start("Drawing data sets", partial(self._fill, len(self._draws) + _BATCH))

    def _await_picture(self) -> None:
        self._jobs.wait(1.0)

    def _fill(self, total: int, job: Job) -> None:
        count = total - len(self._draws)
        settings, job.on_stop = self._settings(), self._show
        for done in range(1, count + 1):
            checkpoint()
            # Seeded by its number, so that a whole class sees the same draws.
            draw = self._trial(np.random.default_rng([self._seed, len(self._draws)]), **settings)
            with job.current():
                self._draws.append(draw)
                if done % _REFRESH_EVERY == 0 or done == count:
                    self._show()
                    self._jobs.report(job, done / count)

    def _show(self) -> None:
        pvalues, lines = self.pvalues.to_numpy(float), []
        tests = len(pvalues)
        for method, values, curve, (colour, _, dashes) in zip(
            self._methods, pvalues.T, self._curves, _STYLES, strict=True
        ):
            every = slice(None, None, max(1, tests // 300))
            with curve.hold_sync():
                curve.x, curve.y = ((np.arange(tests) + 0.5) / tests)[every], np.sort(values)[every]
            key = (
                f'<svg width="30" height="8"><path d="M0 4H30" stroke="{colour}" stroke-width="3" '
                f'stroke-dasharray="{dashes}"/></svg>'
            )
            cell = "no test yet"
            if tests:
                rate = float(np.mean(values <= _ALPHA))
                cell = f"<b>{rate:.1%}</b> ± {100 * math.sqrt(rate * (1 - rate) / tests):.1f}"
            lines.append(f"<tr><td>{key} {escape(method)}</td><td>{cell}</td></tr>")
        self._table.value = (
            '<div style="max-width:400px"><table><tr><th></th><th>Rejects at 5%</th></tr>'
            f"{''.join(lines)}</table><p>{self._meaning(self._settings())}</p>"
            f'<p class="gsi-quiet">{tests:,} tests from {len(self._draws):,} data sets. '
            "Each rate is given with its standard error.</p></div>"
        )
