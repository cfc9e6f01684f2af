"""Merge neighbouring clusters, the most alike first, while that lowers the criterion."""

import heapq
from dataclasses import dataclass

import numpy as np

from .._cancel import checkpoint
from .._core.algebra.network import Network
from .._types import Bools, Floats, Ints

_GRAIN = 1e10  # Costs are rounded, so that rounding error does not decide between equal ones.
_MOST_ROUNDS = 150  # of merges side by side. The few that are left are made one at a time.
# Borders crossed, within which a merge must be the cheapest. With fewer, the order strays enough
# from the greedy one to carve borders into a blur.
_REACH = 3


@dataclass(frozen=True, eq=False)
class Merging:
    """Data in units of sigma, with the price of a cluster and that of an edge between two."""

    edges: Network
    y: Floats
    weights: Floats
    price: float
    border: float

    def merged(self, labels: Ints, min_size: int) -> Ints:
        """Return new labels. A cluster under `min_size` is merged at any cost."""
        loads = self.weights, self.weights * self.y
        sums = np.array([np.bincount(labels), *(np.bincount(labels, own) for own in loads)], float)
        borders, hosts = self.edges.contracted(labels), np.arange(sums.shape[1])
        for _ in range(_MOST_ROUNDS):
            checkpoint()
            if not len(chosen := _cheapest_nearby(borders, self._costs(borders, sums))):
                break
            joined = _joined(borders, chosen)
            sums = np.array([np.bincount(joined, own) for own in sums])
            borders, hosts = borders.contracted(joined), joined[hosts]
        return self._in_turn(borders, sums, min_size)[hosts][labels]

    def _in_turn(self, borders: Network, sums: Floats, min_size: int) -> Ints:
        """Merge one pair at a time, and return each cluster's new label.

        `sums` has rows for the clusters' sizes, weights and weighted totals.
        """
        if not (queue := self._first_offers(borders, sums, sums[0] < min_size)):
            return np.arange(borders.nodes)
        sizes, weight, total = sums.tolist()
        hosts, versions = list(range(len(sizes))), [0] * len(sizes)
        shared: list[dict[int, float]] = [{} for _ in sizes]
        columns = borders.tails, borders.heads, self.border * borders.weights
        for a, b, length in zip(*(own.tolist() for own in columns), strict=True):
            shared[a][b] = shared[b][a] = length

        def offer(a: int, b: int) -> None:
            step = total[a] / weight[a] - total[b] / weight[b]
            # The error that a merge adds, as a share of the price that it saves.
            cost = step * step / (1 / weight[a] + 1 / weight[b]) / (self.price + shared[a][b])
            if cost < 1 or sizes[a] < min_size or sizes[b] < min_size:
                heapq.heappush(queue, ((cost * _GRAIN + 0.5) // 1, a, b, versions[a] + versions[b]))

        while queue:
            _, a, b, version = heapq.heappop(queue)
            if hosts[a] != a or hosts[b] != b:
                continue
            if version != versions[a] + versions[b]:
                offer(a, b)
                continue
            checkpoint()
            if len(shared[a]) < len(shared[b]):
                a, b = b, a
            hosts[b], versions[a] = a, versions[a] + 1
            for each in (sizes, weight, total):
                each[a] += each[b]
            del shared[a][b], shared[b][a]
            for other, length in shared[b].items():
                del shared[other][b]
                shared[a][other] = shared[other][a] = shared[a].get(other, 0.0) + length
            # A large cluster barely moves, so its old offers are checked only when they come up.
            for other in shared[a] if len(shared[a]) < 4 * len(shared[b]) + 20 else shared[b]:
                offer(a, other)

        roots = np.array(hosts)
        while not np.array_equal(roots, further := roots[roots]):
            roots = further
        return np.asarray(np.unique(roots, return_inverse=True)[1])

    def _costs(self, borders: Network, sums: Floats) -> Floats:
        """Return the error that each merge adds, as a share of the price that it saves."""
        a, b, (_, weight, total) = borders.tails, borders.heads, sums
        steps = total[a] / weight[a] - total[b] / weight[b]
        prices = self.price + self.border * borders.weights
        return steps * steps / (1 / weight[a] + 1 / weight[b]) / prices

    def _first_offers(
        self, borders: Network, sums: Floats, is_small: Bools
    ) -> list[tuple[float, int, int, int]]:
        """Return the heap of merges that are on offer at the start, all priced at once."""
        a, b, costs = borders.tails, borders.heads, self._costs(borders, sums)
        kept = (costs < 1) | is_small[a] | is_small[b]
        columns = (costs * _GRAIN + 0.5) // 1, a, b, 0 * a
        heapq.heapify(queue := list(zip(*(own[kept].tolist() for own in columns), strict=True)))
        return queue


def _cheapest_nearby(borders: Network, costs: Floats) -> Ints:
    """Return the merges that pay, and are cheaper than any other nearby.

    Merging one pair at a time would nearly always make these too, since only a chain of merges
    from further off could alter their clusters first.
    """
    if not len(paying := np.flatnonzero(costs < 1)):
        return paying
    a, b = borders.tails, borders.heads
    # Of equal costs the first wins, so no cluster is in two merges.
    keys = (costs[paying] * _GRAIN + 0.5).astype(np.int64) * len(paying) + np.arange(len(paying))
    nearby = np.full(borders.nodes, np.iinfo(np.int64).max)
    for ends in (a, b):
        np.minimum.at(nearby, ends[paying], keys)
    for _ in range(_REACH):
        nearer = nearby.copy()
        np.minimum.at(nearby, a, nearer[b])
        np.minimum.at(nearby, b, nearer[a])
    return paying[(nearby[a[paying]] == keys) & (nearby[b[paying]] == keys)]


def _joined(borders: Network, chosen: Ints) -> Ints:
    """Return each cluster's new label, after merges across some borders that share no cluster."""
    stays = np.ones(borders.nodes, bool)
    stays[borders.heads[chosen]] = False
    labels = stays.cumsum() - 1
    labels[borders.heads[chosen]] = labels[borders.tails[chosen]]
    return labels
