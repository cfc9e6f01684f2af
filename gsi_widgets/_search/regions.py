"""Clusters under a smooth field: those with a sharp border, and the large regions besides."""

import numpy as np

from .._core.noise.model import Noise
from .._core.rules.direct import Finder
from .._core.structures.graph import GraphStructure
from .._types import Floats, Ints
from .borders import Merger, without_terraces
from .clusters import Clusters

_LARGE = 0.05  # of the variation, which two regions must account for to be drawn apart


class Regions(Finder):
    """Takes the clusters that independent noise would give, and merges the terraces."""

    def __init__(
        self, structure: GraphStructure, noise: Noise, penalty: float, min_size: int
    ) -> None:
        self._edges, self._noise, self._penalty = structure.edges, noise, penalty
        self._plain = Clusters(structure, noise, penalty, min_size)

    def find(self, y: Floats) -> Ints:
        edges, noise = self._edges, self._noise
        assert noise.field is not None
        sigmas = np.broadcast_to(noise.sigma, len(y))
        labels = without_terraces(edges, self._plain.labels(y), y, sigmas)
        merger = Merger(edges, labels, y / noise.white_scale, noise.field, self._plain.prices)
        weights = sigmas**-2
        centred = y - np.average(y, weights=weights)
        masses, totals = np.bincount(labels, weights), np.bincount(labels, weights * centred)
        large = _LARGE * self._penalty * float(weights @ centred**2)
        while len((found := merger.borders())[0]):
            first, second, strengths = found
            # Of the borders that are not sharp, the one that matters least goes (Ward's method).
            steps = totals[second] / masses[second] - totals[first] / masses[first]
            losses = steps**2 / (1 / masses[first] + 1 / masses[second]) / large
            losses = np.where(strengths < 1, losses, np.inf).round(9)
            if losses.min() >= 1:
                break
            host, guest = first[losses.argmin()], second[losses.argmin()]
            merger.merge(host, guest)
            masses[host] += masses[guest]
            totals[host] += totals[guest]
        return edges.between(merger.labels)
