"""Tell when the names in a header are themselves times, or the parts of a year or a day."""

import re
from collections.abc import Sequence

from ..cells import folded, shape_of
from ..dates.forms import CLOCK, month_number
from .kinds import kind_of

FEWEST_TIMES, _FEWEST_CLOCKS = 3, 6
WHOLE_YEAR = r"(1[5-9]|2[01])\d\d(\.0*)?"
# A year, perhaps with its month and day.
NUMBERED_TIME = r"(1[5-9]|2[01])\d\d((0[1-9]|1[0-2])([0-3]\d)?)?"


def times_across(heading: Sequence[str]) -> dict[int, str]:
    """Return the names that are years or dates, by position."""
    names = (re.sub(r" \[YR\d+\]$", "", name) for name in heading)
    return {
        i: n for i, n in enumerate(names) if re.fullmatch(NUMBERED_TIME, n) or kind_of(n) == "date"
    }


def cycle_of(cells: Sequence[str], *, once: bool = True) -> dict[int, str]:
    """Return the cells that between them name each month, quarter or hour, as parts of a date.

    Unless each is named just `once`, it may be spelt in several ways.
    """
    names = [folded(cell) for cell in cells]
    months = {at: f"-{month:02}" for at, name in enumerate(names) if (month := _month(name))}
    if [own for own in names if own.isdecimal()] in (
        [f"{at:0{w}}" for at in range(1, 13)] for w in (1, 2)
    ):
        months = {at: f"-{int(name):02}" for at, name in enumerate(names) if name.isdecimal()}
    found = (
        (at, re.fullmatch(r"(?:q|qtr ?|quarter ?)([1-4])", name)) for at, name in enumerate(names)
    )
    quarters = {at: f"-Q{match[1]}" for at, match in found if match}
    for parts, count in ((months, 12), (quarters, 4)):
        if len(set(parts.values())) == count and (len(parts) == count or not once):
            return parts
    clocks = {at: f" {name}" for at, name in enumerate(names) if CLOCK.fullmatch(shape_of(name))}
    return clocks if len(clocks) >= _FEWEST_CLOCKS else {}


def _month(name: str) -> int:
    if coded := re.fullmatch(r"m(0[1-9]|1[0-2])", name):
        return int(coded[1])
    return month_number(name) if re.fullmatch(r"[^\W\d_]{3,}\.?", name) else 0


def may_turn(heading: Sequence[str]) -> bool:
    """Tell by its names alone whether a table's time may run across."""
    return len(times_across(heading)) >= FEWEST_TIMES or bool(cycle_of(heading))
