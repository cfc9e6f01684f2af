"""Find what separates the fields of a text file."""

import csv
import re
from collections import Counter
from itertools import chain, pairwise

from ..cells import shape_of
from ..dates.forms import date_form
from .kinds import kind_of
from .measures import flag_length, unit_length
from .numbers import spelling
from .source import Source

# No text holds this character, so it leaves each line in one piece.
ONE_COLUMN = "\x1f"

_SAMPLE = 200


def find_separator(source: Source, lines: list[str], *, several: bool) -> str:
    """Return the separator of a file's first lines. `several` rules out a single column."""
    top, marks = source.header or max(source.above, 1), ("#", "```", source.comment or "#")
    lines = [line[:20_000] for line in lines[top - 1 :] if line.strip()]
    lines = [line for line in lines if not line.lstrip().startswith(marks)] or lines
    sample = lines[-_SAMPLE:]
    rows = {each: [_split(line, each) for line in sample] for each in "\t;|, "}
    # How many rows have the commonest number of fields above one.
    widths = {each: Counter(len(row) for row in rows[each] if len(row) > 1) for each in rows}
    support = {each: max(widths[each].values(), default=0) for each in rows}
    if support["\t"] > len(sample) / 2 or _cuts_through_fields(rows[" "]):
        del support[" "]
    best = max(support.values())
    if best <= len(sample) / 3:
        return ONE_COLUMN
    close = [each for each, count in support.items() if count >= 0.6 * best]
    # The best one leaves the most characters in numbers and dates.
    read = {each: [c.strip() for c in chain(*rows[each]) if _is_read(c.strip())] for each in close}
    separator = max(close, key=lambda each: sum(map(len, read[each])))
    if several or separator not in ", ":
        return separator
    whole = _is_list_of_dates(lines, separator) or _is_one_column(source, lines, separator)
    return ONE_COLUMN if whole else separator


def _is_read(cell: str) -> bool:
    shape = shape_of(cell)
    return kind_of(cell) != "text" or bool(unit_length(shape) or flag_length(shape))


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = line.replace("\t", " ").strip()
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _cuts_through_fields(rows: list[list[str]]) -> bool:
    """Tell whether splitting at spaces leaves other separators in most rows."""
    left = sum(any(re.search("[,;|]", c) and kind_of(c) == "text" for c in row) for row in rows)
    return left > len(rows) / 2


def _is_list_of_dates(lines: list[str], separator: str) -> bool:
    """Tell whether lines such as ``2021-01-13 10:00`` are single dates, under one name or none."""
    shapes = [shape_of(line.strip()) for line in lines]
    # "Jan 1200" may be a month and its value.
    dated = ["9999" in s and bool(date_form(s)) and not re.fullmatch(r"\D+9+", s) for s in shapes]
    if not any(dated) or not all(dated[(start := dated.index(True)) :]):
        return False
    return start == 0 or len(_split(lines[start - 1], separator)) == 1


def _is_one_column(source: Source, lines: list[str], separator: str) -> bool:
    """Tell whether lines such as ``1,5`` or ``1 234`` are single numbers."""
    lines = [line.strip() for line in lines]
    if lines[0].startswith(","):
        return False  # A header whose first name is empty.
    start = next((i for i, line in enumerate(lines) if kind_of(line) == "number"), len(lines))
    numbers = {line: found for line in lines[start:] if (found := spelling(shape_of(line)))}
    cut = [line for line in lines if separator in line and re.match(r"\W*\d", line)]
    if not numbers or sum(line in numbers for line in cut) < 0.9 * len(cut):
        return False
    heading = lines[start - 1] if start else ""
    if source.decimal:
        named = separator == "," and re.search(r",\S", heading)
        return not named and all(source.decimal in found.marks for found in numbers.values())
    uncut = any(separator not in line for line in numbers)
    if len(_split(heading, separator)) > 1:
        # "Flow, m3/s" and "Daily flow" may each be one name.
        if separator == "," and ", " not in heading:
            return False
    elif heading and not _counts_up(cut, separator):
        return True
    if uncut or any(re.search(f"[{separator}]0[0-9]", line) for line in cut):
        return True
    if _counts_up(cut, separator) and (not heading or separator in heading):
        source.note("Read each line as two fields. Give ⟦decimal=','⟧ if it is one number.")
        return False
    raise source.error(
        f"a line such as {cut[0]!r} may be one number or several fields. Give ⟦decimal=','⟧ or "
        f"⟦decimal='.'⟧ for one number, or ⟦separator={separator!r}⟧ for several."
    )


def _counts_up(lines: list[str], separator: str) -> bool:
    firsts = [line.partition(separator)[0] for line in lines]
    if len(firsts) < 5 or not all(first.isdecimal() for first in firsts):
        return False
    return {int(b) - int(a) for a, b in pairwise(firsts)} in ({1}, {-1})
