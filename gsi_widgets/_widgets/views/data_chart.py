"""The data and their fit, thinned for the range in view."""

import bqplot as bq
import numpy as np

from ..._answers.plots.palette import BLUE, GREEN, GREY, ORANGE
from ..._answers.plots.series import broken, is_busy, outline, thin
from ..._types import Floats, Ints
from ..exploration.revelation import Revelation
from ..parts.style import axis, shading
from .timeline import TimeAxis

_MOST_CROSSES = 200


class DataChart:
    """Marks and a vertical axis, for a figure. `headroom` is the share left clear on top."""

    def __init__(self, timeline: TimeAxis, headroom: float = 0.04) -> None:
        self._timeline, self.headroom, self._removes_season = timeline, headroom, False
        self._revealed: Revelation | None = None
        self._steps: Ints | None = None
        self._scale = bq.LinearScale(allow_padding=False)
        scales = {"x": timeline.scale, "y": self._scale}
        self._data = bq.Lines(scales=scales, colors=[GREY], stroke_width=1)
        self._fit = bq.Lines(scales=scales, colors=[BLUE], stroke_width=2.5)
        self._crosses = bq.Label(scales=scales, colors=[ORANGE], default_size=16, align="middle")
        self._band = shading(scales, BLUE)
        self._expected = bq.Lines(scales=scales, colors=[GREEN], line_style="dashed")
        self._expected_band = shading(scales, GREEN)
        self.marks = [self._data, self._fit, self._crosses, self._band]
        self.marks += [self._expected, self._expected_band]
        self.axis = axis(self._scale, orientation="vertical", label_offset="54px", num_ticks=None)
        timeline.observers.append(self._refresh)

    def draw(self, revealed: Revelation, jumps: Ints | None) -> None:
        """Show values. The fit is upright at the locations `jumps`."""
        self._revealed, self.axis.label = revealed, revealed.name
        self._steps = None if jumps is None else revealed.times.searchsorted(jumps)
        self._refresh()

    def remove_season(self, removes: bool) -> None:
        """Show the data without their seasons and covariates, or with them."""
        self._removes_season = removes
        self._refresh()

    def _refresh(self) -> None:
        if (revealed := self._revealed) is None:
            return
        first, last = revealed.times.searchsorted(self._timeline.rows())
        own = slice(first := max(first - 1, 0), last + 1)
        whole = revealed.adjusted if self._removes_season else None
        y = (revealed.y if whole is None else whole)[own]
        times, fit = revealed.times[own], revealed.fit[own]
        outliers = revealed.outliers - first
        outliers = outliers[(outliers >= 0) & (outliers < len(y))]
        kept = (
            np.delete(np.arange(len(y)), outliers) if len(outliers) < len(y) else np.arange(len(y))
        )
        points, at = kept[thin(y[kept])], self._timeline.at
        steps, gaps = (
            each[(each > first) & (each < first + len(y))] - first
            for each in (
                np.empty(0, np.intp) if self._steps is None else self._steps,
                revealed.gaps,
            )
        )
        corners, heights = outline(fit, steps, gaps)
        self._draw_band(revealed, own, gaps)

        shown = np.concatenate([y[points], fit, self._draw_expected(revealed, own, y, gaps)])
        low, high = shown.min(), shown.max()
        span = (high - low) or abs(high) or 1.0
        low, high = low - 0.05 * span, high + 0.03 * span
        with self._scale.hold_sync():
            self._scale.min, self._scale.max = (
                float(low),
                float(low + (high - low) / (1 - self.headroom)),
            )
        self.axis.tick_format = (
            ".3~s" if max(abs(low), abs(high)) >= 1e5 and span > abs(high) / 20 else None
        )
        with self._data.hold_sync():
            points, values = broken(points, y[points], gaps)
            self._data.x, self._data.y = at(times[points]), values
        with self._fit.hold_sync():
            self._fit.x, self._fit.y = at(times[corners]), heights
            self._fit.stroke_width = 1.5 if is_busy(fit, len(revealed.bounds)) else 2.5
        # One that is off the chart is drawn at its edge, so that it does not flatten the rest.
        outliers = outliers[:: -(-len(outliers) // _MOST_CROSSES) or 1]
        with self._crosses.hold_sync():
            self._crosses.x = at(times[outliers])
            self._crosses.y = np.clip(y[outliers], low + 0.02 * span, high)
            self._crosses.text = ["×"] * len(outliers)

    def _draw_expected(self, revealed: Revelation, own: slice, y: Floats, gaps: Ints) -> Floats:
        """Return the heights that it reaches. It loses its seasons when the values y do."""
        x = middle = around = heights = np.empty(0)
        if revealed.expected is not None:
            middle, low, high = (each[own] + y - revealed.y[own] for each in revealed.expected)
            ends = np.append(gaps - 1, gaps)
            low[ends] = high[ends] = middle[ends]
            points = np.union1d(thin(np.nan_to_num(middle)), ends)
            points = points[~np.isnan(middle[points])]
            around = self._timeline.at(revealed.times[own][np.append(points, points[::-1])])
            heights = np.append(low[points], high[points][::-1])
            points, middle = broken(points, middle[points], gaps)
            x = self._timeline.at(revealed.times[own][points])
        with self._expected.hold_sync():
            self._expected.x, self._expected.y = x, middle
        with self._expected_band.hold_sync():
            self._expected_band.x, self._expected_band.y = around, heights
        return heights

    def _draw_band(self, revealed: Revelation, own: slice, gaps: Ints) -> None:
        x = heights = np.empty(0)
        if revealed.band is not None:
            low, high = (each[own].copy() for each in revealed.band)
            # It is one shape, so it is pinched shut across each gap.
            ends = np.append(gaps - 1, gaps)
            low[ends] = high[ends] = revealed.fit[own][ends]
            points = np.union1d(thin(high - low), ends)
            x = self._timeline.at(revealed.times[own][np.append(points, points[::-1])])
            heights = np.append(low[points], high[points][::-1])
        with self._band.hold_sync():
            self._band.x, self._band.y = x, heights
