"""Columns of text, and the shapes of their cells.

A cell's *shape* is its text with every digit written as 9. A long column has few shapes, so
patterns are matched against those, and the cells are then converted in bulk.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._messages import Message
from .._text import quoted
from .._types import Ints

Texts: TypeAlias = NDArray[Any]
TEXT = np.dtypes.StringDType()

# Ends a fraction that a workbook stores as a number, so its point is known to be decimal.
STORED = "\ue000"
# Stands for a formula that a workbook stores without its result.
UNCALCULATED = "=\ue001"

_BLOCK = 100_000
_PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    "\u2212\u2010\u2011\u2013\u2014\u00a0\u2009\u202f\u3000\u2019", "-----    '"
)
_NINES = str.maketrans("012345678", "9" * 9)
_MISSING = re.compile(
    r"|[-+]?nan|nat|n[./]?a\.?|n\.d\.|<na>|null|none|missing|-{1,3}|\.{1,3}|[?:…]"
    r"|#(n/a|nv|div/9!|value!|ref!|name\?|num!|null!)",
    re.IGNORECASE,
)


def plain(text: str) -> str:
    """Replace full-width and typographic characters, one for one."""
    return text if text.isascii() else text.translate(_PLAIN)


def shape_of(text: str) -> str:
    """Write every digit as 9."""
    return plain(text).translate(_NINES)


def is_missing(shape: str) -> bool:
    """Tell whether a shape is a usual way to write that there is no value."""
    return _MISSING.fullmatch(shape) is not None


def tidy(text: str) -> str:
    """Return a cell as a name, with single spaces and composed accents."""
    return unicodedata.normalize("NFC", " ".join(text.removesuffix(STORED).split()))


def folded(text: str) -> str:
    """Return what is left of a name when case, width and spacing are ignored."""
    return unicodedata.normalize("NFKC", tidy(text)).casefold()


def joined(cells: Texts) -> Iterator[tuple[slice, str]]:
    """Yield blocks of cells as one plain string each, separated by NUL."""
    for start in range(0, len(cells), _BLOCK):
        rows = slice(start, start + _BLOCK)
        yield rows, plain("\0".join(cells[rows].tolist()))


@dataclass(frozen=True, eq=False)
class Cells:
    """A named column of text. `notes` gathers what was assumed in reading it."""

    name: str
    cells: Texts
    notes: list[str] = field(default_factory=list, kw_only=True)

    @cached_property
    def shapes(self) -> tuple[Ints, list[str]]:
        """The distinct shapes in order of appearance, after each cell's position among them."""
        codes = np.empty(len(self.cells), np.intp)
        seen: dict[str, int] = {}
        for rows, text in joined(self.cells):
            local, shapes = pd.factorize(np.array(text.translate(_NINES).split("\0"), object))
            codes[rows] = np.array([seen.setdefault(shape, len(seen)) for shape in shapes])[local]
        return codes, list(seen)

    def first(self, shape: str) -> int:
        """Return the first row that has a shape."""
        codes, shapes = self.shapes
        return int(np.argmax(codes == shapes.index(shape)))

    def names(self) -> list[str]:
        """Return the cells as names."""
        return [tidy(cell) for cell in self.cells.tolist()]

    def shown(self, row: int) -> str:
        """Name a cell in a message."""
        if (cell := str(self.cells[row])) == UNCALCULATED:
            return "the formula"
        return quoted([tidy(cell)]) if cell else "the empty cell"

    def note(self, text: str) -> None:
        """Record what was assumed."""
        self.notes.append(Message(text))

    def error(self, row: int, problem: str) -> ValueError:
        """Return an error about a cell, where `problem` follows the cell's text."""
        return ValueError(Message(f"{self.shown(row)} in {self.name!r} {problem}"))
