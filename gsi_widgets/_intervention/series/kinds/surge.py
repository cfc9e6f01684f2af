"""A surge: a short run of points far from the rest, after which the series is back.

Its filter is a short polynomial in B with free coefficients, since an outbreak has no one shape.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...._core.results.kind import SizeWords, Symbol
from ...._types import Floats
from .base import MeanKind

# A shorter run is an outlier or two, and a longer one has a level of its own.
_SHORTEST, _LONGEST = 3, 5  # points


@dataclass(frozen=True)
class Surge(MeanKind):
    """Its `after` is the mean level of its points, which number `length`."""

    length: int = _SHORTEST
    _heights: tuple[float, ...] = (1.0, 1.0, 1.0)
    _ends: tuple[float, ...] = (0.5, 1.5, 2.5)  # the lag halfway to each next point

    name, noun, verb = "surge", "surge", "had a surge"
    symbols = (Symbol("✚", "+", "P", "cross"),)
    lasts = False

    def response(self, lags: Floats) -> Floats:
        return np.append(self._heights, 0.0)[np.searchsorted(self._ends, lags)]

    @property
    def reach(self) -> float:
        return self._ends[-1]

    def shapes(self, n: int) -> tuple[Self, ...]:
        return ()

    def from_run(self, lags: Floats, heights: Floats) -> Self | None:
        if not _SHORTEST <= len(heights) <= _LONGEST:
            return None
        shape, ends = heights / heights.mean(), (lags[1:] + lags[:-1]) / 2
        return replace(self, length=len(heights), _heights=tuple(shape), _ends=tuple(ends))

    def phrase(self, words: SizeWords) -> str:
        return f"{super().phrase(words)} on average for {self._duration(words)}, then back"

    def caption(self, words: SizeWords) -> str:
        return f"{super().caption(words)}\nfor {self._duration(words)}"

    def _duration(self, words: SizeWords) -> str:
        return words.duration(self.reach + 0.5)


KIND = Surge()
