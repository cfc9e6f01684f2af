"""Drop the words that a publisher writes after the data."""

import re
from collections.abc import Iterable, Iterator

from ..cells import shape_of
from .kinds import kind_of
from .measures import flag_length
from .source import Row, Source

_SCALE = re.compile(r"k|mn?|bn?|mio|mrd|(hundred|thousand|[mb]illion|lakh|crore)s?", re.IGNORECASE)
_REMARK = re.compile(r"[(\[]?[^\W\d_]|[*#†‡]")


def without_trailing_words(source: Source, rows: Iterable[Row], width: int) -> Iterator[Row]:
    """Yield rows without any words, such as ``Provisional``, that follow their last value."""
    noted = False
    for line, cells in rows:
        if len(cells) > width and _ends_in_remark(cells, width):
            if not noted:
                noted = True
                source.note("skipped the words after the last column, from here on.", line)
            yield line, cells[:width]
        else:
            yield line, cells


def _ends_in_remark(cells: list[str], width: int) -> bool:
    last, word = cells[width - 1].strip(), cells[width].strip()
    if not _REMARK.match(word) or _SCALE.fullmatch(word) or kind_of(word) != "text":
        return False
    # After text, the word may be the rest of a name that the separator has cut.
    return kind_of(last) != "text" or flag_length(shape_of(last)) > 0


def without_closing_words(source: Source, rows: Iterable[Row]) -> Iterator[Row]:
    """Yield rows split at spaces, without lines such as ``Site closed`` under numbered rows."""
    held: list[Row] = []
    numbered = False
    for row in rows:
        cells = row[1]
        if (held and not cells) or (numbered and cells and _is_words(source, cells)):
            held.append(row)
        else:
            yield from held
            held.clear()
            numbered = cells[0][:1].isdigit() if cells else numbered
            yield row
    if held:
        source.note("skipped the totals or footnotes from here on.", held[0][0])


def _is_words(source: Source, cells: list[str]) -> bool:
    if not cells[0][:1].isalpha():
        return False
    words = [kind_of(cell) == "text" and cell not in source.codes for cell in cells]
    return words[0] and sum(words) > max(1, len(cells) / 2)
