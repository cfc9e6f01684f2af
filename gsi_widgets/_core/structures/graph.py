"""Clusters on a graph or an image."""

from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..._data.inputs.graphs import Nodes
from ..._data.inputs.models import node_labels
from ..._text import counted, label_text, listing
from ..._types import Bools, Floats, Ints, Model
from ..algebra.network import Network
from .base import Change, Declutter, Question, Structure
from .clustering import Clustering, clustering

_Side = tuple[int, ...]
_MOST_NAMED = 3  # nodes in a cluster that is described by all of them


class GraphStructure(Structure):
    """The graph fused lasso. A test is a pair of clusters, or of unions of clusters."""

    noun = "cluster"
    columns = ("cluster_a", "cluster_b", "size_a", "size_b")
    ordered = False
    has_clusters = True

    def __init__(self, nodes: Nodes, sparsity: float) -> None:
        self.observations, self.name, self.notes = nodes.observations, nodes.name, nodes.notes
        self.positions, self.shape = nodes.positions, nodes.observations.shape
        self.places = nodes.places
        self.edges = Network(self.observations.count, nodes.tails, nodes.heads, nodes.weights)
        self.sparsity = sparsity
        kind = "grid" if self.shape else "graph"
        self.title = f"{'sparse ' if sparsity else ''}{kind} fused lasso"
        self.sizes = range(self.edges.components(np.empty(0, np.intp)).max() + 1, self.n + 1)

    @cached_property
    def clustering(self) -> Callable[[Model, int], Clustering]:
        """A function from a model and a decluttering radius to their clusters."""
        return lru_cache(maxsize=4)(partial(clustering, self.edges))

    @cached_property
    def node_order(self) -> Ints:
        """The nodes' positions in order of name, so that ties fall alike in any order given."""
        if self.shape is not None:
            return np.arange(self.n)
        names = self.names.tolist()
        if all(isinstance(name, str | int | float | tuple | np.number) for name in names):
            with suppress(TypeError):
                return np.array(sorted(range(len(names)), key=names.__getitem__))
        return np.argsort([repr(name) for name in names], kind="stable")

    @cached_property
    def entries(self) -> Ints:
        """Each node's position among all that were given, with a value or not."""
        return np.arange(self.n) if self.observations.used is None else self.observations.used

    @cached_property
    def names(self) -> pd.Index:
        """Those of the nodes that have a value."""
        index, used = self.observations.index, self.observations.used
        return index if used is None else index[used]

    @cached_property
    def titles(self) -> pd.Index:
        """What a reader calls each node. On a map, that may be a property of its polygon."""
        if self.places is None or self.places.names is None:
            return self.names
        return pd.Index(self.places.names)[self.entries]

    @property
    def value_name(self) -> str:
        """The name of the values as a colour scale shows them, which for rates is for many."""
        counts, per, people = self.name.rpartition(" per ")
        among = self.units.among_text
        return f"{counts}{among} {people}" if per and among else f"{self.name}{among}"

    @property
    def node_noun(self) -> str:
        """What one node is."""
        return "pixel" if self.shape else self.places.noun if self.places else "node"

    def clusters(self, model: Model) -> list[set[Hashable]]:
        return [set(nodes) for nodes in self.members(model, 0).values()]

    def members(self, model: Model, radius: int) -> dict[int, list[Hashable]]:
        """Return the nodes of each cluster that survives decluttering, in order."""
        index, found = self.names, self.clustering(model, radius)
        return {host: index[own].tolist() for host, own in found.members.items()}

    def cluster_text(self, members: Ints) -> str:
        """Describe a cluster by its size, and where it is or its best-connected nodes."""
        size = counted(len(members), self.node_noun)
        if self.shape is not None:
            rows, columns = (
                f"{own.min()}" + f"-{own.max()}" * bool(np.ptp(own))
                for own in np.divmod(self.entries[members], self.shape[1])
            )
            return f"{size} in rows {rows}, columns {columns}"
        if len(members) <= _MOST_NAMED:
            return f"{size}: {listing(self.titles[members])}"
        inner = self._links[members][:, members].sum(axis=1)
        # A node with many neighbours in the cluster is large or central, so it places the rest.
        central = members[np.argsort(-inner, kind="stable")[:2]]
        return "{}, including {} and {}".format(size, *map(label_text, self.titles[central]))

    @cached_property
    def _links(self) -> sparse.csr_array:
        return self.edges.links()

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
        sides = inside[0], inside[1]
        return Question(
            change, lambda: vector * (sign or 1), family, sides=sides, labels=found.labels
        )

    def beside_border(self, first: Bools, second: Bools) -> Ints:
        """Return both ends of each edge between two sets of nodes, or if none, all their nodes."""
        tails, heads = self.edges.tails, self.edges.heads
        across = (first[tails] & second[heads]) | (second[tails] & first[heads])
        ends = np.append(tails[across], heads[across])
        return ends if len(ends) else np.flatnonzero(first | second)

    def refit(self, model: Model, y: Floats) -> Floats:
        labels = self.clustering(model, 0).labels
        return (np.bincount(labels, y) / np.bincount(labels))[labels]

    def rows_from(self, answer: Any, source: str) -> Ints:
        return self.edges.between(node_labels(answer, self.observations, source))

    def probes(self) -> sparse.csr_array:
        return self.edges.incidence()

    def shaped(self, coefficients: Floats) -> Floats:
        return self.observations.spread_out(coefficients)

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
