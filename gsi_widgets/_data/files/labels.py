"""Read the labels of a series as dates, numbers or text, and put its rows in order."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..._text import counted, listing
from ..cells import TEXT, Texts, shape_of
from ..dates.names import DATE, DAY, DAY_OF_YEAR, MONTH, QUARTER, WEEK, YEAR
from ..dates.serials import EPOCH_SCALES, epoch_prefix
from ..dates.written import read_dates
from ..inputs.series import time_order
from .column import Column
from .index import are_serial_dates
from .measures import without_flags
from .numbers import as_numbers
from .table import Table

PACKED_DATE = re.compile(r"(1[6-9]|20)\d\d(0[1-9]|1[0-2])([0-3]\d([0-2]\d([0-5]\d){0,2})?)?")
_PACKED_WEEK = re.compile(r"(19|20)\d\d[0-5]\d")


def read_labels(table: Table, positions: list[int], dayfirst: bool | None) -> pd.Index:
    """Return a column, or the parts of a date, as dates, numbers or labels."""
    first = positions[0]
    column, kind = table.column(first), table.kinds[first]
    if len(positions) > 1:
        index = _as_dates(replace(column, cells=_joined(table, positions)), dayfirst)
        names = listing(repr(table.names[position]) for position in positions)
        table.source.note(f"Joined {names} into the index.")
    elif kind == "date":
        index = _as_dates(column, dayfirst)
    elif kind == "number":
        index = _from_numbers(table, first, without_flags(column))
    else:
        index = pd.Index(column.names())
        if "9" in shape_of("".join(table.sample(first))):
            table.source.note(f"Read {column.name!r} as labels, not dates, in the file's order.")
    return index.rename(None if table.unnamed(first) else column.name)


def _as_dates(column: Column, dayfirst: bool | None) -> pd.Index:
    index, order = read_dates(column, dayfirst)
    if order is not None:
        column.source.dayfirst = order
    return index


def _joined(table: Table, positions: list[int]) -> Texts:
    """Spell the parts of each date as one text."""
    (text, *parts), second = (table.column(position).cells for position in positions), positions[1]
    if table.kinds[positions[0]] == "date":
        gaps = [" "]
    elif second in table.named(DAY_OF_YEAR) or "999" in table.column(second).shapes[1]:
        gaps = [" day ", " "]
    elif second in table.named(WEEK):
        gaps = ["-W", "-"]
    else:
        gaps = ["-Q" if second in table.named(QUARTER) else "-", "-", " "]
    for gap, part in zip([*gaps, *":" * len(parts)], parts, strict=False):
        short = (np.strings.str_len(part) == 1) & (gap == ":")
        text = np.where(short, text + ":0", text + gap) + part
    return text + ":00" if gap == " " and table.kinds[positions[-1]] == "number" else text


def _from_numbers(table: Table, position: int, column: Column) -> pd.Index:
    shapes, sample = set(column.shapes[1]), table.sample(position)
    if position in table.named(WEEK) and all(map(_PACKED_WEEK.fullmatch, column.cells.tolist())):
        weeks = np.array([f"{cell[:4]}-W{cell[4:]}" for cell in column.cells.tolist()], TEXT)
        return _as_dates(replace(column, cells=weeks), None)
    dated = position in table.named(f"{DATE}|{MONTH}|{DAY}|period")
    timed = dated or position in table.named(rf"{YEAR}|(t|ts|time|zeit|epoch)([ _(\[].*)?")
    compact = shapes in ({"9" * 8}, {"9" * 6}, {"99.9999"})
    centuries = all(re.match(r"(\d\d\.)?(1[6-9]|20)", cell) for cell in sample)
    if (dated and compact and centuries) or all(map(PACKED_DATE.fullmatch, sample)):
        return _as_dates(column, None)
    numbers = as_numbers(column, ", or give ⟦index=False⟧")
    if (gaps := np.isnan(numbers)).any():
        raise column.error(int(gaps.argmax()), "is no label. Fill it in, or give ⟦index=False⟧.")
    note = table.source.note
    if are_serial_dates(table, position, numbers):
        origin = table.source.serial_origin
        note(f"Read {column.name!r} as serial dates, in the {max(origin.year, 1900)} date system.")
        return pd.to_datetime(np.round(numbers * 86_400), unit="s", origin=origin).as_unit("us")
    if timed and (prefix := epoch_prefix(numbers)) is not None:
        note(f"Read {column.name!r} as {prefix}seconds since 1970, in UTC.")
        micro = np.round(numbers * (1e6 / EPOCH_SCALES[prefix])).astype(np.int64)
        return pd.to_datetime(micro, unit="us", utc=True)
    if timed and compact and centuries:
        note(f"{column.name!r} does not hold valid dates, and was read as plain numbers.")
    whole = (numbers == np.round(numbers)).all() and np.abs(numbers).max() < 2**63
    return pd.Index(numbers.astype(np.int64) if whole else numbers)


def in_order(table: Table, y: pd.Series, repeats: str | None) -> pd.Series:
    """Sort by dates or numbers. Where they repeat, keep or average the rows as asked."""
    name, source = "the index" if y.index.name is None else repr(y.index.name), table.source
    if (again := y.index.duplicated()).any():
        what, line = f"{name} repeats in {counted(again.sum(), 'row')}", table.lines[again][0]
        if repeats == "mean":
            source.note(f"{what}. Each mean that replaces them is less noisy than a value.", line)
            y = y.groupby(level=0, sort=False).mean()
        elif repeats or _clocks_go_back(y.index):
            what += "" if repeats else ", as when clocks go back"
            step, order = (-1, "reverse") if y.index[0] > y.index[-1] else (1, "the file's")
            source.note(f"{what}. Read in {order} order, evenly spaced, with text labels.", line)
            return _numbered(y.iloc[::step])
        else:
            what = f"{name} has duplicates: {listing(y.index[again].unique())}"
            remedy = (
                "If it is one series, give ⟦repeats='keep'⟧, ⟦repeats='mean'⟧ or ⟦index=False⟧."
            )
            raise source.error(f"{what}. {remedy}", line)
    positions, notes = time_order(y.index, name)
    source.notes.extend(notes)
    return y if positions is None else y.iloc[positions]


def runs_one_way(index: pd.Index) -> bool:
    """Tell whether times rise or fall all along, as those of a single series do."""
    if index.is_unique:
        return bool(index.is_monotonic_increasing or index.is_monotonic_decreasing)
    return _clocks_go_back(index)


def _clocks_go_back(index: pd.Index) -> bool:
    """Tell whether a log is in order but for an hour in the night of an autumn Sunday."""
    again = index[index.duplicated()]
    if not isinstance(index, pd.DatetimeIndex) or index.tz or not again.is_unique:
        return False
    autumn, hours = again.month.isin([3, 4, 9, 10, 11]), index.floor("h")  # In either hemisphere.
    night = autumn & (again.day_of_week == 6) & again.hour.isin([1, 2, 3])
    return night.all() and (hours.is_monotonic_increasing or hours.is_monotonic_decreasing)


def _numbered(y: pd.Series) -> pd.Series:
    """Label the rows by distinct text, because an analysis refuses or sorts repeated times."""
    counts = y.groupby(level=0).cumcount() + 1
    labels = [f"{label} ({count})" if count > 1 else str(label) for label, count in counts.items()]
    return y.set_axis(pd.Index(labels, name=y.index.name))
