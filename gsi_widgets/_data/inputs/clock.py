"""When each point of a series was observed, for drift, seasons and lags."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._text import listing
from ..._types import Floats
from ..dates.indexes import DATE_INDEXES
from .coordinates import elapsed_seconds, is_regular
from .series import Axis

_DAY = 86_400.0
_YEAR = 365.25  # days
_DECIMAL_YEARS = (1500, 2200)
_OFF_GRID = 0.2  # of a step, by which a label may miss its place on a timetable
_FULL = 0.75  # the share of a timetable's places that must have a row


@dataclass(frozen=True, eq=False)
class Clock:
    """Each point's time.

    Attributes
    ----------
    steps : ndarray
        In the series' usual spacing. Missing and absent rows keep their room, but times at which
        the series is never observed, such as weekends, take none.
    counts : ndarray
        What a season of so many points counts: `steps`, or the rows if they keep no timetable.
    days : ndarray or None
        In days by the wall clock, if the series is dated.
    dates : pandas.DatetimeIndex or None
        By the wall clock, if the labels are dates.
    """

    steps: Floats
    counts: Floats
    days: Floats | None = None
    dates: pd.DatetimeIndex | None = None

    @property
    def lags(self) -> Floats:
        """Times whose gaps are at least a step, since a close pair is no nearer a repeat."""
        return np.append(0.0, np.maximum(np.diff(self.steps), 1.0).cumsum())


def clock(axis: Axis) -> Clock:
    """Read the clock from a series' labels."""
    labels, points = axis.labels, axis.locations()
    rows, days, dates = np.arange(len(labels), dtype=float), None, None
    if isinstance(labels, DATE_INDEXES):
        stamps = labels.to_timestamp() if isinstance(labels, pd.PeriodIndex) else labels
        wall = stamps.tz_localize(None) if isinstance(stamps, pd.DatetimeIndex) else stamps
        dates = wall[points] if isinstance(wall, pd.DatetimeIndex) else None
        days = _in_whole_months(elapsed_seconds(wall) / _DAY)
        steps = rows if is_regular(wall) else _dated_steps(days, elapsed_seconds(stamps) / _DAY)
    elif _is_time(labels):
        times = labels.to_numpy(float)
        if _are_decimal_years(times):
            times = days = _in_whole_months((times - times[0]) * _YEAR)
        steps = times / np.median(np.diff(times))
    else:
        steps = rows
    counts = steps if _on_grid(steps) else rows
    return Clock(steps[points], counts[points], None if days is None else days[points], dates)


def is_doubtful(labels: pd.Index) -> bool:
    """Say whether labels that are taken as time may be mere row numbers, left by a filter."""
    if labels.name is not None or labels.dtype.kind not in "iu" or not _is_time(labels):
        return False
    return bool(np.ptp(np.diff(labels.to_numpy(np.intp))))


def doubt_about(labels: pd.Index) -> str:
    """Return the warning for an index that `is_doubtful`."""
    return (
        f"The index ({listing(labels, 3)}, {labels[-1]}) is uneven and has no name. It was taken "
        "as time, which can change the answer. If it holds row numbers, use "
        "y.reset_index(drop=True). If it is time, give it a name."
    )


def _is_time(labels: pd.Index) -> bool:
    numeric = pd.api.types.is_any_real_numeric_dtype(labels)
    return bool(numeric and labels.is_monotonic_increasing and labels.is_unique)


def _are_decimal_years(times: Floats) -> bool:
    """Recognise labels such as 2010.25, as R gives a monthly or quarterly series."""
    first, last = _DECIMAL_YEARS
    return bool(first <= times[0] and times[-1] < last and np.median(np.diff(times)) <= 0.5)


def _in_whole_months(days: Floats) -> Floats:
    """Give monthly data months of one length, so that a year is always twelve of them."""
    month = _YEAR / 12
    months = np.round(days / month)
    monthly = np.median(np.diff(days)) >= 28 and np.abs(days - months * month).max() < 4
    return months * month if monthly else days


def _dated_steps(wall_days: Floats, true_days: Floats) -> Floats:
    """Count the steps of dates that follow no frequency of pandas."""
    usual = float(np.median(np.diff(wall_days))) or float(np.median(np.diff(true_days)))
    for cycle in (7.0, 1.0):
        if (places := _timetable_places(wall_days / usual, cycle / usual)) is not None:
            return places
    # A change of the clocks moves no midnight, and adds or removes no hour.
    return (wall_days if usual >= 1 else true_days) / usual


def _timetable_places(steps: Floats, cycle: float) -> Floats | None:
    """Count only the places in a cycle that are ever used, as for trading days or opening hours."""
    if not _on_grid(steps) or abs(cycle - round(cycle)) > 1e-3 or not 2 <= cycle <= steps[-1] / 2:
        return None
    turns, places = np.divmod(np.round(steps), round(cycle))
    used, ranks = np.unique(places, return_inverse=True)
    counts = turns * len(used) + ranks
    closed = len(used) < round(cycle) and len(steps) >= _FULL * counts[-1]
    return counts if closed and (np.diff(counts) > 0).all() else None


def _on_grid(steps: Floats) -> bool:
    gaps = np.diff(steps)
    return bool((np.abs(gaps - np.maximum(np.round(gaps), 1)) < _OFF_GRID).mean() > 0.95)
