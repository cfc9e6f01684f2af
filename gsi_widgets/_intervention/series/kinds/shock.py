"""A shock: a jump that decays. Its filter is ``1 / (1 - δB)``.

This is the temporary change of Chen and Liu (1993), with δ estimated.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...._core.results.kind import SizeWords, Symbol
from ...._types import Floats
from .base import MeanKind

# Half-lives in steps. A shorter shock is an outlier or two, and a longer one is a jump and a bend.
_HALF_LIVES = 1.5 * 2 ** (np.arange(40) / 4)
_FEWEST_HALVINGS = 8  # in the length of the series
_SEARCHED = slice(2, None, 7)  # Each of these finds a shock of up to twice or half its half-life.


@dataclass(frozen=True)
class Shock(MeanKind):
    """Its `before` and `after` are the levels at its onset."""

    half_life: float = 2.0

    name, noun, verb = "shock", "shock", "had a shock"
    symbols = (Symbol("●", "○", "o", "circle"),)
    lasts = False
    surcharge = 6.0  # for its half-life, and so that a jump is never a shock by chance

    def response(self, lags: Floats) -> Floats:
        return np.exp2(-lags / self.half_life)

    @property
    def reach(self) -> float:
        return 20 * self.half_life  # A millionth is left.

    def shapes(self, n: int) -> tuple[Self, ...]:
        return self.similar_shapes(n)[_SEARCHED]

    def similar_shapes(self, n: int) -> tuple[Self, ...]:
        lives = (
            _HALF_LIVES[: _HALF_LIVES.searchsorted(n / _FEWEST_HALVINGS, "right")].round(1).tolist()
        )
        return tuple(replace(self, half_life=own) for own in lives)

    def phrase(self, words: SizeWords) -> str:
        fading = f"then fading by half every {words.duration(self.half_life)}"
        return f"{super().phrase(words)}, {fading}"

    def caption(self, words: SizeWords) -> str:
        return f"{super().caption(words)},\nthen fading"


KIND = Shock()
