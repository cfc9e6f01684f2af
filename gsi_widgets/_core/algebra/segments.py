"""The design of a regression whose coefficients are piecewise constant."""

import numpy as np
from scipy import sparse

from ..._types import Floats, Ints


class Segments:
    """The segments of every coefficient, numbered in order of coefficient and then time."""

    def __init__(self, predictors: Floats, rows: Ints) -> None:
        columns, n = predictors.shape
        starts = np.zeros((columns, n), dtype=np.intp)
        starts[:, 0] = 1
        starts[rows // (n - 1), rows % (n - 1) + 1] = 1
        self.labels = starts.cumsum().reshape(columns, n) - 1
        self.design = np.zeros((n, columns + len(rows)))
        self.design[np.arange(n), self.labels] = predictors
        # A row for each boundary row: the next segment's level minus that of the one before.
        after = np.arange(len(rows)) + rows // (n - 1) + 1
        identity = np.eye(self.design.shape[1])
        self.differences = identity[after] - identity[after - 1]

    def solve(self, right: Floats, ridge: float) -> Floats:
        """Return the ridge regression's levels, for each row of moments."""
        gram = self.design.T @ self.design
        gram += np.diag(2 * ridge * np.bincount(self.labels.ravel()))
        return np.asarray(np.linalg.solve(gram, right.T).T)


def segment_basis(
    predictors: Floats, rows: Ints
) -> tuple[sparse.csc_array, sparse.csr_array, Ints]:
    """Return the design as a sparse matrix, an identity, and the segment before each row."""
    count, n = predictors.shape
    starts = np.union1d(rows + rows // (n - 1) + 1, np.arange(count + 1) * n)
    size = len(starts) - 1
    design = sparse.csc_array(
        (predictors.ravel(), np.tile(np.arange(n), count), starts), shape=(n, size)
    )
    identity = sparse.csr_array((np.ones(size), np.arange(size), np.arange(size + 1)))
    return design, identity, np.arange(len(rows)) + rows // (n - 1)
