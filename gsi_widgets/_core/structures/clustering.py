"""The clusters of a graph model, and how they adjoin."""

import heapq
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._types import Ints, Model
from ..algebra.boundary import sorted_boundary
from ..algebra.network import Network


@dataclass(frozen=True, eq=False)
class Clustering:
    """A model's clusters, after any decluttering.

    Attributes
    ----------
    hosts : ndarray
        For each of the model's own clusters, the one that it is merged into, or itself.
    labels : ndarray
        Each node's host.
    borders : dict
        For each adjacent pair of hosts ``(a, b)`` with ``a < b``, the edges between them.
    signs : dict
        For each such pair, 1 if b is the higher and -1 if a is. The edges vote, because
        they can disagree after a merge or at a tied knot; a draw gives 0.
    """

    hosts: Ints
    labels: Ints
    borders: dict[tuple[int, int], list[int]]
    signs: dict[tuple[int, int], int]

    @cached_property
    def members(self) -> dict[int, Ints]:
        """The nodes of each host, in order."""
        sizes = np.bincount(self.labels)
        hosts = np.flatnonzero(sizes)
        groups = np.split(self.labels.argsort(kind="stable"), sizes[hosts].cumsum()[:-1])
        return dict(zip(hosts.tolist(), groups, strict=True))


def clustering(edges: Network, model: Model, radius: int) -> Clustering:
    """Find a model's clusters, merging those of at most `radius` nodes into a neighbour."""
    rows, signs = sorted_boundary(dict(model))
    own = edges.components(rows)
    hosts = _hosts(
        np.bincount(own).tolist(), own[edges.tails[rows]], own[edges.heads[rows]], radius
    )
    labels = hosts[own]
    borders: dict[tuple[int, int], list[int]] = {}
    votes: dict[tuple[int, int], float] = {}
    ends = labels[edges.tails[rows]].tolist(), labels[edges.heads[rows]].tolist()
    for row, sign, tail, head in zip(rows.tolist(), signs, *ends, strict=True):
        if tail != head:
            pair = min(tail, head), max(tail, head)
            borders.setdefault(pair, []).append(row)
            votes[pair] = votes.get(pair, 0.0) + (sign if tail < head else -sign)
    return Clustering(hosts, labels, borders, {p: int(np.sign(votes[p])) for p in sorted(votes)})


def _hosts(sizes: list[int], tails: Ints, heads: Ints, radius: int) -> Ints:
    """Merge the smallest first, into the neighbour with most shared edges, then most nodes."""
    shared: list[Counter[int]] = [Counter() for _ in sizes]
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        shared[tail][head] += 1
        shared[head][tail] += 1
    hosts = np.arange(len(sizes))
    queue = sorted((size, cluster) for cluster, size in enumerate(sizes) if size <= radius)
    while queue:
        size, small = heapq.heappop(queue)
        if size != sizes[small] or not shared[small]:
            continue
        host = max((count, sizes[other], -other) for other, count in shared[small].items())[2] * -1
        for other, count in shared[small].items():
            del shared[other][small]
            if other != host:
                shared[other][host] += count
                shared[host][other] += count
        shared[small].clear()
        hosts[hosts == small] = host
        sizes[host] += size
        if sizes[host] <= radius:
            heapq.heappush(queue, (sizes[host], host))
    return hosts
