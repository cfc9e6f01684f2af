"""Split a text file into rows.

pandas.read_csv pads short rows and loses line numbers, so the csv module does the splitting.
"""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice

from .encoding import as_utf8
from .layout import HEAD
from .separator import find_separator
from .source import MAX_CELLS, MAX_LINES, Row, Source

# Follows the last line, and is swallowed if a quote is still open there.
_END = "\0"


class TextRows:
    """A file with its `separator`. It `is_parted` if text follows an empty line or a comment."""

    def __init__(self, source: Source, *, several: bool) -> None:
        self._data, self.separator = _text_and_separator(source, several=several)
        self.is_parted = re.search(rb'\n([ \t,;|"]*|#.*)\n[^\n]', self._data) is not None

    def rows(self, source: Source) -> Iterator[Row]:
        """Return the rows, which are split on demand."""
        return _rows(source, self._data, self.separator)


def _text_and_separator(source: Source, *, several: bool) -> tuple[bytes, str]:
    data = as_utf8(source)
    source.limit(count := data.count(b"\n"), MAX_LINES, "lines")
    if re.match(rb'\s*(<[?!]|<html|<table|<graphml|\{\s*"|\[\s*[\[{])', data, re.IGNORECASE):
        raise source.error("the file is XML, HTML or JSON, not a table. Save it as CSV or xlsx.")
    separator = source.separator
    if declared := re.match(rb'"?sep=([\t -~])"?[,;\t]*\n', data, re.IGNORECASE):
        separator, data = separator or declared[1].decode(), data[declared.end() - 1 :]
    # A single such line may be a header, as in "% change".
    if marked := re.match(rb"\s*(%|!|//).*\n\s*\1", data):
        source.comment = source.comment or marked[1].decode()
    if separator is None:
        head = [line.decode() for line in islice(io.BytesIO(data), HEAD + source.above)]
        separator = find_separator(source, head, several=several)
    if separator != " ":
        source.limit(count + data.count(separator.encode()), MAX_CELLS, "cells")
    return data, separator


def _rows(source: Source, data: bytes, separator: str) -> Iterator[Row]:
    lines: Iterator[str] = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8")
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    reader = csv.reader(chain(lines, [_END]), delimiter=separator, skipinitialspace=True)
    line, joined, end = 1, False, [_END]
    try:
        for cells in reader:
            if cells == end:
                return
            if reader.line_num > line and cells[-1].endswith(_END):
                break
            if reader.line_num > line and not joined:
                joined = True
                source.note(f"quotes join the lines up to {reader.line_num} into one row.", line)
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise source.error("a field is too long. Check quotes and ⟦separator=⟧.", line) from None
    raise source.error("a quote opens and never closes. Close or remove it.", line)
