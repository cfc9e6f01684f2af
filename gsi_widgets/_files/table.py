"""A table of text cells from a text file or a workbook, without titles and footers."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, dropwhile, islice
from pathlib import Path
from typing import Any

import numpy as np

from .._text import counted
from .._types import Ints
from .cells import TEXT, Column, Texts, folded
from .delimited import text_rows
from .kinds import Kind, kind_of, usual_kind
from .layout import HEAD, Layout, NodeTest, Row, find_layout, is_comment
from .separator import ONE_COLUMN
from .source import MAX_CELLS, Source, quoted
from .workbook import sheet_rows

# Small blocks keep few lists alive, which spares the garbage collector.
_BLOCK = 500
_SAMPLE = 200
_FOOTER = re.compile(
    r"((grand |sub)?totals?|totale|totaal|sum|summe|somme|gesamt|insgesamt|average|mean|合计|合計)"
    r"( ?[:(].*)?|(sources?|notes?|quelle) ?:.*|[*©].*|\(\d+ rows?\b.*"
)


@dataclass(frozen=True, eq=False)
class Table:
    """Cells by row and column.

    Attributes
    ----------
    names : list of str
        Distinct. A column without a name is called ``column 0``, ``column 1`` and so on.
    fields : ndarray
        How many cells each row had before it was padded.
    separator : str
        Empty for a workbook or a single column.
    """

    source: Source
    names: list[str]
    headed: bool
    cells: Texts
    lines: Ints
    fields: Ints
    separator: str

    @cached_property
    def empty(self) -> Any:
        """Which rows have nothing in them."""
        return (self.cells == "").all(axis=1)

    @cached_property
    def kinds(self) -> list[Kind]:
        """What each column usually holds."""
        return [usual_kind(map(kind_of, self.sample(i))) for i in range(len(self.names))]

    def of_kind(self, *kinds: Kind) -> list[int]:
        """Return the positions of the columns that hold one of `kinds`."""
        return [position for position, kind in enumerate(self.kinds) if kind in kinds]

    def named(self, pattern: str) -> list[int]:
        """Return the positions of the columns whose folded names match a pattern."""
        return [i for i, name in enumerate(self.names) if re.fullmatch(pattern, folded(name))]

    def unnamed(self, position: int) -> bool:
        """Tell whether the file gives a column no name."""
        return self.names[position] in (f"column {position}", f"Unnamed: {position}")

    def sample(self, position: int) -> list[str]:
        """Return some filled cells from all along a column."""
        cells = self.cells[:, position]
        rows = np.flatnonzero((cells != "") & (cells != "NA") & (cells != "NaN"))
        return [str(cells[row]) for row in rows[:: len(rows) // _SAMPLE + 1]]

    def rows(self, keep: Any) -> "Table":
        """Return some of the rows."""
        return replace(
            self, cells=self.cells[keep], lines=self.lines[keep], fields=self.fields[keep]
        )

    def without_empty_rows(self) -> "Table":
        """Return the other rows, with a note."""
        if not self.empty.any():
            return self
        self.source.notes.append(
            f"Skipped {counted(int(self.empty.sum()), 'empty row')} in {self.source.name}, "
            f"starting at line {self.lines[self.empty.argmax()]}."
        )
        return self.rows(~self.empty)

    def column(self, position: int) -> Column:
        """Return a column, which every row must reach."""
        # With spaces between the fields, any of them may be the one that is absent.
        needed = np.median(self.fields) if self.separator == " " else 0
        short = (self.fields <= position) | (self.fields < needed)
        if self.separator and short.any() and (short := short & ~self.empty).any():
            row = int(short.argmax())
            raise self.source.error(
                f"this row has {counted(int(self.fields[row]), 'field')}, not {len(self.names)}. "
                "Complete it, or check separator=.",
                int(self.lines[row]),
            )
        cells = self.cells[:, position]
        return Column(self.source, self.names[position], cells, self.lines, self.separator)

    def find(self, wanted: str | int, option: str) -> int:
        """Return the position of the column that an option asks for."""
        return find_name(self.source, self.names, wanted, option)

    def only(self, positions: list[int], what: str, option: str) -> int:
        """Return the sole candidate, or ask for the option that picks one."""
        if len(positions) > 1:
            names = quoted(self.names[position] for position in positions)
            raise self.source.error(f"several columns hold {what}. Give {option}= one of {names}.")
        if not positions:
            raise self.source.error(
                f"found no column of {what} among {quoted(self.names)}. "
                f"Check separator= and header=, or give {option}=."
            )
        return positions[0]


def find_name(source: Source, names: list[str], wanted: str | int, option: str) -> int:
    """Return the position of a name, or else take a whole number as the position."""
    text = str(wanted).strip()
    if isinstance(wanted, str):
        if text in names:
            return names.index(text)
        close = [i for i, name in enumerate(names) if folded(name) == folded(text)]
        if len(close) == 1:
            return close[0]
    if text.isdecimal() and int(text) < len(names):
        return int(text)
    if text in names:
        return names.index(text)
    raise source.error(
        f"{wanted!r} names no single column. Give {option}= one of {quoted(names)}, "
        "or a position from 0."
    )


def read_names(source: Source) -> list[str]:
    """Return the names of a table's columns, from the start of its file."""
    layout, _, _ = _open(source, several=False, is_node=None, whole=False)
    return _distinct(layout)


