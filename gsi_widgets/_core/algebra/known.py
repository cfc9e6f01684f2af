"""Recognise a sparse D that has a solver of its own: a graph's, or a difference operator."""

from typing import Any

import numpy as np
from scipy import sparse

from ..._tolerances import MOST_POINTS, MOST_WEIGHT_RATIO
from ..._types import Floats, Ints
from .network import Network
from .splines import SplineBasis, difference_matrix, spacings


class GraphOperator:
    """Each row is a weighted difference of two entries. A chain is one such graph."""

    def __init__(self, matrix: sparse.csr_array, edges: Network) -> None:
        self.matrix, self.edges = matrix, edges

    @property
    def is_chain(self) -> bool:
        """Whether the rows are the plain differences of a series, in order."""
        edges, first = self.edges, np.arange(self.edges.nodes - 1)
        in_order = np.array_equal(edges.tails, first) and np.array_equal(edges.heads, first + 1)
        return in_order and bool((edges.weights == 1).all())

    def null_design(self) -> Floats:
        """Return the effective design of the model with no change."""
        labels = self.edges.components(np.empty(0, np.intp))
        return np.asarray(labels[:, None] == np.arange(labels.max() + 1), dtype=float)

    def refit(self, rows: Ints, y: Floats) -> Floats:
        """Return the least squares fitted values, with jumps allowed at `rows`."""
        labels = self.edges.components(rows)
        return (np.bincount(labels, y) / np.bincount(labels))[labels]

    def frees(self, rows: Ints, row: int) -> bool:
        """Say whether a fit with jumps at `rows` can jump at one of them."""
        labels = self.edges.components(rows)
        return bool(labels[self.edges.tails[row]] != labels[self.edges.heads[row]])

    def contrast(self, rows: Ints, row: int) -> Floats:
        """Return v such that v'y is the least squares estimate of the jump at one of `rows`."""
        return self.refit(rows, self.matrix[[row]].toarray()[0])


class DifferenceOperator:
    """The differences of evenly spaced points, for a trend of some order. See `GraphOperator`."""

    def __init__(self, matrix: sparse.csr_array, order: int) -> None:
        self.matrix, self.order, self.x = matrix, order, np.arange(float(matrix.shape[1]))

    def null_design(self) -> Floats:
        return np.vander(self.x / self.x[-1] - 0.5, self.order + 1)

    def refit(self, rows: Ints, y: Floats) -> Floats:
        return SplineBasis(spacings(self.x, self.order), rows).fitted(y)

    def frees(self, rows: Ints, row: int) -> bool:
        return True

    def contrast(self, rows: Ints, row: int) -> Floats:
        return SplineBasis(spacings(self.x, self.order), rows).contrast(1.0 * (rows == row))


def recognised(given: Any, n: int) -> GraphOperator | DifferenceOperator | None:
    """Return the operator that a sparse D for n values is, or None."""
    if not sparse.issparse(given) or given.ndim != 2 or given.dtype.kind not in "iuf":
        return None
    matrix = sparse.csr_array(given, dtype=float, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    rows, entries = matrix.shape[0], matrix.data
    if matrix.shape[1] != n or not rows or not np.isfinite(entries).all():
        return None
    if (np.diff(matrix.indptr) == 2).all() and np.array_equal(entries[::2], -entries[1::2]):
        ends, weights = matrix.indices.astype(np.intp), entries[entries > 0]
        if weights.max() <= MOST_WEIGHT_RATIO * weights.min():
            return GraphOperator(matrix, Network(n, ends[entries < 0], ends[entries > 0], weights))
    order = n - rows - 1
    if (
        n <= MOST_POINTS.get(order, 0)
        and not (matrix != difference_matrix(np.arange(float(n)), order)).nnz
    ):
        return DifferenceOperator(matrix, order)
    return None
