"""Trend filtering with a sparsity row for each point."""

from functools import partial

import numpy as np
from scipy import linalg, sparse

from ...._core.algebra.spaces import Spaces, clear_rank
from ...._core.algebra.splines import SplineBasis, difference_matrix, spacings
from ...._tolerances import DEFICIENT_PRECISION
from ...._types import Floats, Ints
from .null_space import NullSpacePenalty


class SparseTrendPenalty(NullSpacePenalty):
    """D is a difference matrix, above `sparsity` times the identity."""

    full_row_rank = False
    precision = DEFICIENT_PRECISION

    def __init__(self, x: Floats, order: int, sparsity: float) -> None:
        differences = difference_matrix(x, order)
        self.n, self.structural = len(x), differences.shape[0]
        self.rows = self.structural + self.n
        self.divisors, self.sparsity = spacings(x, order), sparsity
        self.stencils = np.array([differences.diagonal(k) for k in range(order + 2)])
        ratio = np.abs(self.stencils).max(axis=0) / sparsity
        if not 1e-6 < ratio.min() <= ratio.max() < 1e6:
            raise ValueError(
                f"sparsity={sparsity:g} is out of all proportion to the trend's penalty, whose "
                f"weights are about {np.median(ratio) * sparsity:.3g}. Change it, or rescale x."
            )
        self.matrix = sparse.vstack(
            [differences, sparsity * sparse.eye_array(self.n)], format="csr"
        )
        self.space = Spaces(partial(_PinnedSplines, self))


class _PinnedSplines:
    """Splines with the boundary's knots that are zero wherever a sparsity row is inside."""

    def __init__(self, penalty: SparseTrendPenalty, rows: Ints) -> None:
        self._penalty = penalty
        self._knots = rows[rows < penalty.structural]
        self._pinned = np.ones(penalty.n, dtype=bool)
        self._pinned[rows[len(self._knots) :] - penalty.structural] = False
        splines = SplineBasis(penalty.divisors, self._knots)
        functions = splines.evaluate(np.eye(splines.size)).T
        _, sizes, directions = np.linalg.svd(np.linalg.qr(functions[self._pinned], mode="r"))
        allowed = directions[clear_rank(sizes, 1e-11, 1e-6) :].T
        self.basis: Floats = np.zeros((penalty.n, allowed.shape[1]))
        self.basis[~self._pinned] = np.linalg.qr(functions[~self._pinned] @ allowed)[0]

    def duals(self, residuals: Floats) -> Floats:
        # Solve the banded system in the duals u and potentials x together, interleaved:
        #   damping * u - D x = 0,   D'u + (sparsity**2 / damping) * x[pinned] = residual.
        # Eliminating u would square the condition number.
        penalty = self._penalty
        n, m, width = penalty.n, penalty.structural, 2 * len(penalty.stencils) - 1
        scale = float(np.median(np.abs(penalty.stencils[0])))
        damping = 1e-3 * scale
        stencils = penalty.stencils.copy()
        stencils[:, self._knots] = 0.0
        bands = np.zeros((2 * width + 1, 2 * n))
        bands[width, 0::2] = damping
        bands[width, 1::2] = self._pinned * penalty.sparsity**2 / damping
        if self.basis.size:
            # Tie down one point for each free direction, which makes the system regular.
            anchors = linalg.qr(self.basis.T, mode="r", pivoting=True)[1][: self.basis.shape[1]]
            bands[width, 2 * anchors + 1] += scale
        for k, stencil in enumerate(stencils):
            bands[width + 2 * k + 1, 0 : 2 * m : 2] = stencil
            bands[width - 2 * k - 1, 2 * k + 1 : 2 * (m + k) + 1 : 2] = -stencil
        right = np.zeros((2 * n, len(residuals)))
        right[1::2] = residuals.T
        solution = linalg.solve_banded((width, width), bands, right, check_finite=False).T
        held = solution[:, 1::2] * self._pinned * (penalty.sparsity / damping)
        return np.hstack([solution[:, 0 : 2 * m : 2], held])
