"""The connected neighbourhoods that a scan tries. They depend on the graph alone."""

import copy
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from ..._cancel import checkpoint
from ..._core.algebra.network import Network
from ..._types import Bools, Floats, Ints

# A neighbourhood has one of these numbers of cells. Larger ones are made of larger cells.
_SIZES = (2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 17, 20, 24)
_FEWEST_MERGED = 5  # cells, since the finer layer draws a smaller neighbourhood better
_STEPS = 4  # of the walk that ranks a cell's surroundings
_STAY = 4.0  # the weight of standing still in that walk, against 1 for each step
_BLOCK = 4_096  # cells whose walks are held in memory at once
_IN_CACHE = 65_536  # running sums


class Layer(NamedTuple):
    """The nodes merged into cells, each with its surroundings.

    Attributes
    ----------
    merge : sparse array
        It sums the nodes of each cell. Its last row is empty, and its `indices` are the cells.
    around : ndarray
        A column for each centre, which lists the cells around it from the nearest, itself first.
        Where they run out it has the number of cells.
    sizes : tuple of int
        How many of those make a neighbourhood.
    """

    merge: sparse.csc_array
    around: Ints
    sizes: tuple[int, ...]

    def sums(self, values: NDArray[np.floating]) -> Iterator[tuple[int, NDArray[np.floating]]]:
        """Yield blocks of the neighbourhoods' sums of some rows, each after its first number.

        The array is reused.
        """
        of_cells, count = self.merge @ values, self.around.shape[1]
        block = max(_IN_CACHE // values[0].size, 1)
        for start in range(0, count, block):
            around = self.around[:, start : start + block]
            total = np.zeros((around.shape[1], *values.shape[1:]), of_cells.dtype)
            for size, nearest in enumerate(around, start=1):
                total += of_cells.take(nearest, axis=0)
                if size in self.sizes:
                    yield self.sizes.index(size) * count + start, total

    @property
    def neighbourhoods(self) -> int:
        """Their number."""
        return len(self.sizes) * int(self.around.shape[1])


class Neighbourhoods:
    """All those of a graph, numbered by layer, then by size, and then by centre.

    They come from ever coarser layers, which together cost little more than the first.
    """

    def __init__(self, links: sparse.csr_array) -> None:
        n, self._layers = links.shape[0], list[Layer]()
        cells, ones, starts = np.arange(n), np.ones(n, np.float32), np.arange(n + 1)
        while links.nnz:
            around = _surroundings(links)
            fewest = _FEWEST_MERGED if self._layers else 0
            if sizes := tuple(size for size in _SIZES if fewest <= size <= len(around)):
                merge = sparse.csc_array((ones, cells, starts), shape=(links.shape[0] + 1, n))
                self._layers.append(Layer(merge, around[: sizes[-1]], sizes))
            merged, links = _coarsened(links)
            cells = merged[cells]
        self._kept: Ints | None = None
        self.sizes = self.totals(ones)

    def only(self, chosen: Bools) -> "Neighbourhoods":
        """Return some of them, numbered anew in the same order. They are quicker to sum."""
        assert self._kept is None
        some, kept, done = copy.copy(self), [chosen[:0]], 0
        some._layers, some.sizes = [], self.sizes[chosen]
        for layer in self._layers:
            own = chosen[done : (done := done + layer.neighbourhoods)].reshape(len(layer.sizes), -1)
            if (centres := own.any(axis=0)).any():
                some._layers.append(layer._replace(around=layer.around.compress(centres, axis=1)))
                kept.append(own[:, centres].ravel())
        some._kept = np.flatnonzero(np.concatenate(kept))
        return some

    def totals(self, values: NDArray[np.floating]) -> Floats:
        """Return every neighbourhood's sum of a value for each node."""
        totals = np.empty(sum(layer.neighbourhoods for layer in self._layers), values.dtype)
        for numbers, sums in self._sums(values):
            totals[numbers] = sums
        return np.asarray(totals if self._kept is None else totals[self._kept])

    def largest(self, columns: NDArray[np.floating], scales: NDArray[np.floating]) -> Floats:
        """Return each column's largest absolute sum, with a scale for each neighbourhood."""
        assert self._kept is None
        # NumPy is slow to reduce short rows, so whole blocks are compared until the end.
        highest = np.zeros_like(columns[: max(_IN_CACHE // columns.shape[1], 1)])
        for numbers, sums in self._sums(columns):
            scaled = np.abs(sums)
            scaled *= scales[numbers, None]
            np.maximum(highest[: len(sums)], scaled, out=highest[: len(sums)])
        return np.asarray(highest.max(axis=0), float)

    def nodes(self, number: int) -> Ints:
        """Return those of one neighbourhood."""
        number = number if self._kept is None else int(self._kept[number])
        for merge, around, sizes in self._layers:
            row, centre = divmod(number, around.shape[1])
            if row < len(sizes):
                is_inside = np.zeros(merge.shape[0], bool)
                is_inside[around[: sizes[row], centre]] = True
                return np.flatnonzero(is_inside.take(merge.indices))
            number -= len(sizes) * around.shape[1]
        raise IndexError(number)

    def _sums(self, values: NDArray[np.floating]) -> Iterator[tuple[slice, NDArray[np.floating]]]:
        done = 0
        for layer in self._layers:
            checkpoint()
            for first, sums in layer.sums(values):
                yield slice(done + first, done + first + len(sums)), sums
            done += layer.neighbourhoods


def canonical_order(edges: Network, by_name: Ints) -> Ints:
    """Order the nodes by a hash of their surroundings (colour refinement), and then by name.

    So the order in which they were given does not matter, and the result is as good as random.
    """
    links, colours = edges.links().astype(np.uint64), np.ones(edges.nodes, np.uint64)
    for _ in range(_STEPS):
        colours = (links @ colours + (colours >> np.uint64(7))) * np.uint64(0x9E3779B97F4A7C15)
        colours ^= colours >> np.uint64(29)
    shuffled = np.random.default_rng(0).permutation(by_name)
    return shuffled[colours[shuffled].argsort(kind="stable")]


def _surroundings(links: sparse.csr_array) -> Ints:
    """Rank the cells around each by the chance that a lazy random walk from it ends there."""
    count = links.shape[0]
    step = links + _STAY * sparse.eye_array(count, format="csr")
    # Dividing by the degrees keeps a walk from favouring the cells that have many neighbours.
    shares = sparse.diags_array(1 / np.asarray(step.sum(axis=1)))
    step = _strongest(sparse.csr_array(step @ shares))
    # Cells that lie together are numbered and walked together, to stay in the processor's cache.
    by_nearness = csgraph.reverse_cuthill_mckee(links, symmetric_mode=True)
    rank = by_nearness.argsort().astype(np.int32)
    renumbered = step.data, rank[step.indices], step.indptr.astype(np.int32)
    step = sparse.csr_array(renumbered, step.shape)[by_nearness]
    around = np.full((_SIZES[-1], count), count, np.int32)
    for start in range(0, count, _BLOCK):
        checkpoint()
        centres = np.sort(by_nearness[start : start + _BLOCK])
        walk = step[rank[centres]]
        for _ in range(_STEPS - 1):
            walk = _strongest(walk @ step)
        around[_ranks(walk), centres.repeat(np.diff(walk.indptr))] = by_nearness[walk.indices]
    return np.asarray(around[(around < count).any(axis=1)])


def _strongest(matrix: sparse.csr_array) -> sparse.csr_array:
    """Sort each row from its largest entry, and keep as many as a neighbourhood can hold."""
    lengths = np.diff(matrix.indptr)
    rows = np.arange(len(lengths)).repeat(lengths)
    order = np.argsort(rows - matrix.data / (2 * matrix.data.max()), kind="stable")
    kept = order[_ranks(matrix) < _SIZES[-1]]
    starts = np.append(0, np.minimum(lengths, _SIZES[-1]).cumsum()).astype(matrix.indptr.dtype)
    return sparse.csr_array((matrix.data[kept], matrix.indices[kept], starts), shape=matrix.shape)


def _ranks(matrix: sparse.csr_array) -> Ints:
    """Return each stored entry's position in its row."""
    return np.asarray(np.arange(matrix.nnz) - matrix.indptr[:-1].repeat(np.diff(matrix.indptr)))


def _coarsened(links: sparse.csr_array) -> tuple[Ints, sparse.csr_array]:
    """Merge the cells around a maximal independent set (Luby). Return the new cells and links."""
    count = links.shape[0]
    tails, heads = links.nonzero()
    hosts, is_free = np.arange(count), np.ones(count, bool)
    while (live := is_free[tails] & is_free[heads]).any():
        is_host = is_free.copy()
        is_host[tails[live & (heads < tails)]] = False
        joins = live & is_host[heads]
        hosts[tails[joins]] = heads[joins]
        is_free[tails[joins]] = is_free[is_host] = False
    kept, merged = np.unique(hosts, return_inverse=True)
    tails, heads = merged[tails], merged[heads]
    apart = tails != heads
    coarse = sparse.csr_array(
        (np.ones(apart.sum()), (tails[apart], heads[apart])), shape=(len(kept), len(kept))
    )
    coarse.data[:] = 1.0
    return merged, coarse
