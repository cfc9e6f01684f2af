"""A known period: the level moves at its first point, and is back after its last."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...._core.results.kind import SizeWords, Symbol
from ...._types import Floats
from .base import MeanKind


@dataclass(frozen=True)
class Period(MeanKind):
    """It is never searched for. Its points number `length`."""

    length: int = 1
    _end: float = 0.5  # a lag between its last point and the next

    name, noun, verb = "period", "known period", "moved for a period"
    symbols = (Symbol("■", "□", "X", "square"),)
    lasts = False

    @classmethod
    def over(cls, x: Floats, start: int, stop: int) -> Self:
        """Return the one that covers some points."""
        beyond = x[stop] if stop < len(x) else x[-1] + 1
        return cls(stop - start, float(x[stop - 1] + beyond) / 2 - float(x[start]))

    def response(self, lags: Floats) -> Floats:
        return np.asarray(lags < self._end, dtype=float)

    @property
    def reach(self) -> float:
        return self._end

    def shapes(self, n: int) -> tuple[Self, ...]:
        return ()

    def phrase(self, words: SizeWords) -> str:
        return f"{super().phrase(words)}, for {words.duration(self._end + 0.5)}"

    def caption(self, words: SizeWords) -> str:
        return f"{super().caption(words)}\nfor {words.duration(self._end + 0.5)}"


KIND = Period()
