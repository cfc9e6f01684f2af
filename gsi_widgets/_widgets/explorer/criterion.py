"""The criterion along the path, shown once the data are revealed."""

import bqplot as bq
import numpy as np

from ..._answers.plots.palette import BLUE, ORANGE
from ..._core.rules.base import CriterionCurve
from ..parts.style import axis, figure


def criterion_figure() -> bq.Figure:
    """Return an empty figure for `draw_criterion`."""
    scales = {"x": bq.LinearScale(), "y": bq.LinearScale()}
    marks = [
        bq.Lines(scales=scales, colors=[BLUE]),
        bq.Lines(scales=scales, colors=[ORANGE], marker="circle", marker_size=70),
    ]
    axes = [
        axis(scales["x"], label_offset="34px", tick_format="d"),
        axis(scales["y"], orientation="vertical", label_offset="52px"),
    ]
    chart = figure(marks, axes, 190)
    chart.padding_y = 0.08
    return chart


def draw_criterion(chart: bq.Figure, trace: CriterionCurve) -> None:
    """Draw the criterion's change from step 0."""
    steps = np.arange(float(len(trace.values)))
    every, chosen = list(range(len(steps))), [trace.chosen] * 2
    for mark, points in zip(chart.marks, (every, chosen), strict=True):
        with mark.hold_sync():
            mark.x, mark.y = steps[points], trace.values[points]
    chart.axes[0].tick_values = steps[:: max(1, len(steps) // 10)]
    chart.axes[0].label = f"{trace.unit} (the dot is the one chosen)"
    chart.axes[1].label = trace.name
