"""A jump: the level moves, and stays there. Its filter is ``1 / (1 - B)``."""

from collections.abc import Callable

import numpy as np

from ...._core.noise.wander import summed_backwards
from ...._core.results.kind import Symbol
from ...._types import Floats
from .base import MeanKind


class Jump(MeanKind):
    """A step."""

    name, noun, verb = "jump", "jump", "jumped"
    symbols = Symbol("▲", "△", "^", "triangle-up"), Symbol("▼", "▽", "v", "triangle-down")

    def response(self, lags: Floats) -> Floats:
        return np.ones_like(lags)

    def products(self, x: Floats) -> Callable[[Floats], Floats]:
        return summed_backwards


KIND = Jump()
