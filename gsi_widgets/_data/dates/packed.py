"""Dates packed into integers, such as 20240131, which as numbers would leap at each year's end."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..._types import Ints

_YEARS = range(1700, 2200)
# The layouts that pandas can parse, by the number of digits after the year.
_LAYOUTS = {2: "%Y%m", 3: "%Y%j", 4: "%Y%m%d", 6: "%Y%m%d%H", 8: "%Y%m%d%H%M", 10: "%Y%m%d%H%M%S"}


def unpacked(labels: pd.Index) -> tuple[pd.Index, tuple[str, ...]]:
    """Return dates and a note, if each label is a year and then a quarter, month, week or day."""
    if labels.dtype.kind not in "iu" or not labels.is_monotonic_increasing or not labels.is_unique:
        return labels, ()
    numbers, digits = labels.to_numpy(np.intp), len(str(labels[0])) - 4
    if digits < 1 or not all(int(end) // 10**digits in _YEARS for end in numbers[[0, -1]]):
        return labels, ()
    if numbers[0] // 10 ** min(digits, 2) == numbers[-1] // 10 ** min(digits, 2):
        return labels, ()  # They never leap, and may be plain numbers.
    for kind, dates in _readings(numbers, digits):
        if not dates.hasnans and dates.is_unique and dates.is_monotonic_increasing:
            note = f"Read the index, from {labels[0]} to {labels[-1]}, as {kind}."
            return dates.rename(labels.name), (note,)
    return labels, ()


def _readings(numbers: Ints, digits: int) -> Iterator[tuple[str, pd.DatetimeIndex]]:
    """Yield what the numbers may mean, the likeliest first."""
    years, parts = np.divmod(numbers, 10**digits)
    consecutive = np.median(np.diff(numbers)) == 1
    if digits <= 2 and consecutive and parts.min() == 1 and parts.max() == 4:
        yield "years and quarters", _parsed(100 * years + 3 * parts - 2, "%Y%m")
    leaps = digits != 3 or (years[0] < years[-1] and parts.max() <= 366)
    if digits in _LAYOUTS and leaps:
        yield "dates", _parsed(numbers, _LAYOUTS[digits])
    if digits == 2 and consecutive and parts.max() <= 53:
        yield "years and weeks", _parsed(10 * numbers + 1, "%G%V%u")
        # Other numberings have a week 0, or a week 53 where ISO 8601 has none.
        days = (parts - parts.min()) * 365 // (54 - parts.min())
        yield "years and weeks", _parsed(years, "%Y") + pd.to_timedelta(days, unit="D")


def _parsed(numbers: Ints, layout: str) -> pd.DatetimeIndex:
    return pd.to_datetime(numbers.astype(str), format=layout, errors="coerce")
