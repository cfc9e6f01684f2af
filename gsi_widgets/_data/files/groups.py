"""Notice when a file that is read as one series is a long table of several."""

import re

import numpy as np
import pandas as pd

from ..._text import counted, quoted
from ..cells import folded, shape_of, tidy
from ..dates.forms import CLOCK, month_number
from ..dates.indexes import DATE_INDEXES
from ..dates.names import CALENDAR_PART
from ..inputs.long_tables import restarting_column, separating_columns
from .index import coordinate_columns, time_columns
from .labels import runs_one_way
from .table import Table

_LEAST_BLOCK = 5
_WEEKDAY_OR_YEAR = re.compile(
    r"(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|[ap]m|q[1-4]"
    r"|(fy ?)?(19|20)\d\d([-/]\d+)?|fy ?\d\d"
)


def check_one_series(
    table: Table, values_at: int, index_at: list[int], index: pd.Index, *, insist: bool
) -> None:
    """Refuse a long table. If the options `insist` on one series, or it may be one, add a note."""
    timed = [i for i in time_columns(table) if i != values_at]
    is_time = bool(set(index_at) & set(timed)) or isinstance(index, DATE_INDEXES)
    is_place = bool(set(index_at) & set(coordinate_columns(table)))
    if (is_time or is_place) and runs_one_way(index):
        return
    if is_place:
        names = _frame(table.rows(~table.empty), _group_candidates(table))
        if found := restarting_column(index, names):
            _report_long_table(table, names[found], insist=insist and not index.is_unique)
            return
    is_time |= not index.is_unique and index.inferred_type != "string"
    # Row numbers never repeat, so they would hide the times that do.
    times = index_at if is_time else timed
    others = [i for i in _group_candidates(table) if i not in (values_at, *timed, *times)]
    table = table.rows(~table.empty) if table.empty.any() else table
    if times and others:
        # Merged cells name a series only in its first row.
        labels = _frame(table, others)
        labels = labels.mask(labels == "").ffill()
        if found := separating_columns(_frame(table, times), labels):
            _report_long_table(table, labels[found], insist=insist)
            return
    _note_blocks(table, [i for i in others if table.kinds[i] == "text"])


def _report_long_table(table: Table, labels: pd.DataFrame, *, insist: bool) -> None:
    groups = [", ".join(map(tidy, row)) for row in labels.drop_duplicates().to_numpy(na_value="")]
    names = " and ".join(map(repr, labels.columns))
    what = f"{names} separate{'s' * (labels.shape[1] == 1)} {len(groups):,} series"
    if insist:
        table.source.note(f"{what}, which were read as one.")
        return
    keys = " ".join(f"⟦by={name!r}|by={name!r} in read_frame⟧" for name in labels.columns)
    raise table.source.error(
        f"this is a long table, in which {what} ({quoted(groups)}). To analyse each of them, give "
        f"{keys}. If the rows are one series in this order, give ⟦index=False⟧."
    )


def _frame(table: Table, positions: list[int]) -> pd.DataFrame:
    return pd.DataFrame({table.names[i]: table.cells[:, i].astype(object) for i in positions})


def _group_candidates(table: Table) -> list[int]:
    """Return the columns of names, then those of whole numbers, that are no part of a calendar."""
    texts = [i for i in table.of_kind("text") if not all(map(_is_calendar, table.sample(i)))]
    codes = [i for i in table.of_kind("number") if all(map(str.isdecimal, table.sample(i)))]
    return [i for i in (*texts, *codes) if i not in table.named(CALENDAR_PART)]


def _is_calendar(cell: str) -> bool:
    month = len(cell) > 2 and cell.isalpha() and month_number(cell)
    return bool(
        month or _WEEKDAY_OR_YEAR.fullmatch(folded(cell)) or CLOCK.fullmatch(shape_of(cell))
    )


def _note_blocks(table: Table, positions: list[int]) -> None:
    """Point out a column that names blocks of rows, which may be series or the phases of one."""
    for position in positions:
        cells = table.cells[:, position]
        starts = np.flatnonzero(np.append(True, cells[1:] != cells[:-1]))
        long = np.diff(starts, append=len(cells)).min() >= _LEAST_BLOCK
        if long and 1 < len(starts) == len(set(cells[starts].tolist()) - {""}):
            table.source.note(
                f"{table.names[position]!r} divides the rows into {counted(len(starts), 'block')}, "
                "which were read as one series. If each is a series, give "
                f"⟦by={table.names[position]!r}|by= in read_frame⟧."
            )
            return
