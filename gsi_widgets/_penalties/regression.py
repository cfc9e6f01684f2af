"""Any penalty matrix with any design, reduced to the case without one."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from .._types import Boundary, Floats, Ints
from .base import Load
from .dense import DensePenalty
from .least_squares import LeastSquares
from .whole import sorted_boundary


@dataclass(eq=False)
class _RegressionLoad(Load):
    observations: Floats


class RegressionPenalty(DensePenalty):
    """With ``R'R = X'X + 2 ridge I``, the path is that of ``D R^-1`` on ``R^-T X'y``."""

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
        self.n = len(design)

    def fit(self, boundary: Boundary, y: Floats, lam: float) -> Floats:
        return self._restored(super().fit(boundary, self._reduced(y), lam))

    def refit(self, boundary: Boundary, y: Floats) -> Floats:
        return self._effective(sorted_boundary(boundary)[0])[0].fitted(y)

    def segment_contrast(self, boundary: Boundary, row: int) -> Floats:
        regression, basis = self._effective(sorted_boundary(boundary)[0])
        return regression.contrast(self._original[row] @ basis)

    def score(self, rows: Ints, row: int, load: Load) -> float:
        assert isinstance(load, _RegressionLoad)
        regression, basis = self._effective(rows)
        return regression.score(self._original[row] @ basis, load.observations)

    def null_design(self) -> Floats:
        return self.design @ self._restored(self.ignored)

    def _load(self, vector: Floats) -> Load:
        return _RegressionLoad(self._reduced(vector), 0.0, vector)

    def _effective(self, rows: Ints) -> tuple[LeastSquares, Floats]:
        basis = self._restored(self.space(rows).basis)
        # In reduced coordinates no column of the design is longer than 1.
        return LeastSquares(self.design @ basis, floor=1e-10), basis

    def _reduced(self, y: Floats) -> Floats:
        return np.asarray(linalg.solve_triangular(self._factor, y @ self.design, trans="T"))

    def _restored(self, reduced: Floats) -> Floats:
        return np.asarray(linalg.solve_triangular(self._factor, reduced))
