"""Find the header and the first row of data, under any titles."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise, takewhile, zip_longest
from typing import TypeAlias

from ..cells import folded, tidy
from ..dates.names import TIME
from .kinds import Kind, kind_of, usual_kind
from .measures import is_value
from .source import Row, Source
from .time_names import NUMBERED_TIME, cycle_of, times_across

NodeTest: TypeAlias = Callable[[str], bool]
_Rows: TypeAlias = dict[int, list[str]]

# How many rows are examined.
HEAD = 1_000
# Fewer words may be a header whose names have spaces in them.
_SENTENCE_WORDS = 6
_FEWEST_DETAILS, _LONG_RUN = 3, 5

_COMMON_NAME = re.compile(
    r"date|time|year|month|value|node|id|name|label|state|country|region|source|target|from|to"
    r"|datetime|timestamp"
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|.*[/°%²³$€£].*|.*(yy|dd|hh).*|-*|units?|text|number|count|days?|hours?|years?|utc"
    r"|[kcmµμ]?[mgslwv][23]?|[kmg]wh?|[hk]?pa|pp[mb]|deg ?[cf]|usd|eur|gbp"
)
_DETAIL = re.compile(
    r"(title|titel|titre|series( name| title)?|name|label|indicator|description):?"
)
_COMMENT = re.compile(r"#( |$)|```")
_PROSE = re.compile(r"the|of|and|is|are|was|were|be|by|for|with|this|these")
_RULE = re.compile(r":?[-=_+]{3,}:?")
_DOUBT = "this line may be the header or data. Give ⟦header={}⟧ or ⟦header=False⟧."
_LOOSE_NUMBER = re.compile(r"(?<![\w(\[^/-])\d")


def is_comment(cells: list[str], width: int) -> bool:
    """Tell whether a row that is not empty is a remark or a ruled line."""
    filled = [cell for cell in cells if cell]
    if _COMMENT.match(filled[0]):
        return len(filled) == 1 or filled[0] == "#" or len(cells) != width
    return width > 1 and all(_RULE.fullmatch(cell) for cell in filled)


def find_layout(
    source: Source, head: list[Row], separator: str, is_node: NodeTest | None
) -> tuple[list[str], int]:
    """Return a table's names, all empty if it has no header, and the line where its data start.

    In an edge list, `is_node` tells data from names.
    """
    rows = {line: found for line, cells in head if any(found := [cell.strip() for cell in cells])}
    if not rows:
        raise source.error("the file is empty.")
    if source.header and source.header not in rows:
        raise source.error("this line is empty or past the end. Check ⟦header=⟧.", source.header)
    table = _Head(source, rows, separator, is_node)
    if top := table.header() if source.header is None else source.header:
        names, start = table.names(top), top + 1
        below = (line for line in rows if line > top and not source.start)
        for line in takewhile(lambda own: table.is_subheading(rows[own]), below):
            start = line + 1
        if skipped := start - top - 1:
            what = f"skipped {skipped} lines as" if skipped > 1 else "skipped as"
            source.note(f"{what} units or more header. Give ⟦start=⟧ if it is data.", top + 1)
        names = table.named_in_full(names, top, start)
        source.title = table.title_above(top)
    else:
        start = top = min(rows) if source.header is False else table.first_data()
        names = [""] * (table.width if separator else table.widest)
        if source.header is None and len(names) > 1 and not is_node:
            source.note(f"{source.name} has no header. Give ⟦header=⟧ if it has one.")
    if top > min(rows) and source.header is None:
        source.note("skipped the text above this line. Give ⟦header=⟧ if that is wrong.", top)
    return names, source.start or start


def _merged(cells: list[str], position: int) -> str:
    """Return a cell, or the last before it that is filled, which a merged cell is stored as."""
    return next(filter(None, reversed(cells[1 : position + 1])), "")


def distinct(heading: list[str]) -> list[str]:
    """Return a different name for each column."""
    names: dict[str, None] = {}
    for position, name in enumerate(heading):
        name = name or f"column {position}"
        while name in names:
            name = f"{name} (column {position})"
        names[name] = None
    return list(names)


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


class _Head:
    """The first rows that are not empty, and what each column usually holds."""

    def __init__(self, source: Source, rows: _Rows, separator: str, is_node: NodeTest | None):
        self._source, self._rows, self._separator, self._is_node = source, rows, separator, is_node
        # On the first line, M is likelier a name than a missing value.
        self._codes = source.codes - set(rows[min(rows)])
        self._remarks = {line for line in rows if _COMMENT.match(rows[line][0])}
        body = [rows[line] for line in rows if line > source.above and line not in self._remarks]
        body = body or list(rows.values())
        # The later rows are the least likely to be titles.
        body = body[min(len(body) // 2, max(len(body) - 8, 1)) :][-100:] or body
        lengths = Counter(max(i for i, cell in enumerate(cells, 1) if cell) for cells in body)
        self.width = max(lengths, key=lambda length: (lengths[length], length))
        # Columns of rare events leave their last fields empty.
        self._fields = max(self.width, Counter(map(len, body)).most_common(1)[0][0])
        self.widest = max(map(len, rows.values()))
        kinds = [usual_kind(map(self._kind, cells)) for cells in zip_longest(*body, fillvalue="")]
        self._typed = {i: kind for i, kind in enumerate(kinds) if kind in ("number", "date")}
        self._used = [i for i, kind in enumerate(kinds) if kind != "missing"]

    def names(self, line: int) -> list[str]:
        source, separator = self._source, self._separator
        names = self._uncommented([tidy(cell) for cell in self._rows[line]])
        if line in self._remarks and separator == " " and not source.header:
            source.note("read this comment as the header. Give ⟦header=False⟧ if it is not.", line)
        if not separator:
            return names + [""] * (self.widest - len(names))
        if separator == " " and len(names) > self.width:
            problem = f"the header has {len(names)} words for {self.width} columns."
            raise source.error(f"{problem} Join each name's words, or give ⟦separator=⟧.", line)
        # R leaves out the name of its column of row names.
        short = len(names) == self.width - 1 and not self._rows_end_in_words(names)
        if short and separator in "\t " and not _has_common_name(names[:1]):
            source.note(f"Read the first column of {source.name} as row names.")
            return ["", *names]
        return names

    def named_in_full(self, names: list[str], top: int, start: int) -> list[str]:
        """Join the rows of a header where one of them leaves columns alike, as merged cells do."""
        is_detail = _DETAIL.fullmatch(folded(names[0])) and len(names) == 2 and start > top + 1
        if is_detail:  # The lines are pairs of a detail and its value.
            return ["", names[1]]
        used = [names[at] for at in self._used if 0 < at < len(names)]
        if (all(used) and len(set(used)) == len(used)) or self._separator == " " or self._is_node:
            return names
        rows = [self._rows[line] for line in range(top + 1, start) if line in self._rows]
        above = self._rows.get(top - 1, [])
        rows = [*[above] * (any(above[1:]) and top - 1 not in self._remarks), names, *rows]
        full = names.copy()
        for at in range(1, len(names)):
            cells = (
                _merged(row, at) if row is not rows[-1] else "".join(row[at : at + 1])
                for row in rows
            )
            full[at] = " ".join(dict.fromkeys(filter(None, map(tidy, cells))))
        if len({full[at] for at in self._used if 0 < at < len(names)} - {""}) <= len(
            set(used) - {""}
        ):
            return names
        self._source.aliases = {folded(name): at for at, name in enumerate(distinct(names))}
        return full

    def title_above(self, line: int) -> str:
        """Return the file's title, if it has just one line above its header."""
        above = [cells for at, cells in self._rows.items() if at < line]
        is_title = len(above) == 1 and _filled(above[0]) == 1
        return tidy("".join(above[0]).lstrip("# ")) if is_title else ""

    def _rows_end_in_words(self, names: list[str]) -> bool:
        """Tell whether rows are wider than their header by a word such as ``Provisional``."""
        if len(names) in self._typed:
            return False
        whole = (cells for cells in self._rows.values() if len(cells) == len(names))
        return folded(names[0]) in ("yyyy", "yr") or any(map(self._is_data, whole))

    def _uncommented(self, cells: list[str]) -> list[str]:
        # Among other comments, a lone # is a name only above row numbers.
        first = next((row[0] for at, row in self._rows.items() if at not in self._remarks), "")
        among = self._separator == " " and len(self._remarks) > 1 and first not in ("0", "1")
        if cells[0] == "#" and (among or len(cells) > self._fields):
            return [cell.removesuffix(",") for cell in cells[1:]]
        return [cells[0].removeprefix("# "), *cells[1:]]

    def _kind(self, cell: str) -> Kind:
        if self._is_node and self._is_node(cell):
            return "number"
        return "missing" if cell in self._codes and not cell[-1].isdigit() else kind_of(cell)

    def _fits(self, cells: list[str]) -> list[bool]:
        """Tell, for each number or date that a row should have and fills in, whether it is one."""
        found = ((self._kind(cells[i]), kind) for i, kind in self._typed.items() if i < len(cells))
        return [has == wanted for has, wanted in found if has != "missing"]

    def _is_data(self, cells: list[str]) -> bool:
        fits = self._fits(cells)
        if not fits or cells[0].endswith(":") or _COMMENT.match(cells[0]) or self._is_text(cells):
            return False
        return any(fits) if self._is_node else fits[0]

    def _is_text(self, cells: list[str]) -> bool:
        """Tell whether a row is a sentence that was split at its spaces."""
        if self._separator != " " or len(cells) < _SENTENCE_WORDS or len(cells) == self.width:
            return False
        fits = self._fits(cells)
        return bool(fits) and _is_prose(cells) and 2 * sum(fits) <= len(fits)

    def _is_title(self, cells: list[str]) -> bool:
        if self._is_text(cells):
            return True
        alone = _filled(cells) == 1 and len(self._used) > 1 and any(cells[: self._used[0] + 1])
        return alone or cells[0].startswith("```") or all(map(_RULE.fullmatch, filter(None, cells)))

    def is_subheading(self, cells: list[str]) -> bool:
        """Tell whether a row under the names holds units, or has neither a time nor a value."""
        timed = len(self._typed) > 1 and (0 in self._typed or "date" in self._typed.values())
        bare = timed and not self._is_node and set(self._fits(cells)) == {False}
        return bare or self._is_units(cells)

    def _is_units(self, cells: list[str]) -> bool:
        fits = self._fits(cells)
        # Dashes alone are missing values, unless the row has no label either.
        if any(fits) or not (fits or (not cells[0] and "-" in cells)) or self._is_garbled(cells):
            return False
        return all(_UNIT.fullmatch(folded(cell)) for cell in cells)

    def _is_garbled(self, cells: list[str]) -> bool:
        """Tell whether a row has a number with text around it, such as ``about 5``."""
        first = next((cells[i] for i in self._typed if i < len(cells) and cells[i]), "")
        return _LOOSE_NUMBER.search(first) is not None

    def first_data(self) -> int:
        """Return the first line that is no title, in a file without a header."""
        for line, cells in self._rows.items():
            gap = all(self._kind(cell) == "missing" for cell in cells)
            title = self._is_title(cells) or line in self._remarks or cells[0].endswith(":")
            if gap or self._is_data(cells) or not title:
                return line
        return min(self._rows)

    def header(self) -> int:
        """Return the line that names the columns, or 0."""
        rows = dict(list(self._rows.items())[self._past_details() :])
        if label := self._label_among_details(rows):
            return label
        if not self._typed:
            first = next((line for line in rows if not self._is_title(rows[line])), 0)
            words = (kind_of(cell) == "text" and not is_value(cell) for cell in rows.get(first, []))
            return first if any(words) else 0
        found: list[int] = []
        for line, cells in rows.items():
            if line != self._source.start and self._is_run_of_times(cells):
                return line
            if line == self._source.start or self._is_data(cells):
                if not found and line != self._source.start and self._has_numeric_names(line):
                    return line
                break
            names, remark = self._uncommented(cells), line in self._remarks
            misfits = self._separator and len(names) not in (self.width, self._fields)
            prose = remark and (misfits or _is_prose(names))
            if prose or self._is_title(cells) or not self._fits(names):
                continue
            wordless = not any(map(str.isalpha, "".join(cells)))
            adjacent = line - 1 in found and line - 1 not in self._remarks
            named = remark or _has_common_name(rows.get(line + 1, []))
            named |= bool(cycle_of(cells))
            named |= any(re.fullmatch(TIME, folded(cell).partition(",")[0]) for cell in cells)
            if self._is_garbled(cells) and not named and (adjacent or wordless):
                break
            found.append(line)
        return self._pick(found) if found else 0

    def _is_run_of_times(self, cells: list[str]) -> bool:
        """Tell whether a row is mostly years or dates in order, above rows that have names."""
        times = [*times_across(cells).values()]
        in_order = sorted(set(times)) in (times, times[::-1])
        is_named = len(self._typed) < len(self._used) and "date" not in self._typed.values()
        return (
            is_named
            and in_order
            and len(times) >= max(_LONG_RUN, _filled(cells) / 2)
            and _are_even(times)
        )

    def _label_among_details(self, rows: _Rows) -> int:
        """Return the line with a series' name, where pairs of a detail and its value head it."""
        above = list(takewhile(lambda line: not self._is_data(rows[line]), rows))
        if (
            self.width != 2
            or len(above) < _FEWEST_DETAILS
            or self._separator == " "
            or self._is_node
        ):
            return 0
        first = folded(rows[above[-1]][0])
        if _has_common_name([first]) or re.fullmatch(TIME, first) or not first:
            return 0
        named = (line for line in above if _DETAIL.fullmatch(folded(rows[line][0])))
        return next((line for line in named if _filled(rows[line]) == 2), 0)

    def _pick(self, found: list[int]) -> int:
        """Choose among the lines of text above the data, of which the last is the likeliest."""
        rows = {line: self._uncommented(self._rows[line]) for line in found}
        block = [line for up, line in enumerate(reversed(found)) if line == found[-1] - up]
        last = rows[found[-1]]
        # Under a likely header, a row of other text is more header, or else data to be refused.
        spaced = self._separator == " "
        for line in block:
            # A title may hold a word such as "from" too.
            if spaced and line != block[0] and self._is_above_header(rows[line], last):
                break
            if _has_common_name(rows[line]) and _filled(rows[line]) >= _filled(last):
                return line
        numbers = [cell for cell in last if kind_of(cell) == "number"]
        mixed = any(self._fits(last)) and not (_are_years(numbers) or _count_up(numbers))
        alike = len(last) > 2 and len(set(last[1:])) == 1  # Such as a ticker over each column.
        # Spaces leave no trace of the columns that have no unit.
        partial = spaced and len(block) > 1 and len(last) + 1 < len(rows[block[1]]) == self.width
        if len(block) > 1 and (mixed or alike or partial or self._is_units(last)):
            return block[1]
        if mixed:
            raise self._source.error(_DOUBT.format(block[0]), block[0])
        return block[0]

    def _is_above_header(self, cells: list[str], last: list[str]) -> bool:
        """Tell whether a line of words is too long, or too like prose, to name the columns."""
        return len(cells) > max(self.width, len(last)) or _is_prose(cells)

    def _past_details(self) -> int:
        """Skip export details, such as ``Rows,30``, that an empty line parts from the header."""
        data, rows = 0, list(self._rows.items())[:30]
        for position, ((before, above), (line, cells)) in enumerate(pairwise(rows), 1):
            data += self._is_data(above)
            names = _filled(cells) >= max(len(self._used), 2) and not any(self._fits(cells))
            if 0 < data <= 2 and line > before + 1 and names and _has_common_name(cells):
                return position
        return 0

    def _has_numeric_names(self, line: int) -> bool:
        """Tell whether a row that could be data is a header, such as ``state,2019,2020``."""
        cells, *below = [cells for at, cells in self._rows.items() if at >= line][:20]
        if self._is_node:
            if [folded(cell) for cell in cells[:2]] != ["source", "target"]:
                return False
            if not all(map(self._is_node, cells[:2])):
                return True
        else:
            numbers = [cell for cell in cells if kind_of(cell) == "number"]
            years, counting = _are_years(numbers), _count_up(numbers)
            if not numbers or not (years or counting):
                return False
            # pandas names its columns 0, 1, 2, which stand out above fractions.
            fractions = all("." in cell for cells in below for cell in cells if cell)
            run = years and len(numbers) > 2 and numbers == sorted(set(numbers))
            odd = kind_of(cells[0]) == "text" and not any(_are_years(row[-1:]) for row in below)
            if _has_common_name(cells[:1]) or (not cells[0] and 0 in self._used) or (run and odd):
                return True
            if not below or not (run or (years and odd) or (counting and fractions)):
                return False
        raise self._source.error(_DOUBT.format(line), line)


def _is_prose(words: list[str]) -> bool:
    sentence = len((text := " ".join(words)).split()) > 3 and text.endswith(".")
    return any(map(_PROSE.fullmatch, words)) or (sentence and not _has_common_name(words))


def _are_years(cells: list[str]) -> bool:
    return all(re.fullmatch(NUMBERED_TIME, cell) for cell in cells)


def _are_even(times: list[str]) -> bool:
    years = [int(own) for own in times if len(own) == 4]
    return len({later - earlier for earlier, later in pairwise(years)}) <= 1


def _count_up(cells: list[str]) -> bool:
    return cells == [str(i) for i in range(len(cells))]


def _has_common_name(cells: list[str]) -> bool:
    return any(_COMMON_NAME.fullmatch(folded(cell)) for cell in cells)
