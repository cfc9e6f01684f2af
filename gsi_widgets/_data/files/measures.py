"""A cell is a number, perhaps with a unit or a flag. Take those off, and keep the unit."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from ..._text import counted
from ..._types import Ints
from ..cells import is_missing, shape_of
from .column import Column
from .durations import is_duration
from .numbers import spelling

# The letters are the statuses that statistics offices use, such as b for a break and p for
# provisional. Others, as in 5k, may change the number.
_FLAG = re.compile(r"(?<=[9%):])( ?[*#†‡]+| ?[(\[][eprEPR]{1,2}[)\]]| [bcdefnprsuz]{1,3}| ?[EPR])$")
_UNIT = re.compile(r"(?<=[9)]) ?(?P<unit>(°|[^\W\d_])(°|[^\W\d_]|[/·²³]){0,9}9?)$")
_ORDINAL = re.compile(r"st|nd|rd|th|[ap]m", re.IGNORECASE)
_ONLY_FLAGS = re.compile(r"[eprEPR]{1,2}")


def flag_length(shape: str) -> int:
    """Return how many characters of a number such as ``12.4*`` are its flag, or else 0."""
    flag = _FLAG.search(shape)
    bare = shape[: flag.start()] if flag else shape
    return len(flag[0]) if flag and (spelling(bare) or is_duration(bare) or bare == ":") else 0


def unit_length(shape: str) -> int:
    """Return how many characters of a number such as ``121 ms`` may be its unit, or else 0."""
    found = _UNIT.search(shape)
    if not found or spelling(shape) or not spelling(shape[: found.start()]):
        return 0
    return 0 if _ORDINAL.fullmatch(found["unit"]) else len(found[0])


def is_value(cell: str) -> bool:
    """Tell whether a cell of text is a value all the same: a flagged number, or a duration."""
    return is_duration(cell) or flag_length(shape_of(cell)) > 0


def are_measures(cells: list[str]) -> bool:
    """Tell whether most of some cells are numbers with flags, or with one unit."""
    units = Counter(cell[-length:] for cell in cells if (length := unit_length(shape_of(cell))))
    flagged = sum(
        flag_length(shape_of(own)) > 0 and not is_duration(own.rstrip("*")) for own in cells
    )
    return 2 * max([flagged, *units.values()]) > len(cells)


def without_unit(column: Column) -> tuple[Column, str]:
    """Return a column without the unit that all its numbers have, and that unit."""
    codes, shapes = column.shapes
    lengths = np.array([unit_length(shape) for shape in shapes], np.intp)
    if not lengths.any():
        return column, ""
    rows = np.flatnonzero(lengths[codes])
    ends = [
        cell[-length:]
        for cell, length in zip(column.cells[rows], lengths[codes][rows], strict=True)
    ]
    unit, count = Counter(map(str.strip, ends)).most_common(1)[0]
    is_filled = np.array([not is_missing(shape) for shape in shapes])[codes]
    if 2 * count <= is_filled.sum() or _ONLY_FLAGS.fullmatch(unit):
        return column, ""
    is_filled[rows[[end.strip() == unit for end in ends]]] = False
    if is_filled.any():
        if all(flag_length(shape) for shape, length in zip(shapes, lengths, strict=True) if length):
            return column, ""  # Most of its numbers have one flag.
        problem = f"is not in {unit}, as most of the column is. Write them all in one unit."
        raise column.error(int(is_filled.argmax()), problem)
    return _cut(column, lengths), unit


def without_flags(column: Column) -> Column:
    """Return a column whose numbers have no flags, with a note if they had."""
    codes, shapes = column.shapes
    lengths = np.array([flag_length(shape) for shape in shapes], np.intp)
    if not len(rows := np.flatnonzero(lengths[codes])):
        return column
    flagged = f"{counted(len(rows), 'number')} in {column.name!r}"
    column.source.note(f"kept {flagged} without the flag that follows.", column.lines[rows[0]])
    return _cut(column, lengths)


def _cut(column: Column, lengths: Ints) -> Column:
    """Drop so many characters from the end of the cells of each shape."""
    each, cells = lengths[column.shapes[0]], column.cells.copy()
    rows = np.flatnonzero(each)
    cells[rows] = [cell[:-length] for cell, length in zip(cells[rows], each[rows], strict=True)]
    return replace(column, cells=cells)
