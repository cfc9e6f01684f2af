"""Tidy the columns that give each row's time, as reports lay them out for people to read."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._text import counted
from ..cells import TEXT, shape_of
from ..dates.forms import date_form
from ..dates.names import MONTH, QUARTER, YEAR
from .table import Table
from .time_names import WHOLE_YEAR, cycle_of

_FEWEST = 3  # rows of a longer period, which are then no slip of the pen
_MOST_SPELLINGS = 60
_PERIODS = ("year", "quarter", "month")


def with_plain_times(table: Table) -> Table:
    """Return a table in which each row has its whole time, and all have one length of period."""
    return _finest_periods(_with_year_and_part(table))


def _with_year_and_part(table: Table) -> Table:
    """Find a column of years beside one of months or quarters, whatever they are called."""
    for year in range(min(len(table.names), 10)):
        cells = table.sample(year)
        if not cells or not all(re.fullmatch(WHOLE_YEAR, own) for own in cells):
            continue
        is_named = year in table.named(YEAR)
        for part in {year + 1, year - 1, *table.named(f"{MONTH}|{QUARTER}")} & {
            *range(len(table.names))
        }:
            names = pd.unique(table.cells[:, part].astype(object)).tolist()
            names = sorted(names, key=lambda own: (len(own), own))
            cycle = cycle_of(names, once=False) if len(names) < _MOST_SPELLINGS else {}
            is_plain = (
                table.kinds[part] == "text"
                or is_named
                or (table.unnamed(year) and any(table.heading))
            )
            if cycle and is_plain and not any(own.startswith(" ") for own in cycle.values()):
                spelt = {names[at]: own.lstrip("-Q") for at, own in cycle.items()}
                if tidy := _joined(table, year, part, spelt):
                    return tidy
    return table


def _joined(table: Table, year: int, part: int, spelt: dict[str, str]) -> Table | None:
    """Write the parts as numbers, fill in years that stand for several rows, and drop totals."""
    cells, empty = table.cells.copy(), table.empty
    numbers = pd.Series(cells[:, part].astype(object)).map(spelt)
    years = pd.Series(cells[:, year].astype(object)).str[:4]
    years = years.mask(years == "").ffill()
    is_total = numbers.isna().to_numpy() & ~empty
    if years[~empty].isna().any() or 3 * is_total.sum() > len(cells):
        return None
    # Numbers from 1 to 12 may be values, unless they count through the year.
    count = len(set(spelt.values()))
    steps = np.diff(numbers.dropna().to_numpy(int)) % count
    is_named = table.kinds[part] == "text" or part in table.named(f"{MONTH}|{QUARTER}")
    if not is_named and np.mean(steps == 1) < 0.9:
        return None
    cells[~empty, year] = np.array(years[~empty].tolist(), TEXT)
    cells[:, part] = np.array(numbers.fillna("").tolist(), TEXT)
    roles = {year: "year", part: "month" if count == 12 else "quarter"}
    tidy = replace(table, cells=cells, roles=table.roles | roles)
    return tidy.without(is_total, "total")


def _finest_periods(table: Table) -> Table:
    """Keep the months of a column that also has their quarters and years."""
    for at in table.of_kind("date", "number")[:1]:
        lengths = {_period(shape_of(cell)) for cell in table.sample(at)}
        if len(lengths) < 2 or "" in lengths:
            break
        codes, shapes = table.column(at).shapes
        periods = np.array([*map(_period, shapes)])[codes]
        *longer, finest = (own for own in _PERIODS if np.count_nonzero(periods == own))
        if all(np.count_nonzero(periods == own) >= _FEWEST for own in (*longer, finest)):
            is_longer = np.isin(periods, longer)
            what = " and ".join(f"{own}s" for own in longer)
            skipped = counted(int(is_longer.sum()), "row")
            table.source.note(f"Read the {finest}s, and skipped {skipped} of whole {what}.")
            return table.rows(~is_longer)
    return table


def _period(shape: str) -> str:
    if shape == "9999":
        return "year"
    parts = form.groupdict() if (form := date_form(shape)) else {"hour": ""}
    return "" if {"hour", "week"} & parts.keys() else "quarter" if "quarter" in parts else "month"
