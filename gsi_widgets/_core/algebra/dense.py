"""Any penalty matrix, of any rank, from one singular value decomposition."""

import sys
from functools import partial

import numpy as np
from scipy import linalg

from ..._tolerances import CHAIN_PRECISION, DEFICIENT_PRECISION
from ..._types import Floats, Ints
from .least_squares import LeastSquares
from .spaces import Spaces, clear_rank

_WORST_CONDITION = 1e8


class DenseOperator:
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
        left, sizes, right = np.linalg.svd(matrix)
        rank = int(np.count_nonzero(sizes > sizes[0] * max(matrix.shape) * sys.float_info.epsilon))
        condition = sizes[0] / sizes[rank - 1]
        if condition > _WORST_CONDITION:
            raise ValueError(
                f"The problem's condition number is {condition:.1e}, and its path is accurate only "
                f"to {_WORST_CONDITION:.0e}. Scale the rows of D and the columns of X alike, "
                "raise the ridge, or for a trend use trend_filter."
            )
        self.full_row_rank = rank == len(matrix)
        least = CHAIN_PRECISION if self.full_row_rank else DEFICIENT_PRECISION
        self.precision = max(least, 2e-15 * float(condition))
        self.inverse = (left[:, :rank] / sizes[:rank]) @ right[:rank]
        self.relations, self.ignored = left[:, rank:].copy(), right[rank:].T.copy()
        self.space = Spaces(partial(_DenseSpace, self))

    def null_design(self) -> Floats:
        """Return the effective design of the model with no change."""
        return self.ignored

    def refit(self, rows: Ints, y: Floats) -> Floats:
        """Return the least squares fitted values, with jumps allowed at `rows`."""
        basis = self.space(rows).basis
        return np.asarray(basis @ (y @ basis))

    def frees(self, rows: Ints, row: int) -> bool:
        """Say whether a fit with jumps at `rows` can jump at one of them."""
        free = self.matrix[row] @ self.space(rows).basis
        return bool(np.linalg.norm(free) > self.precision * np.linalg.norm(self.matrix[row]))

    def contrast(self, rows: Ints, row: int) -> Floats:
        """Return v such that v'y is the least squares estimate of the jump at one of `rows`."""
        return self.refit(rows, self.matrix[row])


class RegressionOperator(DenseOperator):
    """With ``R'R = X'X + 2 ridge I``, the problem is that of ``D R^-1`` on ``R^-T X'y``."""

    def __init__(self, matrix: Floats, design: Floats, ridge: float) -> None:
        columns = design.shape[1]
        self.design, self.ridge, self._original = design, ridge, matrix
        # QR of the stacked matrix gives the Cholesky factor without squaring X.
        stacked = np.vstack([design, np.sqrt(2 * ridge) * np.eye(columns)])
        self._factor = np.asarray(np.linalg.qr(stacked, mode="r"))
        if np.any(np.abs(self._factor.diagonal()) <= 1e-8 * np.linalg.norm(stacked, axis=0)):
            raise ValueError(
                f"The {columns} columns of X are not independent, so the solution is not unique. "
                f"Give a {'larger' if ridge else 'small positive'} ridge, or drop columns."
            )
        super().__init__(linalg.solve_triangular(self._factor, matrix.T, trans="T").T)

    def null_design(self) -> Floats:
        return self.design @ self.restored(self.ignored)

    def refit(self, rows: Ints, y: Floats) -> Floats:
        return self._effective(rows)[0].fitted(y)

    def contrast(self, rows: Ints, row: int) -> Floats:
        regression, basis = self._effective(rows)
        return regression.contrast(self._original[row] @ basis)

    def score(self, rows: Ints, row: int, y: Floats) -> float:
        """Return the estimate of `contrast`, in standard errors."""
        regression, basis = self._effective(rows)
        return regression.score(self._original[row] @ basis, y)

    def reduced(self, y: Floats) -> Floats:
        """Return observations in the coordinates that need no design."""
        return np.asarray(linalg.solve_triangular(self._factor, y @ self.design, trans="T"))

    def restored(self, reduced: Floats) -> Floats:
        """Return the coefficients that reduced ones stand for."""
        return np.asarray(linalg.solve_triangular(self._factor, reduced))

    def _effective(self, rows: Ints) -> tuple[LeastSquares, Floats]:
        basis = self.restored(self.space(rows).basis)
        # In reduced coordinates no column of the design is longer than 1.
        return LeastSquares(self.design @ basis, floor=1e-10), basis


class _DenseSpace:
    """A fit may jump on the boundary rows in any way that respects the relations."""

    def __init__(self, operator: DenseOperator, rows: Ints) -> None:
        self._operator, self._rows = operator, rows
        relations = operator.relations[rows]
        left, sizes, right = np.linalg.svd(relations, full_matrices=len(rows) > relations.shape[1])
        rank = clear_rank(sizes, operator.precision, 1000 * operator.precision)
        self._undo = (left[:, :rank] / sizes[:rank]) @ right[:rank]
        gained = np.linalg.qr(operator.inverse[rows].T @ left[:, rank:])[0]
        self.basis: Floats = np.hstack([operator.ignored, gained])

    def duals(self, residuals: Floats) -> Floats:
        # Start from the least-norm dual over all rows, and add the smallest combination of
        # relations that clears the boundary rows.
        duals: Floats = residuals @ self._operator.inverse.T
        duals -= duals[:, self._rows] @ self._undo @ self._operator.relations.T
        return duals
