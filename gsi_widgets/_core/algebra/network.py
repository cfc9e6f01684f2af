"""Weighted edges as arrays, and which nodes they connect."""

from collections.abc import Container
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from ..._caching import Cached
from ..._types import Floats, Ints

# A search that has looked at this many edges hands over to compiled code.
_LOCAL_SEARCH = 400


class Network(Cached):
    """Edge i runs from ``tails[i]`` to ``heads[i]``. One from a node to itself does nothing."""

    def __init__(self, nodes: int, tails: Ints, heads: Ints, weights: Floats) -> None:
        self.nodes, self.tails, self.heads, self.weights = nodes, tails, heads, weights

    def grounded(self, weight: float) -> "Network":
        """Return this network with one more node, joined to all the others."""
        n = self.nodes
        return Network(
            n + 1,
            np.concatenate([self.tails, np.full(n, n)]),
            np.concatenate([self.heads, np.arange(n)]),
            np.concatenate([self.weights, np.full(n, weight)]),
        )

    def copies(self, count: int) -> "Network":
        """Return several copies of this network, with no edge between them."""
        shifts = self.nodes * np.arange(count)[:, None]
        ends = ((each + shifts).ravel() for each in (self.tails, self.heads))
        return Network(count * self.nodes, next(ends), next(ends), np.tile(self.weights, count))

    def renumbered(self, rank: Ints) -> "Network":
        """Return this network with node i called ``rank[i]``, no loops, and its edges sorted."""
        real = self.tails != self.heads
        tails, heads = np.sort([rank[self.tails[real]], rank[self.heads[real]]], axis=0)
        order = (tails * self.nodes + heads).argsort(kind="stable")
        return Network(self.nodes, tails[order], heads[order], self.weights[real][order])

    def contracted(self, labels: Ints) -> "Network":
        """Return the network of some groups of nodes. Its edges are sorted, with summed weights."""
        count, tails, heads = int(labels.max()) + 1, labels[self.tails], labels[self.heads]
        cut = np.flatnonzero(tails != heads)
        keys = (np.minimum(tails, heads) * count + np.maximum(tails, heads))[cut]
        order = keys.argsort(kind="stable")  # That is quick when they are nearly in order.
        starts = np.flatnonzero(np.diff(keys := keys[order], prepend=-1))
        weights = np.add.reduceat(self.weights[cut[order]], starts)
        return Network(count, keys[starts] // count, keys[starts] % count, weights)

    def links(self) -> sparse.csr_array:
        """Return the symmetric matrix that has a one for each pair of neighbours."""
        real = self.tails != self.heads
        # Older SciPy searches only graphs with 32-bit indices.
        tails, heads = self.tails[real].astype(np.int32), self.heads[real].astype(np.int32)
        ends = np.append(tails, heads), np.append(heads, tails)
        return sparse.csr_array((np.ones(2 * len(tails)), ends), shape=(self.nodes,) * 2)

    def neighbourhood_medians(self, values: Floats) -> Floats:
        """Return the median of each node's value and its neighbours'."""
        links = self.links() + sparse.eye_array(self.nodes, format="csr")
        starts, counts = links.indptr[:-1], np.diff(links.indptr)
        medians = np.empty(self.nodes)
        # The nodes of one degree make a table, whose short rows sort quickly.
        order = counts.argsort(kind="stable")
        for alike in np.split(order, np.flatnonzero(np.diff(counts[order])) + 1):
            count = counts[alike[0]]
            ordered = np.sort(values[links.indices[starts[alike, None] + np.arange(count)]])
            medians[alike] = (ordered[:, (count - 1) // 2] + ordered[:, count // 2]) / 2
        return medians

    def incidence(self) -> sparse.csr_array:
        """Return D."""
        rows = np.tile(np.arange(len(self.tails)), 2)
        columns = np.concatenate([self.tails, self.heads])
        entries = np.concatenate([-self.weights, self.weights])
        return sparse.csr_array((entries, (rows, columns)), shape=(len(self.tails), self.nodes))

    def pull(self, rows: Ints | slice, signs: NDArray[Any]) -> Floats:
        """Return ``D_B' s``: the pull on each node from some edges, each with its sign."""
        pulls = signs * self.weights[rows]
        total = np.bincount(self.heads[rows], pulls, self.nodes)
        return np.subtract(total, np.bincount(self.tails[rows], pulls, self.nodes), dtype=float)

    def components(self, cut: Ints) -> Ints:
        """Label the nodes by connected component without the `cut` edges, by first node."""
        tails, heads = np.delete(self.tails, cut), np.delete(self.heads, cut)
        links = sparse.csr_array((np.ones(len(tails)), (tails, heads)), shape=(self.nodes,) * 2)
        return np.asarray(csgraph.connected_components(links, directed=False)[1], dtype=np.intp)

    def between(self, labels: Ints) -> Ints:
        """Return the edges whose ends have different labels."""
        return np.flatnonzero(labels[self.tails] != labels[self.heads])

    def cut_off(self, edge: int, cut: Ints) -> Ints | None:
        """Return the nodes on one side of a newly `cut` edge, or None if its ends still connect.

        A search from both ends at once usually finds a short way round, or runs out of
        nodes on a small side, so most calls never look at the rest of the graph.
        """
        starts, others, edges = self._adjacency
        blocked: Container[int] = set(cut.tolist())
        ends = int(self.tails[edge]), int(self.heads[edge])
        found = [ends[0]], [ends[1]]
        side_of = {ends[0]: 0, ends[1]: 1}
        done, work = [0, 0], [0, 0]
        while done[0] < len(found[0]) and done[1] < len(found[1]):
            nodes = found[0][done[0]], found[1][done[1]]
            costs = [work[i] + starts[nodes[i] + 1] - starts[nodes[i]] for i in (0, 1)]
            side = int(costs[1] < costs[0])
            if costs[side] > _LOCAL_SEARCH:
                labels = self.components(cut)
                parted = labels[ends[0]] != labels[ends[1]]
                return np.flatnonzero(labels == labels[ends[0]]) if parted else None
            work[side], done[side] = costs[side], done[side] + 1
            for at in range(starts[nodes[side]], starts[nodes[side] + 1]):
                if edges[at] in blocked:
                    continue
                if (other := others[at]) not in side_of:
                    side_of[other] = side
                    found[side].append(other)
                elif side_of[other] != side:
                    return None
        return np.array(found[0] if done[0] == len(found[0]) else found[1])

    @cached_property
    def _adjacency(self) -> tuple[memoryview, memoryview, memoryview]:
        """Each node's neighbours and edges, as views that yield plain ints quickly."""
        ends = np.concatenate([self.tails, self.heads])
        order = ends.argsort(kind="stable")
        starts = np.concatenate([[0], np.bincount(ends, minlength=self.nodes).cumsum()])
        others = np.concatenate([self.heads, self.tails])[order]
        return starts.data, others.data, (order % len(self.tails)).data
