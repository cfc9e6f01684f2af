"""Clusters on a graph or an image."""

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np
from scipy import sparse

from .._algebra.network import Network
from .._inputs.graphs import Nodes
from .._inputs.models import node_labels
from .._text import counted, listing
from .._types import Floats, Ints, Model
from .base import Change, Declutter, Question, Structure
from .clustering import Clustering, clustering

_Side = tuple[int, ...]


class GraphStructure(Structure):
    """The graph fused lasso. A test is a pair of clusters, or of unions of clusters."""

    noun = "cluster"
    columns = ("cluster_a", "cluster_b", "size_a", "size_b")
    ordered = False
    has_clusters = True

    def __init__(self, nodes: Nodes, sparsity: float) -> None:
        self.observations, self.name, self.notes = nodes.observations, nodes.name, nodes.notes
        self.positions, self.shape = nodes.positions, nodes.observations.shape
        self.edges = Network(self.observations.count, nodes.tails, nodes.heads, nodes.weights)
        self.sparsity = sparsity
        kind = "grid" if self.shape else "graph"
        self.title = f"{'sparse ' if sparsity else ''}{kind} fused lasso"
        self.sizes = range(self.edges.components(np.empty(0, np.intp)).max() + 1, self.n + 1)

    @cached_property
    def clustering(self) -> Callable[[Model, int], Clustering]:
        """A function from a model and a decluttering radius to their clusters."""
        return lru_cache(maxsize=4)(partial(clustering, self.edges))

    def clusters(self, model: Model) -> list[set[Hashable]]:
        return [set(nodes) for nodes in self.members(model, 0).values()]

    def members(self, model: Model, radius: int) -> dict[int, list[Hashable]]:
        """Return the nodes of each cluster that survives decluttering, in order."""
        index, found = self.observations.index, self.clustering(model, radius)
        return {host: index[own].tolist() for host, own in found.members.items()}

    def cluster_text(self, members: Ints) -> str:
        """Describe a cluster by its size and a few of its nodes."""
        if self.shape is None:
            names = self.observations.index[members[:4]]
            return f"{counted(len(members), 'node')}: {listing(names, 3)}"
        spans = (
            f"{own.min()}" + f"-{own.max()}" * bool(np.ptp(own))
            for own in np.divmod(members, self.shape[1])
        )
        return "{} in rows {}, columns {}".format(counted(len(members), "pixel"), *spans)

    def changes(self, model: Model, declutter: Declutter) -> list[Change]:
        found = self.clustering(model, declutter.radius)
        return [self._change((a,), (b,), sign, found) for (a, b), sign in found.signs.items()]

    def describe(self, model: Model, declutter: Declutter) -> str:
        hosts = self.clustering(model, declutter.radius).hosts
        if len(hosts) == 1:
            return "No change: one cluster"
        kept = len(set(hosts))
        merged = f", decluttered to {kept}" if kept < len(hosts) else ""
        return counted(len(hosts), "cluster") + merged

    def question(self, model: Model, target: Any, contrast: str, declutter: Declutter) -> Question:
        found = self.clustering(model, declutter.radius)
        first, second = _sides(target, found, declutter.radius)
        sign, family = 0, None
        if len(first) == len(second) == 1:
            pair = min(*first, *second), max(*first, *second)
            if pair in found.signs:
                first, second, sign, family = (
                    pair[:1],
                    pair[1:],
                    found.signs[pair],
                    len(found.signs),
                )
        inside = [np.isin(found.labels, side) for side in (first, second)]
        if contrast == "spike":
            vector = self._across_border(*inside)
        else:
            vector = inside[1] / inside[1].sum() - inside[0] / inside[0].sum()
        change = self._change(first, second, sign, found)
        return Question(change, lambda: vector * (sign or 1), family, sides=(inside[0], inside[1]))

    def refit(self, model: Model, y: Floats) -> Floats:
        labels = self.clustering(model, 0).labels
        return (np.bincount(labels, y) / np.bincount(labels))[labels]

    def rows_from(self, answer: Any, source: str) -> Ints:
        return self.edges.between(node_labels(answer, self.observations, source))

    def probes(self) -> sparse.csr_array:
        return self.edges.incidence()

    def shaped(self, coefficients: Floats) -> Floats:
        return coefficients.reshape(self.shape or -1)

    def _change(self, first: _Side, second: _Side, sign: int, found: Clustering) -> Change:
        sides = first, second
        members = [np.concatenate([found.members[host] for host in side]) for side in sides]
        short = [f"cluster{'s' * (len(side) > 1)} {' + '.join(map(str, side))}" for side in sides]
        full = (
            f"{name} ({self.cluster_text(own)})" for name, own in zip(short, members, strict=True)
        )
        target = tuple(side[0] if len(side) == 1 else side for side in sides)
        columns = dict(zip(self.columns, (*target, *map(len, members)), strict=True))
        return Change(target, sign, "the change from {} to {}".format(*full), columns)

    def _across_border(self, first: Any, second: Any) -> Floats:
        """Return the mean difference over the edges from one set of nodes to another."""
        tails, heads, n = self.edges.tails, self.edges.heads, self.edges.nodes
        ways = 1.0 * (first[tails] & second[heads]) - (second[tails] & first[heads])
        if not ways.any():
            raise ValueError("A spike test needs clusters that share an edge. Use a segment test.")
        total = np.bincount(heads, ways, n) - np.bincount(tails, ways, n)
        return np.asarray(total / np.count_nonzero(ways))


def _sides(target: Any, found: Clustering, radius: int) -> tuple[_Side, _Side]:
    """Return the two sides of a target, as clusters that survive decluttering."""
    count = len(found.hosts)
    if not isinstance(target, tuple | list | np.ndarray) or len(target) != 2:
        raise TypeError(
            f"Name two positions in selection.clusters, such as (0, 1); got {target!r}."
        )
    sides = []
    for side in target:
        members = list(side) if isinstance(side, Iterable) and not isinstance(side, str) else [side]
        if not members:
            raise ValueError("Each side of a comparison needs at least one cluster.")
        for member in members:
            whole = isinstance(member, int | np.integer) and not isinstance(member, bool)
            if not whole or not 0 <= member < count:
                raise ValueError(
                    f"{side!r:.60} is not in the model, which has {counted(count, 'cluster')}, "
                    "numbered from 0 as in selection.clusters."
                )
        sides.append(tuple(sorted(set(found.hosts[members].tolist()))))
    if both := set(sides[0]) & set(sides[1]):
        merged = f" after decluttering with radius {radius}" if radius else ""
        raise ValueError(
            f"Cluster {min(both)} is on both sides{merged}. Compare different clusters."
        )
    return sides[0], sides[1]
