"""Choose and read the column that labels the rows of a series."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from .._inputs.series import time_order
from .._text import listing
from .._types import Floats, Ints
from .cells import Column, shape_of
from .date_forms import CLOCK
from .dates import as_dates
from .numbers import as_numbers
from .table import Table

_DATE = r"(.*[ _])?(date|datum|fecha|datetime|timestamp|日期|日付|дата)([ _].*)?"
_YEAR = r"years?|yr|jahr|année|annee|año|ano|anno|jaar|год"
_MONTH = r"month|monat|mois|mes"
_DAY = r"day|tag|jour|día|dia"
# These may also name a measurement, so the numbers must look like positions too.
_POSITION = (
    rf"(t|x|i|n|#|no\.?|nr\.?|id|index|row|obs|step|time|zeit|period|week|quarter|{_MONTH}|{_DAY})"
    r"([ _]?[(\[].*|_m?s)?"
)
# Spreadsheets count days from here. These bounds are the years 1927 and 2119.
_SERIAL_ORIGIN, _SERIALS = np.datetime64("1899-12-30", "us"), (10_000, 80_000)


def label_columns(table: Table) -> list[int]:
    """Return the numeric columns that evidently say when or which, the best index first."""
    numeric = table.of_kind("number")
    if len(table.of_kind("number", "date", "text")) == 1 and not table.named(f"{_DATE}|{_YEAR}"):
        return []
    found = [*table.named(_DATE), *table.named(_YEAR)]
    if table.named(_YEAR):
        found += table.named(f"{_MONTH}|{_DAY}|quarter|week")
    if len(numeric) > 1:
        found += [i for i in table.named("time") if i == 0]
        found += [i for i in table.named(_POSITION) if i in numeric and _runs_evenly(table, i)]
        if numeric[0] == 0 and _numbers_rows(table):
            found.append(0)
    return [position for position in dict.fromkeys(found) if position in numeric]


def _plain_numbers(table: Table, position: int) -> Floats:
    """Return the start of a column, or nothing if it is not all numbers."""
    rows = np.flatnonzero(~table.empty)[:10_000]
    cells = table.cells[:, position][rows]
    quiet = replace(table.source, notes=[])
    try:
        return as_numbers(Column(quiet, "", cells, None, table.separator))
    except ValueError:
        return np.empty(0)


def _runs_evenly(table: Table, position: int) -> bool:
    """Tell whether a column is evenly spaced once sorted, or comes first and runs one way."""
    numbers = _plain_numbers(table, position)
    steps, gaps = np.diff(numbers), np.diff(np.sort(numbers))
    if not len(steps):
        return False
    one_way = position == 0 and ((steps > 0).all() or (steps < 0).all())
    return bool(one_way or (len(gaps) > 3 and gaps[0] > 0 and np.allclose(gaps, gaps[0], atol=0)))


def _numbers_rows(table: Table) -> bool:
    """Tell whether the first column holds row numbers or consecutive years."""
    numbers = _plain_numbers(table, 0)
    if table.headed and table.unnamed(0):
        return bool(len(numbers))
    if len(numbers) < 5 or set(np.diff(numbers)) not in ({1}, {-1}):
        return False
    return bool(numbers.min() in (0, 1) or 1000 <= numbers.min() <= 2100)


def detect_index(table: Table, values: int, labels: list[int]) -> int | None:
    """Return the evident index column, if there is one."""
    if dates := [position for position in table.of_kind("date") if position != values]:
        return table.only(dates, "dates", "index")
    for position in labels:
        # Row numbers out of order were left by an earlier sort, which must not be undone.
        left_over = table.unnamed(position) and not _rises(_plain_numbers(table, position))
        if position != values and not left_over:
            return position
    texts = [position for position in table.of_kind("text") if position != values]
    if len(texts) == 1:
        # Flags and remarks have gaps or repeats, and labels have neither.
        cells = table.cells[:, texts[0]][~table.empty][:10_000].tolist()
        if all(cells) and (texts[0] < values or len(set(cells)) == len(cells)):
            return texts[0]
    return None


def _rises(numbers: Floats) -> bool:
    steps = np.diff(numbers)
    years = 1000 <= numbers.min(initial=9999) <= 2100
    return bool((steps > 0).all() or (years and (steps == -1).all()))


def read_index(table: Table, position: int, values: int, dayfirst: bool | None) -> pd.Index:
    """Return a column as dates, numbers or labels."""
    column, kind = table.column(position), table.kinds[position]
    if kind == "date":
        index = as_dates(column, dayfirst)
        if not index.is_unique and (timed := _with_clock(table, column)):
            index = as_dates(timed, dayfirst)
    elif kind == "number":
        index = _from_numbers(table, position, column)
        if not index.is_unique and (dated := _with_month(table, position, values)):
            index = as_dates(dated, None)
    else:
        index = pd.Index(column.names())
        if "9" in shape_of("".join(table.sample(position))):
            table.source.notes.append(
                f"Read {column.name!r} as labels, not dates, and kept the rows in the file's order."
            )
    return index.rename(None if table.unnamed(position) else column.name)


def _with_clock(table: Table, dates: Column) -> Column | None:
    """Join dates to the times of day in another column."""
    for position in table.of_kind("text"):
        if all(CLOCK.fullmatch(shape_of(cell)) for cell in table.sample(position)):
            clock = table.column(position)
            table.source.notes.append(f"Joined {dates.name!r} and {clock.name!r} into the index.")
            return replace(dates, cells=dates.cells + " " + clock.cells)
    return None


def _with_month(table: Table, position: int, values: int) -> Column | None:
    """Join years to the months, and any days, in other columns."""
    months, days = ([i for i in table.named(name) if i != values] for name in (_MONTH, _DAY))
    if position not in table.named(_YEAR) or not months:
        return None
    column = table.column(position)
    for other in (months[0], *days[:1]):
        column = replace(column, cells=column.cells + "-" + table.column(other).cells)
    table.source.notes.append("Joined the columns of years, months and any days into the index.")
    return column


def _from_numbers(table: Table, position: int, column: Column) -> pd.Index:
    shapes = set(column.shapes[1])
    dated = position in table.named(f"{_DATE}|{_MONTH}|{_DAY}|period")
    compact = shapes in ({"9" * 8}, {"9" * 6}, {"99.9999"})
    centuries = all(re.match(r"(\d\d\.)?(1[6-9]|20)", cell) for cell in table.sample(position))
    if dated and compact and centuries:
        return as_dates(column, None)
    numbers = as_numbers(column, ", or give index=False")
    if (gaps := np.isnan(numbers)).any():
        raise column.error(int(gaps.argmax()), "is no label. Fill it in, or give index=False.")
    if position in table.named(_DATE) and _SERIALS[0] < numbers.min() < numbers.max() < _SERIALS[1]:
        table.source.notes.append(
            f"Read {column.name!r} as spreadsheet serial dates, in the 1900 date system."
        )
        return pd.DatetimeIndex(_SERIAL_ORIGIN + np.round(numbers * 86_400).astype("m8[s]"))
    whole = (numbers == np.round(numbers)).all() and np.abs(numbers).max() < 2**63
    return pd.Index(numbers.astype(np.int64) if whole else numbers)


def sorting(table: Table, index: pd.Index) -> Ints | None:
    """Return the order that sorts dates or numbers, or None if nothing needs to move."""
    name = "the index" if index.name is None else repr(index.name)
    if not index.is_unique:
        row = int(index.duplicated().argmax())
        raise table.source.error(
            f"{name} has duplicates: {listing(index[index.duplicated()].unique())}. Keep one row "
            "for each, or give another index=, or index=False to keep the file's order.",
            int(table.lines[row]),
        )
    order, notes = time_order(index, name)
    table.source.notes.extend(notes)
    return order
