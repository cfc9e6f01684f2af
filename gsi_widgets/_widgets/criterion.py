"""The criterion along the path, shown once the data are revealed."""

import bqplot as bq

from .._exploration.revelation import Revelation
from .style import BLUE, ORANGE, axis, figure


def criterion_figure() -> bq.Figure:
    """Return an empty figure for `draw_criterion`."""
    scales = {"x": bq.LinearScale(), "y": bq.LinearScale()}
    marks = [
        bq.Lines(scales=scales, colors=[BLUE]),
        bq.Lines(scales=scales, colors=[ORANGE], marker="circle", marker_size=70),
    ]
    axes = [
        axis(scales["x"], "step (the dot is the one chosen)", label_offset="34px", tick_format="d"),
        axis(scales["y"], orientation="vertical", label_offset="52px"),
    ]
    chart = figure(marks, axes, 190)
    chart.padding_y = 0.08
    return chart


def draw_criterion(chart: bq.Figure, revealed: Revelation) -> None:
    """Draw the criterion's change from step 0."""
    every, chosen = list(range(len(revealed.steps))), [revealed.chosen] * 2
    for mark, points in zip(chart.marks, (every, chosen), strict=True):
        with mark.hold_sync():
            mark.x, mark.y = revealed.steps[points], revealed.values[points]
    chart.axes[0].tick_values = revealed.steps[:: max(1, len(revealed.steps) // 10)]
    chart.axes[1].label = revealed.criterion
