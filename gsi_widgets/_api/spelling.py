"""Spell calls for generated code. Users' text enters it only through `repr`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._text import label_text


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


def label_literal(label: Any) -> Any:
    """Return a label as something whose `repr` needs no import, and finds the same row."""
    label = label.item() if isinstance(label, np.generic) else label
    return label if type(label) in (int, float, str) else label_text(label)


class Variables:
    """Names what the analyst passed that has no literal, such as an array or a function."""

    def __init__(self) -> None:
        self._met: dict[str, list[Any]] = {}
        self._used: dict[str, None] = {}

    def spell(self, kind: str, value: Any) -> str:
        """Return a literal, or the name of a variable."""
        if isinstance(value, np.generic):
            value = value.item()
        listed = kind == "season" and isinstance(value, list | tuple)
        if all(
            isinstance(each, str | int | float | None) for each in (value if listed else [value])
        ):
            return repr(value)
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
