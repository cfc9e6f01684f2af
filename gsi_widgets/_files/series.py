"""Read a series from a text file or a workbook."""

import numpy as np
import pandas as pd

from .._inputs.series import READER_NOTES
from .._text import counted
from .._types import Floats
from .index import detect_index, label_columns, read_index, sorting
from .numbers import as_numbers
from .source import FilePath, Source
from .table import Table, read_names, read_table


def read_series(
    path: FilePath,
    column: str | int | None = None,
    index: str | int | None = None,
    *,
    sheet: str | int | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header: int | None = None,
) -> pd.Series:
    """Read a series from CSV, TSV, plain columns or xlsx.

    Each option is detected by default. Where the file leaves one open, the error names it.

    Parameters
    ----------
    path : str or path
    column : str or int, optional
        The column of values, by name in any letter case or by position from 0.
    index : str, int or False, optional
        The column of dates, numbers or labels. False numbers the rows instead.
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

    Returns
    -------
    pandas.Series
        Floats, with NaN where a value is missing, sorted by a date or numeric index.
        Whatever was skipped, sorted or assumed reaches `Problem.notes`.

    Raises
    ------
    ValueError
        If the file is unreadable, ambiguous or too large.
    FileNotFoundError
        If there is no such file.
    """
    source = Source(path, sheet, decimal, encoding, separator, header)
    table = read_table(source)
    values_at, index_at = _choose(table, column, index)
    if index_at is not None:
        table = table.without_empty_rows()
    elif table.empty.any():
        source.notes.append(
            f"Kept {counted(int(table.empty.sum()), 'empty row')} as missing, starting at line "
            f"{table.lines[table.empty.argmax()]}, so that later rows keep their locations."
        )

    values = as_numbers(table.column(values_at), ", or check header= and column=")
    if np.isnan(values).all():
        raise source.error(f"{table.names[values_at]!r} has no values. Give another column=.")
    if index_at is None:
        labels = pd.RangeIndex(len(values))
    else:
        labels = read_index(table, index_at, values_at, dayfirst)
    if index_at is None or labels.inferred_type == "string":
        _note_total(table, values)
    elif (order := sorting(table, labels)) is not None:
        values, labels = values[order], labels[order]
    series = pd.Series(values, labels, name=table.names[values_at])
    if source.notes:
        series.attrs[READER_NOTES] = tuple(source.notes)
    return series


def column_names(
    path: FilePath,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header: int | None = None,
) -> list[str]:
    """Return the names that `read_series` accepts, reading only the start of the file."""
    return read_names(Source(path, sheet, None, encoding, separator, header))


def _choose(
    table: Table, column: str | int | None, index: str | int | None
) -> tuple[int, int | None]:
    """Return the positions of the values and of the index."""
    index_at = None if index is None or index is False else table.find(index, "index")
    labels = label_columns(table)
    if column is None:
        numeric = [position for position in table.of_kind("number") if position != index_at]
        values = [position for position in numeric if position not in labels]
        if not values and (len(numeric) > 1 or len(table.names) == 1):
            values = numeric
        values_at = table.only(values, "numeric values", "column")
    else:
        values_at = table.find(column, "column")
    if values_at == index_at:
        raise table.source.error(f"column= and index= both name {table.names[values_at]!r}.")
    return values_at, detect_index(table, values_at, labels) if index is None else index_at


def _note_total(table: Table, values: Floats) -> None:
    """Point out a total that no label gave away."""
    with np.errstate(over="ignore", invalid="ignore"):
        total = np.nansum(values[:-1])
        same = total != 0 and np.isclose(values[-1], total, rtol=1e-9, atol=0)
    if same and np.count_nonzero(values) > 4:
        table.source.notes.append(
            f"Line {table.lines[-1]} is the sum of the rows above. Delete it if it is a total."
        )
