"""Find the points at which dates and periods that the user names take effect."""

import re
from collections.abc import Iterable
from itertools import pairwise
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._text import label_text
from ..dates.indexes import moment_of
from .series import Axis

_MONTH_OR_YEAR = r"\d{4}(-\d\d?|-?Q\d)?|[A-Za-z]+ \d{4}"


class KnownSpan(NamedTuple):
    """The points of a known date's period. If it `ends`, so does its effect."""

    start: int
    stop: int
    ends: bool


def spans_of(known: Any, axis: Axis, order: int) -> tuple[KnownSpan, ...]:
    """Return the period of each date or pair, in order. A date's runs to the next, or the end."""
    listed = listed_dates(known)
    dates = [own for own in listed if not is_period(own, axis.labels)]
    named = [
        (KnownSpan(at, at + 1, False), label_text(axis.label(at)))
        for at in points_of(dates, axis, order, "known")
    ]
    named += [_period(own, axis) for own in listed if is_period(own, axis.labels)]
    for (first, name), (second, other) in pairwise(named := sorted(named)):
        if second.start < first.stop:
            raise ValueError(f"known has {name} and {other}, which overlap.")
    starts = [*(span.start for span, _ in named), axis.observations.count]
    return tuple(
        span if span.ends else span._replace(stop=stop)
        for (span, _), stop in zip(named, starts[1:], strict=True)
    )


def is_period(entry: Any, labels: pd.Index) -> bool:
    """Say whether an entry of `known` is a pair. The labels themselves may be tuples."""
    if isinstance(entry, tuple) and entry and isinstance(labels[0], tuple):
        return isinstance(entry[0], tuple)
    return isinstance(entry, tuple | list)


def _period(pair: Any, axis: Axis) -> tuple[KnownSpan, str]:
    """Return the points from a first label through a last, and its name."""
    if len(pair) != 2:
        raise ValueError(f"A period in known is a pair, (first, last); got {pair!r:.60}.")
    name = "the period {} to {}".format(*map(label_text, pair))
    first, last = (_row(own, axis, "known") for own in pair)
    beyond, locations = _row_after(pair[1], last, axis), axis.locations()
    start, stop = locations.searchsorted([first, beyond]).tolist()
    whole = " to ".join(label_text(axis.label(end)) for end in (0, len(locations) - 1))
    if beyond < first or (beyond == first and last < first):
        raise ValueError(f"known has {name}, which is reversed. Put its first date first.")
    if start == len(locations) or not stop:
        raise ValueError(f"known has {name}, which lies outside the data. They run from {whole}.")
    if start == stop:
        raise ValueError(f"known has {name}, which has no values in it.")
    if not start:
        raise ValueError(
            f"known has {name}, which leaves nothing before it to compare with. The data run from "
            f"{whole}."
        )
    return KnownSpan(start, stop, True), name


def _row_after(label: Any, row: int, axis: Axis) -> int:
    """Return the first row after a label that begins at some row. A date covers its whole span."""
    labels, given = axis.labels, axis.observations.index
    if not isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):
        if isinstance(labels, pd.TimedeltaIndex):
            return int(labels.searchsorted(pd.Timedelta(label), "right"))
        if pd.api.types.is_any_real_numeric_dtype(labels) and labels.is_monotonic_increasing:
            return int(labels.to_numpy(float).searchsorted(float(label), "right"))
        return row + 1
    if isinstance(label, Real) and given.dtype.kind in "iu" and label in given:
        return row + 1
    end = moment_of(label, labels, axis.dayfirst)
    if isinstance(label, pd.Period):
        end = label.end_time
    elif re.fullmatch(_MONTH_OR_YEAR, text := str(label).strip()):
        end = pd.Period(text).end_time
    elif end == end.normalize() and ":" not in text:
        end = pd.Period(end, "D").end_time
    if isinstance(labels, pd.PeriodIndex):
        return int(labels.searchsorted(end.tz_localize(None).to_period(labels.freq), "right"))
    if end.tz is None or labels.tz is None:
        labels, end = labels.tz_localize(None), end.tz_localize(None)
    return int(np.count_nonzero(labels <= end))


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
