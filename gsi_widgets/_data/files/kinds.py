"""Tell numbers, dates and text apart."""

from collections import Counter
from collections.abc import Iterable
from typing import Literal, TypeAlias

from ..cells import UNCALCULATED, is_missing, shape_of
from ..dates.forms import date_form
from .numbers import spelling

Kind: TypeAlias = Literal["missing", "number", "date", "text"]


def kind_of(cell: str) -> Kind:
    """Return what a cell holds."""
    shape = shape_of(cell.strip())
    if is_missing(shape):
        return "missing"
    if cell == UNCALCULATED or spelling(shape):
        return "number"
    return "date" if date_form(shape) else "text"


def usual_kind(kinds: Iterable[Kind]) -> Kind:
    """Return what a column holds. Much stray text must not hide that it is one of numbers."""
    counts = Counter[Kind](kind for kind in kinds if kind != "missing")
    if not counts:
        return "missing"
    best: Kind = "date" if counts["date"] >= counts["number"] else "number"
    return best if 3 * counts[best] >= counts.total() else "text"
