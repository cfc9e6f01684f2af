"""Choose the columns that label the rows of a series."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..._types import Floats
from ..cells import shape_of
from ..dates.forms import CLOCK, is_week
from ..dates.names import (
    COORDINATE,
    DATE,
    DAY,
    MONTH,
    PARTS,
    PERIOD,
    POSITION,
    QUARTER,
    TIME,
    WEEK,
    YEAR,
)
from ..dates.serials import are_likely_serials, may_be_serials, may_be_years, step_by_calendar
from ..inputs.long_tables import are_coordinates
from .numbers import as_numbers
from .table import Table


def time_columns(table: Table) -> list[int]:
    """Return the columns that hold dates, or whose names say that they hold times or steps."""
    named = table.named(rf"{TIME}|(time|t|step|epoch|iteration)([ _]?[(\[].*|_m?s)?")
    found = [*table.of_kind("date"), *named]
    for year in table.named(YEAR)[:1]:
        found += with_parts(table, year, -1)
    return [position for position in dict.fromkeys(found) if table.kinds[position] != "missing"]


def label_columns(table: Table) -> list[int]:
    """Return the numeric columns that evidently say when or which, the best index first."""
    numeric = table.of_kind("number")
    if len(table.of_kind("number", "date", "text")) == 1 and not table.named(f"{DATE}|{YEAR}"):
        return []
    found = [*table.named(DATE), *table.named(YEAR)]
    if years := table.named(YEAR):
        found += with_parts(table, years[0], -1) + table.named(f"{MONTH}|{DAY}|quarter|week")
    if len(numeric) > 1:
        found += [i for i in table.named(TIME) if i in numeric and _runs_as_dates(table, i)]
        found += [i for i in table.named("time") if i == 0]
        found += [i for i in table.named(POSITION) if i in numeric and _runs_evenly(table, i)]
        if numeric[0] == 0 and _numbers_rows(table):
            found.append(0)
        found += coordinate_columns(table)
    return [position for position in dict.fromkeys(found) if position in numeric]


def coordinate_columns(table: Table) -> list[int]:
    """Return the columns of places, such as ``start`` and ``end``, which rise or start again."""
    named = [at for at in table.named(COORDINATE) if table.kinds[at] == "number"]
    return [at for at in named if are_coordinates(plain_numbers(table, at))]


def plain_numbers(table: Table, position: int) -> Floats:
    """Return the start of a column, or nothing if it is not all numbers."""
    start = table.rows(np.flatnonzero(~table.empty)[:10_000])
    try:
        return as_numbers(replace(start.column(position), source=replace(table.source, notes=[])))
    except ValueError:
        return np.empty(0)


def are_serial_dates(table: Table, position: int, numbers: Floats) -> bool:
    """Tell whether an index holds a spreadsheet's dates. A vaguer name needs more evidence."""
    if position in table.named(DATE):
        return may_be_serials(numbers)
    if position not in table.named(TIME) or not are_likely_serials(numbers):
        return False
    days = np.unique(numbers)
    if position in table.named(f"{MONTH}|{WEEK}|{QUARTER}|{YEAR}") and np.median(np.diff(days)) < 7:
        return False  # These count the periods themselves.
    return position in table.named(PERIOD) or step_by_calendar(days)


def _runs_as_dates(table: Table, position: int) -> bool:
    """Tell whether a column steps as serial dates do, or as decimal years, which may be rounded."""
    numbers = plain_numbers(table, position)
    # A gap is better reported as one in the index than as a second column of values.
    steps = np.diff(numbers := numbers[~np.isnan(numbers)])
    if may_be_years(numbers):
        return bool(len(steps) > 3 and 0 < steps.max() < min(1, 1.2 * steps.min()))
    return are_likely_serials(numbers) and step_by_calendar(numbers)


def _runs_evenly(table: Table, position: int) -> bool:
    """Tell whether a column is evenly spaced once sorted, or comes first and runs one way."""
    numbers = plain_numbers(table, position)
    steps, gaps = np.diff(numbers), np.diff(np.sort(numbers))
    one_way = position == 0 and len(steps) and ((steps > 0).all() or (steps < 0).all())
    return bool(one_way or (len(gaps) > 3 and gaps[0] > 0 and np.allclose(gaps, gaps[0], atol=0)))


def _numbers_rows(table: Table) -> bool:
    """Tell whether the first column holds row numbers or consecutive years."""
    numbers = plain_numbers(table, 0)
    if any(table.heading) and table.unnamed(0):
        return bool(len(numbers))
    counts = len(numbers) >= 5 and set(np.diff(numbers)) in ({1}, {-1})
    return counts and bool(numbers.min() in (0, 1) or 1000 <= numbers.min() <= 2100)


def counts_rows(table: Table, position: int) -> bool:
    """Tell whether a column only numbers the rows, by its name as well as its numbers."""
    if position in table.named(r"row[ _.]?names?"):
        return True
    named = position in table.named(r"row|(.*[ _])?id|no\.?|nr\.?|#|index|obs|event")
    if not (named or (position == 0 and table.unnamed(0))):
        return False
    return set(np.diff(plain_numbers(table, position))) in ({1}, {-1})


def detect_index(table: Table, values: int, labels: list[int]) -> list[int]:
    """Return the evident index column, if there is one."""
    if dates := [position for position in table.of_kind("date") if position != values]:
        # A week beside a date only says the same, less exactly.
        exact = [i for i in dates if not is_week(shape_of(table.sample(i)[0]))]
        return [table.only(exact or dates, "dates", "index")]
    for position in labels:
        # Row numbers out of order were left by an earlier sort, which must not be undone.
        if position != values and (not table.unnamed(position) or _rises(table, position)):
            return [position]
    texts = [position for position in table.of_kind("text") if position != values]
    if len(texts) == 1:
        # Flags and remarks have gaps or repeats, and labels have neither.
        cells = table.cells[:, texts[0]][~table.empty][:10_000].tolist()
        if all(cells) and (texts[0] < values or len(set(cells)) == len(cells)):
            return texts
    return []


def _rises(table: Table, position: int) -> bool:
    steps = np.diff(numbers := plain_numbers(table, position))
    years = 1000 <= numbers.min(initial=9999) <= 2100
    return bool((steps > 0).all() or (years and (steps == -1).all()))


def with_parts(table: Table, first: int, values: int) -> list[int]:
    """Add the columns that tell repeated dates or years apart, from the month down."""
    found, steps = [first], []
    if table.kinds[first] == "date":
        texts = table.of_kind("text")
        steps = [[i for i in texts if all(CLOCK.fullmatch(shape_of(c)) for c in table.sample(i))]]
    elif first in table.named(YEAR):
        ways = ([table.named(name) for name in way] for way in PARTS)
        steps = next((way for way in ways if set(way[0]) - {values}), [])
    for step in steps:
        others = [i for i in step if i not in (*found, values)]
        keys = pd.DataFrame(table.cells[:, found][~table.empty].tolist() if others else [])
        day = len(found) == 2 and set(others) & set(table.named(DAY))
        if not (day or keys.duplicated().any()):
            break
        found.append(others[0])
    return found
