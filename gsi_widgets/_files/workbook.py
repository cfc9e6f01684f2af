"""Read the rows of a sheet in an xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from itertools import islice
from typing import Any

from .cells import STORED, UNCALCULATED, folded
from .kinds import kind_of
from .layout import HEAD, Row
from .source import MAX_BYTES, MAX_CELLS, MAX_LINES, Source, quoted

# What openpyxl lets through from a damaged file. XML errors are kinds of SyntaxError.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(SyntaxError, LookupError, TypeError, AttributeError, ValueError),
)


def sheet_rows(source: Source, *, whole: bool) -> list[Row]:
    """Return the rows of the sheet that holds the table, or the first of them."""
    data = source.read()
    with _reading(source), zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
        names = archive.namelist()
    source.limit(size, MAX_BYTES, "unzipped bytes")
    if not any(re.fullmatch(r"xl/workbook\d*\.xml", name) for name in names):
        raise source.error("the file is a zip archive but no workbook. Save it as xlsx or CSV.")
    with _reading(source):
        book = _Book(data)
        heads = {title: list(islice(book.rows(title), HEAD)) for title in book.visible}
    title = _choose(source, book.titles, heads)
    rows, cells = [], 0
    with _reading(source):
        for row in islice(book.rows(title), MAX_LINES if whole else HEAD + (source.header or 0)):
            rows.append(row)
            if (cells := cells + len(row[1])) > MAX_CELLS:
                break
    source.limit(cells, MAX_CELLS, "cells")
    source.limit(len(rows) + 1, MAX_LINES, "lines")
    return rows


@contextmanager
def _reading(source: Source) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # About styles and extensions.
            yield
    except _DAMAGE as error:
        raise source.error("the workbook is damaged. Save it again as xlsx or CSV.") from error


class _Book:
    """A workbook. openpyxl gives formulas or their results, so both views may be needed."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._formulas = self._open(results=False)
        sheets = self._formulas.worksheets
        self.titles = [sheet.title for sheet in sheets]
        self.visible = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = [name for name in archive.namelist() if name.startswith("xl/workbook")]
            # Writers that cannot calculate store 0 for each result, and set this flag.
            self._stale = any(b'fullCalcOnLoad="1"' in archive.read(name) for name in parts)

    def _open(self, *, results: bool) -> Any:
        from openpyxl import load_workbook

        return load_workbook(
            io.BytesIO(self._data), read_only=True, data_only=results, keep_links=False
        )

    def rows(self, title: str) -> Iterator[Row]:
        results = None
        for line, row in enumerate(_cells(self._formulas[title]), 1):
            if results is None and any(cell.data_type == "f" for cell in row):
                results = islice(_cells(self._open(results=True)[title]), line - 1, None)
            pairs = zip(row, row if results is None else next(results), strict=True)
            texts = [
                self._result(result) if cell.data_type == "f" else _text(cell.value)
                for cell, result in pairs
            ]
            while texts and not texts[-1]:
                texts.pop()
            yield line, texts

    def _result(self, cell: Any) -> str:
        absent = cell.value is None and cell.data_type != "str"
        return UNCALCULATED if absent or (self._stale and cell.value == 0) else _text(cell.value)


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some writers state too few rows, and openpyxl would stop there.
    return sheet.iter_rows()


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else f"{value!r}{STORED}"
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return "" if value is None else str(value)


def _choose(source: Source, titles: list[str], heads: dict[str, list[Row]]) -> str:
    if source.sheet is not None:
        wanted = str(source.sheet)
        named = [title for title in titles if folded(title) == folded(wanted)]
        if named and isinstance(source.sheet, str):
            return named[0]
        if wanted.isdecimal() and int(wanted) < len(titles):
            return titles[int(wanted)]
        raise source.error(f"there is no sheet {wanted!r}. Give sheet= one of {quoted(titles)}.")
    filled = [title for title, rows in heads.items() if any(cells for _, cells in rows)]
    tables = [title for title in filled if _is_table(heads[title])] or filled
    if not tables:
        raise source.error("the workbook is empty.")
    if len(tables) > 1:
        raise source.error(f"several sheets hold data. Give sheet= one of {quoted(tables)}.")
    if len(filled) > 1:
        source.notes.append(f"Read the sheet {tables[0]!r}. Give sheet= for another.")
    return tables[0]


def _is_table(rows: list[Row]) -> bool:
    """Tell a table from a sheet of notes."""
    numeric = sum(any(kind_of(cell) == "number" for cell in cells) for _, cells in rows)
    return numeric >= 2 or sum(len(cells) > 1 for _, cells in rows) >= 3