def read_table(source: Source, *, several: bool = False, is_node: NodeTest | None = None) -> Table:
    """Read a table. `several` rules out a single column."""
    layout, rows, separator = _open(source, several=several, is_node=is_node, whole=True)
    blocks, size = [], 0
    while block := list(islice(rows, _BLOCK)):
        source.limit(size := size + len(block) * layout.width, MAX_CELLS, "cells")
        blocks.append(_pack(source, block, layout.width, separator))
    if blocks:
        cells, lines, fields = map(np.concatenate, zip(*blocks, strict=True))
        blocks.clear()
        separator = "" if separator == ONE_COLUMN else separator
        headed = layout.names is not None
        table = Table(source, _distinct(layout), headed, cells, lines, fields, separator)
        if end := _end_of_data(table, is_node):
            return table.rows(slice(end))
    raise source.error("there are no rows of data. If the first line is data, give header=False.")


def _open(
    source: Source, *, several: bool, is_node: NodeTest | None, whole: bool
) -> tuple[Layout, Iterator[Row], str]:
    rows: Iterator[Row]
    if source.read(4) == b"PK\x03\x04":
        rows, separator = iter(sheet_rows(source, whole=whole)), ""
    else:
        if Path(source.path).suffix.lower() == ".xlsx":
            source.notes.append(f"{source.name} is no workbook and was read as text.")
        rows, separator = text_rows(source, several=several, whole=whole)
    head = list(islice(rows, HEAD + (source.header or 0)))
    layout = find_layout(source, head, separator, is_node)
    return layout, chain(dropwhile(lambda row: row[0] < layout.start, head), rows), separator


def _distinct(layout: Layout) -> list[str]:
    names: dict[str, None] = {}
    for position, name in enumerate(layout.names or [""] * layout.width):
        name = name or f"column {position}"
        while name in names:
            name = f"{name} (column {position})"
        names[name] = None
    return list(names)


def _pack(source: Source, block: list[Row], width: int, separator: str) -> tuple[Texts, Ints, Ints]:
    lines, rows = zip(*block, strict=True)
    starts = {cells[0][:1] for cells in rows if cells}
    if not starts.isdisjoint("#`") or (starts & {"-", "="} and _has_rule(rows)):
        block = [(line, cells) for line, cells in block if not is_comment(cells, width)]
        lines, rows = tuple(line for line, _ in block), tuple(cells for _, cells in block)
    fields = np.fromiter(map(len, rows), np.intp, len(rows))
    for row in np.flatnonzero(fields != width):
        cells = rows[row]
        if any(cell.strip() for cell in cells[width:]) and not _FOOTER.fullmatch(folded(cells[0])):
            advice = "Put quotes around numbers and names that hold commas, or check"
            raise source.error(
                f"this row has {len(cells)} fields, not {width}. "
                f"{advice if separator == ',' else 'Check'} separator= and header=.",
                lines[row],
            )
        cells[width:] = []
        cells += [""] * (width - len(cells))
    texts = np.array(list(map(str.strip, chain.from_iterable(rows))), TEXT)
    return texts.reshape(-1, width), np.array(lines, np.intp), fields


def _has_rule(rows: Iterable[list[str]]) -> bool:
    return any(cells[0].startswith(("---", "===")) for cells in rows if cells)


def _end_of_data(table: Table, is_node: NodeTest | None) -> int:
    """Count the rows above any totals, footnotes and empty rows at the end."""
    filled = np.flatnonzero(~table.empty)
    end = len(filled)
    while end and _is_footer(table, table.cells[filled[end - 1]].tolist(), is_node):
        end -= 1
    if 0 < end < len(filled):
        table.source.notes.append(
            f"Skipped the totals or footnotes from line {table.lines[filled[end]]} of "
            f"{table.source.name}."
        )
    return int(filled[end - 1]) + 1 if end else 0


def _is_footer(table: Table, cells: list[str], is_node: NodeTest | None) -> bool:
    texts = [cell for cell in cells if kind_of(cell) == "text"]
    if not texts or any(kind_of(cell) == "date" for cell in cells):
        return False
    if is_node:
        return not any(map(is_node, texts)) and bool(_FOOTER.fullmatch(folded(texts[0])))
    if _FOOTER.fullmatch(folded(texts[0])):
        # After a number, the word is a remark on a row of data, unless it stands for the date.
        first = next(cell for cell in cells if cell)
        return first == texts[0] or table.kinds[cells.index(texts[0])] != "text"
    alone = len(cells) > 1 and cells[0] == texts[0] and not any(cells[1:])
    return alone and table.kinds[0] != "text" and table.kinds[1:] != ["missing"] * len(cells[1:])
