"""A table of text cells from a text file or a workbook, without titles and footers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, dropwhile, islice
from pathlib import Path
from typing import Any

import numpy as np

from ..._text import counted, quoted
from ..._types import Ints
from ..cells import TEXT, Texts, folded
from .blocks import HeadedBlock, blocks_of, chosen_rows
from .column import Column
from .delimited import TextRows
from .kinds import Kind, kind_of, usual_kind
from .layout import HEAD, NodeTest, distinct, find_layout, is_comment
from .measures import are_measures
from .missing import missing_codes
from .remarks import without_closing_words, without_trailing_words
from .separator import ONE_COLUMN
from .source import MAX_CELLS, Row, Source
from .workbook import sheet_rows

# Small blocks keep few lists alive, which spares the garbage collector.
_BLOCK = 500
_SAMPLE = 200
_TOTAL = re.compile(
    r"((grand |sub)?totals?|totale|totaal|sum|summe|somme|gesamt|insgesamt|average|mean|合计|合計)"
    r"( ?[:(].*)?"
)
_FOOTER = re.compile(rf"{_TOTAL.pattern}|(sources?|notes?|quelle) ?:.*|[*©].*|\(\d+ rows?\b.*")


@dataclass(frozen=True, eq=False)
class Table:
    """Cells by row and column.

    Attributes
    ----------
    heading : list of str
        The file's names for the columns, empty where it has none.
    fields : ndarray
        How many cells each row had before it was padded.
    separator : str
        Empty for a workbook or a single column.
    roles : dict
        What some columns would be called if they had the usual names, such as ``year``.
    is_turned : bool
        Whether the file's rows have become its columns.
    """

    source: Source
    heading: list[str]
    cells: Texts
    lines: Ints
    fields: Ints
    separator: str
    roles: dict[int, str] = field(default_factory=dict)
    is_turned: bool = False

    @cached_property
    def names(self) -> list[str]:
        """Distinct names. A column without one is called ``column 0``, ``column 1`` and so on."""
        return distinct(self.heading)

    @cached_property
    def empty(self) -> Any:
        """Which rows have nothing in them."""
        return (self.cells == "").all(axis=1)

    @cached_property
    def kinds(self) -> list[Kind]:
        """What each column usually holds."""
        samples = map(self.sample, range(len(self.names)))
        kinds = ((usual_kind(map(kind_of, cells)), cells) for cells in samples)
        return ["number" if kind == "text" and are_measures(own) else kind for kind, own in kinds]

    def of_kind(self, *kinds: Kind) -> list[int]:
        """Return the positions of the columns that hold one of `kinds`."""
        return [position for position, kind in enumerate(self.kinds) if kind in kinds]

    def named(self, pattern: str) -> list[int]:
        """Return the positions of the columns whose folded names match a pattern."""
        names = (self.roles.get(at) or folded(name) for at, name in enumerate(self.names))
        return [at for at, name in enumerate(names) if re.fullmatch(pattern, name)]

    def unnamed(self, position: int) -> bool:
        """Tell whether the file gives a column no name."""
        nameless = (f"column {position}", f"Unnamed: {position}")
        return position not in self.roles and self.names[position] in nameless

    def sample(self, position: int) -> list[str]:
        """Return some filled cells from all along a column."""
        cells = self.cells[:, position]
        rows = np.flatnonzero((cells != "") & (cells != "NA") & (cells != "NaN"))
        some = cells[rows[:: len(rows) // _SAMPLE + 1]].tolist()
        return [c for c in some if c not in self.source.codes or c[-1].isdigit()] or some

    def rows(self, keep: Any) -> "Table":
        """Return some of the rows."""
        if isinstance(keep, slice):
            cells = self.cells[keep]
        else:  # Plain indexing corrupts the long strings of a single column in NumPy 2.0.
            cells = self.cells.take(np.arange(len(self.cells))[keep], axis=0)
        return replace(self, cells=cells, lines=self.lines[keep], fields=self.fields[keep])

    def without(self, rows: Any, noun: str) -> "Table":
        """Return the other rows, with a note."""
        if not rows.any():
            return self
        self.source.note(f"skipped {counted(rows.sum(), noun)}, from here on.", self.lines[rows][0])
        return self.rows(~rows)

    def column(self, position: int) -> Column:
        """Return a column, which every row must reach."""
        # With spaces between the fields, any of them may be the one that is absent.
        needed = np.median(self.fields) if self.separator == " " else 0
        short = (self.fields <= position) | (self.fields < needed)
        if self.separator and short.any() and (short := short & ~self.empty).any():
            found = f"this row has {counted(self.fields[short][0], 'field')}, not {len(self.names)}"
            line = self.lines[short][0]
            raise self.source.error(f"{found}. Complete it, or check ⟦separator=⟧.", line)
        cells = self.cells[:, position]
        return Column(self.names[position], cells, self.source, self.lines, self.separator)

    def find(self, wanted: str | int, option: str) -> int:
        """Return the position of the column that an option asks for, by name or else by number."""
        text, names = str(wanted).strip(), self.names
        close = [i for i, name in enumerate(names) if folded(name) == folded(text)]
        if isinstance(wanted, str) and (text in names or len(close) == 1):
            return names.index(text) if text in names else close[0]
        if text.isdecimal() and int(text) < len(names):
            return int(text)
        if text in names:
            return names.index(text)
        if folded(text) in self.source.aliases:
            return self.source.aliases[folded(text)]
        remedy = f"Give ⟦{option}=⟧ one of {quoted(names)}, or a position from 0."
        raise self.source.error(f"{wanted!r} names no single column. {remedy}")

    def only(self, positions: list[int], what: str, option: str) -> int:
        """Return the sole candidate, or ask for the option that picks one."""
        if len(positions) > 1:
            remedy = f"Give ⟦{option}=⟧ one of {quoted(self.names[at] for at in positions)}."
            raise self.source.error(f"several columns hold {what}. {remedy}")
        if not positions:
            remedy = f"Check ⟦separator=⟧ and ⟦header=⟧, or give ⟦{option}=⟧."
            raise self.source.error(f"no column of {what} is among {quoted(self.names)}. {remedy}")
        return positions[0]


def read_table(source: Source, *, several: bool = False, is_node: NodeTest | None = None) -> Table:
    """Read a table. `several` rules out a single column, and so empty rows are skipped."""
    heading, rows, separator = open_table(source, several=several, is_node=is_node)
    if separator and not several:
        rows = without_closing_words(source, rows) if separator == " " else rows
        rows = without_trailing_words(source, rows, len(heading))
    blocks, size = [], 0
    while block := list(islice(rows, _BLOCK)):
        source.limit(size := size + len(block) * len(heading), MAX_CELLS, "cells")
        blocks.append(_pack(source, block, len(heading), separator))
    if blocks:
        cells, lines, fields = map(np.concatenate, zip(*blocks, strict=True))
        blocks.clear()
        table = Table(source, heading, cells, lines, fields, separator.replace(ONE_COLUMN, ""))
        if any(heading) and not (is_node and is_node(heading[0])):
            again = (cells == np.array(heading, TEXT)).all(axis=1)
            table = table.without(again | (table.empty & np.roll(again, -1)), "repeated header row")
        if end := _end_of_data(table, is_node):
            table = table.rows(slice(end))
            return table.without(table.empty, "empty row") if several else table
    raise source.error("there are no rows of data. If the first line is data, give ⟦header=False⟧.")


def open_table(
    source: Source, *, several: bool = False, is_node: NodeTest | None = None
) -> tuple[list[str], Iterator[Row], str]:
    """Return a table's heading, its rows of data, which are split on demand, and its separator."""
    rows, separator, blocks = _rows_and_blocks(source, several=several)
    rows = rows if is_node else chosen_rows(source, blocks, rows)
    head, mark = list(islice(rows, HEAD + source.above)), source.comment
    source.codes = missing_codes(source.missing, [])
    heading, start = find_layout(source, [_hashed(row, mark) for row in head], separator, is_node)
    source.codes = missing_codes(source.missing, (" ".join(r[1]) for r in head if r[0] < start))
    rows = chain(dropwhile(lambda row: row[0] < start, head), rows)
    return heading, (row for row in rows if _hashed(row, mark) is row) if mark else rows, separator


