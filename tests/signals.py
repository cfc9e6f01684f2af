"""Test signals and their scores. The detection study uses them too.

The five series are those of Fryzlewicz, "Wild binary segmentation for multiple change-point
detection" (2014).
"""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from scipy.spatial import Delaunay
from scipy.special import comb

SIGNALS = json.loads(Path(__file__).with_name("data").joinpath("signals.json").read_text())
BENDS = (50, 100, 149)
GRAPHS = (("image", 12, 3), ("image", 20, 2), ("image", 40, 1.5), ("map", 200, 2), ("map", 500, 3))


def signal(name, rng):
    """Return a draw, its true changes, and how near a detection must be to count."""
    n, sigma, locations, levels = SIGNALS[name].values()
    mean = np.repeat(levels, np.diff([0, *locations, n]))
    return mean + sigma * rng.normal(size=n), locations, max(2, n // 200)


def bends(rng):
    return np.interp(np.arange(200), np.linspace(0, 199, 5), [0, 8, 2, 2, 10]) + rng.normal(
        size=200
    )


def close_jumps(pattern, rng):
    """Return 13 jumps of size 1 in noise of 0.3, 6 to 15 points apart, as `signal` would."""
    gaps = rng.integers(6, 16, 14)
    signs = {"alternating": np.resize([1, -1], 13), "random": rng.choice([-1, 1], 13)}
    mean = np.append(0, signs.get(pattern, np.ones(13))).cumsum().repeat(gaps)
    return mean + rng.normal(0, 0.3, len(mean)), gaps.cumsum()[:-1].tolist(), 2


def objects(kind, n, height, rng):
    """Return a mean with a raised and a lowered object, and its graph, or None for an image."""
    if kind == "image":
        mean = np.zeros((n, n))
        mean[n // 6 : n // 2, n // 6 : n // 2] = height
        mean[3 * n // 5 : 9 * n // 10, n // 2 : 9 * n // 10] = -height
        return mean, None
    points, graph = rng.random((n, 2)), nx.empty_graph(n)
    nx.set_node_attributes(graph, dict(enumerate(map(tuple, points))), "pos")
    for a, b, c in Delaunay(points).simplices.tolist():
        graph.add_edges_from([(a, b), (b, c), (a, c)])
    raised, lowered = np.hypot(*(points - 0.3).T) < 0.22, np.hypot(*(points - 0.75).T) < 0.2
    return height * (1.0 * raised - lowered), graph


def hits(found, truth, within):
    """Count the true changes that have a detection near them."""
    return sum(any(abs(place - true) <= within for place in found) for true in truth)


def labels_of(clusters, shape):
    labels = np.zeros(shape, dtype=int)
    for number, members in enumerate(clusters):
        for node in members:
            labels[node] = number
    return labels


def rand_index(clusters, mean):
    """Return the adjusted Rand index between some clusters and the true levels."""
    table = pd.crosstab(labels_of(clusters, mean.shape).ravel(), mean.ravel()).to_numpy()
    both, first, second = (comb(n, 2).sum() for n in (table, table.sum(0), table.sum(1)))
    chance = first * second / comb(mean.size, 2)
    return (both - chance) / ((first + second) / 2 - chance)
