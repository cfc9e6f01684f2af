"""How sizes are reported: per what, whether from logs, and to how many figures."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..._text import rounded_text
from .scales import OWN_SCALE, Scale

_MOST_FIGURES = 5  # of a change, however narrow its interval


class Units(NamedTuple):
    """`per` follows a rate, as in ``"per year"``. If `logged`, changes are given in percent.

    A map may be fitted on another `scale`, where its noise has this `sigma`, and yet be reported
    in the data's units. Its rates are spelt for `among` people, though tables hold them for one.
    """

    per: str = ""
    logged: bool = False
    scale: Scale = OWN_SCALE
    sigma: float = 0.0
    among: int = 1

    @property
    def among_text(self) -> str:
        """What follows a rate, as in ``" per 1,000"``."""
        return f" per {self.among:,}" if self.among > 1 else ""

    def change(self, size: Any) -> Any:
        """Return a change, or an array of them, as it is reported."""
        with np.errstate(over="ignore"):
            return 100 * np.expm1(size) if self.logged else size

    def value(self, value: Any) -> Any:
        """Return a value on the scale of the user's data."""
        with np.errstate(over="ignore"):
            return np.exp(value) if self.logged else self.scale.back(value, np.zeros(1))

    def mean(self, level: Any) -> Any:
        """Return the mean of the user's data about a fitted level. If `logged`, it is geometric."""
        if self.logged:
            return self.value(level)
        return self.scale.back(level, np.array([-self.sigma, self.sigma]))

    def level(self, level: Any) -> Any:
        """Return a segment's level or slope as it is reported."""
        return self.change(level) if self.per else self.mean(level)


def people_for(rate: float) -> int:
    """Return the number of people for which a typical rate is easiest to read."""
    if rate >= 0.1:
        return 1
    return 1_000 if rate >= 0.001 else 100_000


class Spelling(NamedTuple):
    """Spells a reported change and its interval, rounded to what the interval supports."""

    units: Units
    change: float
    low: float = -math.inf
    high: float = math.inf

    def size(self) -> str:
        """Spell the change, such as ``up 3 per year``."""
        among = "" if self.units.logged else self.units.among_text
        return f"{self._directed(self.change)}{among} {self.units.per}".rstrip()

    def interval(self) -> str:
        """Spell the interval in the words of the change, such as ``down 59 to 164``."""
        if math.isinf(self.low) and math.isinf(self.high):
            return "any size"
        if self.low >= 0 or self.high <= 0:
            near, far = sorted((self.low, self.high), key=abs)
            rest = "or more" if math.isinf(far) else f"to {self._text(abs(far))}"
            return f"{'down' if far < 0 else 'up'} {self._text(abs(near))} {rest}"
        return f"{self._directed(self.low)} to {self._directed(self.high)}"

    def levels(self, before: float, after: float) -> str:
        """Spell the levels or slopes on each side."""
        if self.units.per:
            return f"{self._text(before)} to {self._text(after)} {self.units.per}"
        return " to ".join(self.each_level(before, after))

    def each_level(self, *levels: float) -> list[str]:
        """Spell the two levels that the change lies between."""
        # After logs the change is in percent, and the levels are not.
        gain = abs(np.ptp(levels) / self.change) if self.units.logged and self.change else 1.0
        among = self.units.among
        return [rounded_text(among * own, among * gain * self._margin) for own in levels]

    @property
    def _margin(self) -> float:
        size = abs(self.change)
        margins = (size, self.change - self.low, self.high - self.change)
        least = min((own for own in margins if own > 0), default=0.0)
        return max(least, size * 10.0 ** (2 - _MOST_FIGURES))

    def _directed(self, size: float) -> str:
        amount = "any amount" if math.isinf(size) else self._text(abs(size))
        return f"{'down' if size < 0 else 'up'} {amount}"

    def _text(self, size: float) -> str:
        if self.units.logged:
            return f"{rounded_text(size, self._margin)}%"
        return rounded_text(self.units.among * size, self.units.among * self._margin)
