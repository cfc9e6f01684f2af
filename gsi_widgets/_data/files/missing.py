"""Read a column of values in which codes, such as -999, stand for the missing ones."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..._text import counted
from ..._types import Floats
from ..cells import STORED, is_missing, plain, shape_of
from .column import Column
from .durations import as_minutes, is_duration
from .measures import without_flags, without_unit
from .numbers import as_numbers
from .source import Codes

_NUMBER = r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?"
_NINES = r"-?99+(?:[.,]9*0*)?|-9[.,]9+"
_MENTION = re.compile(r"missing|no[ _]?data|fill[ _]?value", re.IGNORECASE)
# Other numbers on such a line may be counts or years.
_CODE = re.compile(rf"(?<![\w.-])({_NINES}|-?\d[.\d]*[eE]\+?\d+|(?<=[:=] )-[.\d]*\d)(?![.,]?[\d%])")


def missing_codes(given: Codes | None, preamble: Iterable[str]) -> set[str]:
    """Return the given codes, or else those that lines such as ``Missing: -999`` state."""
    if given is None:
        text = plain(" ".join(filter(_MENTION.search, preamble))).replace(STORED, "")
        given = _CODE.findall(re.sub(r"([:=])\s*", r"\1 ", text))
    # Weather services write M, and Fortran writes stars.
    usual = {"M", *("*" * count for count in range(1, 13))}
    return usual | {str(code).strip() for code in np.ravel(given)} - {""}


def read_values(column: Column) -> Floats:
    """Return a column's numbers, with NaN where they are missing or a code."""
    return read_measures(column)[0]


def read_measures(column: Column) -> tuple[Floats, str]:
    """Return the same, with any unit that is written after each."""
    source, coded = column.source, np.zeros(len(column.cells), bool)
    for code in (code for code in source.codes if shape_of(code) in column.shapes[1]):
        coded |= column.cells == code
    column = replace(column, cells=np.where(coded, "", column.cells)) if coded.any() else column
    remedy = ", or check ⟦missing=⟧, ⟦start=⟧, ⟦header=⟧ and ⟦column=⟧"
    column, unit = without_unit(column)
    column = without_flags(column)
    values = as_minutes(column) if _holds_durations(column) else as_numbers(column, remedy)
    numbers = [float(c.replace(",", ".")) for c in source.codes if re.fullmatch(_NUMBER, c)]
    if (coded := coded | np.isin(values, numbers)).any():
        source.note(f"Read {counted(coded.sum(), 'coded cell')} in {column.name!r} as missing.")
    if source.missing is None and _has_stray_nines(values[~(coded | np.isnan(values))]):
        source.note(f"Kept outlying nines in {column.name!r}. Give ⟦missing=⟧ if it is a code.")
    return np.where(coded, np.nan, values), unit


def _holds_durations(column: Column) -> bool:
    codes, shapes = column.shapes
    counts = np.bincount(codes)
    filled = counts[[not is_missing(shape) for shape in shapes]].sum()
    return bool(2 * counts[[is_duration(shape) for shape in shapes]].sum() > filled)


def _has_stray_nines(values: Floats) -> bool:
    ends = [values.min(initial=0), values.max(initial=0)]
    nines = [end for end in ends if re.fullmatch(_NINES, f"{end:.12g}")]
    rest = values[~np.isin(values, nines)]
    return len(rest) > 2 and any(np.abs(rest - end).min() > np.ptp(rest) for end in nines)