def blocks_in(source: Source) -> list[HeadedBlock]:
    """Return the tables of a file, or none if nothing could part them."""
    return _rows_and_blocks(source, several=False)[2]


def _rows_and_blocks(
    source: Source, *, several: bool
) -> tuple[Iterator[Row], str, list[HeadedBlock]]:
    if source.read(4) == b"PK\x03\x04":
        rows = list(sheet_rows(source))
        return iter(rows), "", blocks_of(rows)
    if Path(source.path).suffix.lower() == ".xlsx":
        source.note(f"{source.name} is no workbook and was read as text.")
    text = TextRows(source, several=several)
    # Spaces leave no way to tell a header from a sentence.
    may_be_parted = text.is_parted and text.separator not in (" ", ONE_COLUMN)
    blocks = blocks_of(text.rows(replace(source, notes=[]))) if may_be_parted else []
    return text.rows(source), text.separator, blocks


def _hashed(row: Row, mark: str | None) -> Row:
    """Respell a comment with #, and return any other row itself."""
    line, cells = row
    if mark and cells and cells[0].startswith(mark):
        return line, [f"# {cells[0].lstrip(mark).strip()}".strip(), *cells[1:]]
    return row


def _pack(source: Source, block: list[Row], width: int, separator: str) -> tuple[Texts, Ints, Ints]:
    marked = (row for row in block if row[1] and row[1][0].startswith(("#", "`", "---", "===")))
    comments = {line for line, cells in marked if is_comment(cells, width)}
    lines = [line for line, _ in block if line not in comments]
    rows = [cells for line, cells in block if line not in comments]
    fields = np.fromiter(map(len, rows), np.intp, len(rows))
    for row in np.flatnonzero(fields != width):
        cells = rows[row]
        if any(cell.strip() for cell in cells[width:]) and not _FOOTER.fullmatch(folded(cells[0])):
            advice = "Put quotes around numbers and names that hold commas, or check"
            remedy = f"{advice if separator == ',' else 'Check'} ⟦separator=⟧ and ⟦header=⟧."
            problem = f"this row has {len(cells)} fields, not {width}. {remedy}"
            raise source.error(problem, lines[row])
        cells[width:] = [""] * (width - len(cells))
    texts = np.array(list(map(str.strip, chain.from_iterable(rows))), TEXT)
    return texts.reshape(-1, width), np.array(lines, np.intp), fields


