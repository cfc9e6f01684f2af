"""Find when each row of a frame was observed, by the rules that read a file."""

import re
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._text import label_text
from ..cells import STORED, TEXT, folded
from ..dates.indexes import DATE_INDEXES, as_dates, as_stamps, in_python
from ..dates.names import CALENDAR_PART, COORDINATE, DATE, PERIOD, YEAR
from ..files.calendars import with_plain_times
from ..files.index import with_parts
from ..files.labels import read_labels
from ..files.missing import read_values
from ..files.source import Source
from ..files.table import Table
from ..files.time_names import may_turn
from ..files.turning import turned
from ..inputs.long_tables import are_coordinates
from ..inputs.series import READER_NOTES

TIME = re.compile(rf"{DATE}|(.*[ _])?({YEAR}|{PERIOD})|time|zeit|t")
_FRAME = "The frame"


class Times(NamedTuple):
    """Each row's time, the `columns` that gave it, and what was assumed in reading them."""

    index: pd.Index
    columns: list[Hashable]
    dayfirst: bool | None = None
    notes: Sequence[str] = ()


def spelt(name: Hashable) -> str:
    """Spell a column's name for comparing."""
    return folded(str(name))


def times_of(frame: pd.DataFrame) -> Times | None:
    """Return the times in a frame's columns: dates, or else their parts, or else numbers."""
    return _dates(frame) or _from_parts(frame) or _numbers(frame)


def _dates(frame: pd.DataFrame) -> Times | None:
    found, doubts = [], []
    for name, column in frame.items():
        if column.dtype.kind in "OM" and column.notna().any():
            try:
                dates, dayfirst = as_dates(pd.Index(column), notes := list[str]())
            except ValueError as error:
                doubts.append(error)
            else:
                found += [Times(dates, [name], dayfirst, notes)] * isinstance(
                    dates, DATE_INDEXES[:2]
                )
    if doubts and not found:
        raise doubts[0]
    if not found:
        return None
    # Of an order's date and its delivery's, the series follows the one that labels most rows.
    best = max(found, key=lambda own: (not own.index.hasnans, own.index.nunique()))
    clocks = [name for name, own in frame.items() if _holds_clocks(own)]
    if clocks and best.index.has_duplicates and frame[best.columns[0]].dtype.kind == "O":
        return _read(frame[[*best.columns, clocks[0]]])
    return best


def _holds_clocks(column: pd.Series) -> bool:
    return (
        column.dtype.kind == "O"
        and column[:20].astype(str).str.fullmatch(r"\d\d?:\d\d(:\d\d)?( ?[APap][Mm])?").all()
    )


def _from_parts(frame: pd.DataFrame) -> Times | None:
    """Join a year to its month, quarter or week, and to any smaller parts."""
    years = [name for name in frame if re.fullmatch(YEAR, spelt(name))][:1]
    is_part = {
        name: re.fullmatch(CALENDAR_PART, spelt(name)) or own.dtype.kind == "O"
        for name, own in frame.items()
    }
    if not years or not (parts := [name for name in frame if is_part[name] and name not in years]):
        return None
    table = with_plain_times(as_table(frame[[*years, *parts]]))
    if len(table.cells) < len(frame):
        raise ValueError("The frame has totals among its months or quarters. Drop those rows.")
    positions = with_parts(table, 0, -1)
    names = [*years, *parts]
    return (
        _labels(table, positions, [names[at] for at in positions]) if len(positions) > 1 else None
    )


def _numbers(frame: pd.DataFrame) -> Times | None:
    numeric = [name for name, own in frame.items() if own.dtype.kind in "iuf" and not own.hasnans]
    for name in sorted(numeric, key=lambda own: not re.fullmatch(f"{DATE}|{YEAR}", spelt(own))):
        if TIME.fullmatch(spelt(name)) and (
            re.fullmatch(f"{DATE}|{YEAR}", spelt(name)) or _counts_time(frame[name])
        ):
            times = _read(frame[[name]])
            return (
                times
                if isinstance(times.index, DATE_INDEXES)
                else Times(pd.Index(frame[name]), [name])
            )
    places = [name for name in numeric if is_coordinate(name, frame[name])]
    return Times(pd.Index(frame[places[0]]), places[:1]) if places else None


def is_coordinate(name: Hashable, column: pd.Series) -> bool:
    """Say whether a column of numbers holds places, such as the starts or ends of bins."""
    return bool(re.fullmatch(COORDINATE, spelt(name)) and are_coordinates(column.to_numpy(float)))


def _counts_time(column: pd.Series) -> bool:
    """Tell a time from a measurement with such a name, as "time" may be."""
    first_met = pd.Index(column.unique())
    in_order = first_met.is_monotonic_increasing or first_met.is_monotonic_decreasing
    return bool(in_order or pd.Series(first_met.sort_values()).diff().nunique() == 1)


def _read(frame: pd.DataFrame) -> Times:
    return _labels(as_table(frame), [*range(frame.shape[1])], [*frame.columns])


def _labels(table: Table, positions: list[int], names: list[Hashable]) -> Times:
    try:
        index = as_stamps(read_labels(table, positions, None))
    except ValueError as error:
        raise ValueError(in_python(error)) from None
    notes = [*map(in_python, table.source.notes)]
    return Times(
        index.rename("date" if len(names) > 1 else names[0]), names, table.source.dayfirst, notes
    )


def with_time_down(frame: pd.DataFrame) -> pd.DataFrame:
    """Turn a frame whose time runs across, or both ways, as a file's table would be."""
    if isinstance(frame.columns, pd.MultiIndex) or not may_turn([*map(label_text, frame.columns)]):
        return frame
    if isinstance(frame.columns, DATE_INDEXES) and not isinstance(frame.index, DATE_INDEXES):
        return frame.T
    is_labelled = not isinstance(frame.index, pd.RangeIndex) or frame.index.name is not None
    table = as_table(frame.reset_index() if is_labelled else frame)
    if (down := turned(table)) is table:
        return frame
    columns = {down.names[0]: as_stamps(read_labels(down, [0], None))}
    for at, name in enumerate(down.names[1:], 1):
        columns[name] = (
            down.column(at).names() if down.kinds[at] == "text" else read_values(down.column(at))
        )
    result = pd.DataFrame(columns)
    result.attrs = {
        READER_NOTES: (*frame.attrs.get(READER_NOTES, ()), *map(in_python, table.source.notes))
    }
    return result


def as_table(frame: pd.DataFrame) -> Table:
    """Return a frame's cells as text, which keeps every digit."""
    cells = np.array([[*map(_cell, own.tolist())] for _, own in frame.items()], TEXT).T
    zeros = np.zeros(len(frame), np.intp)
    return Table(Source(_FRAME), [*map(label_text, frame.columns)], cells, zeros, zeros, "")


def _cell(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else f"{value!r}{STORED}"
    return label_text(value).strip()
