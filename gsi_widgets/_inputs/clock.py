"""When each point of a series was observed, for drift, seasons and lags."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .._types import Floats
from .coordinates import is_regular
from .series import DATE_INDEXES, Axis


@dataclass(frozen=True, eq=False)
class Clock:
    """Each point's time.

    Attributes
    ----------
    steps : ndarray
        In the series' usual spacing. Missing and absent rows keep their room.
    days : ndarray or None
        In days by the wall clock, if the series is dated.
    """

    steps: Floats
    days: Floats | None = None

    @property
    def lags(self) -> Floats:
        """Times whose gaps are at least a step, since a close pair is no nearer a repeat."""
        return np.append(0.0, np.maximum(np.diff(self.steps), 1.0).cumsum())


def with_packed_dates(axis: Axis) -> Axis:
    """Read labels such as 20240131 or 202401 as dates, since as numbers they leap at each end."""
    labels = axis.labels
    if labels.dtype.kind not in "iu" or not labels.is_monotonic_increasing or not labels.is_unique:
        return axis
    for form, scale in (("%Y%m%d", 10_000), ("%Y%m", 100)):
        if 1700 <= labels[0] // scale <= labels[-1] // scale < 2200 and np.ptp(labels // 100):
            dates = pd.to_datetime(labels.astype(str), format=form, errors="coerce")
            if not dates.hasnans:
                note = f"Read the index, from {labels[0]} to {labels[-1]}, as dates."
                return replace(axis, labels=dates, notes=(*axis.notes, note))
    return axis


def clock(axis: Axis) -> Clock:
    """Read the clock from a series' labels."""
    labels, points = axis.labels, axis.locations()
    if not isinstance(labels, DATE_INDEXES):
        timed = pd.api.types.is_any_real_numeric_dtype(labels)
        if not (timed and labels.is_monotonic_increasing and labels.is_unique):
            return Clock(points.astype(float))
        return Clock((labels.to_numpy(float) / np.median(np.diff(labels)))[points])
    stamps = labels.to_timestamp() if isinstance(labels, pd.PeriodIndex) else labels
    if isinstance(stamps, pd.DatetimeIndex):
        stamps = stamps.tz_localize(None)
    days = ((stamps - stamps[0]) / pd.Timedelta(days=1)).to_numpy(float)
    usual = float(np.median(np.diff(days)))
    if usual >= 28:
        # Whole months, whatever their lengths, so that a year is always twelve of them.
        months = np.round(days / (365.25 / 12))
        if np.abs(days - months * 365.25 / 12).max() < 4:
            days, usual = months * 365.25 / 12, float(np.median(np.diff(months))) * 365.25 / 12
    steps = np.arange(len(labels), dtype=float) if is_regular(stamps) else days / usual
    return Clock(steps[points], days[points])
