"""Tell numbers that stand for dates from other numbers."""

from datetime import datetime

import numpy as np

from ..._types import Floats

SERIAL_ORIGIN = datetime(1899, 12, 30)
# Spreadsheet days for the years 1927 to 2119, and Unix seconds for 1973 to 2128.
_SERIALS, _EPOCHS = (10_000, 80_000), (1e8, 5e9)
# The year 2050. Today's modified Julian days lie above it.
_LAST_LIKELY_SERIAL = 55_000
EPOCH_SCALES = {"": 1, "milli": 1e3, "micro": 1e6, "nano": 1e9}

_DAY = 1440
_DAYS = (1, 7, 14, *range(28, 32), *range(89, 93), *range(181, 185), 365, 366)
_CALENDAR_MINUTES = (1, 5, 10, 15, 30, 60, 120, 180, 360, 720, *(_DAY * days for days in _DAYS))


def _within(numbers: Floats, low: float, high: float) -> bool:
    return bool(len(numbers) and low < numbers.min() < numbers.max() < high)


def may_be_serials(numbers: Floats) -> bool:
    """Tell whether numbers lie where a spreadsheet's dates do."""
    return _within(numbers, *_SERIALS)


def are_likely_serials(numbers: Floats) -> bool:
    """Tell whether numbers are a spreadsheet's dates for years that data tend to cover."""
    return _within(numbers, _SERIALS[0], _LAST_LIKELY_SERIAL)


def step_by_calendar(days: Floats) -> bool:
    """Tell whether most steps go one way by an hour, a day, a week, a month or the like."""
    minutes = np.round(np.diff(days) * _DAY, 1)
    minutes = minutes[minutes != 0]
    most = max(np.isin(way * minutes, _CALENDAR_MINUTES).sum() for way in (1, -1))
    return bool(most > 0.6 * len(minutes))


def epoch_prefix(numbers: Floats) -> str | None:
    """Return, say, ``milli`` if numbers may be milliseconds since 1970."""
    fitting = (name for name, scale in EPOCH_SCALES.items() if _within(numbers / scale, *_EPOCHS))
    return next(fitting, None)


def may_be_years(numbers: Floats) -> bool:
    """Tell whether numbers may be years, whole or decimal."""
    return _within(numbers, 1000, 2200)
