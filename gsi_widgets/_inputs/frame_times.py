"""Find the column of a frame that says when each row was observed."""

import re
import warnings
from collections.abc import Hashable
from contextlib import suppress

import pandas as pd

from .series import DATE_INDEXES, as_dates

_TIME = re.compile(r"(.*[ _])?(date|datetime|timestamp|day|week|month|quarter|year|period)|time|t")
_DATE_TEXT = r"\d{1,4}[./ -]\w{1,9}[./ -]\d{2,4}([ T].*)?|[A-Za-z]{3,9}[ -](\d\d?,? )?\d{4}"
_SAMPLE = 20  # cells


def folded(name: Hashable) -> str:
    """Spell a column's name for comparing."""
    return str(name).strip().lower()


def date_columns(frame: pd.DataFrame) -> dict[Hashable, pd.Index]:
    """Return each column that holds dates or ISO text, as an index."""
    found = {}
    for name, column in frame.items():
        if column.dtype.kind in "OM" and column.notna().any():
            dates = as_dates(pd.Index(column))
            if isinstance(dates, pd.DatetimeIndex | pd.PeriodIndex):
                found[name] = dates
    return found


def time_of(frame: pd.DataFrame) -> tuple[list[Hashable], pd.Index] | None:
    """Return the columns that give each row's time, and those times, unless the index does."""
    if isinstance(as_dates(frame.index), DATE_INDEXES):
        return None
    if dates := date_columns(frame) or _written_dates(frame):
        # Of an order's date and its delivery's, the series follows the one that labels most rows.
        name = max(dates, key=lambda own: (not dates[own].hasnans, dates[own].nunique()))
        return [name], dates[name]
    if _TIME.fullmatch(folded(frame.index.name)):
        return None
    numbers = {folded(name): name for name, own in frame.items() if own.dtype.kind in "iuf"}
    if {"year", "month"} <= numbers.keys():
        parts = {part: numbers[part] for part in ("year", "month", "day") if part in numbers}
        given = pd.DataFrame({"day": 1} | {part: frame[name] for part, name in parts.items()})
        with suppress(ValueError):
            return [*parts.values()], pd.DatetimeIndex(pd.to_datetime(given), name="date")
    for spelt, name in numbers.items():
        if _TIME.fullmatch(spelt) and _counts_time(frame[name]):
            return [name], pd.Index(frame[name])
    return None


def _counts_time(column: pd.Series) -> bool:
    """Tell a time from a measurement with such a name, as "time" may be."""
    if column.hasnans:
        return False
    first_met = pd.Index(column.unique())
    in_order = first_met.is_monotonic_increasing or first_met.is_monotonic_decreasing
    return bool(in_order or pd.Series(first_met.sort_values()).diff().nunique() == 1)


def _written_dates(frame: pd.DataFrame) -> dict[Hashable, pd.Index]:
    """Return a column of dates such as 31/01/2024. Refuse one that can be read in two ways."""
    for name, column in frame.items():
        cells = column.dropna().head(_SAMPLE)
        if pd.api.types.infer_dtype(cells) != "string" or not cells.str.fullmatch(_DATE_TEXT).all():
            continue
        readings = []
        for dayfirst in (False,) if cells.iloc[0][:4].isdecimal() else (False, True):
            with suppress(ValueError), warnings.catch_warnings(action="ignore"):
                readings.append(pd.DatetimeIndex(pd.to_datetime(column, dayfirst=dayfirst)))
        if len(readings) == 2 and not readings[0].equals(readings[1]):
            raise ValueError(
                f"The dates in {name!r} may have the day or the month first. Convert them with "
                "pandas.to_datetime(..., dayfirst=True), or dayfirst=False."
            )
        if readings:
            return {name: readings[0]}
    return {}
