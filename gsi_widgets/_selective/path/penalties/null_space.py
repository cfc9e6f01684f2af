"""Penalties of any rank, solved through an orthonormal basis of each space of fits."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...._core.algebra.boundary import sorted_boundary
from ...._core.algebra.spaces import Spaces
from ...._types import Boundary, Floats, Ints
from .base import Block, Duals, Load
from .whole import WholeBlock, WholePenalty


class NullSpacePenalty(WholePenalty):
    """A penalty given by `matrix`, dense or sparse, of which the first `structural` rows count."""

    matrix: Any
    structural: int
    space: Spaces

    def root(self) -> Block:
        return NullSpaceBlock(self)

    def fit(self, boundary: Boundary, y: Floats, lam: float) -> Floats:
        rows, signs = sorted_boundary(boundary)
        basis = self.space(rows).basis
        return np.asarray(basis @ ((y - lam * (signs @ self.matrix[rows])) @ basis))

    def score(self, rows: Ints, row: int, load: Load) -> float:
        """Return the standardised estimate of the jump at one of the boundary `rows`."""
        basis = self.space(rows).basis
        contrast = (self.matrix[[row]] @ basis)[0]
        return float(contrast @ (load.values @ basis) / np.linalg.norm(contrast))


class NullSpaceBlock(WholeBlock):
    """A `NullSpacePenalty` at one boundary."""

    def __init__(self, penalty: NullSpacePenalty) -> None:
        super().__init__(penalty.precision)
        self._penalty = penalty
        self._update(-1, 0)

    def solve(self, loads: Sequence[Load]) -> Duals:
        penalty = self._penalty
        space, boundary = penalty.space(self.rows), penalty.matrix[self.rows]
        vectors = np.array([*(load.values for load in loads), self.signs @ boundary])
        coordinates = vectors @ space.basis
        jumps = coordinates @ (boundary @ space.basis).T * self._scales
        return self._duals(space.duals(vectors - coordinates @ space.basis.T), jumps)

    def contradicts(self, row: int) -> bool:
        jumps = self._penalty.matrix[self.rows] @ self._penalty.space(self.rows).basis
        jumps *= (self.signs * np.sqrt(self._scales))[:, None]
        return bool((jumps @ jumps[self.rows.searchsorted(row)]).min() < -1 + 1e-12)

    def _can_change(self) -> Ints:
        return np.flatnonzero((self._scales > 0) & (self.rows < self._penalty.structural))

    def _update(self, row: int, sign: int) -> None:
        basis, boundary = self._penalty.space(self.rows).basis, self._penalty.matrix[self.rows]
        self.nullity = basis.shape[1]
        # A row whose projection is only rounding error cannot change, or leave.
        squares = ((boundary @ basis) ** 2).sum(axis=1)
        free = squares > self.precision**2 * (boundary * boundary).sum(axis=1)
        self._scales: Floats = free / np.where(free, squares, 1.0)

    def _score(self, row: int, load: Load) -> float:
        return self._penalty.score(self.rows, row, load)
