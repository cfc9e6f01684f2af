"""The path by minimum cuts gives the clusters and the p-values that the dual path gives."""

import networkx as nx
import numpy as np
import pytest

import gsi_widgets as gsi
from gsi_widgets._selective.path.plane import PlanePaths
from gsi_widgets._selective.path.primal.plane import PrimalPlane

from ..map_cases import triangulation

SHAPES = ("tree", "grid", "map", "parts", "weighted", "missing", "counts", "rounded")
RULES = (gsi.BIC(), gsi.AIC(), gsi.EBIC(), gsi.BIC(2), gsi.Size(4))
SIGMA = 1.01  # With a round one, a split of counts can gain exactly its price.


def graph_of(shape, n, rng):
    if shape == "tree":
        return nx.Graph([(int(rng.integers(node)), node) for node in range(1, n)])
    if shape in ("grid", "counts"):
        return nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, n // 5))
    if shape == "parts":
        parts = [graph_of("map", n - 9, rng), graph_of("tree", 8, rng), nx.empty_graph(1)]
        return nx.disjoint_union_all(parts)
    return triangulation(rng.random((n, 2)))


def draw(seed):
    rng, shape = np.random.default_rng(seed), SHAPES[seed % len(SHAPES)]
    graph = graph_of(shape, int(rng.integers(15, 50)), rng)
    y = rng.normal(size=len(graph))
    for centre in rng.choice(len(y), rng.integers(1, 4)):
        y[list(nx.ego_graph(graph, centre, rng.integers(1, 3)))] += rng.choice([-3, 2, 4])
    y = {"counts": y.round(), "rounded": y.round(1)}.get(shape, y)
    if shape == "missing":
        y[rng.choice(len(y), 3)] = np.nan
    for edge in graph.edges:
        graph.edges[edge]["w"] = rng.uniform(0.3, 3) if shape == "weighted" else 1.0
    return y, graph


def selected(seed):
    """Select by a rule, having viewed another in every third case."""
    y, graph = draw(seed)
    viewed = [RULES[(seed + 1) % 4]] if seed % 3 == 0 else []
    problem = gsi.graph_fused_lasso(y, graph, weight="w")
    return problem.select(RULES[seed % len(RULES)], SIGMA, viewed=viewed)


def answer(seed):
    """Return whether cuts were used, the clusters, and the p-value of a pair or of a union."""
    try:
        selection = selected(seed)
    except ValueError as error:
        return False, str(error), np.nan
    count = len(selection.clusters)
    pair = (0, [1, count - 1] if count > 2 and seed % 7 < 3 else 1)
    pvalue = selection.test(pair, progress=False).pvalue if count > 1 else np.nan
    return selection._inquiry.guarantee.choices[0].by_cuts, selection.clusters, pvalue


@pytest.mark.parametrize(
    "seeds", [range(40), pytest.param(range(40, 500), marks=pytest.mark.slow)], ids=["40", "460"]
)
def test_both_paths_agree(seeds, monkeypatch):
    found = [answer(seed) for seed in seeds]
    assert np.mean([by_cuts and pvalue >= 0 for by_cuts, _, pvalue in found]) > 0.6
    monkeypatch.setattr("gsi_widgets._selective.path.rules.has_cuts", lambda _: False)
    for seed, (_, clusters, pvalue) in zip(seeds, found, strict=True):
        near = pytest.approx(pvalue, rel=1e-4, abs=0, nan_ok=True)
        assert answer(seed) == (False, clusters, near), seed


def test_both_paths_agree_on_the_arcs_of_a_test_with_sigma_unknown():
    angles, verdicts = np.linspace(-1, 1, 100), []
    moves = 3 * np.column_stack([np.sin(angles), 1 - np.cos(angles)])
    for seed in range(8):
        choices = [own for own in selected(seed)._inquiry.guarantee.choices if own.by_cuts]
        if not choices:
            continue
        sample, sigmas = choices[0].sample, np.tile(SIGMA * (1 + angles / 5), (len(choices), 1))
        directions = np.random.default_rng(seed).normal(size=(2, len(sample.y))) / 10
        verdicts.append(PrimalPlane(sample, directions, choices).holds(moves, sigmas))
        assert (verdicts[-1] == PlanePaths(sample, directions, choices).holds(moves, sigmas)).all()
    assert 0.2 < np.mean(verdicts) < 0.9
