"""Spell calls for generated code. Users' text enters it only through `repr`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._data.inputs.known import listed_dates
from .._data.inputs.literals import joined, label_code, literal, plain

NO_SOURCE = "# The names below stand for the data that you passed."


def same(first: Any, second: Any) -> bool:
    """Compare two values of an argument, which may be arrays."""
    if first is second:
        return True
    if first is None or second is None:
        return False
    if hasattr(first, "equals"):
        return bool(first.equals(second))
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray) or hasattr(second, "equals"):
        return bool(np.array_equal(first, second))
    return bool(first == second)


@dataclass(frozen=True, repr=False)
class _Code:
    text: str

    def __repr__(self) -> str:
        return self.text


def label_literal(label: Any) -> Any:
    """Return something whose `repr` is code for a label of the series `y`."""
    # An object of the user's own class cannot be made again, so it is looked up.
    return _Code(label_code(label) or f"next(at for at in y.index if str(at) == {str(label)!r})")


def _option_code(kind: str, value: Any) -> str | None:
    """Spell an option, unless it holds data, which would make the code as long as they are."""
    if kind == "known":
        return joined("[{}]", listed_dates(value), label_code)
    if isinstance(value, list | tuple) and kind != "season":
        return literal(value) if all(isinstance(plain(own), str) for own in value) else None
    return literal(value)


class Variables:
    """Names what the analyst passed that has no literal, such as an array or a function."""

    def __init__(self) -> None:
        self._met: dict[str, list[Any]] = {}
        self._used: dict[str, None] = {}

    def spell(self, kind: str, value: Any) -> str:
        """Return a literal, or the name of a variable."""
        if code := _option_code(kind, value):
            return code
        met = self._met.setdefault(kind, [])
        if not any(same(value, other) for other in met):
            met.append(value)
        number = next(i for i, other in enumerate(met, start=1) if same(value, other))
        self._used[name := kind if number == 1 else f"{kind}_{number}"] = None
        return name

    def keywords(self, options: Mapping[str, Any]) -> list[str]:
        """Spell keyword arguments."""
        return [f"{name}={self.spell(name, value)}" for name, value in options.items()]

    def remark(self) -> str:
        """Return a comment on the variables used since the last."""
        used, self._used = self._used, {}
        return f"  # {' and '.join(used)}: as you passed" if used else ""


@dataclass(frozen=True)
class Titles:
    """What the user calls a figure or a report, and some changes by their labels."""

    title: str | None = None
    names: Mapping[Any, str] = field(default_factory=dict)

    def keywords(self, *, remove_season: bool) -> list[str]:
        """Spell the arguments of a figure that has them."""
        names = {label_literal(label): str(name) for label, name in self.names.items()}
        given = {
            f"title={literal(self.title)}": self.title,
            f"names={names!r}": names,
            "remove_season=True": remove_season,
        }
        return [code for code, is_given in given.items() if is_given]
