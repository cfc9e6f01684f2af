"""Regressions on more and more columns, from one Cholesky factor of their Gram matrix."""

import numpy as np
from scipy.linalg import lapack

from ..._types import Floats, Ints


class NestedFits:
    """Takes some `columns` in order, and passes over any that the earlier ones span.

    The `moments` are the columns' products with the data. A column is spanned if what is left of
    its square is no more than its entry in `least`.

    Attributes
    ----------
    kept : ndarray
        The columns that were taken.
    whitener : ndarray
        Its rows combine those into orthonormal axes.
    coordinates : ndarray
        Those of the data on the axes. Each one's square is what its column gains.
    """

    def __init__(self, gram: Floats, moments: Floats, least: Floats, columns: Ints) -> None:
        self.kept = columns[gram[columns, columns] > least[columns]]
        self.whitener = np.empty((0, 0))
        while len(self.kept):
            factor, failed = lapack.dpotrf(gram[self.kept][:, self.kept], lower=1)
            is_spanned = factor.diagonal() ** 2 <= least[self.kept]
            if failed:
                is_spanned[failed - 1] = True
            if not is_spanned.any():
                self.whitener = lapack.dtrtri(factor, lower=1)[0]
                break
            self.kept = np.delete(self.kept, is_spanned.argmax())
        self.coordinates = self.whitener @ moments[self.kept]

    @property
    def explained(self) -> float:
        """The sum of squares that all the columns explain."""
        return float(self.coordinates @ self.coordinates)

    @property
    def coefficients(self) -> Floats:
        """Those of the columns that were kept."""
        return self.coordinates @ self.whitener
