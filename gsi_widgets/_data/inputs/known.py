"""Find the points at which dates that the user names take effect."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..._text import label_text
from ..dates.indexes import moment_of
from .series import Axis


def points_of(known: Any, axis: Axis, order: int, source: str) -> tuple[int, ...]:
    """Return the first point at or after each label. Without an index, labels are positions."""
    locations, points = axis.locations(), set()
    for label in listed_dates(known):
        if (point := point_of(label, axis, order, source)) is None:
            first, last = (label_text(axis.label(end)) for end in (1, len(locations) - 1 - order))
            raise ValueError(
                f"{source} has {label_text(label)}, but a change here lies from {first} to {last}."
            )
        points.add(point)
    return tuple(sorted(points))


def listed_dates(known: Any) -> list[Any]:
    """Return none, one or several labels as a list."""
    several = isinstance(known, Iterable) and not isinstance(known, str)
    return [] if known is None else list(known) if several else [known]


def point_of(label: Any, axis: Axis, order: int, source: str) -> int | None:
    """Return the first point at or after a label, or None if no change can lie there."""
    locations = axis.locations()
    point = int(locations.searchsorted(_row(label, axis, source)))
    return point if 1 <= point < len(locations) - order else None


def _row(label: Any, axis: Axis, source: str) -> int:
    labels, given = axis.labels, axis.observations.index
    numeric = isinstance(label, Real) and not isinstance(label, bool)
    try:
        if isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):
            if numeric and given.dtype.kind in "iu" and label in given:
                return int(given.get_loc(label))  # Its dates were packed into integers.
            return _dated_row(moment_of(label, labels, axis.dayfirst), labels)
        if isinstance(labels, pd.TimedeltaIndex) and not numeric:
            return int(labels.searchsorted(pd.Timedelta(label)))
        if pd.api.types.is_any_real_numeric_dtype(labels) and labels.is_monotonic_increasing:
            if np.isfinite(number := float(label)):
                return int(labels.to_numpy(float).searchsorted(number))
        elif isinstance(row := labels.get_loc(label), int | np.integer):
            return int(row)
    except (KeyError, TypeError, ValueError):
        pass
    raise ValueError(
        f"{source} has {label!r:.60}, which is no label of y. Its labels run from "
        f"{label_text(labels[0])} to {label_text(labels[-1])}."
    )


def _dated_row(date: pd.Timestamp, labels: pd.Index) -> int:
    if pd.isna(date):
        raise ValueError(date)
    if isinstance(labels, pd.PeriodIndex):
        return int(labels.searchsorted(date.tz_localize(None).to_period(labels.freq)))
    if date.tz is None or labels.tz is None:
        labels, date = labels.tz_localize(None), date.tz_localize(None)
    return int(np.count_nonzero(labels < date))
