"""What any picture of a series needs: a horizontal axis, and few enough points."""

import numpy as np
import pandas as pd

from ..._data.inputs.clock import clock
from ..._data.inputs.series import Axis
from ..._types import Floats, Ints

BAND = 2  # sigmas on each side of the trend
_GAP = 3.0  # times a longish step, from which a line breaks
_MOST_POINTS = 2_000  # a browser takes seconds to draw many more


def horizontal(labels: pd.Index, name: str = "position") -> tuple[pd.Index, str]:
    """Return an index's own dates or numbers where they increase, else positions, and a name."""
    index = labels.to_timestamp() if isinstance(labels, pd.PeriodIndex) else labels
    if isinstance(index, pd.DatetimeIndex):
        # A zoned date would be shown in UTC.
        index, name = index.tz_localize(None), ""
    elif not (pd.api.types.is_numeric_dtype(index) and index.is_monotonic_increasing):
        index = pd.RangeIndex(len(labels))
    return index, name if index.name is None else str(index.name)


def thin(values: Floats, most: int = _MOST_POINTS) -> Ints:
    """Return few enough positions to draw, keeping the extremes of every stretch."""
    n = len(values)
    if n <= most:
        return np.arange(n)
    width = -(-2 * n // most)
    starts = np.arange(0, n - width + 1, width)
    stretches = values[: len(starts) * width].reshape(-1, width)
    extremes = (starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1))
    tail = np.arange(starts[-1] + width - 1, n)
    ends = [0, n - 1, tail[values[tail].argmin()], tail[values[tail].argmax()]]
    return np.unique(np.concatenate([*extremes, ends]))


def outline(fit: Floats, steps: Ints, gaps: Ints) -> tuple[Ints, Floats]:
    """Return the points and heights of a line through a fit, upright at steps, broken at gaps."""
    points = thin(fit)
    # Only the ends of a level stretch need drawing.
    level = np.diff(fit[points]) == 0
    points = np.delete(points, 1 + np.flatnonzero(level[1:] & level[:-1]))
    if len(steps) + len(gaps) > _MOST_POINTS:
        return points, fit[points]
    points, steps = (
        np.unique(np.concatenate([points, steps, gaps - 1, gaps])),
        np.setdiff1d(steps, gaps),
    )
    before = points.searchsorted(steps)
    return broken(
        np.insert(points, before, steps), np.insert(fit[points], before, fit[steps - 1]), gaps
    )


def gaps_of(axis: Axis) -> Ints:
    """Return the first point after each gap that is long for this series."""
    steps = np.diff(clock(axis).steps)
    return 1 + np.flatnonzero(steps > _GAP * np.quantile(steps, 0.9, method="lower"))


def broken(points: Ints, heights: Floats, gaps: Ints) -> tuple[Ints, Floats]:
    """Return a line with NaN in it wherever it would cross a gap."""
    gaps = gaps if len(gaps) <= _MOST_POINTS else gaps[:0]
    crossings = 1 + np.flatnonzero(np.diff(gaps.searchsorted(points, "right")))
    return np.insert(points, crossings, points[crossings]), np.insert(heights, crossings, np.nan)


def is_busy(fit: Floats, changes: int) -> bool:
    """Say whether a fit turns so often, as with a season, that a thick line would hide the data."""
    slopes = np.diff(fit[:20_000])
    slopes = slopes[np.abs(slopes) > 1e-9 * np.ptp(fit)]
    return bool(np.count_nonzero(np.diff(slopes > 0)) > 40 + 2 * changes)
