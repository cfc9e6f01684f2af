"""How sizes are reported: per what, and whether from logs."""

import math
from typing import Any, NamedTuple

import numpy as np

from .._text import number_text


class Units(NamedTuple):
    """`per` follows a rate, as in ``"per year"``. If `logged`, changes are given in percent."""

    per: str = ""
    logged: bool = False

    def change(self, size: Any) -> Any:
        """Return a change, or an array of them, as it is reported."""
        with np.errstate(over="ignore"):
            return 100 * np.expm1(size) if self.logged else size

    def value(self, value: Any) -> Any:
        """Return a value on the scale of the user's data."""
        with np.errstate(over="ignore"):
            return np.exp(value) if self.logged else value

    def level(self, level: Any) -> Any:
        """Return a segment's level or slope as it is reported."""
        return self.change(level) if self.per else self.value(level)

    def size_text(self, size: float) -> str:
        """Spell a reported change, such as ``up 3 per year``."""
        return f"{'down' if size < 0 else 'up'} {self._text(abs(size))} {self.per}".rstrip()

    def range_text(self, low: float, high: float) -> str:
        """Spell an interval for a reported change."""
        return f"{self._text(low)} to {self._text(high)}"

    def levels_text(self, before: float, after: float) -> str:
        """Spell two reported levels or slopes."""
        if self.per:
            return f"{self.range_text(before, after)} {self.per}"
        # Four figures could not tell apart two large levels that are close.
        step = abs(after - before)
        if 0 < step < min(abs(before) / 100, 100):
            decimals = max(0, 2 - math.floor(math.log10(step)))
            return f"{before:,.{decimals}f} to {after:,.{decimals}f}"
        return f"{number_text(before)} to {number_text(after)}"

    def _text(self, size: float) -> str:
        return number_text(size) + "%" * self.logged