def _end_of_data(table: Table, is_node: NodeTest | None) -> int:
    """Count the rows above any totals, footnotes and empty rows at the end."""
    filled = np.flatnonzero(~table.empty)
    end = len(filled)
    while end and _is_footer(table, table.cells[filled[end - 1]].tolist(), is_node):
        end -= 1
    if 0 < end < len(filled):
        table.source.note("skipped the totals or footnotes from here on.", table.lines[filled[end]])
    return int(filled[end - 1]) + 1 if end else 0


def _is_footer(table: Table, cells: list[str], is_node: NodeTest | None) -> bool:
    texts = [cell for cell in cells if kind_of(cell) == "text"]
    coded = set(texts) <= table.source.codes and any(cells[1:])
    if not texts or coded or "date" in map(kind_of, cells):
        return False
    if is_node:
        return not any(map(is_node, texts)) and bool(_FOOTER.fullmatch(folded(texts[0])))
    if _FOOTER.fullmatch(folded(texts[0])):
        # After a number, it is a remark on a row of data, unless a total stands for the date.
        total = _TOTAL.fullmatch(folded(texts[0])) and table.kinds[cells.index(texts[0])] != "text"
        return bool(total) or next(cell for cell in cells if cell) == texts[0]
    # Words where a number or a date should be, with none beside them.
    typed = [cell for cell, kind in zip(cells, table.kinds, strict=True) if cell and kind != "text"]
    has_others = sum(kind != "missing" for kind in table.kinds) > 1
    is_alone = cells[0] == texts[0] or sum(map(bool, cells)) == 1
    return has_others and typed == texts[:1] and is_alone
