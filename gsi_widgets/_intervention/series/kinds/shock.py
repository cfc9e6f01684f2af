"""A shock: a jump that decays. Its filter is ``1 / (1 - δB)``.

This is the temporary change of Chen and Liu (1993), with δ estimated.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...._core.results.kind import SizeWords, Symbol
from ...._types import Floats
from .base import MeanKind

# A shock with a shorter half-life is an outlier or two, and one with a longer is a jump and a bend.
_SHORTEST, _LONGEST = 1.5, 1 / 8  # in steps, and as a share of the series
_SEARCHED = (2.0, 7.0, 20.0, 60.0)
_FACTORS = (0.5, 0.7, 0.85, 0.95, 0.99, 1.01, 1.05, 1.18, 1.4, 2.0)  # by which one is refined


@dataclass(frozen=True)
class Shock(MeanKind):
    """Its `before` and `after` are the levels at its onset."""

    half_life: float = 2.0

    name, noun, verb = "shock", "shock", "had a shock"
    symbols = (Symbol("●", "○", "o", "circle"),)
    lasts = False
    surcharge = 6.0  # for its half-life, and so that a jump is never a shock by chance
    error_factor = 2**0.5  # since its half-life is fitted too

    def response(self, lags: Floats) -> Floats:
        return np.exp2(-lags / self.half_life)

    @property
    def reach(self) -> float:
        return 20 * self.half_life  # A millionth is left.

    def shapes(self, n: int) -> tuple[Self, ...]:
        return tuple(replace(self, half_life=own) for own in _SEARCHED if own <= _LONGEST * n)

    def similar_shapes(self, n: int) -> tuple[Self, ...]:
        lives = np.clip(self.half_life * np.array(_FACTORS), _SHORTEST, _LONGEST * n)
        return tuple(replace(self, half_life=float(f"{own:.3g}")) for own in lives)

    def phrase(self, words: SizeWords) -> str:
        fading = f"then fading by half every {words.duration(self.half_life)}"
        return f"{super().phrase(words)}, {fading}"

    def caption(self, words: SizeWords) -> str:
        return f"{super().caption(words)},\nthen fading"


KIND = Shock()
