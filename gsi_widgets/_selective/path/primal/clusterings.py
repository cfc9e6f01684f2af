"""The clusterings of a graph, and how one leads to the next. Each is built once, for any point."""

import math
from collections import deque
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._core.algebra.network import Network
from ...._tolerances import DEFICIENT_PRECISION
from ...._types import Bools, Floats, Ints, Model
from .cluster import Cluster, Unsure

_HINTS = 8  # splits, the latest, that a new cluster tries first
_MOST_STORED = 3_000_000  # nodes, over all the clusterings that are kept


class ClusterEvent(NamedTuple):
    """A cluster splits by one of its `sets`, or two clusters merge. Both are named by position."""

    time: Floats
    cluster: int
    which: int
    splits: bool


class SignedClustering:
    """The `clusters`, each node's position among them, and the sign of each edge's jump."""

    def __init__(
        self, edges: Network, clusters: list[Cluster], labels: Ints, signs: NDArray[np.int8]
    ) -> None:
        self.clusters, self.labels, self.signs = clusters, labels, signs
        self.successors: dict[tuple[int, int, bool], tuple[SignedClustering, Floats]] = {}
        cut = np.flatnonzero(signs)
        ends = labels[edges.tails[cut]], labels[edges.heads[cut]]
        lower, upper = np.where(signs[cut] > 0, ends, ends[::-1])
        lower, upper = np.divmod(np.unique(lower * len(clusters) + upper), len(clusters))
        means = np.array([own.means for own in clusters])
        pulls = np.array([own.pull for own in clusters])
        gaps, rates = means[upper] - means[lower], pulls[upper] - pulls[lower]
        steady = DEFICIENT_PRECISION * np.abs(pulls).max()
        closing = rates < -steady
        self._pairs = np.column_stack([lower, upper])[closing].tolist()
        self._merges = gaps[closing] / rates[closing, None]
        self._steady_gaps = gaps[np.abs(rates) <= steady]

    @cached_property
    def model(self) -> Model:
        """The edges between clusters, with their signs."""
        cut = np.flatnonzero(self.signs)
        return frozenset(zip(cut.tolist(), self.signs[cut].tolist(), strict=True))

    def times(self) -> Floats:
        """Return those of all the events that are known: the merges, and then the splits."""
        return np.concatenate([self._merges, *(own.times for own in self.clusters)])

    def first_event(self, point: Floats, hints: deque[Bools], noise: float) -> ClusterEvent | None:
        """Return what happens next as lambda falls. `noise` is the rounding error of the data."""
        if (self._steady_gaps @ point <= noise).any():
            raise Unsure
        known = (self.times() @ point).max(initial=0.0)
        for own in self.clusters:
            if own.bound(point) > known:
                own.settle(point, hints=hints)
        values = (times := self.times()) @ point
        if not len(values) or values[at := int(values.argmax())] <= noise:
            return None
        time, at = times[at], at - len(self._merges)
        if at < 0:
            low, high = self._pairs[at]
            return ClusterEvent(time, low, high, splits=False)
        ends = np.cumsum([len(own.sets) for own in self.clusters])
        owner = int(ends.searchsorted(at, "right"))
        which = at - int(ends[owner]) + len(self.clusters[owner].sets)
        return ClusterEvent(time, owner, which, splits=True)


class Clusterings:
    """All that has been worked out for one graph and its `loads`, the first of which is y.

    It starts from what is known of the `observed` ones, which have y alone.
    """

    def __init__(
        self, edges: Network, loads: Floats, observed: "Clusterings | None" = None
    ) -> None:
        self._observed = observed._known.copy() if observed else {}
        self.edges, self.loads = edges, loads - loads.mean(axis=1, keepdims=True)
        self.noise: Floats = 1e-13 * np.abs(loads).max(axis=1)
        self.hints: deque[Bools] = deque(observed.hints.copy() if observed else (), _HINTS)
        self._forget()

    def root(self) -> SignedClustering:
        """Return the connected parts, from which every path starts."""
        if self._stored > _MOST_STORED:
            self._forget()
        return self._root

    def after(
        self, before: SignedClustering, event: ClusterEvent
    ) -> tuple[SignedClustering, Floats]:
        """Return the next clustering, and each load's standardised step between the two parts."""
        if (key := event[1:]) not in before.successors:
            change = self._split if event.splits else self._merged
            before.successors[key] = change(before, event.cluster, event.which)
            self._stored += self.edges.nodes
        return before.successors[key]

    def _split(
        self, before: SignedClustering, at: int, which: int
    ) -> tuple[SignedClustering, Floats]:
        old, edges = before.clusters[at], self.edges
        rising = old.sets[which]
        if old.edges.components(old.edges.between(rising.astype(np.intp))).max() > 1:
            raise Unsure  # Its parts split off at one knot.
        labels, signs, new = before.labels.copy(), before.signs.copy(), len(before.clusters)
        labels[old.nodes[rising]] = new
        tails, heads = labels[edges.tails], labels[edges.heads]
        signs[(tails == at) & (heads == new)], signs[(tails == new) & (heads == at)] = 1, -1
        self.hints.append(labels == new)
        low, high = self._clusters(signs, old.nodes[~rising], old.nodes[rising])
        clusters = [*before.clusters[:at], low, *before.clusters[at + 1 :], high]
        return SignedClustering(edges, clusters, labels, signs), _score(low, high)

    def _merged(
        self, before: SignedClustering, low: int, high: int
    ) -> tuple[SignedClustering, Floats]:
        edges, clusters = self.edges, before.clusters.copy()
        labels = np.where(before.labels == high, low, before.labels)
        signs = before.signs * (labels[edges.tails] != labels[edges.heads])
        (clusters[low],) = self._clusters(signs, np.flatnonzero(labels == low))
        del clusters[high]
        score = _score(before.clusters[low], before.clusters[high])
        return SignedClustering(edges, clusters, labels - (labels > high), signs), score

    def _clusters(self, signs: NDArray[np.int8], *groups: Ints) -> list[Cluster]:
        edges, found = self.edges, []
        pulls = edges.pull(slice(None), signs)
        for nodes in groups:
            if (key := nodes.tobytes() + pulls[nodes].tobytes()) not in self._known:
                cluster = Cluster(edges, self.loads, nodes, pulls[nodes])
                if key in self._observed:
                    cluster.inherit(self._observed[key])
                self._known[key] = cluster
            found.append(self._known[key])
        return found

    def _forget(self) -> None:
        self._known: dict[bytes, Cluster] = {}
        labels = self.edges.components(np.empty(0, np.intp))
        signs = np.zeros(len(self.edges.tails), np.int8)
        groups = np.split(labels.argsort(kind="stable"), np.bincount(labels).cumsum()[:-1])
        self._root = SignedClustering(self.edges, self._clusters(signs, *groups), labels, signs)
        self._stored = 0


def _score(low: Cluster, high: Cluster) -> Floats:
    return (high.means - low.means) / math.sqrt(1 / len(low.nodes) + 1 / len(high.nodes))
