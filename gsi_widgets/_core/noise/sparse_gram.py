"""The normal equations of a model with very many changes, solved without forming their matrix.

Under wandering noise that matrix is dense, but the joint system for the coefficients and the
state is sparse (Henderson's mixed model equations). One banded solve takes out every state but
those where a column starts or stops (static condensation), which leaves a system as small as the
model. In order of time it has little fill.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse
from scipy.linalg import solveh_banded
from scipy.sparse.linalg import splu

from ..._types import Floats, Ints
from .wander import Wander

_RIDGE = 1e-13  # relative; it keeps a column that others span from breaking the factorisation
_NONE = -1  # in place of an unknown

# Some entries of the system, and the unknowns of their rows and of their columns.
_Entries = tuple[Floats, Ints, Ints]


def gram_solver(columns: sparse.csc_array, noise: Wander) -> Callable[[Floats], Floats]:
    """Return a function that divides columns of moments by the Gram matrix of local columns.

    Each of the `columns` covers one run of points.
    """
    pieces, count = _Pieces(columns), columns.shape[1]
    weighted = noise.weights * pieces.values
    squares = np.add.reduceat(noise.weights[columns.indices] * columns.data**2, columns.indptr[:-1])
    blocks = [
        (_RIDGE * squares + 1e-300, np.arange(count), np.arange(count)),
        *pieces.products(weighted, pieces.values, pieces.owners),
    ]
    times = pieces.stops - 0.5  # Each coefficient comes just after the last point that it covers.
    if noise.value:
        borders = _Borders(pieces, noise.posterior_bands(), count)
        blocks += borders.entries(weighted)
        times = np.concatenate([times, borders.points])
    size, ranks = len(times), np.empty(len(times), np.int32)
    ranks[times.argsort(kind="stable")] = np.arange(size)
    values, rows, others = (np.concatenate(own, axis=None) for own in zip(*blocks, strict=True))
    is_real = (rows != _NONE) & (others != _NONE)
    places = ranks[rows[is_real]], ranks[others[is_real]]
    system = sparse.csc_array((values[is_real], places), (size, size))
    factor = splu(system, "NATURAL", diag_pivot_thresh=0.0, relax=1, panel_size=1)

    def solve(moments: Floats) -> Floats:
        right = np.zeros((size, moments.shape[1]), order="F")
        right[ranks[:count]] = moments
        return np.asarray(factor.solve(right)[ranks[:count]])

    return solve


class _Pieces:
    """The series, cut wherever a column starts or stops. Few columns cover any one piece.

    So they are packed into a few rows of `values`. `owners` has the same rows, and says which
    column each one holds in each piece.
    """

    def __init__(self, columns: sparse.csc_array) -> None:
        n, count = columns.shape
        starts = columns.indices[columns.indptr[:-1]]
        self.stops = starts + np.diff(columns.indptr)
        edges = np.unique(np.concatenate([[0, n], starts, self.stops]))
        self.starts, first = edges[:-1], edges.searchsorted(starts)
        spans = edges.searchsorted(self.stops) - first
        # One item for each piece of each column, in the order of the columns' entries.
        pieces = np.arange(spans.sum()) + (first + spans - spans.cumsum()).repeat(spans)
        order, rows = pieces.argsort(kind="stable"), np.empty_like(pieces)
        rows[order] = np.arange(len(order)) - pieces[order].searchsorted(pieces[order])
        self.owners = np.full((rows.max() + 1, len(self.starts)), _NONE)
        self.owners[rows, pieces] = np.arange(count).repeat(spans)
        self.values = np.zeros((len(self.owners), n))
        places = (rows * n).repeat(np.diff(edges)[pieces]) + columns.indices
        self.values.ravel()[places] = columns.data

    def products(self, left: Floats, right: Floats, owners: Ints) -> Iterator[_Entries]:
        """Yield the products of packed rows within each piece, which must be symmetric."""
        for row, own in enumerate(owners):
            sums = np.add.reduceat(left[row] * right[row:], self.starts, axis=1)
            repeated = np.broadcast_to(own, sums.shape)
            yield sums, repeated, owners[row:]
            yield sums[1:], owners[row + 1 :], repeated[1:]


class _Borders:
    """The states that stay in the system: the first of each piece, which part it from the last.

    `bands` are those of the states' own equations. Their unknowns are numbered from `first`.
    """

    def __init__(self, pieces: _Pieces, bands: Floats, first: int) -> None:
        self._pieces, self._bands, self._first = pieces, bands, first
        self._order, n = len(bands) - 1, bands.shape[1]
        points = np.unique(pieces.starts + np.arange(self._order)[:, None])
        self.points = points[points < n]

    def entries(self, weighted: Floats) -> Iterator[_Entries]:
        """Yield what the states add to the system, given the packed columns times the weights."""
        pieces, points = self._pieces, self.points
        unknowns = self._first + np.arange(len(points))
        yield self._bands[0, points], unknowns, unknowns
        for step in range(1, self._order + 1):
            lags = points[step:] - points[:-step]
            near = np.flatnonzero(lags <= self._order)
            between = self._bands[lags[near], points[near]]
            yield from _both_ways(between, unknowns[near], unknowns[near + step])
        owners = pieces.owners[:, pieces.starts.searchsorted(points, "right") - 1]
        yield from _both_ways(weighted[:, points], owners, np.broadcast_to(unknowns, owners.shape))

        couplings, neighbours = self._couplings()
        couplings = np.vstack([weighted, couplings])
        couplings[:, points] = 0.0
        solved = solveh_banded(self._inner_bands(), couplings.T, lower=True, check_finite=False).T
        solved *= -1
        yield from pieces.products(couplings, solved, np.vstack([pieces.owners, neighbours]))

    def _couplings(self) -> tuple[Floats, Ints]:
        """Pack the columns of the borders' states as `_Pieces` does, with their owners."""
        bands, points, count = self._bands, self.points, 2 * self._order
        # A piece touches only so many in a row, which therefore fall in different rows.
        rows, packed = np.arange(len(points)) % count, np.zeros((count, n := bands.shape[1]))
        for lag in range(1, self._order + 1):
            inside = points + lag < n
            packed[rows[inside], points[inside] + lag] = bands[lag, points[inside]]
            inside = points >= lag
            packed[rows[inside], points[inside] - lag] = bands[lag, points[inside] - lag]
        first = points.searchsorted(self._pieces.starts)
        touched = first + (np.arange(count)[:, None] - first) % count
        return packed, np.where(touched < len(points), self._first + touched, _NONE)

    def _inner_bands(self) -> Floats:
        """Return the equations of the other states, with the borders' cut loose."""
        bands = self._bands.copy()
        bands[1:, self.points] = 0.0
        for lag in range(1, self._order + 1):
            bands[lag, self.points[self.points >= lag] - lag] = 0.0
        return bands


def _both_ways(values: Floats, rows: Ints, columns: Ints) -> list[_Entries]:
    return [(values, rows, columns), (values, columns, rows)]
