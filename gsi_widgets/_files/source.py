"""A user's file: its options, its limits, and what is said about it."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

from .._inputs.limits import MAX_POINTS, check_size
from .._text import listing

FilePath: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 1_000_000_000
MAX_CELLS = 100_000_000
# Above the limit on points by the room that titles and footers need.
MAX_LINES = MAX_POINTS + 1_000

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook. Save it as plain xlsx",
    b"\x1f\x8b": "compressed. Unpack it first",
    b"%PDF": "a PDF. Export the table as CSV or xlsx",
    b"PAR1": "a Parquet file. Save it as CSV or xlsx",
}


@dataclass(eq=False)
class Source:
    """A file with the options for reading it. Each stage adds to `notes`."""

    path: FilePath
    sheet: str | int | None = None
    decimal: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header: int | None = None
    notes: list[str] = field(default_factory=list)
    guessed_encoding: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"Give decimal='.' or decimal=','; got {self.decimal!r}.")
        if self.separator is not None:
            spelled = {"tab": "\t", "\\t": "\t", "space": " ", "\\s+": " "}
            self.separator = spelled.get(self.separator.lower(), self.separator)
            if len(self.separator) != 1 or self.separator in '"\r\n\0':
                raise ValueError(
                    f"separator= takes one character, 'tab' or 'space'; got {self.separator!r}."
                )
        if not (self.header is None or self.header is False or _is_line(self.header)):
            raise ValueError(
                f"header= counts lines from 1, and header=False means none; got {self.header!r}."
            )

    @property
    def name(self) -> str:
        return Path(self.path).name or str(self.path)

    def error(self, problem: str, line: int | None = None) -> ValueError:
        """Return a one-line error that names the file."""
        where = self.name if line is None else f"{self.name}, line {line}"
        return ValueError(" ".join(f"{where}: {problem}".splitlines()))

    def limit(self, count: int, most: int, what: str) -> None:
        """Refuse a file that is too large."""
        check_size(count, most, f"{what} in {self.name}", "Keep only the part that you need.")

    def read(self, most: int = -1) -> bytes:
        """Return the file's first bytes, or all of them."""
        path = Path(self.path).expanduser()
        try:
            if path.is_dir():
                raise self.error("this is a folder. Give a file in it.")
            self.limit(path.stat().st_size, MAX_BYTES, "bytes")
            if not path.is_file():
                raise self.error("this is a pipe or a device. Save its contents to a file.")
            with path.open("rb") as file:
                data = file.read(most)
        except (FileNotFoundError, NotADirectoryError):
            raise FileNotFoundError(f"{self.name}: there is no such file.") from None
        except OSError as error:
            raise self.error(f"the file cannot be read ({error.strerror}).") from None
        if not data:
            raise self.error("the file is empty.")
        for start, advice in _OTHER_FORMATS.items():
            if data.startswith(start):
                raise self.error(f"the file is {advice}.")
        return data


def _is_line(value: object) -> bool:
    return isinstance(value, int) and value >= 1


def quoted(texts: Iterable[str]) -> str:
    """List the first few texts in quotes, cutting long ones short."""
    return listing(repr(text if len(text) <= 40 else text[:37] + "...") for text in texts)
