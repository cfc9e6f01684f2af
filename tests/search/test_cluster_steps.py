"""The array steps of the search for clusters, against plain loops over a graph."""

import networkx as nx
import numpy as np
import pytest

from gsi_widgets._core.algebra.network import Network
from gsi_widgets._search.moves import Moves

from .. import map_cases


def network_of(graph):
    tails, heads = np.array(graph.edges).T
    return Network(len(graph), tails, heads, np.ones(len(tails)))


def test_neighbourhood_medians_are_those_of_each_node_and_its_neighbours():
    graph = nx.gnm_random_graph(60, 90, seed=0)
    values = np.random.default_rng(0).normal(size=60)
    expected = [np.median(values[[node, *graph[node]]]) for node in graph]
    assert network_of(graph).neighbourhood_medians(values).tolist() == expected


@pytest.mark.parametrize("seed", range(3))
def test_tidying_leaves_no_node_that_would_gain_by_moving(seed):
    points, graph = map_cases.scattered(rng := np.random.default_rng(seed))
    start = (4 * points[:, 0]).astype(np.intp)
    y = 3 * np.floor(4 * points[:, 0] + 0.4) + rng.normal(size=200)
    levels = np.bincount(start, y) / np.bincount(start)
    labels = Moves(network_of(graph), np.ones(200), 0.7).tidied(y, start)

    def cost(node, cluster):
        return (y[node] - levels[cluster]) ** 2 + 0.7 * sum(labels[[*graph[node]]] != cluster)

    assert (labels != start).any()
    for node in graph:
        assert all(cost(node, labels[node]) <= cost(node, labels[own]) for own in graph[node])
