"""Trend filtering of order 1 and above. The dual is a repeated sum of a spline residual."""

import math
from collections.abc import Sequence

import numpy as np

from ...._core.algebra.boundary import sorted_boundary
from ...._core.algebra.splines import SplineBasis, spacings
from ...._tolerances import TREND_PRECISION
from ...._types import Boundary, Floats
from .base import Block, Duals, Load
from .whole import WholeBlock, WholePenalty


class TrendBlock(WholeBlock):
    """A trend with knots at the boundary rows."""

    def __init__(self, penalty: "TrendPenalty") -> None:
        super().__init__(penalty.precision)
        self._penalty = penalty
        self.nullity = len(penalty.divisors) + 1

    def solve(self, loads: Sequence[Load]) -> Duals:
        divisors = self._penalty.divisors
        basis = SplineBasis(divisors, self.rows)
        moments = [*(basis.moments(load.values) for load in loads), basis.pull(self.signs)]
        coefficients = basis.coefficients(np.array(moments))
        duals = basis.evaluate(coefficients)
        for fit, load in zip(duals, loads, strict=False):
            fit -= load.values
        duals = duals.cumsum(axis=1)
        for divisor in divisors:
            duals = np.cumsum(duals[:, :-1] * divisor, axis=1)
        if len(divisors) % 2:
            np.negative(duals, out=duals)

        # Rounding drifts through the sums. The true values on the boundary rows, and one
        # past each end, are known, so take out the drift between them.
        pins = np.concatenate(([-1], self.rows, [self._penalty.rows]))
        drifts = duals[:, pins]
        drifts[:, 0] = 0.0
        drifts[-1, 1:-1] += self.signs
        duals = duals[:, :-1]
        for dual, drift in zip(duals, drifts, strict=True):
            dual -= np.interp(self._penalty.positions, pins, drift)
        return self._duals(duals, basis.jumps(coefficients) / basis.jump_scales())

    def _update(self, row: int, sign: int) -> None:
        self.nullity += 1 if sign else -1

    def _score(self, row: int, load: Load) -> float:
        basis = SplineBasis(self._penalty.divisors, self.rows)
        pull = basis.pull(1.0 * (self.rows == row))
        contrast = basis.coefficients(pull[None])[0]
        return float(contrast @ basis.moments(load.values)) / math.sqrt(contrast @ pull)


class TrendPenalty(WholePenalty):
    """D is `difference_matrix` on the points `x`."""

    full_row_rank = True
    precision = TREND_PRECISION

    def __init__(self, x: Floats, order: int) -> None:
        self.n, self.rows = len(x), len(x) - order - 1
        self.divisors = spacings(x, order)
        self.positions = np.arange(float(self.rows))

    def root(self) -> Block:
        return TrendBlock(self)

    def fit(self, boundary: Boundary, y: Floats, lam: float) -> Floats:
        rows, signs = sorted_boundary(boundary)
        basis = SplineBasis(self.divisors, rows)
        moments = basis.moments(y) - lam * basis.pull(signs)
        return np.asarray(basis.evaluate(basis.coefficients(moments[None]))[0])
