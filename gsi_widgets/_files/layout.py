"""Find the header and the first row of data, under any titles."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise, zip_longest
from typing import TypeAlias

from .cells import folded, tidy
from .kinds import Kind, kind_of, usual_kind
from .source import Source

# A line number, and the cells that start on that line.
Row: TypeAlias = tuple[int, list[str]]
NodeTest: TypeAlias = Callable[[str], bool]

# How many rows are examined.
HEAD = 1_000

_COMMON_NAME = re.compile(
    r"date|time|year|month|value|node|id|name|label|state|country|region|source|target|from|to"
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|.*[/°%²³$€£].*|.*(yy|dd|hh).*|-*|units?|text|number|count|days?|years?|utc"
    r"|[kcmµμ]?[mgslwv][23]?|[kmg]wh?|[hk]?pa|pp[mb]|deg ?[cf]|usd|eur|gbp"
)
_COMMENT = re.compile(r"#( |$)|```")
_RULE = re.compile(r":?[-=_+]{3,}:?")
_LOOSE_NUMBER = re.compile(r"(?<![\w(\[^/-])\d")


@dataclass(frozen=True)
class Layout:
    """The names in the header, if there is one, and the line at which the data start."""

    names: list[str] | None
    start: int
    width: int


def is_comment(cells: list[str], width: int) -> bool:
    """Tell whether a row is a remark or a ruled line."""
    filled = [cell for cell in cells if cell]
    if filled and _COMMENT.match(filled[0]):
        return len(filled) == 1 or filled[0] == "#" or len(cells) != width
    return width > 1 and bool(filled) and all(_RULE.fullmatch(cell) for cell in filled)


def find_layout(
    source: Source, head: list[Row], separator: str, is_node: NodeTest | None
) -> Layout:
    """Lay out a table from its first rows. In an edge list, `is_node` tells data from names."""
    rows = [(line, [cell.strip() for cell in cells]) for line, cells in head]
    rows = [(line, cells) for line, cells in rows if any(cells)]
    if not rows:
        raise source.error("the file is empty.")
    table = _Head(rows, source.header or 0, is_node)
    if source.header is None:
        header = table.header(source, padded=not separator)
    elif source.header is False:
        header = None
    elif (header := next((row for row in rows if row[0] == source.header), None)) is None:
        raise source.error("this line is empty or past the end. Check header=.", source.header)

    if header is None:
        start = top = rows[0][0] if source.header is False else table.first_data()
        names, width = None, max(table.width, 0 if separator else table.widest)
        if source.header is None and width > 1 and not is_node:
            source.notes.append(f"{source.name} has no header. Give header= if it has one.")
    else:
        top, start = header[0], header[0] + 1
        names = _names(source, header, table, separator)
        width = len(names)
        if (below := table.row(start)) and table.is_units(below):
            source.notes.append(f"Skipped line {start} of {source.name} as a row of units.")
            start += 1
    if top > rows[0][0] and source.header is None:
        source.notes.append(
            f"Skipped the text above line {top} of {source.name}. Give header= if that is wrong."
        )
    return Layout(names, start, width)


def _names(source: Source, header: Row, table: "_Head", separator: str) -> list[str]:
    line, names = header[0], _uncommented([tidy(cell) for cell in header[1]], table.width)
    if not separator:
        return names + [""] * (table.widest - len(names))
    if separator == " " and len(names) > table.width:
        raise source.error(
            f"the header has {len(names)} words for {table.width} columns. Join the words of "
            "each name, or give separator=.",
            line,
        )
    # R leaves out the name of its column of row names.
    if len(names) == table.width - 1 and separator in "\t " and not _has_common_name(names[:1]):
        source.notes.append(f"Read the first column of {source.name} as row names.")
        return ["", *names]
    return names


def _uncommented(cells: list[str], width: int) -> list[str]:
    if cells[0] == "#":
        return cells[1:] if len(cells) > width else cells
    return [cells[0].removeprefix("# "), *cells[1:]]


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


class _Head:
    """The first rows that are not empty, and what each column usually holds."""

    def __init__(self, rows: list[Row], above: int, is_node: NodeTest | None) -> None:
        self._rows, self._is_node = rows, is_node
        body = [cells for line, cells in rows if line > above and not _COMMENT.match(cells[0])]
        body = body or [cells for _, cells in rows]
        # The later rows are the least likely to be titles.
        body = body[min(len(body) // 2, max(len(body) - 8, 1)) :][-100:] or body
        lengths = Counter(max(i for i, cell in enumerate(cells, 1) if cell) for cells in body)
        self.width = max(lengths, key=lambda length: (lengths[length], length))
        self.widest = max(len(cells) for _, cells in rows)
        kinds = [usual_kind(map(self._kind, cells)) for cells in zip_longest(*body, fillvalue="")]
        self._typed = {i: kind for i, kind in enumerate(kinds) if kind in ("number", "date")}
        self._used = [i for i, kind in enumerate(kinds) if kind != "missing"]

    def row(self, line: int) -> list[str]:
        return next((cells for at, cells in self._rows if at == line), [])

    def _kind(self, cell: str) -> Kind:
        return "number" if self._is_node and self._is_node(cell) else kind_of(cell)

    def _fits(self, cells: list[str]) -> list[bool]:
        """Tell, for each number or date that a row should have and fills in, whether it is one."""
        found = ((self._kind(cells[i]), kind) for i, kind in self._typed.items() if i < len(cells))
        return [has == wanted for has, wanted in found if has != "missing"]

    def _is_data(self, cells: list[str]) -> bool:
        fits = self._fits(cells)
        if not fits or cells[0].endswith(":") or _COMMENT.match(cells[0]):
            return False
        return any(fits) if self._is_node else fits[0]

    def _is_title(self, cells: list[str]) -> bool:
        alone = _filled(cells) == 1 and len(self._used) > 1 and any(cells[: self._used[0] + 1])
        return alone or cells[0].startswith("```") or all(map(_RULE.fullmatch, filter(None, cells)))

    def is_units(self, cells: list[str]) -> bool:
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
        for line, cells in self._rows:
            gap = all(kind_of(cell) == "missing" for cell in cells)
            title = self._is_title(cells) or _COMMENT.match(cells[0]) or cells[0].endswith(":")
            if gap or self._is_data(cells) or not title:
                return line
        return self._rows[0][0]

    def header(self, source: Source, *, padded: bool) -> Row | None:
        """Return the row that names the columns, if there is one."""
        rows = self._rows[self._past_details() :]
        if not self._typed:
            first = next((row for row in rows if not self._is_title(row[1])), None)
            return first if first and "text" in map(kind_of, first[1]) else None
        found: list[Row] = []
        for position, (line, cells) in enumerate(rows):
            if self._is_data(cells):
                below = [cells for _, cells in rows[position + 1 : position + 20]]
                if not found and self._has_numeric_names(source, (line, cells), below):
                    return line, cells
                break
            if self._is_title(cells) or not self._fits(_uncommented(cells, self.width)):
                continue
            remark = _COMMENT.match(cells[0])
            if remark and len(_uncommented(cells, self.width)) != self.width and not padded:
                continue
            wordless = not any(map(str.isalpha, "".join(cells)))
            adjacent = found and found[-1][0] == line - 1 and not _COMMENT.match(found[-1][1][0])
            named = remark or _has_common_name(self.row(line + 1))
            if self._is_garbled(cells) and not named and (adjacent or wordless):
                break
            found.append((line, cells))
        return self._pick(source, found) if found else None

    def _pick(self, source: Source, found: list[Row]) -> Row:
        """Choose among the rows of text above the data, of which the last is the likeliest."""
        line, last = found[-1]
        if _has_common_name(last):
            return found[-1]
        numbers = [cell for cell in last if kind_of(cell) == "number"]
        mixed = any(self._fits(last)) and not (_are_years(numbers) or _count_up(numbers))
        if len(found) > 1 and found[-2][0] == line - 1:
            above = found[-2][1]
            # Under a likely header, a row of other text is units, or else data to be refused.
            named = _has_common_name(above) and _filled(above) >= _filled(last)
            if named or mixed or self.is_units(last):
                return found[-2]
        if mixed:
            raise _header_or_data(source, line)
        return found[-1]

    def _past_details(self) -> int:
        """Skip export details, such as ``Rows,30``, that an empty line parts from the header."""
        data = 0
        for position, ((before, above), (line, cells)) in enumerate(pairwise(self._rows[:30]), 1):
            data += self._is_data(above)
            names = _filled(cells) >= max(len(self._used), 2) and not any(self._fits(cells))
            if 0 < data <= 2 and line > before + 1 and names and _has_common_name(cells):
                return position
        return 0

    def _has_numeric_names(self, source: Source, row: Row, below: list[list[str]]) -> bool:
        """Tell whether a row that could be data is a header, such as ``state,2019,2020``."""
        line, cells = row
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
            if _COMMON_NAME.fullmatch(folded(cells[0])) or (not cells[0] and 0 in self._used):
                return True
            # pandas names its columns 0, 1, 2, which stand out above fractions.
            fractions = all("." in cell for cells in below for cell in cells if cell)
            run = years and len(numbers) > 2 and numbers == sorted(set(numbers))
            odd = kind_of(cells[0]) == "text" and not any(_are_years(row[-1:]) for row in below)
            if not below or not (run or (years and odd) or (counting and fractions)):
                return False
        raise _header_or_data(source, line)


def _header_or_data(source: Source, line: int) -> ValueError:
    return source.error(
        f"this line may be the header or data. Give header={line} or header=False.", line
    )


def _are_years(cells: list[str]) -> bool:
    return all(re.fullmatch(r"(18|19|20)\d\d", cell) for cell in cells)


def _count_up(cells: list[str]) -> bool:
    return cells == [str(i) for i in range(len(cells))]


def _has_common_name(cells: list[str]) -> bool:
    return any(_COMMON_NAME.fullmatch(folded(cell)) for cell in cells)
