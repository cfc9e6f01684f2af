"""A column of a file, whose messages name the file, the line and the readers' options."""

from dataclasses import dataclass

from ..._types import Ints
from ..cells import UNCALCULATED, Cells
from .source import Source


@dataclass(frozen=True, eq=False)
class Column(Cells):
    """Cells of text, with the line that each came from, or 0 if the file has no lines."""

    source: Source
    lines: Ints
    separator: str = ""

    def note(self, text: str) -> None:
        self.source.note(text)

    def error(self, row: int, problem: str) -> ValueError:
        if self.cells[row] == UNCALCULATED:
            problem = "has no stored result. Open the workbook in a spreadsheet and save it."
        return self.source.error(f"{self.shown(row)} in {self.name!r} {problem}", self.lines[row])
