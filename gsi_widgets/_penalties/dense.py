"""Any penalty matrix, of any rank, from one singular value decomposition."""

import sys

import numpy as np

from .._types import Floats, Ints
from .null_space import NullSpacePenalty, Space, clear_rank

_WORST_CONDITION = 1e8


class DensePenalty(NullSpacePenalty):
    """D as a dense array. Each boundary is solved afresh, so errors never build up.

    Attributes
    ----------
    inverse : ndarray
        The transposed pseudo-inverse of D.
    relations : ndarray
        Orthonormal columns spanning the combinations of D's rows that are zero.
    ignored : ndarray
        Orthonormal columns spanning the null space of D.
    """

    def __init__(self, matrix: Floats) -> None:
        self.matrix = matrix
        self.rows, self.n = matrix.shape
        self.structural = self.rows
        left, sizes, right = np.linalg.svd(matrix)
        rank = int(np.count_nonzero(sizes > sizes[0] * max(matrix.shape) * sys.float_info.epsilon))
        condition = sizes[0] / sizes[rank - 1]
        if condition > _WORST_CONDITION:
            raise ValueError(
                f"The problem's condition number is {condition:.1e}, and its path is accurate only "
                f"to {_WORST_CONDITION:.0e}. Scale the rows of D and the columns of X alike, "
                "raise the ridge, or for a trend use trend_filter."
            )
        self.full_row_rank = rank == self.rows
        self.precision = max(1e-13 if self.full_row_rank else 1e-10, 2e-15 * float(condition))
        self.inverse = (left[:, :rank] / sizes[:rank]) @ right[:rank]
        self.relations, self.ignored = left[:, rank:].copy(), right[rank:].T.copy()

    def null_design(self) -> Floats:
        """Return the effective design of the model with no change."""
        return self.ignored

    def _space(self, rows: Ints) -> Space:
        return _DenseSpace(self, rows)


class _DenseSpace:
    """A fit may jump on the boundary rows in any way that respects the relations."""

    def __init__(self, penalty: DensePenalty, rows: Ints) -> None:
        self._penalty, self._rows = penalty, rows
        relations = penalty.relations[rows]
        left, sizes, right = np.linalg.svd(relations, full_matrices=len(rows) > relations.shape[1])
        rank = clear_rank(sizes, penalty.precision, 1000 * penalty.precision)
        self._undo = (left[:, :rank] / sizes[:rank]) @ right[:rank]
        gained = np.linalg.qr(penalty.inverse[rows].T @ left[:, rank:])[0]
        self.basis: Floats = np.hstack([penalty.ignored, gained])

    def duals(self, residuals: Floats) -> Floats:
        # Start from the least-norm dual over all rows, and add the smallest combination of
        # relations that clears the boundary rows.
        duals: Floats = residuals @ self._penalty.inverse.T
        duals -= duals[:, self._rows] @ self._undo @ self._penalty.relations.T
        return duals
