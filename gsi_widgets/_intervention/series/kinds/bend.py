"""A bend: the slope changes. Its filter is ``1 / (1 - B)²``."""

import math
from collections.abc import Callable

import numpy as np

from ...._core.noise.wander import Wander, summed_backwards
from ...._core.results.kind import SizeWords, Symbol
from ...._guarantees.threshold import BEND_FACTOR
from ...._types import Floats
from .base import FittedCurves, MeanKind


class Bend(MeanKind):
    """A ramp. The one at the first point is the drift."""

    name, noun, verb = "bend", "bend", "changed slope"
    symbols = (Symbol("◆", "◇", "D", "diamond"),)
    is_sudden = False
    degree = 1
    surcharge = 3.0  # A few bends can trace almost any wandering line.
    chance_factor = BEND_FACTOR
    error_factor = 2.0  # a free line over a line with one end pinned

    def response(self, lags: Floats) -> Floats:
        return lags

    def products(self, x: Floats) -> Callable[[Floats], Floats]:
        return lambda vector: summed_backwards(x * vector) - x * summed_backwards(vector)

    def lengths(self, x: Floats, noise: Wander) -> Floats:
        flat, sloped = noise.solve_half(np.array([np.ones(len(x)), x]))
        squares, crossed, steps = map(summed_backwards, (x * sloped, x * flat + sloped, flat))
        return 2 * (squares - x * crossed + x * x * steps)

    def rounding(self, x: Floats) -> Floats:
        return x * x

    def sides(self, curves: FittedCurves, at: int, size: float) -> tuple[float, float, float]:
        return curves.slopes_around(at, size)

    def percent(self, before: float, after: float, *, from_zero: bool) -> float:
        return math.nan

    def phrase(self, words: SizeWords) -> str:
        return f"the slope went {words.size}, from {words.levels}"

    def caption(self, words: SizeWords) -> str:
        return f"slope {words.size}".replace(" per ", "\nper ")


KIND = Bend()
