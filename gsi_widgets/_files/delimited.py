"""Split a text file into rows.

pandas.read_csv pads short rows and loses line numbers, so the csv module does the splitting.
"""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice

from .encoding import as_utf8
from .layout import HEAD, Row
from .separator import find_separator
from .source import MAX_CELLS, MAX_LINES, Source

_START = 4_000_000
# Follows the last line, and is swallowed if a quote is still open there.
_END = "\0"


def text_rows(source: Source, *, several: bool, whole: bool) -> tuple[Iterator[Row], str]:
    """Return the rows of a file or of its start, and their separator."""
    data = as_utf8(source, -1 if whole else _START)
    source.limit(count := data.count(b"\n"), MAX_LINES, "lines")
    if re.match(rb'\s*(<[?!]|<html|<table|<graphml|\{\s*"|\[\s*[\[{])', data, re.IGNORECASE):
        raise source.error("the file is XML, HTML or JSON, not a table. Save it as CSV or xlsx.")
    separator = source.separator
    if declared := re.match(rb'"?sep=([\t -~])"?[,;\t]*\n', data, re.IGNORECASE):
        separator, data = separator or declared[1].decode(), data[declared.end() - 1 :]
    if separator is None:
        start = io.BytesIO(data[:_START])
        head = [line.decode(errors="ignore") for line in islice(start, HEAD + (source.header or 0))]
        separator = find_separator(source, head, several=several)
    if separator != " ":
        source.limit(count + data.count(separator.encode()), MAX_CELLS, "cells")
    return _rows(source, data, separator, whole), separator


def _rows(source: Source, data: bytes, separator: str, whole: bool) -> Iterator[Row]:
    lines: Iterator[str] = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8")
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    reader = csv.reader(chain(lines, [_END]), delimiter=separator, skipinitialspace=True)
    line, joined, end = 1, False, [_END]
    try:
        for cells in reader:
            if cells == end:
                return
            if reader.line_num > line:
                if cells[-1].endswith(_END):
                    break
                if not joined:
                    joined = True
                    source.notes.append(
                        f"Quotes join lines {line} to {reader.line_num} of {source.name} "
                        "into one row."
                    )
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise source.error(
            "a field is too long. Close its quote, or give separator=.", line
        ) from None
    if whole:
        raise source.error("a quote opens and never closes. Close or remove it.", line)
