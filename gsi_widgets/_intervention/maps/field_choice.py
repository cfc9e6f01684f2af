"""Choose between white noise and a smooth field, each with the clusters that suit it best.

The criterion is that of a series: the REML deviance, plus the cost of describing the model.
"""

import math
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ..._core.noise.field import Field, Smoothness, field_on
from ..._core.noise.fit import means
from ..._core.noise.model import Noise
from ..._core.noise.terrain import Terrain
from ..._core.structures.graph import GraphStructure
from ..._search.borders import Merger, Prices, without_terraces
from ..._search.clusters import Clusters
from ..._search.merging import Merging
from ..._types import Floats, Ints

MOST_CLUSTERS = 2_000  # for generalised least squares, which is dense in their number
# The search prices a border low, so as to propose much. At that price, one that is traced through
# a smooth field sometimes pays. Much higher, and a field explains away every faint object.
_BORDER_MARKUP = 1.15
_STRONGEST, _USUAL = 6, -2  # strengths, as powers of two
_ORDERS, _DECAYS = (1, 2), 5
_WIDEST_SPECTRUM = 1e11  # as a ratio of variances; beyond it the solves lose their digits
_WORTH_A_STEP = 0.2  # of the score
_SHORTLIST = 30  # clusters


class Scored(NamedTuple):
    """The best clusters under one noise, and the sigma of its white part."""

    score: float
    sigma: float
    labels: Ints
    smoothness: Smoothness | None = None


class FieldChoice:
    """Scores each noise. All start from the clusters that white noise of a `rough` size gives."""

    def __init__(self, structure: GraphStructure, y: Floats, rough: Noise) -> None:
        self._edges, self._y, self._rough = structure.edges, y, rough
        search = Clusters(structure, rough, 1.0, 1)
        self._prices = Prices(search.prices.cluster, _BORDER_MARKUP * search.prices.edge)
        self.plain_labels = search.labels(y)
        sigmas = np.broadcast_to(rough.sigma, len(y))
        self._labels = without_terraces(self._edges, self.plain_labels, y, sigmas)
        self._terrain = Terrain(structure, None if rough.relative is None else rough.relative**2)

    @property
    def is_affordable(self) -> bool:
        """Whether the clusters are few enough for a field to be fitted."""
        return bool(self._labels.max() < MOST_CLUSTERS)

    def best(self) -> Scored:
        """Return the noise with the lowest score."""
        if not self.is_affordable:
            return self.white
        fields = map(self._climbed, _ORDERS)
        return min([self.white, *fields], key=attrgetter("score"))

    def field(self, smoothness: Smoothness) -> Field:
        """Return a field on this graph."""
        return field_on(self._terrain, smoothness)

    @cached_property
    def white(self) -> Scored:
        """The score with no field."""
        y, edges, weights = self._y, self._edges, self._rough.weights
        weights = np.ones(len(y)) if weights is None else weights
        merging = Merging(edges, y / self._rough.scale, weights, *self._prices)
        labels = merging.merged(self.plain_labels, 1)
        error = float(weights @ (y - means(labels, y, weights)[labels]) ** 2)
        sigma, misfit = self._misfit(error, count := int(labels.max()) + 1)
        border = float(edges.weights[edges.between(labels)].sum())
        price = self._prices.cluster * count + self._prices.edge * border
        determinants = math.log(weights.sum()) - float(np.log(weights).sum())
        return Scored(misfit + determinants + price, sigma, labels)

    @cached_property
    def _shortlist(self) -> Ints:
        """The clusters that each field is tried on. Of many, any field would merge the weakest."""
        if self._labels.max() < _SHORTLIST:
            return self._labels
        field = self.field(Smoothness(2, 1.0, 0.1))
        merger = Merger(self._edges, self._labels, self._y, field, self._prices)
        variance = merger.error / len(self._y)
        for _ in merger.steps():
            if merger.count <= _SHORTLIST or merger.borders()[2].min(initial=math.inf) > variance:
                break
        return merger.labels

    def _under(self, smoothness: Smoothness) -> Scored:
        field, path = self.field(smoothness), []
        merger = Merger(self._edges, self._shortlist, self._y, field, self._prices)
        for _ in merger.steps():
            sigma, misfit = self._misfit(merger.error, merger.count)
            path.append((misfit + merger.price, sigma, merger.hosts))
        score, sigma, hosts = min(path, key=lambda step: step[0])
        # The level is integrated out, as on a series.
        score += field.log_determinant + math.log(merger.information)
        score += math.log(len(self._y))  # the field's price, as in BIC
        return Scored(
            score, sigma, np.unique(hosts, return_inverse=True)[1][self._shortlist], smoothness
        )

    def _misfit(self, error: float, clusters: int) -> tuple[float, float]:
        """Return sigma for a sum of squares, and the part of the deviance that they make."""
        n, rough = len(self._y), self._rough
        estimate = error / max(n - clusters, 1)
        variance = max(estimate, rough.least**2, (1e-6 * rough.scale) ** 2)
        return math.sqrt(variance), (n - 1) * (math.log(variance) + estimate / variance)

    def _climbed(self, order: int) -> Scored:
        """Find the best field of one order by compass search, on a lattice of its settings."""
        n, tried = len(self._y), dict[tuple[int, int], Scored]()
        decays, weakest = np.geomspace(2 / n, 1.0, _DECAYS), -math.log2(n)

        def score(place: tuple[int, int]) -> float:
            # A step in the first direction doubles the field's variance.
            power, decay = place[0] / order, place[1]
            if not (weakest <= power <= _STRONGEST and 0 <= decay < _DECAYS):
                return math.inf
            if (2.0**power / decays[decay]) ** order > _WIDEST_SPECTRUM:
                return math.inf
            if place not in tried:
                tried[place] = self._under(Smoothness(order, 2.0**power, float(decays[decay])))
            return tried[place].score

        here = (_USUAL * order, _DECAYS // 2)
        for stride in (3 * order, 1):
            # A shorter range needs a greater strength, so one move changes both.
            moves = [(-stride, 0), (stride, 0), (0, -1), (0, 1), (stride, 1)]
            while better := next(
                (way for way in moves if score(_moved(here, way)) < score(here) - _WORTH_A_STEP),
                None,
            ):
                here = _moved(here, better)
                moves.sort(key=better.__ne__)  # What worked last is tried first.
        return tried[here]


def _moved(place: tuple[int, int], way: tuple[int, int]) -> tuple[int, int]:
    return place[0] + way[0], place[1] + way[1]
