"""Read several series from a text file or a workbook."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..._messages import Message, marked
from ..._status import status
from ..._text import quoted
from ..cells import tidy
from ..dates.names import CALENDAR_PART
from ..inputs.columns import CHOSEN_COLUMNS, is_id
from .edge_like import refuse_edge_list
from .events import check_counting, count_events
from .index import coordinate_columns, counts_rows, label_columns
from .series import attributes, event_dates, given_index, listed, open_series_table, read_column
from .source import MAX_CELLS, Codes, FilePath, Source
from .table import Table

Column = str | int

_REASONS = {"text": "text", "number": "numbers that only label the rows", "missing": "empty"}


@status("Reading")
def read_frame(
    path: FilePath,
    column: Column | Sequence[Column] | None = None,
    index: Column | Sequence[Column] | None = None,
    *,
    by: Column | Sequence[Column] | None = None,
    sheet: str | int | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header: int | None = None,
    comment: str | None = None,
    start: int | None = None,
    missing: Codes | None = None,
    repeats: str | None = None,
    count: str | None = None,
) -> pd.DataFrame:
    """Read a table of series for `detect`, from any file that `read_series` reads.

    Parameters
    ----------
    path : str or path
    column : str, int or list, optional
        The columns of values. The default is every numeric one that is no date and no id.
    by : str, int or list, optional
        The columns that separate the series of a long table.
    index, sheet, dayfirst, decimal, encoding, separator, header, comment, start : optional
        As in `read_series`.
    missing, repeats, count : optional
        As in `read_series`. With `by`, the events of each group are counted apart.

    Returns
    -------
    pandas.DataFrame
        A column for each series, on the union of their times. A column that was not asked for
        and cannot be read is skipped. Notes on that reach the answer of `detect`.

    Raises
    ------
    ValueError
        If the file is unreadable, ambiguous or too large, or is a long table without `by`.
    FileNotFoundError
        If there is no such file.
    """
    check_counting(count, repeats, index)
    source = Source(path, sheet, decimal, encoding, separator, header, comment, start, missing)
    return frame_of(open_series_table(source, column), column, index, by, dayfirst, repeats, count)


def frame_of(
    table: Table,
    column: Any = None,
    index: Any = None,
    by: Any = None,
    dayfirst: bool | None = None,
    repeats: str | None = None,
    count: str | None = None,
) -> pd.DataFrame:
    """Return the series of a table that is open already. The options are those of `read_frame`."""
    source, keys = table.source, [table.find(own, "by") for own in listed(by)]
    asked = [table.names[table.find(own, "column")] for own in listed(column)]
    if both := {table.names[at] for at in keys}.intersection(asked):
        raise source.error(f"⟦column=⟧ and ⟦by=⟧ both name {quoted(both)}.")
    groups = _groups(table, keys)
    if count:
        if len(asked) > 1:
            raise source.error("⟦count=⟧ takes the dates from one ⟦column=⟧.")
        dates = event_dates(table, asked[0] if asked else None, index)
        every = count_events(table, dates, count, dayfirst)
        found = {
            key or every.name: count_events(own, dates, count, dayfirst).reindex(
                every.index, fill_value=0.0
            )
            for key, own in groups.items()
        }
    else:
        names = list(dict.fromkeys(asked)) or _value_names(table, index, keys)
        found = _read_each(groups, names, (index, dayfirst, repeats), lenient=not asked)
    frame = _joined(found, source)
    frame.attrs = attributes(source) | {CHOSEN_COLUMNS: tuple(frame.columns)}
    return frame


def value_columns(table: Table, index: Any, keys: Sequence[int] = ()) -> list[int]:
    """Return the numeric columns that are no dates, no ids and no `keys`."""
    taken = {*keys, *given_index(table, index), *label_columns(table)}
    if table.of_kind("date"):
        taken.update(table.named(f"{CALENDAR_PART}|weekday"))
    return [
        at
        for at in table.of_kind("number")
        if at not in taken and not counts_rows(table, at) and not _holds_ids(table, at)
    ]


def _holds_ids(table: Table, position: int) -> bool:
    return is_id(table.names[position]) and all(map(str.isdecimal, table.sample(position)))


def _value_names(table: Table, index: Any, keys: list[int]) -> list[str | None]:
    """Return the columns to read. With no evident one, the reader of a series picks or explains."""
    if index is None and not keys:
        refuse_edge_list(table)
    values = value_columns(table, index, keys)
    used = {*values, *keys, *given_index(table, index), *label_columns(table)}
    skipped = [at for at in table.of_kind("number", "text") if at not in used]
    skipped += coordinate_columns(table)[1:]
    skipped += [at for at in table.of_kind("missing") if not table.unnamed(at)]
    if values:
        table.source.skip({table.names[at]: _REASONS[table.kinds[at]] for at in skipped})
    return [table.names[at] for at in values] or [None]


def _groups(table: Table, keys: list[int]) -> dict[str, Table]:
    """Return the rows of each series, in order of first appearance."""
    if not keys:
        return {"": table}
    table = table.without(table.empty, "empty row")
    labels = pd.DataFrame(table.cells[:, keys].astype(object)).map(tidy)
    if (blank := labels == "").any(axis=None):
        # As merged cells leave it.
        line = table.lines[blank.any(axis=1).to_numpy()][0]
        table.source.note("this row names no series, and was given the name above it.", line)
        labels = labels.mask(blank).ffill().fillna("(no name)")
    names = pd.Series([", ".join(row) for row in labels.to_numpy().tolist()])
    rows = names.groupby(names).indices
    return {name: table.rows(rows[name]) for name in names.unique()}


def _read_each(
    groups: dict[str, Table], names: Sequence[str | None], options: tuple[Any, ...], lenient: bool
) -> dict[str, pd.Series]:
    """Read each column of each group. One that fails is skipped, unless it was asked for."""
    found, failures = {}, []
    for key, table in groups.items():
        for name in names:
            label = key if len(names) == 1 else ", ".join(filter(None, (key, name)))
            try:
                y = read_column(table, name, *options)
            except ValueError as error:
                if not (lenient or len(groups) > 1) or _is_of_whole_file(error):
                    raise
                failures.append((label, error))
            else:
                found[
                    key if len(names) == 1 and key else ", ".join(filter(None, (key, y.name)))
                ] = y
    if not found:
        raise failures[0][1]
    for label, failure in failures:
        table.source.skipped[label] = "unreadable"
        table.source.notes.append(Message(f"Skipped {label!r}. {marked(failure.args[0])}"))
    return found


def _is_of_whole_file(error: ValueError) -> bool:
    """Say whether an error asks for an option that every column would need."""
    parts = getattr(error.args[0], "parts", ())
    return any(getattr(part, "name", "") in ("by", "dayfirst", "index") for part in parts)


def _joined(found: dict[str, pd.Series], source: Source) -> pd.DataFrame:
    first, *others = (own.index for own in found.values())
    if all(own.equals(first) for own in others):
        return pd.DataFrame({name: own.to_numpy() for name, own in found.items()}, first)
    if not all(own.index.is_unique and own.index.dtype == first.dtype for own in found.values()):
        raise source.error("the series have labels that cannot be matched. Check ⟦index=⟧.")
    union = first.append(others).unique()
    union = union if union.inferred_type == "string" else union.sort_values()
    source.limit(len(union) * len(found), MAX_CELLS, "cells, with a row for each time,")
    return pd.DataFrame({name: own.reindex(union).to_numpy() for name, own in found.items()}, union)
