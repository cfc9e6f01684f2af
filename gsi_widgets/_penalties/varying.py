"""Regression in which each coefficient is a piecewise constant series.

The n J coefficients never appear in a matrix: a boundary gives a design with one column
for each segment of each coefficient, and the duals are running sums of the gradient.
"""

from collections.abc import Sequence

import numpy as np

from .._types import Boundary, Floats, Ints
from .base import Block, Duals, Load
from .least_squares import LeastSquares
from .whole import WholeBlock, WholePenalty, sorted_boundary


class _Segments:
    """The segments of every coefficient, numbered in order of coefficient and then time."""

    def __init__(self, penalty: "VaryingPenalty", rows: Ints) -> None:
        columns, n = penalty.predictors.shape
        starts = np.zeros((columns, n), dtype=np.intp)
        starts[:, 0] = 1
        starts[rows // (n - 1), rows % (n - 1) + 1] = 1
        self.labels = starts.cumsum().reshape(columns, n) - 1
        self.design = np.zeros((n, columns + len(rows)))
        self.design[np.arange(n), self.labels] = penalty.predictors
        # A row for each boundary row: the next segment's level minus that of the one before.
        after = np.arange(len(rows)) + rows // (n - 1) + 1
        identity = np.eye(self.design.shape[1])
        self.differences = identity[after] - identity[after - 1]
        self._ridge = penalty.ridge

    def solve(self, right: Floats) -> Floats:
        """Return the ridge regression's levels, for each row of moments."""
        gram = self.design.T @ self.design
        gram += np.diag(2 * self._ridge * np.bincount(self.labels.ravel()))
        return np.asarray(np.linalg.solve(gram, right.T).T)


class VaryingBlock(WholeBlock):
    """Varying coefficients with changes at the boundary rows."""

    def __init__(self, penalty: "VaryingPenalty") -> None:
        super().__init__(penalty.precision)
        self._penalty = penalty
        self.nullity = len(penalty.predictors)

    def solve(self, loads: Sequence[Load]) -> Duals:
        penalty, segments = self._penalty, _Segments(self._penalty, self.rows)
        vectors = np.array([*(load.values for load in loads), np.zeros(penalty.n)])
        moments = vectors @ segments.design
        moments[-1] = self.signs @ segments.differences
        levels, spreads = np.split(
            segments.solve(np.vstack([moments, segments.differences])), [len(vectors)]
        )
        slopes = (levels @ segments.design.T - vectors)[:, None] * penalty.predictors
        slopes += 2 * penalty.ridge * levels[:, segments.labels]
        duals = slopes[:, :, :-1].cumsum(axis=2).reshape(len(vectors), -1)
        scales = (spreads * segments.differences).sum(axis=1)
        return self._duals(duals, levels @ segments.differences.T / scales)

    def _update(self, row: int, sign: int) -> None:
        self.nullity += 1 if sign else -1

    def _score(self, row: int, load: Load) -> float:
        segments = _Segments(self._penalty, self.rows)
        weights = segments.differences[self.rows.searchsorted(row)]
        return LeastSquares(segments.design).score(weights, load.values)


class VaryingPenalty(WholePenalty):
    """Row ``j (n - 1) + i`` of D is the change in coefficient j from point i to the next."""

    full_row_rank = True
    precision = 1e-11

    def __init__(self, design: Floats, ridge: float) -> None:
        self.predictors, self.ridge = np.ascontiguousarray(design.T), ridge
        self.n = len(design)
        self.rows = design.shape[1] * (self.n - 1)

    def root(self) -> Block:
        return VaryingBlock(self)

    def fit(self, boundary: Boundary, y: Floats, lam: float) -> Floats:
        rows, signs = sorted_boundary(boundary)
        segments = _Segments(self, rows)
        levels = segments.solve(y @ segments.design - lam * signs @ segments.differences)
        return levels[segments.labels.ravel()]

    def refit(self, boundary: Boundary, y: Floats) -> Floats:
        return LeastSquares(_Segments(self, sorted_boundary(boundary)[0]).design).fitted(y)

    def segment_contrast(self, boundary: Boundary, row: int) -> Floats:
        rows, _ = sorted_boundary(boundary)
        segments = _Segments(self, rows)
        return LeastSquares(segments.design).contrast(segments.differences[rows.searchsorted(row)])
