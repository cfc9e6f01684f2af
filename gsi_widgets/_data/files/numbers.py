"""Read a column of numbers, deciding its decimal mark from all of it."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..._types import Floats
from ..cells import STORED, Texts, is_missing, joined
from .column import Column

_UNIT = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺%‰]|USD|EUR|GBP|CHF|JPY|kr|zł|Kč)"
_NUMBER = re.compile(
    rf"'?(?P<open>\()?(?P<sign>[-+])? ?(?P<before>{_UNIT})? ?(?P<inner>[-+(])?"
    r"(?P<body>[.,]?9(?:[9.,' ]*9)?\.?)(?:[eE][-+]?9+)?"
    rf"(?P<minus>-)? ?(?P<after>{_UNIT})?(?P<close>\))?{STORED}?"
)
_INFINITE = re.compile(r"[-+]?(inf|infinity|∞)", re.IGNORECASE)
_BODIES = {
    ".": re.compile(r"(9*|9{1,3}([,' ]999)+|99?(,99)+,999)(\.9*)?"),
    ",": re.compile(r"(9*|9{1,3}([.' ]999)+)(,9+)?"),
}


class NumberForm(NamedTuple):
    """How a number is written. `marks` holds each decimal mark under which it is valid."""

    body: str
    marks: frozenset[str]
    unit: str


@lru_cache(maxsize=4096)
def spelling(shape: str) -> NumberForm | None:
    """Describe a shape, or return None if it is no number."""
    if _INFINITE.fullmatch(shape):
        return NumberForm("", frozenset(_BODIES), "")
    if len(shape) > 400 or not (match := _NUMBER.fullmatch(shape)):
        return None
    signs = [sign for sign in match.group("open", "sign", "inner", "minus") if sign]
    if len(signs) > 1 or ("(" in signs) != bool(match["close"]):
        return None
    body = "" if shape.endswith(STORED) else match["body"]
    marks = frozenset(mark for mark, pattern in _BODIES.items() if pattern.fullmatch(body))
    return NumberForm(body, marks, match["before"] or match["after"] or "") if marks else None


def as_numbers(column: Column, remedy: str = "") -> Floats:
    """Return a column's numbers, with NaN where they are missing."""
    codes, shapes = column.shapes
    spellings = {shape: found for shape in shapes if (found := spelling(shape))}
    for shape in shapes:
        infinite = _INFINITE.fullmatch(shape)
        if infinite or not (shape in spellings or is_missing(shape)):
            what = "infinite" if infinite else "not a number"
            problem = f"is {what}. Correct it or leave it empty{remedy}."
            raise column.error(column.first(shape), problem)
    _check_units(column, spellings)
    mark = _decimal_mark(column, spellings)

    values = np.full(len(codes), np.nan)
    for stored in (False, True):
        wanted = [shape in spellings and shape.endswith(STORED) == stored for shape in shapes]
        rows = np.array(wanted, bool)[codes]
        cells = column.cells if rows.all() else column.cells[rows]
        values[rows] = _convert(cells, "." if stored else mark, list(spellings))
    if (infinite := np.isinf(values)).any():
        raise column.error(int(infinite.argmax()), "is too large. Correct it or leave it empty.")
    if any(shape.startswith("#") for shape in shapes):
        column.source.note(f"Spreadsheet errors in {column.name!r} were read as missing.")
    return values


def _check_units(column: Column, spellings: dict[str, NumberForm]) -> None:
    units = {found.unit: shape for shape, found in reversed(spellings.items())}
    signs = [unit for unit in units if unit]
    # A bare 0.05 beside 5% is on another scale, but a bare 5 beside $5 is not.
    if len(signs) > 1 or (len(units) > 1 and signs[0] in "%‰"):
        row = max(column.first(shape) for shape in units.values())
        raise column.error(row, "has another unit than the cells above. Write them all in one.")
    if signs:
        column.source.units[column.name] = signs[0]
        column.source.note(f"Dropped the {signs[0]} sign in {column.name!r}, without rescaling.")


def _decimal_mark(column: Column, spellings: dict[str, NumberForm]) -> str:
    given = column.source.decimal
    marks = frozenset(given or _BODIES)
    for shape, found in spellings.items():
        if not (marks := marks & found.marks):
            mixed = "has another decimal mark than the cells above. Write them all with one."
            problem = f"does not fit ⟦decimal={given!r}⟧." if given else mixed
            raise column.error(column.first(shape), problem)
    doubtful = [shape for shape, found in spellings.items() if re.search("[.,]", found.body)]
    return _settle(column, spellings, doubtful) if doubtful and len(marks) > 1 else max(marks)


def _settle(column: Column, spellings: dict[str, NumberForm], doubtful: list[str]) -> str:
    """Decide the decimal mark where every point or comma has three digits after it."""
    mark = "".join(set(".,") & set("".join(doubtful)))
    if len(mark) == 1:
        below_one = re.compile(rf"(?<![0-9])0[{mark}][0-9]{{3}}(?![0-9{STORED}])")
        if any(below_one.search(text) for _, text in joined(column.cells)):
            return mark
        # 987 beside 1.234 suggests thousands.
        hundreds = any(found.body == "999" for found in spellings.values())
        separator = column.separator
        if mark == "." and (separator == "," or (separator == " " and not hundreds)):
            return "."
        likely = {
            (".", "", False): ".",
            (".", "\t", False): ".",
            (",", ";", False): ",",
            (",", ",", True): ".",
        }
        if decimal := likely.get((mark, separator, hundreds)):
            _note_other_reading(column, mark, decimal)
            return decimal
    problem = "may have a decimal or a thousands mark. Give ⟦decimal='.'⟧ or ⟦decimal=','⟧."
    raise column.error(column.first(doubtful[0]), problem)


def _note_other_reading(column: Column, mark: str, decimal: str) -> None:
    roles, size = ["the decimal mark", "a thousands separator"], "larger"
    if decimal != mark:
        roles, size = roles[::-1], "smaller"
    column.source.note(
        f"Read {mark!r} in {column.name!r} as {roles[0]}. If it is {roles[1]}, those values are "
        f"1,000 times {size}: give ⟦decimal={',' if decimal == '.' else '.'!r}⟧."
    )


def _convert(cells: Texts, mark: str, shapes: list[str]) -> Floats:
    characters = set("".join(shapes))
    table: dict[int, str | None] = {ord(each): None for each in characters - set("9+-eE")}
    table |= {ord(mark): ".", ord("("): "-"}
    trailing = any(re.search(r"[9.]-", shape) for shape in shapes)
    values = np.empty(len(cells))
    for rows, text in joined(cells):
        if "E" in characters:
            text = re.sub(_UNIT, "", text)  # The E of EUR is no exponent.
        text = text.translate(table)
        if trailing:
            text = re.sub(r"([^\0]+)-(?=\0|$)", r"-\1", text)
        # Python's conversion rounds correctly, unlike that of pandas.to_numeric.
        values[rows] = np.array(text.split("\0"), object).astype(float)
    return values
