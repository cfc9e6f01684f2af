"""Regression in which each coefficient is a piecewise constant series.

The n J coefficients never appear in a matrix: a boundary gives a design with one column
for each segment of each coefficient, and the duals are running sums of the gradient.
"""

from collections.abc import Sequence

import numpy as np

from ...._core.algebra.boundary import sorted_boundary
from ...._core.algebra.least_squares import LeastSquares
from ...._core.algebra.segments import Segments
from ...._tolerances import VARYING_PRECISION
from ...._types import Boundary, Floats
from .base import Block, Duals, Load
from .whole import WholeBlock, WholePenalty


class VaryingBlock(WholeBlock):
    """Varying coefficients with changes at the boundary rows."""

    def __init__(self, penalty: "VaryingPenalty") -> None:
        super().__init__(penalty.precision)
        self._penalty = penalty
        self.nullity = len(penalty.predictors)

    def solve(self, loads: Sequence[Load]) -> Duals:
        penalty, segments = self._penalty, Segments(self._penalty.predictors, self.rows)
        vectors = np.array([*(load.values for load in loads), np.zeros(penalty.n)])
        moments = vectors @ segments.design
        moments[-1] = self.signs @ segments.differences
        levels, spreads = np.split(
            segments.solve(np.vstack([moments, segments.differences]), penalty.ridge),
            [len(vectors)],
        )
        slopes = (levels @ segments.design.T - vectors)[:, None] * penalty.predictors
        slopes += 2 * penalty.ridge * levels[:, segments.labels]
        duals = slopes[:, :, :-1].cumsum(axis=2).reshape(len(vectors), -1)
        scales = (spreads * segments.differences).sum(axis=1)
        return self._duals(duals, levels @ segments.differences.T / scales)

    def _update(self, row: int, sign: int) -> None:
        self.nullity += 1 if sign else -1

    def _score(self, row: int, load: Load) -> float:
        segments = Segments(self._penalty.predictors, self.rows)
        weights = segments.differences[self.rows.searchsorted(row)]
        return LeastSquares(segments.design).score(weights, load.values)


class VaryingPenalty(WholePenalty):
    """Row ``j (n - 1) + i`` of D is the change in coefficient j from point i to the next."""

    full_row_rank = True
    precision = VARYING_PRECISION

    def __init__(self, design: Floats, ridge: float) -> None:
        self.predictors, self.ridge = np.ascontiguousarray(design.T), ridge
        self.n = len(design)
        self.rows = design.shape[1] * (self.n - 1)

    def root(self) -> Block:
        return VaryingBlock(self)

    def fit(self, boundary: Boundary, y: Floats, lam: float) -> Floats:
        rows, signs = sorted_boundary(boundary)
        segments = Segments(self.predictors, rows)
        levels = segments.solve(
            y @ segments.design - lam * signs @ segments.differences, self.ridge
        )
        return levels[segments.labels.ravel()]

    def null_fit(self, y: Floats) -> Floats:
        return LeastSquares(self.predictors.T).fitted(y)
