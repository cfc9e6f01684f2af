"""Find the tables of a file that holds several, and choose the one that is meant."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..._text import listing, quoted
from ..cells import folded, tidy
from .kinds import kind_of
from .source import Row, Source
from .time_names import FEWEST_TIMES, times_across

_FEWEST = 5  # rows of a table that could be meant, where another has that many


@dataclass
class HeadedBlock:
    """A header with its rows of data. It owns the lines from `first` to `last`, titles too."""

    first: int
    header: int
    names: list[str]
    opening: str
    last: int = 0
    rows: int = 0


def blocks_of(rows: Iterable[Row]) -> list[HeadedBlock]:
    """Return the tables. Each but the first follows an empty line or a comment, under a header."""
    blocks: list[HeadedBlock] = []
    paragraph: list[Row] = []  # the lines of words since the last row of data
    is_parted = True
    for line, cells in rows:
        if not any(cells) or cells[0].startswith("#"):
            is_parted = True
        elif is_parted and not _has_data(cells):
            paragraph.append((line, cells))
        else:
            if is_parted and _starts_table(paragraph, cells, blocks):
                first = blocks[-1].last + 1 if blocks else 1
                header, names = paragraph[-1] if paragraph else (line, [])
                blocks.append(HeadedBlock(first, header, [*map(tidy, names)], cells[0]))
            blocks[-1].last, blocks[-1].rows = line, blocks[-1].rows + 1
            paragraph, is_parted = [], False
    return blocks


def _has_data(cells: list[str]) -> bool:
    """Tell a row of data from a header, which may have a run of years or dates after its name."""
    kinds = [kind_of(cell) for cell in cells if cell]
    times = [*times_across([cell.strip() for cell in cells if cell]).values()]
    if (
        kinds[0] == "text"
        and len(times) == len(kinds) - 1 >= FEWEST_TIMES
        and times == sorted(set(times))
    ):
        return False
    return "number" in kinds or "date" in kinds


def _starts_table(paragraph: list[Row], cells: list[str], blocks: list[HeadedBlock]) -> bool:
    if not blocks:
        return True
    if not paragraph or not 1 < len(names := paragraph[-1][1]) == len(cells) or not any(names[1:]):
        return False
    # A header that is repeated on each page carries the same table on.
    return [*map(tidy, names)] != blocks[-1].names or cells[0] == blocks[-1].opening


def series_blocks(blocks: list[HeadedBlock]) -> list[HeadedBlock]:
    """Leave out tables that are too short to be meant, such as the details of an export."""
    return [own for own in blocks if own.rows >= _FEWEST]


def chosen_rows(source: Source, blocks: list[HeadedBlock], rows: Iterator[Row]) -> Iterator[Row]:
    """Return the rows of the table that the options point to, or else of the only one."""
    if len(blocks) < 2 or not (offered := series_blocks(blocks)):
        return rows
    if line := source.header or source.start:
        offered = [next((own for own in blocks if line <= own.last), blocks[-1])]
    elif source.header is False:
        return rows
    elif named := [own for own in offered if _has_all(own, source.wanted)]:
        offered = named
    if len(offered) > 1:
        tables = listing(f"line {own.header} ({quoted(own.names)})" for own in offered)
        raise source.error(
            f"the file holds {len(offered)} tables: {tables}. Give ⟦column=⟧ a name that only one "
            "has, or ⟦header=⟧ its line."
        )
    (block,) = offered
    if not line:
        remedy = "Give ⟦header=⟧ the line of another."
        source.note(f"read this table, of the file's {len(blocks)}. {remedy}", block.header)
    return _lines_of(block, rows, is_last=block is blocks[-1])


def _has_all(block: HeadedBlock, wanted: Iterable[object]) -> bool:
    return {folded(str(name)) for name in wanted} <= {*map(folded, block.names)}


def _lines_of(block: HeadedBlock, rows: Iterator[Row], *, is_last: bool) -> Iterator[Row]:
    for row in rows:
        if row[0] > block.last and not is_last:
            return
        if row[0] >= block.first:
            yield row
