"""Pull in the nodes that lie far from the rest (Winsorising)."""

import numpy as np

from ..._core.noise.fit import means
from ..._core.noise.model import Noise
from ..._core.structures.graph import GraphStructure
from ..._search.clusters import Clusters
from ..._types import Bools, Floats, Ints

_REACH = 2.5  # sigmas. Beyond it, a few skewed values side by side would pass for a cluster.
_WILD = 5.0  # sigmas, from which a value is named in the answer
_MEDIAN_ERROR = 0.6  # sigmas, for a neighbourhood of about five
_CORNER_DEPTH = 3  # nodes
_BROAD, _FEWEST = 12, 3  # nodes in a cluster that heavy tails cannot make, and in a wild one
_MOST_BROAD = 6  # A small graph has room for this many broad clusters.


def broad_fit(structure: GraphStructure, y: Floats, noise: Noise) -> Floats:
    """Return the level of each node's cluster, among the clusters that are no run of outliers."""
    calm = clipped(y, *_about_neighbours(structure, y, np.zeros(len(y)), noise))
    edges, broad = structure.edges, min(_BROAD, len(y) // _MOST_BROAD)
    labels = Clusters(structure, noise, 1.0, broad).labels(calm)
    fit = _with_corners(structure, y, _levels(labels, calm, noise), noise)
    # A few outliers seldom lie side by side by chance, so a patch of them keeps its own level.
    sides = np.sign(y - fit) * is_wild(y, fit, noise.sigma)
    patches = edges.components(edges.between(sides.astype(np.intp)))
    own = (sides != 0) & (np.bincount(patches)[patches] >= _FEWEST)
    if own.any():  # They must not pull on the level of the cluster that held them.
        labels = np.unique(np.where(own, -1, labels), return_inverse=True)[1]
        fit = _with_corners(structure, y, _levels(labels, calm, noise), noise)
    return np.where(own, _levels(patches, y, noise), fit)


def _levels(labels: Ints, y: Floats, noise: Noise) -> Floats:
    return means(labels, y, noise.weights)[labels]


def _with_corners(structure: GraphStructure, y: Floats, fit: Floats, noise: Noise) -> Floats:
    """Give a far value the level of a neighbour, if it is near that.

    At a cluster's corner most neighbours lie outside it, so the first clipping cut it off.
    """
    edges, reach = structure.edges, np.broadcast_to(_REACH * noise.sigma, len(y))
    own, other = np.append(edges.tails, edges.heads), np.append(edges.heads, edges.tails)
    for _ in range(_CORNER_DEPTH):
        here, there = (np.abs(y[own] - fit[each]) for each in (own, other))
        moves = np.flatnonzero((here > reach[own]) & (there <= reach[own]))
        moves = moves[np.argsort(-there[moves])]  # The nearest comes last, and stays.
        fit, before = fit.copy(), fit
        fit[own[moves]] = before[other[moves]]
    return fit


def about_nearer(
    structure: GraphStructure, y: Floats, fit: Floats, noise: Noise
) -> tuple[Floats, Floats | float]:
    """Return the level that each value's neighbours suggest, and its sigma about that.

    They suggest one with the fit's borders and one without, and the nearer counts. Otherwise
    clipping would carve the fit's borders into a smooth surface, and a test would find them.
    """
    stepped, sigmas = _about_neighbours(structure, y, fit, noise)
    smooth = structure.edges.neighbourhood_medians(y)
    return np.where(np.abs(y - smooth) < np.abs(y - stepped), smooth, stepped), sigmas


def _about_neighbours(
    structure: GraphStructure, y: Floats, fit: Floats, noise: Noise
) -> tuple[Floats, Floats | float]:
    """Return a fit plus the neighbourhood's median residual, and the sigma of a value about it."""
    medians, sigmas = structure.edges.neighbourhood_medians, noise.sigma
    if isinstance(sigmas, np.ndarray):
        # A precise value among rough ones is surer than their median.
        sigmas = np.maximum(sigmas, _MEDIAN_ERROR * medians(sigmas))
    return fit + medians(y - fit), sigmas


def clipped(y: Floats, centres: Floats, sigmas: Floats | float) -> Floats:
    """Return the values, each kept within reach of its centre."""
    return np.clip(y, centres - _REACH * sigmas, centres + _REACH * sigmas)


def is_wild(y: Floats, centres: Floats, sigmas: Floats | float) -> Bools:
    """Mark the values that lie far beyond that reach."""
    return np.abs(y - centres) > _WILD * sigmas
