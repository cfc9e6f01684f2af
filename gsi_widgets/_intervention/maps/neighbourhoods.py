"""The connected neighbourhoods that a scan tries. They depend on the graph alone."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..._cancel import checkpoint
from ..._core.algebra.network import Network
from ..._types import Floats, Ints

# A neighbourhood has one of these numbers of cells. Larger ones are made of larger cells.
_SIZES = (2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 17, 20, 24)
_FEWEST_MERGED = 5  # cells, since the finer layer draws a smaller neighbourhood better
_STEPS = 4  # of the walk that ranks a cell's surroundings
_STAY = 4.0  # the weight of standing still in that walk, against 1 for each step
_BLOCK = 4_096  # cells whose walks are held in memory at once


class Layer(NamedTuple):
    """The nodes merged into cells, each with its surroundings.

    Attributes
    ----------
    cells : ndarray
        Each node's cell.
    around : ndarray
        A column for each cell, which lists the cells around it from the nearest, itself first.
        Where they run out it has the number of cells.
    sizes : tuple of int
        How many of those make a neighbourhood.
    """

    cells: Ints
    around: Ints
    sizes: tuple[int, ...]

    def sums(self, values: NDArray[np.floating]) -> Iterator[NDArray[np.floating]]:
        """Yield, for each size, every neighbourhood's sum of some rows. The array is reused."""
        n, count = len(self.cells), self.around.shape[1]
        merge = sparse.csc_array(
            (np.ones(n, values.dtype), self.cells, np.arange(n + 1)), shape=(count + 1, n)
        )
        of_cells = merge @ values
        total = np.zeros_like(of_cells[:count])
        for size, nearest in enumerate(self.around, start=1):
            total += of_cells.take(nearest, axis=0)
            if size in self.sizes:
                yield total


class Neighbourhoods:
    """All those of a graph, numbered in the order in which `sums` yields them.

    They come from ever coarser layers, which together cost little more than the first.
    """

    def __init__(self, links: sparse.csr_array) -> None:
        cells, self._layers = np.arange(links.shape[0]), list[Layer]()
        while links.nnz:
            around = _surroundings(links)
            fewest = _FEWEST_MERGED if self._layers else 0
            if sizes := tuple(size for size in _SIZES if fewest <= size <= len(around)):
                self._layers.append(Layer(cells, around[: sizes[-1]], sizes))
            merged, links = _coarsened(links)
            cells = merged[cells]
        self.sizes = self.totals(np.ones(len(cells), np.float32))

    def sums(self, values: NDArray[np.floating]) -> Iterator[NDArray[np.floating]]:
        """Yield every neighbourhood's sum of some rows, a block at a time. The array is reused."""
        for layer in self._layers:
            yield from layer.sums(values)

    def totals(self, values: NDArray[np.floating]) -> Floats:
        """Return every neighbourhood's sum of a value for each node."""
        return np.concatenate([values[:0], *(own.copy() for own in self.sums(values))])

    def nodes(self, number: int) -> Ints:
        """Return those of one neighbourhood."""
        for cells, around, sizes in self._layers:
            row, centre = divmod(number, around.shape[1])
            if row < len(sizes):
                return np.flatnonzero(np.isin(cells, around[: sizes[row], centre]))
            number -= len(sizes) * around.shape[1]
        raise IndexError(number)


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
    around = np.full((_SIZES[-1], count), count, np.int32)
    for start in range(0, count, _BLOCK):
        checkpoint()
        walk = step[start : start + _BLOCK]
        for _ in range(_STEPS - 1):
            walk = _strongest(walk @ step)
        lengths = np.diff(walk.indptr)
        around[_ranks(walk), start + np.arange(len(lengths)).repeat(lengths)] = walk.indices
    return np.asarray(around[(around < count).any(axis=1)])


def _strongest(matrix: sparse.csr_array) -> sparse.csr_array:
    """Sort each row from its largest entry, and keep as many as a neighbourhood can hold."""
    lengths = np.diff(matrix.indptr)
    rows = np.arange(len(lengths)).repeat(lengths)
    order = np.argsort(rows - matrix.data / (2 * matrix.data.max()), kind="stable")
    kept = order[_ranks(matrix) < _SIZES[-1]]
    starts = np.append(0, np.minimum(lengths, _SIZES[-1]).cumsum())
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
