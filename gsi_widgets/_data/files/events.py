"""Tell a list of events from a series, and count the events in each period."""

import numpy as np
import pandas as pd

from ..._messages import Message
from ..._text import quoted
from ..cells import shape_of
from ..dates.forms import is_week
from ..dates.indexes import DATE_INDEXES
from ..dates.names import DATE, TIME, WEEK, YEAR
from ..dates.serials import (
    are_likely_serials,
    epoch_prefix,
    may_be_serials,
    may_be_years,
    step_by_calendar,
)
from .index import counts_rows, plain_numbers, time_columns
from .labels import PACKED_DATE, read_labels
from .table import Table

# From the longest to the shortest, as pandas names them.
PERIODS = {"year": "Y", "quarter": "Q", "month": "M", "week": "W", "day": "D"}

_ADVICE = (
    "If each row is one event, give ⟦count='year'⟧ to count them by year, or count by quarter, "
    "month, week or day."
)
_LEAST_UNNAMED = 20


def check_counting(
    count: str | None, repeats: str | None, index: object, row: object = None
) -> None:
    """Refuse the options on repeated and counted rows that no file could suit."""
    if repeats not in (None, "keep", "mean"):
        raise ValueError(f"Give repeats='keep' or repeats='mean'; got {repeats!r}.")
    if count is not None and count not in list(PERIODS):
        raise ValueError(Message(f"⟦count=⟧ takes one of {quoted(PERIODS)}; got {count!r}."))
    if count and (row is not None or repeats or index is False):
        others = "⟦row=⟧, ⟦repeats=⟧ or ⟦index=False⟧"
        raise ValueError(Message(f"⟦count=⟧ counts rows by their dates, and takes no {others}."))


def date_columns(table: Table) -> list[int]:
    """Return the columns that hold dates, also as years or as other numbers."""
    numeric = [i for i in table.of_kind("number") if _numbers_are_dates(table, i)]
    return table.of_kind("date") or numeric


def _numbers_are_dates(table: Table, position: int) -> bool:
    if position not in table.named(TIME) or position in table.named(".*to[ _]date.*"):
        return False
    numbers = plain_numbers(table, position)
    if position in table.named(DATE):
        packed = all(map(PACKED_DATE.fullmatch, table.sample(position)))
        coded = packed or may_be_serials(numbers) or epoch_prefix(numbers) is not None
        return coded or may_be_years(numbers)
    # Under a name such as "time", numbers out of order are measurements.
    if position not in table.named(YEAR) and (np.diff(numbers) < 0).any():
        return False
    serials = are_likely_serials(numbers) and step_by_calendar(numbers)
    return serials or may_be_years(numbers) or epoch_prefix(numbers) is not None


def refuse_bare_dates(table: Table, values: list[int]) -> None:
    """Refuse a table that has dates, and no `values` but row numbers."""
    if all(counts_rows(table, i) for i in values) and (dates := date_columns(table)):
        raise table.source.error(
            f"no column of numeric values is among {quoted(table.names)}, and the values of "
            f"{table.names[dates[0]]!r} look like dates. {_ADVICE} Otherwise check ⟦separator=⟧ "
            "and ⟦header=⟧, or give ⟦column=⟧."
        )


def check_not_dates(table: Table, values_at: int, *, insist: bool) -> None:
    """Refuse values that are dates. Numbers pass beside other times, or if the options `insist`."""
    name = table.names[values_at]
    problem = f"the values of {name!r} look like dates. {_ADVICE} Otherwise give another ⟦column=⟧"
    if table.kinds[values_at] == "date":
        raise table.source.error(f"{problem}.")
    if insist or set(time_columns(table)) - {values_at}:
        return
    if _numbers_are_dates(table, values_at):
        raise table.source.error(f"{problem}, or ⟦index=False⟧ if they are measurements.")
    numbers = plain_numbers(table.rows(slice(1_000)), values_at)
    if len(numbers) >= _LEAST_UNNAMED and may_be_years(numbers) and (np.diff(numbers) >= 0).all():
        table.source.note(f"The values of {name!r} never fall, and may be years. {_ADVICE}")


def count_events(
    table: Table, positions: list[int], period: str, dayfirst: bool | None
) -> pd.Series:
    """Return the number of rows in each period from the first to the last, with any zeros."""
    table = table.without(table.empty, "empty row")
    name = table.names[positions[0]]
    dates, exact_to = _as_stamps(table, name, read_labels(table, positions, dayfirst))
    if _names_weeks(table, positions[-1]) and (dates.day_of_week == 0).all():
        exact_to = "week"
    if list(PERIODS).index(period) > list(PERIODS).index(exact_to):
        problem = f"{name!r} gives only the {exact_to} of each event."
        raise table.source.error(f"{problem} Give ⟦count={exact_to!r}⟧.")
    periods = dates.to_period(PERIODS[period])
    every = pd.period_range(periods.min(), periods.max())
    counts = np.bincount(periods.asi8 - every.asi8[0]).astype(float)
    if period == "year":
        every = pd.Index(every.year, dtype=np.int64)
    elif period in ("week", "day"):
        every = pd.DatetimeIndex(every.asfreq("D", "start").asi8.astype("M8[D]").astype("M8[us]"))
    table.source.note(
        f"Counted the rows in each {period} of {name!r}. The first and the last {period} are too "
        "low if the list covers only a part of them."
    )
    return pd.Series(counts, every.rename(period), name=f"events per {period}")


def _names_weeks(table: Table, position: int) -> bool:
    return position in table.named(WEEK) or is_week(shape_of(table.sample(position)[0]))


def _as_stamps(table: Table, name: str, labels: pd.Index) -> tuple[pd.DatetimeIndex, str]:
    """Return labels as times on the wall clock, and the shortest period that they tell apart."""
    if isinstance(labels, pd.PeriodIndex):
        return labels.to_timestamp(), "quarter" if labels.freqstr.startswith("Q") else "month"
    if isinstance(labels, DATE_INDEXES):
        return labels.tz_localize(None), "day"
    if labels.dtype.kind not in "if" or not may_be_years(years := labels.to_numpy(float)):
        remedy = "Give ⟦column=⟧ the dates of the events, or leave ⟦count=⟧ out."
        raise table.source.error(f"{name!r} does not hold dates to count. {remedy}")
    starts = (np.floor(years) - 1970).astype(np.int64).astype("M8[Y]")
    first, after = (each.astype("M8[D]") for each in (starts, starts + np.timedelta64(1, "Y")))
    days = first + np.floor(years % 1 * (after - first).astype(int)).astype("m8[D]")
    return pd.DatetimeIndex(days.astype("M8[us]")), "year" if labels.dtype.kind == "i" else "day"
