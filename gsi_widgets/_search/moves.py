"""Tidy the borders of clusters, by moving single nodes across them."""

import numpy as np

from .._core.algebra.network import Network
from .._core.noise.fit import means
from .._types import Bools, Floats, Ints

LEAST_GAIN = 1e-9  # squared sigmas
_MOST_SWEEPS = 12


class Moves:
    """The nodes of a graph, their weights, and the price of an edge between two clusters."""

    def __init__(self, edges: Network, weights: Floats, border: float) -> None:
        self._own = np.append(edges.tails, edges.heads)
        self._other = np.append(edges.heads, edges.tails)
        self._weights, self._pull = weights, border * np.tile(edges.weights, 2)

    def gains(
        self, y: Floats, labels: Ints, levels: Floats, among: Bools | None = None
    ) -> tuple[Ints, Ints, Floats]:
        """Return each node on a border, a cluster beside it, and the gain from moving there."""
        arcs = slice(None) if among is None else np.flatnonzero(among[self._own])
        own, beside, pull = self._own[arcs], labels[self._other[arcs]], self._pull[arcs]
        across = labels[own] != beside
        moves, which = np.unique(own[across] * len(levels) + beside[across], return_inverse=True)
        nodes, targets = np.divmod(moves, len(levels))
        values, weights = y[nodes], self._weights[nodes]
        held = np.bincount(own, pull * ~across, len(y))[nodes]
        staying = held - weights * (values - levels[labels[nodes]]) ** 2
        gains = np.bincount(which, pull[across], len(moves)) - staying
        gains -= weights * (values - levels[targets]) ** 2
        return nodes, targets, gains

    def tidied(self, y: Floats, labels: Ints) -> Ints:
        """Move nodes to the cluster beside them that fits best. If none moves, return `labels`."""
        levels, unsettled = means(labels, y, self._weights), None
        for _ in range(_MOST_SWEEPS):
            nodes, targets, gains = self.gains(y, labels, levels, unsettled)
            if not len(wanted := np.flatnonzero(gains > LEAST_GAIN)):
                break
            # Two neighbours could undo each other, so only the one that gains more may move.
            wanted = wanted[gains[wanted].round(9).argsort(kind="stable")]
            priority = np.zeros(len(y), dtype=np.intp)
            np.maximum.at(priority, nodes[wanted], np.arange(1, len(wanted) + 1))
            arcs = np.flatnonzero((unsettled := priority > 0)[self._own])
            own, other = self._own[arcs], self._other[arcs]
            priority[own[priority[own] < priority[other]]] = 0
            winners = wanted[priority[priority > 0] - 1]
            labels = labels.copy()
            labels[nodes[winners]] = targets[winners]
            # The levels stay, so a node that was content stays so until a neighbour moves.
            unsettled[other[priority[own] > 0]] = True
        return labels
