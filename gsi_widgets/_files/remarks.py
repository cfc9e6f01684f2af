"""Drop what a publisher writes beside the data: flags on values, and words after them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from .._text import counted
from .cells import Column, shape_of
from .durations import is_duration
from .kinds import kind_of
from .numbers import spelling
from .source import Row, Source

# The letters mean estimated, provisional and revised. Others, as in 5k, may change the number.
_FLAG = re.compile(r"(?<=[9%)])( ?[*#†‡]+| ?[(\[][eprEPR]{1,2}[)\]]| [epr]{1,2}| ?[EPR])$")
_SCALE = re.compile(r"k|mn?|bn?|mio|mrd|(hundred|thousand|[mb]illion|lakh|crore)s?", re.IGNORECASE)
_REMARK = re.compile(r"[(\[]?[^\W\d_]|[*#†‡]")


def flag_length(shape: str) -> int:
    """Return how many characters of a number such as ``12.4*`` are its flag, or else 0."""
    flag = _FLAG.search(shape)
    bare = shape[: flag.start()] if flag else shape
    return len(flag[0]) if flag and (spelling(bare) or is_duration(bare)) else 0


def is_value(cell: str) -> bool:
    """Tell whether a cell of text is a value all the same: a flagged number, or a duration."""
    return is_duration(cell) or flag_length(shape_of(cell)) > 0


def without_flags(column: Column) -> Column:
    """Return a column whose numbers have no flags, with a note if they had."""
    codes, shapes = column.shapes
    lengths = np.array([flag_length(shape) for shape in shapes], np.intp)[codes]
    if not len(rows := np.flatnonzero(lengths)):
        return column
    cells = column.cells.copy()
    cells[rows] = [cell[:-length] for cell, length in zip(cells[rows], lengths[rows], strict=True)]
    flagged = f"{counted(len(rows), 'number')} in {column.name!r}"
    column.source.note(f"kept {flagged} without the flag that follows.", column.lines[rows[0]])
    return replace(column, cells=cells)


def without_trailing_words(source: Source, rows: Iterable[Row], width: int) -> Iterator[Row]:
    """Yield rows without any words, such as ``Provisional``, that follow their last value."""
    noted = False
    for line, cells in rows:
        if len(cells) > width and _ends_in_remark(cells, width):
            if not noted:
                noted = True
                source.note("skipped the words after the last column, from here on.", line)
            yield line, cells[:width]
        else:
            yield line, cells


def _ends_in_remark(cells: list[str], width: int) -> bool:
    last, word = cells[width - 1].strip(), cells[width].strip()
    if not _REMARK.match(word) or _SCALE.fullmatch(word) or kind_of(word) != "text":
        return False
    # After text, the word may be the rest of a name that the separator has cut.
    return kind_of(last) != "text" or flag_length(shape_of(last)) > 0


def without_closing_words(source: Source, rows: Iterable[Row]) -> Iterator[Row]:
    """Yield rows split at spaces, without lines such as ``Site closed`` under numbered rows."""
    held: list[Row] = []
    numbered = False
    for row in rows:
        cells = row[1]
        if (held and not cells) or (numbered and cells and _is_words(source, cells)):
            held.append(row)
        else:
            yield from held
            held.clear()
            numbered = cells[0][:1].isdigit() if cells else numbered
            yield row
    if held:
        source.note("skipped the totals or footnotes from here on.", held[0][0])


def _is_words(source: Source, cells: list[str]) -> bool:
    if not cells[0][:1].isalpha():
        return False
    words = [kind_of(cell) == "text" and cell not in source.codes for cell in cells]
    return words[0] and sum(words) > max(1, len(cells) / 2)
