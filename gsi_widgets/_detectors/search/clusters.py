"""Clusters on a graph: cut it into too many pieces, merge them, and tidy the borders."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ..._algebra.network import Network
from ..._cancel import checkpoint
from ..._noise.fit import means
from ..._noise.model import Noise
from ..._structures.graph import GraphStructure
from ..._types import Bools, Floats, Ints
from ..base import Rerun
from ..direct import Finder
from ..holding import Holding
from ..line import Line
from .borders import Prices
from .merging import Merging

# Both are divided by the mean degree.
_SMOOTHING = 3.3  # the fused lasso's lambda, in sigmas
_BORDER = 5.5  # the price of an edge between clusters

_DUAL_STEPS, _MOST_SWEEPS, _MOST_ROUNDS = 150, 12, 4
_SIDE_BY_SIDE = 8_000  # edges, in all the reruns that are made at once


class Clusters(Finder):
    """Finds a local optimum. It works in a fixed order of nodes and edges, whatever was given."""

    def __init__(
        self, structure: GraphStructure, noise: Noise, penalty: float, min_size: int
    ) -> None:
        self._given, self._scale, self._min_size = structure.edges, noise.scale, min_size
        self._order, n = structure.node_order, structure.n
        self._rank = self._order.argsort()
        self._edges = edges = structure.edges.renumbered(self._rank)
        weights = noise.weights
        self._weights = np.ones(n) if weights is None else weights[self._order]
        degree = max(2 * edges.weights.sum() / n, 1e-300)
        # More edges cross a denser graph's borders.
        border = _BORDER / degree * min(1.0, math.sqrt(4 / degree))
        self.prices = Prices(penalty * 2 * math.log(n), penalty * border)
        typical = math.sqrt(float(np.median(self._weights)) * min(penalty, 1.0))
        self._bounds = _SMOOTHING * typical / degree * edges.weights

    def find(self, y: Floats) -> Ints:
        return self._given.between(self.labels(y))

    def labels(self, y: Floats) -> Ints:
        """Return each node's cluster."""
        return self._labels(y[None])[0]

    def along(
        self, line: Line, rows: Ints, limits: tuple[float, float]
    ) -> Rerun | Iterator[Holding]:
        def holds(offsets: Floats) -> Bools:
            found = self._labels(line.at(offsets))
            return np.array([np.array_equal(self._given.between(each), rows) for each in found])

        return Rerun(holds, max(1, min(64, _SIDE_BY_SIDE // (len(self._given.tails) + 1))))

    def _labels(self, data: Floats) -> Ints:
        """Return a row of labels for each row of data.

        The rows are solved as one graph of separate copies, which saves on small ones.
        """
        copies, n = data.shape
        data = data[:, self._order]
        y = ((data - np.median(data, axis=1, keepdims=True)) / self._scale).ravel()
        edges, weights = self._edges.copies(copies), np.tile(self._weights, copies)
        labels = edges.components(_fused_cuts(edges, y, weights, np.tile(self._bounds, copies)))
        merging = Merging(edges, y, weights, *self.prices)
        labels = merging.merged(labels, 1)
        for _ in range(_MOST_ROUNDS):
            moved = _tidied(edges, y, weights, self.prices.edge, labels)
            if moved is labels:
                break
            labels = merging.merged(edges.components(edges.between(moved)), 1)
        if self._min_size > 1:
            labels = merging.merged(labels, self._min_size)
        return labels.reshape(copies, n)[:, self._rank]


def _fused_cuts(edges: Network, y: Floats, weights: Floats, bounds: Floats) -> Ints:
    """Return the edges that a rough fused lasso cuts, by accelerated steps on its dual."""
    tails, heads = edges.tails, edges.heads
    difference = Network(edges.nodes, tails, heads, np.ones(len(tails))).incidence()
    crowding = np.bincount(np.concatenate([tails, heads]), minlength=edges.nodes) / weights
    forward = sparse.diags_array(1 / (crowding[tails] + crowding[heads])) @ difference
    back = sparse.csr_array(sparse.diags_array(1 / weights) @ difference.T)
    dual = ahead = np.zeros(len(tails))
    for step in range(_DUAL_STEPS):
        checkpoint()
        new = forward @ (y - back @ ahead)
        new += ahead
        np.maximum(np.minimum(new, bounds, out=new), -bounds, out=new)
        dual, ahead = new, new + step / (step + 3) * (new - dual)
    return np.flatnonzero(np.abs(dual) >= bounds)


def _tidied(edges: Network, y: Floats, weights: Floats, border: float, labels: Ints) -> Ints:
    """Move nodes to the cluster beside them that fits best. If none moves, return `labels`."""
    own, other = np.append(edges.tails, edges.heads), np.append(edges.heads, edges.tails)
    pull, levels = border * np.tile(edges.weights, 2), means(labels, y, weights)
    for _ in range(_MOST_SWEEPS):
        across = labels[own] != labels[other]
        staying = np.bincount(own, pull * ~across, len(y)) - weights * (y - levels[labels]) ** 2
        moves, which = np.unique(
            own[across] * len(levels) + labels[other[across]], return_inverse=True
        )
        nodes, targets = np.divmod(moves, len(levels))
        gains = np.bincount(which, pull[across], len(moves)) - staying[nodes]
        gains -= weights[nodes] * (y[nodes] - levels[targets]) ** 2
        if not len(wanted := np.flatnonzero(gains > 1e-9)):
            break
        # Two neighbours could undo each other, so only the one that gains more may move.
        wanted = wanted[gains[wanted].round(9).argsort(kind="stable")]
        priority = np.zeros(len(y), dtype=np.intp)
        np.maximum.at(priority, nodes[wanted], np.arange(1, len(wanted) + 1))
        priority[own[priority[own] < priority[other]]] = 0
        winners = wanted[priority[priority > 0] - 1]
        labels = labels.copy()
        labels[nodes[winners]] = targets[winners]
    return labels
