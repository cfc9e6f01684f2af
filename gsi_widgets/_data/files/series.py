"""Read a series from a text file or a workbook."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..._status import status
from ..._text import counted, quoted
from ..._types import Floats
from ..cells import folded
from ..dates.names import TIME
from ..inputs.series import DAY_FIRST, READER_NOTES, UNITS
from .blocks import series_blocks
from .calendars import with_plain_times
from .edge_like import refuse_edge_list
from .events import check_counting, check_not_dates, count_events, date_columns, refuse_bare_dates
from .geojson import is_geojson
from .groups import check_one_series
from .index import counts_rows, detect_index, label_columns, with_parts
from .labels import in_order, read_labels
from .layout import distinct
from .measures import is_value
from .missing import read_measures
from .source import Codes, FilePath, Source
from .table import Table, blocks_in, open_table, read_table
from .turning import pick_row, turned

# The key of `attrs` for the columns that were left out, each with the reason.
SKIPPED_COLUMNS = "gsi_skipped_columns"


@status("Reading")
def read_series(
    path: FilePath,
    column: str | int | None = None,
    index: str | int | Sequence[str | int] | None = None,
    *,
    sheet: str | int | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header: int | None = None,
    comment: str | None = None,
    start: int | None = None,
    missing: Codes | None = None,
    row: str | int | None = None,
    repeats: str | None = None,
    count: str | None = None,
) -> pd.Series:
    """Read a series from CSV, TSV, plain columns or xlsx.

    Each option is detected by default. Where the file leaves one open, the error names it.

    Parameters
    ----------
    path : str or path
    column : str or int, optional
        The column of values, by name in any letter case or by position from 0.
    index : str, int, list or False, optional
        The column of dates, numbers or labels. False numbers the rows instead. A list, or
        ``"year,month,day"``, joins the parts of a date, from the year down.
    sheet : str or int, optional
        The sheet of a workbook, by name or by position from 0.
    dayfirst : bool, optional
        Whether 01/02/2024 is 1 February.
    decimal : {'.', ','}, optional
        The decimal mark.
    encoding : str, optional
        The encoding of a text file that has no byte-order mark.
    separator : str, optional
        The character between fields. A space stands for any run of spaces and tabs.
    header : int or False, optional
        The line that names the columns, from 1, or False if there is none.
    comment : str, optional
        The mark that starts a line of comment.
    start : int, optional
        The first line of data, from 1.
    missing : str, float or list, optional
        Codes for a missing value, such as -999, in place of any that the file states.
    row : str or int, optional
        The row to read where the years run across, by a label or by position from 0.
    repeats : {'keep', 'mean'}, optional
        Keep the rows that share a time, in the file's order, or average them.
    count : {'year', 'quarter', 'month', 'week', 'day'}, optional
        Take each row as an event, and count the events in each such period. `column` or `index`
        names their dates.

    Returns
    -------
    pandas.Series
        Floats, with NaN where a value is missing, sorted by a date or numeric index.
        Whatever was skipped, sorted or assumed reaches `Problem.notes`.

    Raises
    ------
    ValueError
        If the file is unreadable, ambiguous or too large, or is a long table of several series,
        or a list of dates without `count`.
    FileNotFoundError
        If there is no such file.
    """
    check_counting(count, repeats, index, row)
    source = Source(path, sheet, decimal, encoding, separator, header, comment, start, missing)
    table = (
        open_series_table(source, column)
        if row is None
        else pick_row(_table_of(source), row, column)
    )
    if count:
        y = count_events(table, event_dates(table, column, index), count, dayfirst)
    else:
        y = read_column(table, column, index, dayfirst, repeats)
    y.attrs = attributes(source)
    return y


def attributes(source: Source) -> dict[str, Any]:
    """Return what was learnt in reading a file, for the analysis and its answer."""
    found = {
        DAY_FIRST: source.dayfirst,
        UNITS: source.units or None,
        SKIPPED_COLUMNS: source.skipped or None,
    }
    notes = {READER_NOTES: tuple(dict.fromkeys(source.notes))}
    return notes | {key: own for key, own in found.items() if own is not None}


def listed(given: Any) -> list[Any]:
    """Return the columns that an option names, as a list."""
    return [] if given is None else [given] if isinstance(given, str | int) else list(given)


def open_series_table(source: Source, column: Any = None) -> Table:
    """Read a file that should hold series, with its time running down a column."""
    source.wanted = listed(column)
    return with_plain_times(turned(_table_of(source), source.wanted))


def _table_of(source: Source) -> Table:
    if is_geojson(source):
        raise source.error("this is a map, and no series. Read it with read_graph.")
    return read_table(source)


def read_column(
    table: Table, column: str | int | None, index: Any, dayfirst: bool | None, repeats: str | None
) -> pd.Series:
    """Return one column as a series. The options are those of `read_series`."""
    source = table.source
    values_at, index_at = _choose(table, column, index)
    check_not_dates(table, values_at, insist=index is not None)
    if index_at:
        table = table.without(table.empty, "empty row")
    elif table.empty.any():
        rows, line = counted(table.empty.sum(), "empty row"), table.lines[table.empty][0]
        source.note(f"kept {rows} as missing, so that later rows keep their locations.", line)

    values, unit = read_measures(table.column(values_at))
    name = table.names[values_at]
    y = pd.Series(
        values, name=f"{name} ({unit})" if unit and not name.endswith(f"({unit})") else name
    )
    if y.isna().all():
        raise source.error(f"{y.name!r} has no values. Give another ⟦column=⟧.")
    if index_at:
        y.index = read_labels(table, index_at, dayfirst)
    insist = repeats is not None or (index is not None and y.index.is_unique)
    check_one_series(table, values_at, index_at, y.index, insist=insist)
    if not index_at or y.index.inferred_type == "string":
        _note_total(table, y.to_numpy())
    else:
        y = in_order(table, y, repeats)
    return y


def column_names(path: FilePath, **options: Any) -> list[str]:
    """Return the names that `read_series` accepts. Most files are split only at their start."""
    source = Source(path, **options)
    if source.header is None and len(tables := series_blocks(blocks_in(source))) > 1:
        return list(dict.fromkeys(name for own in tables for name in own.names if name))
    return distinct(open_table(source)[0])


def given_index(table: Table, index: Any) -> list[int]:
    """Return the positions of the columns that `index` names."""
    if isinstance(index, str) and folded(index) not in map(folded, table.names):
        index = index.split(",")
    wanted: Any = [] if index is None or index is False else np.ravel(np.array(index, object))
    return [table.find(each, "index") for each in wanted]


def event_dates(table: Table, column: str | int | None, index: Any) -> list[int]:
    """Return the position of the events' dates, or those of their parts."""
    if column is not None and index is not None:
        raise table.source.error("⟦count=⟧ takes the dates from ⟦column=⟧ or ⟦index=⟧, not both.")
    if given := given_index(table, index if column is None else [column]):
        return given
    lone = [0] if len(table.names) == 1 else []
    return [table.only(date_columns(table) or lone, "dates", "column")]


