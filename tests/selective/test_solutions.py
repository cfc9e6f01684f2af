"""The criteria and `Size` see only the clusterings that hold over a range of lambda."""

import math
from itertools import pairwise, tee

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import lsq_linear

import gsi_widgets as gsi

from .. import dense
from ..map_cases import triangulation

SHAPES = ("map", "weighted map", "counts on a grid", "counts on a tree")
SIGMA = 1.01  # With a round one, a split of counts can gain exactly its price.
PRICES = {
    gsi.AIC(): lambda d, n: 2 * d,
    gsi.BIC(): lambda d, n: d * math.log(n),
    gsi.BIC(2): lambda d, n: d * math.log(n),
    gsi.EBIC(): lambda d, n: d * math.log(n) + math.log(math.comb(n, d)),
}


def draw(shape, seed):
    rng = np.random.default_rng(seed)
    if shape.endswith("map"):
        points = rng.random((40, 2))
        graph, y = triangulation(points), rng.normal(size=40)
        y += 3 * (np.linalg.norm(points - 0.3, axis=1) < 0.25) - 3 * (points.min(axis=1) > 0.6)
    else:
        graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 6))
        if shape.endswith("tree"):
            graph = nx.Graph(nx.balanced_tree(3, 3))
        y = 2.0 * rng.poisson(1, len(graph))
    for edge in graph.edges:
        graph.edges[edge]["w"] = rng.uniform(0.3, 3) if shape.startswith("weighted") else 1.0
    return y, graph


def clusters_at(y, graph, lam):
    """Solve the dual as bounded least squares, which shares nothing with the path."""
    D = dense.incidence(len(y), list(graph.edges), [w for *_, w in graph.edges(data="w")])
    fit = y - D.T @ lsq_linear(D.T, y, (-lam, lam), "bvls", tol=1e-14).x
    level = nx.empty_graph(len(y))
    level.add_edges_from((a, b) for a, b in graph.edges if abs(fit[a] - fit[b]) < 1e-9)
    return sorted(nx.connected_components(level), key=min)


def solutions(y, graph, problem):
    """Yield each clustering in turn. The path only says where to look."""
    last, knots = [set(graph)], np.append(problem.path(400).knots, 0.0)
    yield last
    for high, low in pairwise(knots):
        if high - low > 1e-7 and (found := clusters_at(y, graph, (high + low) / 2)) != last:
            yield (last := found)


def by_criterion(y, sequence, price, rises):
    chosen, last, risen = None, math.inf, 0
    for clusters in sequence:
        error = sum(len(own) * y[list(own)].var() for own in clusters)
        score = error / SIGMA**2 + price(len(clusters), len(y))
        chosen, risen = (chosen, risen + 1) if score > last else (clusters, 0)
        if risen == rises:
            break
        last = score
    return chosen


@pytest.mark.parametrize("shape", SHAPES)
def test_a_criterion_chooses_among_the_solutions(shape):
    for seed in range(12):
        y, graph = draw(shape, seed)
        problem = gsi.graph_fused_lasso(y, graph, weight="w")
        sequences = tee(solutions(y, graph, problem), len(PRICES))
        for (rule, price), sequence in zip(PRICES.items(), sequences, strict=True):
            rises = rule.rises or 1 + nx.is_tree(graph)
            expected = by_criterion(y, sequence, price, rises)
            assert problem.select(rule, SIGMA).clusters == expected


@pytest.mark.parametrize("shape", SHAPES)
def test_size_takes_the_first_solution_of_that_size(shape):
    for seed in range(12, 20):
        y, graph = draw(shape, seed)
        problem = gsi.graph_fused_lasso(y, graph, weight="w")
        for size, sequence in enumerate(tee(solutions(y, graph, problem), 5), 2):
            if first := next((own for own in sequence if len(own) == size), None):
                assert problem.select(gsi.Size(size), 1).clusters == first
            else:
                with pytest.raises(ValueError, match=f"exactly {size} clusters"):
                    problem.select(gsi.Size(size), 1)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_model_holds_just_as_far_as_its_truncation(shape):
    checked = 0
    for seed in range(20):
        y, graph = draw(shape, seed)
        selection = gsi.graph_fused_lasso(y, graph, weight="w").select(gsi.BIC(), 1)
        if len(clusters := selection.clusters) < 2:
            continue
        v = np.zeros(len(y))
        v[list(clusters[0])], v[list(clusters[1])] = -1 / len(clusters[0]), 1 / len(clusters[1])
        if (result := selection.test_contrast(v)).tied:  # Its limits are then only bounds.
            continue

        def holds(estimate, y=y, v=v, graph=graph, model=selection._inquiry.model):
            moved = y + v * (estimate - v @ y) / (v @ v)
            return (
                gsi.graph_fused_lasso(moved, graph, weight="w").select(sigma=1)._inquiry.model
                == model
            )

        reach = result.estimate + np.array([-5, 5]) * result.std_error
        low, high = np.clip(result.truncation, *reach)
        assert all(map(holds, low + (high - low) * np.array([0.001, 0.27, 0.51, 0.78, 0.999])))
        assert low == reach[0] or not holds(low - 1e-4)
        assert high == reach[1] or not holds(high + 1e-4)
        checked += 1
    assert checked >= 4
