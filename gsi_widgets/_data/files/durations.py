"""Read a column of durations, such as 02:28:52, as minutes."""

import re

import numpy as np

from ..._types import Floats
from ..cells import is_missing, plain
from .column import Column

# Python and pandas write the days in front.
_DURATION = re.compile(
    r"(?:(?P<days>-?\d{1,9}) days?,? \+?|(?P<sign>[-+])?)"
    r"(?P<first>\d{1,9}):(?P<second>\d\d)(?::(?P<third>\d\d))?(?:[.,](?P<fraction>\d+))?"
)


def is_duration(cell: str) -> bool:
    """Tell whether a cell, or its shape, is written as a duration."""
    return _DURATION.fullmatch(plain(cell)) is not None


def as_minutes(column: Column) -> Floats:
    """Return a column's durations in minutes, with NaN where they are missing."""
    shapes = [shape for shape in column.shapes[1] if not is_missing(shape)]
    for shape in shapes:
        if not is_duration(shape):
            problem = "is not a duration such as 2:28:52. Correct it or leave it empty."
            raise column.error(column.first(shape), problem)
    minutes = np.full(len(column.cells), np.nan)
    for row, cell in enumerate(column.cells.tolist()):
        if found := _DURATION.fullmatch(plain(cell)):
            if max(int(found["second"]), int(found["third"] or 0)) > 59:
                raise column.error(row, "has more than 59 minutes or seconds. Correct it.")
            minutes[row] = _seconds(found) / 60
    note = f"Read the durations in {column.name!r} as minutes."
    if all(re.fullmatch(r"[-+]?9+:99", shape) for shape in shapes):
        note += " If they are hours:minutes and not minutes:seconds, the unit is hours."
    column.source.note(note)
    return minutes


def _seconds(found: re.Match[str]) -> float:
    seconds = 0.0
    for part in filter(None, found.group("first", "second", "third")):
        seconds = 60 * seconds + int(part)
    seconds += float(f"0.{found['fraction'] or 0}")
    if found["days"] and not found["third"]:
        seconds *= 60  # After days come hours.
    return 86_400 * int(found["days"] or 0) + (-seconds if found["sign"] == "-" else seconds)
