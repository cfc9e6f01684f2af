"""The array steps of the search for clusters, against plain loops over a graph."""

import networkx as nx
import numpy as np
import pytest

from gsi_widgets._core.algebra.network import Network
from gsi_widgets._search.merging import Merging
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


def merged_greedily(graph, y, price, border):
    """Price every merge anew, and make the cheapest, until none pays."""
    labels = np.arange(len(y))

    def cost(pair):
        a, b = (np.flatnonzero(labels == own) for own in pair)
        error = (
            len(y[np.r_[a, b]]) * y[np.r_[a, b]].var() - len(a) * y[a].var() - len(b) * y[b].var()
        )
        return error / (price + border * nx.cut_size(graph, a.tolist(), b.tolist()))

    while pairs := {(labels[a], labels[b]) for a, b in graph.edges if labels[a] != labels[b]}:
        if cost(cheapest := min(pairs, key=cost)) >= 1:
            break
        labels[labels == cheapest[1]] = cheapest[0]
    return labels


@pytest.mark.parametrize("rounds", [0, 3, 50])
@pytest.mark.parametrize("seed", range(3))
def test_merges_side_by_side_end_where_greedy_ones_do(seed, rounds, monkeypatch):
    monkeypatch.setattr("gsi_widgets._search.merging._MOST_ROUNDS", rounds)
    points, graph = map_cases.scattered(rng := np.random.default_rng(seed), 40)
    y, edges = 8 * points[:, 0] + rng.normal(size=40), network_of(graph)
    labels = Merging(edges, y, np.ones(40), 4.0, 0.5).merged(np.arange(40), 1)
    assert labels.max() > 1
    assert (
        edges.between(labels).tolist()
        == edges.between(merged_greedily(graph, y, 4.0, 0.5)).tolist()
    )


def test_copies_that_are_merged_together_do_not_affect_each_other():
    """A conditional test reruns the search on many copies at once. Rounding makes ties."""
    edges = network_of(nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 20)))
    data = np.random.default_rng(0).normal(size=(4, 400)).round() * [[0], [1], [2], [5]]
    merging = Merging(edges.copies(4), data.ravel(), np.ones(1_600), 4.0, 0.5)
    for y, together in zip(data, merging.merged(np.arange(1_600), 1).reshape(4, -1), strict=True):
        alone = Merging(edges, y, np.ones(400), 4.0, 0.5).merged(np.arange(400), 1)
        assert (together - together.min()).tolist() == alone.tolist()
