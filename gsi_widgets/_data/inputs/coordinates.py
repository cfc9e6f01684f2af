"""The spacing of a series' points, from `x` or from its index."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._text import label_text
from ..._types import Floats
from ..dates.indexes import DATE_INDEXES, as_dates
from .series import Axis

_DAY = 86_400.0
_YEAR = 365.25 * _DAY
_MONTH = _YEAR / 12


@dataclass(frozen=True, eq=False)
class Coordinates:
    """Each point's place, and the unit in which slopes are reported.

    Dates are placed in steps, so that a regular calendar gives the same path as an array.
    `step` is then the length of one step, in units.
    """

    x: Floats
    unit: str
    step: float = 1.0


def coordinates(axis: Axis, x: Any) -> Coordinates:
    """Return the points' coordinates. Gaps keep their room."""
    points = axis.locations()
    if x is None:
        labels = axis.labels
        if isinstance(labels, DATE_INDEXES):
            found = _from_dates(labels)
            return Coordinates(found.x[points], found.unit, found.step)
        usable = pd.api.types.is_any_real_numeric_dtype(labels) and labels.is_monotonic_increasing
        if not usable or (isinstance(labels, pd.RangeIndex) and labels.name is None):
            return Coordinates(points.astype(float), "step")
        found = Coordinates(labels[points].to_numpy(float), str(labels.name or "unit of the index"))
    elif np.ndim(x) == 1 and isinstance(given := as_dates(pd.Index(x)).index, DATE_INDEXES):
        order = axis.observations.align(np.arange(len(given)), "x").astype(int)
        found = _from_dates(given[order])
    else:
        found = Coordinates(
            axis.observations.align(x, "x"), str(getattr(x, "name", None) or "unit of x")
        )
    if len(stalls := np.flatnonzero(~(np.diff(found.x) > 0))):
        raise ValueError(
            f"{'The index' if x is None else 'x'} must increase strictly, but does not at "
            f"{label_text(axis.label(stalls[0] + 1))}. Sort the rows, and average any that tie."
        )
    return found


def is_regular(dates: pd.Index) -> bool:
    """Say whether dates follow a calendar frequency, with none absent."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas 3.1 warns that the type of the answer will change.
        return bool(dates.freq or dates.inferred_freq)


def elapsed_seconds(stamps: pd.Index) -> Floats:
    """Return the time since the first. A difference in nanoseconds would overflow in 292 years."""
    per_second = int(np.timedelta64(1, "s") / np.timedelta64(1, stamps.unit))
    whole, part = np.divmod(stamps.asi8, per_second)
    return np.asarray((whole - whole[0]) + (part - part[0]) / per_second)


def _from_dates(dates: pd.Index) -> Coordinates:
    stamps = dates.to_timestamp() if isinstance(dates, pd.PeriodIndex) else dates
    seconds = elapsed_seconds(stamps)
    span = abs(float(seconds[-1])) or 1.0
    if isinstance(dates, pd.PeriodIndex):
        steps = (dates.asi8 - dates.asi8[0]) / dates.freq.n
    elif seconds[-1] > 0 and is_regular(dates):
        steps = np.arange(float(len(dates)))
    else:
        steps = seconds / span * (len(dates) - 1)
    step = span / (abs(float(steps[-1])) or 1.0)
    # Months differ in length, but twelve of them are a year.
    months = round(step / _MONTH)
    if months and abs(step / _MONTH - months) < 0.05 and np.array_equal(steps, np.round(steps)):
        step = months * _MONTH
    units = [("year", _YEAR, 2 * _YEAR), ("day", _DAY, 2 * _DAY), ("hour", 3600.0, 7200.0)]
    if step >= 28 * _DAY:
        span = max(span, 2 * _YEAR)
    unit, length = next(
        ((name, size) for name, size, least in units if span >= least), ("second", 1.0)
    )
    return Coordinates(steps, unit, step / length)
