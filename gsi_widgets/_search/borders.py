"""Merge clusters whose borders a smooth field could explain."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._cancel import checkpoint
from .._core.algebra.network import Network
from .._core.noise.cluster_levels import ClusterLevels
from .._core.noise.field import Field
from .._types import Floats, Ints

_FEW = 40  # clusters, for which generalised least squares is cheap
_SHARP = 2.0  # the mean step across a border, in standard deviations of an ordinary step


class Prices(NamedTuple):
    """Those of a cluster, and of an edge between two."""

    cluster: float
    edge: float


class Merger:
    """Backward elimination of clusters under a field. Each merge is a rank-one update.

    Attributes
    ----------
    hosts : ndarray
        For each of the clusters given, the one that it is now a part of.
    count : int
        The number of clusters left.
    error : float
        The weighted sum of squares.
    information : float
        That on one level for the whole graph.
    """

    def __init__(
        self, edges: Network, labels: Ints, y: Floats, field: Field, prices: Prices
    ) -> None:
        self._labels, self._prices = labels, prices
        fit = ClusterLevels(labels, field.information(labels), field.solve)
        self._levels, self.error = fit.estimates(y)
        self._covariance, self.information = fit.covariance, float(fit.information.sum())
        self.hosts, self._borders = np.arange(len(self._levels)), edges.contracted(labels)
        self.count = len(self.hosts)

    @property
    def labels(self) -> Ints:
        """Each node's cluster, numbered from zero."""
        return np.unique(self.hosts, return_inverse=True)[1][self._labels]

    @property
    def price(self) -> float:
        """That of all the clusters and their borders."""
        border = float(self._borders.weights.sum())
        return self._prices.cluster * self.count + self._prices.edge * border

    def borders(self) -> tuple[Ints, Ints, Floats]:
        """Return the adjacent pairs, and the error that each merge adds over the price it saves."""
        first, second = self._borders.tails, self._borders.heads
        own, steps = self._covariance.diagonal(), self._levels[second] - self._levels[first]
        variances = own[first] + own[second] - 2 * self._covariance[first, second]
        prices = self._prices.cluster + self._prices.edge * self._borders.weights
        return first, second, steps**2 / np.maximum(variances, 1e-300) / prices

    def merge(self, first: int, second: int) -> None:
        """Make two clusters one."""
        checkpoint()
        shared = self._covariance[second] - self._covariance[first]
        variance, step = shared[second] - shared[first], self._levels[second] - self._levels[first]
        self.error += step * step / variance
        self._levels = self._levels - shared * (step / variance)
        self._covariance -= np.outer(shared, shared / variance)
        self.hosts = np.where(self.hosts == second, first, self.hosts)
        self._borders = self._borders.contracted(self.hosts)
        self.count -= 1

    def steps(self) -> Iterator[None]:
        """Merge across the weakest border until none is left, pausing before and after each."""
        yield
        while len((found := self.borders())[0]):
            first, second, strengths = found
            self.merge(first[weakest := strengths.round(9).argmin()], second[weakest])
            yield


def without_terraces(edges: Network, labels: Ints, y: Floats, sigmas: Floats) -> Ints:
    """Thin out very many clusters cheaply, by the steps along their borders alone.

    A cluster whose border is blunt joins the neighbour that it differs least from.
    """
    steps = (y[edges.heads] - y[edges.tails]) / np.hypot(sigmas[edges.heads], sigmas[edges.tails])
    while (count := int(labels.max()) + 1) > _FEW:
        checkpoint()
        cut = edges.between(labels)
        tails, heads = labels[edges.tails[cut]], labels[edges.heads[cut]]
        pairs, which = np.unique(
            [tails * count + heads, heads * count + tails], return_inverse=True
        )
        own, other = np.divmod(pairs, count)
        lengths = np.bincount(which.ravel(), minlength=len(pairs))
        rises = np.abs(np.bincount(which.ravel(), np.append(steps[cut], -steps[cut]), len(pairs)))
        perimeters = np.bincount(own, lengths, count)
        # A short border can be steep by chance.
        blunt = np.bincount(own, rises, count) < _SHARP * (perimeters + np.sqrt(perimeters))
        order = np.lexsort(((rises / lengths).round(9), own))
        weakest = order[np.unique(own[order], return_index=True)[1]]
        sizes = np.bincount(labels)
        # The largest stay, or a background would join a sharp object that it has surrounded.
        weakest = weakest[blunt[own[weakest]] & (sizes[own[weakest]] < len(labels) / _FEW)]
        if not len(weakest):
            break
        joined = Network(count, own[weakest], other[weakest], np.ones(len(weakest)))
        labels = joined.components(np.empty(0, np.intp))[labels]
    return labels