def _choose(table: Table, column: str | int | None, index: Any) -> tuple[int, list[int]]:
    """Return the position of the values, and those of the index."""
    index_at, labels = given_index(table, index), label_columns(table)
    if column is None:
        if index is None:
            refuse_edge_list(table)
        numeric = [position for position in table.of_kind("number") if position not in index_at]
        values = [position for position in numeric if position not in labels]
        # The rows of one series, cut from a long table, keep their old numbers.
        measured = [position for position in values if not counts_rows(table, position)]
        values = measured or [i for i in _values_in_text(table) if i not in index_at] or values
        if index is not False or not numeric:
            refuse_bare_dates(table, values)
        if not values and (len(numeric) > 1 or len(table.names) == 1):
            values = numeric
        if table.is_turned and len(values) > 1:
            rows = quoted(table.names[at] for at in values)
            raise table.source.error(
                f"each row is a series. Give ⟦row=⟧ one of {rows}, or ⟦column=⟧ a time to compare "
                "the rows at it."
            )
        values_at = table.only(values, "numeric values", "column")
        others = (at for at in table.of_kind("text") if at != values_at)
        table.source.skipped |= {table.names[at]: "text" for at in others}
    else:
        values_at = table.find(column, "column")
    if values_at in index_at:
        raise table.source.error(f"⟦column=⟧ and ⟦index=⟧ both name {table.names[values_at]!r}.")
    index_at = detect_index(table, values_at, labels) if index is None else index_at
    index_at = with_parts(table, index_at[0], values_at) if len(index_at) == 1 else index_at
    for position in index_at:
        table.source.skipped.pop(table.names[position], None)
    return values_at, index_at


def _values_in_text(table: Table) -> list[int]:
    """Return the columns of durations, but not the clock time of a date."""
    clocks = table.named(TIME) if table.of_kind("date") else []
    samples = {i: table.sample(i) for i in table.of_kind("text") if i not in clocks}
    return [i for i, cells in samples.items() if 2 * sum(map(is_value, cells)) > len(cells)]


def _note_total(table: Table, values: Floats) -> None:
    """Point out a total that no label gave away."""
    with np.errstate(over="ignore", invalid="ignore"):
        total, line = np.nansum(values[:-1]), table.lines[-1]
        same = total != 0 and np.isclose(values[-1], total, rtol=1e-9, atol=0)
    if same and np.count_nonzero(values) > 4:
        table.source.note("this is the sum of the rows above. Delete it if it is a total.", line)
