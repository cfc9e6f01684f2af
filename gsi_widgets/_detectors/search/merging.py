"""Merge neighbouring clusters, the most alike first, while that lowers the criterion."""

import heapq
from dataclasses import dataclass

import numpy as np

from ..._algebra.network import Network
from ..._cancel import checkpoint
from ..._types import Floats, Ints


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
        sizes = np.bincount(labels).tolist()
        weight = np.bincount(labels, self.weights).tolist()
        total = np.bincount(labels, self.weights * self.y).tolist()
        shared = self._shared(labels, len(sizes))
        hosts, versions = list(range(len(sizes))), [0] * len(sizes)
        queue: list[tuple[float, int, int, int]] = []

        def offer(a: int, b: int) -> None:
            step = total[a] / weight[a] - total[b] / weight[b]
            # The error that a merge adds, as a share of the price that it saves.
            cost = step * step / (1 / weight[a] + 1 / weight[b]) / (self.price + shared[a][b])
            if cost < 1 or min(sizes[a], sizes[b]) < min_size:
                heapq.heappush(queue, (round(cost, 10), a, b, versions[a] + versions[b]))

        for a, beside in enumerate(shared):
            for b in beside:
                if a < b:
                    offer(a, b)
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
            sizes[a], weight[a], total[a] = (each[a] + each[b] for each in (sizes, weight, total))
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

    def _shared(self, labels: Ints, count: int) -> list[dict[int, float]]:
        """Return for each cluster the price of its border with each neighbour."""
        edges, shared = self.edges, [dict[int, float]() for _ in range(count)]
        cut = edges.between(labels)
        low, high = np.sort([labels[edges.tails[cut]], labels[edges.heads[cut]]], axis=0)
        pairs, which = np.unique(low * count + high, return_inverse=True)
        prices = self.border * np.bincount(which, edges.weights[cut])
        for pair, price in zip(pairs.tolist(), prices.tolist(), strict=True):
            a, b = divmod(pair, count)
            shared[a][b] = shared[b][a] = price
        return shared
