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

from ..._text import quoted
from ..cells import STORED, UNCALCULATED, folded
from .kinds import kind_of
from .layout import HEAD
from .source import MAX_BYTES, MAX_LINES, Row, Source

# What openpyxl lets through from a damaged file. XML errors are kinds of SyntaxError.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(SyntaxError, LookupError, TypeError, AttributeError, ValueError),
)


def sheet_rows(source: Source) -> Iterator[Row]:
    """Yield the rows of the sheet that holds the table."""
    data = source.read()
    with _reading(source), zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
        parts = [name for name in archive.namelist() if re.fullmatch(r"xl/workbook\d*\.xml", name)]
        settings = archive.read(parts[0]) if parts and size <= MAX_BYTES else b""
    source.limit(size, MAX_BYTES, "unzipped bytes")
    if not parts:
        raise source.error("the file is a zip archive but no workbook. Save it as xlsx or CSV.")
    if b"purl.oclc.org/ooxml/spreadsheetml" in settings:
        raise source.error("Strict Open XML is not read. Save it as a plain xlsx workbook or CSV.")
    # Writers that cannot calculate store 0 for each result, and set this flag.
    stale = re.search(rb"""fullCalcOnLoad\s*=\s*["'](1|true)""", settings) is not None
    with _reading(source):
        book = _load(data, results=False)
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    heads = {sheet.title: _next_block(source, _rows(data, sheet, stale)) for sheet in visible}
    source.serial_origin = book.epoch
    title = _choose(source, [sheet.title for sheet in book.worksheets], heads)
    rows = _rows(data, book[title], stale)
    while block := _next_block(source, rows):
        source.limit(block[-1][0], MAX_LINES, "lines")
        yield from block


def _next_block(source: Source, rows: Iterator[Row]) -> list[Row]:
    with _reading(source):
        return list(islice(rows, HEAD))


@contextmanager
def _reading(source: Source) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # About styles and extensions.
            yield
    except _DAMAGE as error:
        raise source.error("the workbook is damaged. Save it again as xlsx or CSV.") from error


def _load(data: bytes, *, results: bool) -> Any:
    from openpyxl import load_workbook

    return load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)


def _rows(data: bytes, sheet: Any, stale: bool) -> Iterator[Row]:
    """Yield a sheet's rows. openpyxl gives formulas or their results, so both may be needed."""
    results = None
    for line, row in enumerate(_cells(sheet), 1):
        if results is None and any(cell.data_type == "f" for cell in row):
            results = islice(_cells(_load(data, results=True)[sheet.title]), line - 1, None)
        pairs = zip(row, row if results is None else next(results), strict=True)
        texts = [_text(result, cell.data_type == "f", stale) for cell, result in pairs]
        while texts and not texts[-1]:
            texts.pop()
        yield line, texts


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some writers state too few rows, and openpyxl would stop there.
    return sheet.iter_rows()


def _text(cell: Any, formula: bool, stale: bool) -> str:
    value = cell.value
    if formula and ((value is None and cell.data_type != "str") or (stale and value == 0)):
        return UNCALCULATED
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
        raise source.error(f"there is no sheet {wanted!r}. Give ⟦sheet=⟧ one of {quoted(titles)}.")
    filled = [title for title, rows in heads.items() if any(cells for _, cells in rows)]
    tables = [title for title in filled if _is_table(heads[title])] or filled
    if not tables:
        raise source.error("the workbook is empty.")
    if len(tables) > 1:
        raise source.error(f"several sheets hold data. Give ⟦sheet=⟧ one of {quoted(tables)}.")
    if len(filled) > 1:
        source.note(f"Read the sheet {tables[0]!r}. Give ⟦sheet=⟧ for another.")
    return tables[0]


def _is_table(rows: list[Row]) -> bool:
    """Tell a table from a sheet of notes."""
    numeric = sum(any(kind_of(cell) == "number" for cell in cells) for _, cells in rows)
    return numeric >= 2 or sum(len(cells) > 1 for _, cells in rows) >= 3
