"""Which unknowns of a sparse symmetric matrix to eliminate together (relaxed supernodes)."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..._cancel import checkpoint
from ..._types import Ints

_TALL = 50  # fronts in a chain, after which it is cut


class Fronts(NamedTuple):
    """Sets of unknowns, each eliminated at once.

    Attributes
    ----------
    of_unknown : ndarray
        Each unknown's front.
    borders : sparse array
        A row for each front, which marks the later unknowns whose equations it alters.
    heights : ndarray
        A front needs only those that are lower to have been eliminated.
    """

    of_unknown: Ints
    borders: sparse.csr_array
    heights: Ints


def factorised(matrix: Any, ordering: str = "MMD_AT_PLUS_A") -> Any:
    """Return SuperLU's factors of a symmetric matrix that needs no pivoting."""
    checkpoint()
    # A map's supernodes are small, so SuperLU is quicker with one column at a time.
    return splu(
        sparse.csc_matrix(matrix),
        ordering,
        diag_pivot_thresh=0.0,
        relax=1,
        panel_size=1,
        options={"SymmetricMode": True},
    )


def fronts_of(matrix: Any) -> Fronts:
    """Return those of a matrix's pattern, in an order of minimum degree."""
    # A nearly singular M-matrix shows all the fill: no entry cancels, and none underflows.
    pattern = sparse.csc_array(matrix != 0, dtype=float)
    pattern = sparse.diags_array(pattern.sum(axis=0) * (1 + 1e-10) + 1e-10) - pattern
    fronts = _fronts(factors := factorised(pattern), factors.perm_c)
    # A long, thin graph is eliminated from its ends, one front after another. With some borders
    # put off to the last, the stretches between them go side by side (one-way dissection).
    is_put_off = np.zeros(pattern.shape[0], bool)
    is_put_off[fronts.borders[np.flatnonzero(fronts.heights % _TALL == _TALL - 1)].indices] = True
    if not is_put_off.any():
        return fronts
    order = np.lexsort((factors.perm_c, is_put_off))
    factors = factorised(pattern[order][:, order], "NATURAL")
    return _fronts(factors, factors.perm_c[order.argsort()])


def _fronts(factors: Any, columns: Ints) -> Fronts:
    """Return those of SuperLU's factors, in which the unknowns have these columns."""
    below = sparse.csr_array(sparse.tril(factors.L, -1, "csc").T)
    counts = np.diff(below.indptr)
    parents = np.full(len(counts), -1)
    parents[counts > 0] = np.minimum.reduceat(below.indices, below.indptr[:-1][counts > 0])
    hosts, heights = _amalgamated(parents.tolist(), counts.tolist())
    tops, of_column = np.unique(hosts, return_inverse=True)
    return Fronts(of_column[columns], below[tops][:, columns], heights[tops])


def _amalgamated(parents: list[int], counts: list[int]) -> tuple[Ints, Ints]:
    """Join each column of the elimination tree to its parent, if one front is quicker than two.

    `counts` are the entries below each diagonal. Return the last column of each one's front, and
    at those columns the front's height.
    """
    hosts, sizes, heights = np.arange(len(parents)), [1] * len(parents), [0] * len(parents)
    for column, parent in enumerate(parents):
        if parent < 0:
            continue
        apart = front_cost(sizes[column], counts[column]) + front_cost(
            sizes[parent], counts[parent]
        )
        joins = front_cost(sizes[column] + sizes[parent], counts[parent]) < apart
        if joins:
            hosts[column] = parent
            sizes[parent] += sizes[column]
        heights[parent] = max(heights[parent], heights[column] + (not joins))
    while not np.array_equal(hosts, further := hosts[hosts]):
        hosts = further
    return hosts, np.array(heights)


def front_cost(size: int, border: int) -> float:
    """Return roughly the nanoseconds that a front takes: to move, to multiply and to invert."""
    whole = size + border
    return 2 * whole**2 + 0.1 * size * (whole**2 - size * border) + 50 * size**2 + 300
