"""A user's file: its options, its limits, and what is said about it."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import TypeAlias

from ..._messages import Message
from ..._text import closed, quoted
from ..dates.serials import SERIAL_ORIGIN
from ..inputs.limits import MAX_POINTS, check_size

FilePath: TypeAlias = str | os.PathLike[str]
Codes: TypeAlias = str | float | Sequence[str | float]
# A line number, and the cells that start on that line.
Row: TypeAlias = tuple[int, list[str]]

MAX_BYTES = 1_000_000_000
MAX_CELLS = 100_000_000
# Above the limit on points by the room that titles and footers need.
MAX_LINES = MAX_POINTS + 1_000

SKIPPED = "These columns hold no series of numbers, and were skipped:"

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook. Save it as plain xlsx",
    b"\x1f\x8b": "compressed. Unpack it first",
    b"%PDF": "a PDF. Export the table as CSV or xlsx",
    b"PAR1": "a Parquet file. Save it as CSV or xlsx",
}


@dataclass(eq=False)
class Source:
    """A file with the options for reading it. Each stage adds what it learns."""

    path: FilePath
    sheet: str | int | None = None
    decimal: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header: int | None = None
    comment: str | None = None
    start: int | None = None
    missing: Codes | None = None
    codes: set[str] = field(default_factory=set)
    serial_origin: datetime = SERIAL_ORIGIN
    notes: list[str] = field(default_factory=list)
    wanted: Sequence[object] = ()  # the columns asked for, which may pick one of several tables
    title: str = ""
    aliases: dict[str, int] = field(default_factory=dict)  # names from one row of a taller header
    dayfirst: bool | None = None  # the order that its dates turned out to have
    skipped: dict[str, str] = field(default_factory=dict)  # why each unused column is so
    units: dict[str, str] = field(default_factory=dict)  # by column

    def __post_init__(self) -> None:
        if self.separator is not None:
            spelled = {"tab": "\t", "\\t": "\t", "space": " ", "\\s+": " "}
            self.separator = spelled.get(self.separator.lower(), self.separator)
            if len(self.separator) != 1 or self.separator in '"\r\n\0':
                raise self._invalid("separator", "one character, 'tab' or 'space'")
        if self.decimal not in (None, ".", ","):
            raise self._invalid("decimal", "'.' or ','")
        if not (self.header is None or self.header is False or _is_line(self.header)):
            raise self._invalid("header", "a line from 1, and ⟦header=False⟧ means none")
        if not (self.start is None or (_is_line(self.start) and self.start > (self.header or 0))):
            raise self._invalid("start", "a line from 1, below the header")
        if self.comment is not None and not re.fullmatch(r"[^\s\d]+", str(self.comment)):
            raise self._invalid("comment", "a mark such as '%'")

    def _invalid(self, option: str, wanted: str) -> ValueError:
        return ValueError(Message(f"⟦{option}=⟧ takes {wanted}; got {getattr(self, option)!r}."))

    @property
    def above(self) -> int:
        """How many lines the options put above the data."""
        return self.start - 1 if self.start else self.header or 0

    @property
    def name(self) -> str:
        return Path(self.path).name or str(self.path)

    def error(self, problem: str, line: int = 0) -> ValueError:
        """Return a one-line error that names the file."""
        where = f"{self.name}, line {line}" if line else self.name
        return ValueError(Message(" ".join(f"{where}: {problem}".splitlines())))

    def note(self, text: str, line: int = 0) -> None:
        """Record what was skipped or assumed. A note never quotes a value."""
        self.notes.append(self.error(text, line).args[0] if line else Message(text))

    def skip(self, columns: dict[str, str]) -> None:
        """Record that some columns were left out, each with the reason in a few words."""
        if columns:
            self.skipped |= columns
            self.note(closed(f"{SKIPPED} {quoted(columns)}"))

    def limit(self, count: int, most: int, what: str) -> None:
        """Refuse a file that is too large."""
        check_size(count, most, f"{what} in {self.name}", "Keep only the part that you need.")

    def read(self, most: int = -1) -> bytes:
        """Return the file's first bytes, or all of them."""
        path = Path(self.path).expanduser()
        try:
            self.limit(path.stat().st_size, MAX_BYTES, "bytes")
            if not path.is_file():
                raise self.error("this is a folder, a pipe or a device. Give a file.")
            with path.open("rb") as file:
                data = file.read(most)
        except (FileNotFoundError, NotADirectoryError):
            raise FileNotFoundError(f"{self.name}: there is no such file.") from None
        except OSError as error:
            raise self.error(f"the file cannot be read ({error.strerror}).") from None
        if not data:
            raise self.error("the file is empty.")
        if path.suffix.lower() == ".gal":
            raise self.error("GAL is not read. Save an edge list, with two neighbours a line.")
        for start, advice in _OTHER_FORMATS.items():
            if data.startswith(start):
                raise self.error(f"the file is {advice}.")
        return data


def _is_line(value: object) -> bool:
    return isinstance(value, int) and value >= 1
