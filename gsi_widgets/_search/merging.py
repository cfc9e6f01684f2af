"""Merge neighbouring clusters, the most alike first, while that lowers the criterion."""

import heapq
from dataclasses import dataclass

import numpy as np

from .._cancel import checkpoint
from .._core.algebra.network import Network
from .._types import Bools, Floats, Ints

_GRAIN = 1e10  # Costs are rounded, so that rounding error does not decide between equal ones.

# Each pair of neighbouring clusters, and the price of the border between them.
Borders = tuple[Ints, Ints, Floats]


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
        counts = np.bincount(labels)
        loads = self.weights, self.weights * self.y
        sums = np.array([np.bincount(labels, own) for own in loads], dtype=float)
        borders = self._borders(labels, len(counts))
        queue = self._first_offers(borders, sums, counts < min_size)
        sizes, (weight, total) = counts.tolist(), sums.tolist()
        hosts, versions = list(range(len(sizes))), [0] * len(sizes)
        shared: list[dict[int, float]] = [{} for _ in sizes]
        for a, b, length in zip(*(own.tolist() for own in borders), strict=True):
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
        return np.asarray(np.unique(roots, return_inverse=True)[1][labels])

    def _borders(self, labels: Ints, count: int) -> Borders:
        edges = self.edges
        cut = edges.between(labels)
        low, high = np.sort([labels[edges.tails[cut]], labels[edges.heads[cut]]], axis=0)
        pairs, which = np.unique(low * count + high, return_inverse=True)
        lengths = np.bincount(which, edges.weights[cut]).astype(float)
        return pairs // count, pairs % count, self.border * lengths

    def _first_offers(
        self, borders: Borders, sums: Floats, is_small: Bools
    ) -> list[tuple[float, int, int, int]]:
        """Return the heap of merges that are on offer at the start, all priced at once."""
        (a, b, lengths), (weight, total) = borders, sums
        steps = total[a] / weight[a] - total[b] / weight[b]
        costs = steps * steps / (1 / weight[a] + 1 / weight[b]) / (self.price + lengths)
        kept = (costs < 1) | is_small[a] | is_small[b]
        columns = (costs * _GRAIN + 0.5) // 1, a, b, 0 * a
        heapq.heapify(queue := list(zip(*(own[kept].tolist() for own in columns), strict=True)))
        return queue
