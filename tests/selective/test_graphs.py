"""The graph fused lasso."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gsi_widgets as gsi

from .. import dense
from ..helpers import CONDITIONINGS, assert_matches_dense, assert_optimal, bump, rule_of

both = pytest.mark.parametrize("condition_on", CONDITIONINGS)
seeds = st.integers(0, 10**6)


def random_graph(seed, nodes=10, edges=18, spread=0.0):
    """Often disconnected, with weights spanning `spread` powers of ten."""
    rng = np.random.default_rng(seed)
    graph = nx.gnm_random_graph(nodes, edges, seed=seed)
    weights = 10 ** (spread * rng.uniform(-0.5, 0.5, edges))
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "w")
    return graph, dense.incidence(nodes, list(graph.edges), weights), rng.normal(size=nodes)


def corner(seed, size=6, height=2.5):
    image = np.random.default_rng(seed).normal(size=(size, size))
    image[: size // 2, : size // 2] += height
    return image


@pytest.mark.parametrize("spread", [0, 1, 4])
@pytest.mark.parametrize("integers", [False, True])
def test_whole_paths_are_optimal(spread, integers):
    leaves = 0
    for seed in range(12):
        graph, D, y = random_graph(seed, 20, 10 + 6 * seed, spread)
        y = np.round(y) if integers else y
        path = gsi.graph_fused_lasso(y, graph, weight="w").path(2000)
        assert path.complete
        assert_optimal(path, D, y)
        np.testing.assert_allclose(path.fit(0), y, atol=1e-7)
        leaves += sum(sign == 0 for _, sign in path.actions)
    assert leaves > 0


@both
@given(
    seed=seeds,
    spread=st.sampled_from([0, 1]),
    rule=st.sampled_from([("steps", 4), ("steps", 11), ("aic", 1), ("aic", 2)]),
)
def test_truncation_matches_the_dense_version(condition_on, seed, spread, rule):
    graph, D, y = random_graph(seed, spread=spread)
    selection = gsi.graph_fused_lasso(y, graph, weight="w").select(rule_of(*rule), sigma=0.7)
    model = dense.Dense(D)
    run = model.run(y, *rule, 0.7)
    assert selection.step == run.step
    contrasts = [model.segment_contrast(run.model, row) for row in list(run.model)[:1]]
    for v in [*contrasts, np.random.default_rng(seed + 1).normal(size=10)]:
        assert_matches_dense(selection, model, y, [rule], v, condition_on, 0.49 * np.eye(10))


@both
@pytest.mark.parametrize("contrast", ["segment", "spike"])
def test_a_path_graph_is_a_series(condition_on, contrast):
    columns = ["sign", "estimate", "pvalue", "adjusted_pvalue", "ci_low", "ci_high"]
    for seed, rule in enumerate([gsi.Steps(5), gsi.BIC(), gsi.AIC()]):
        y = bump(seed, n=700, height=0.7)
        series, graph = (
            problem.select(rule).summary(condition_on=condition_on, contrast=contrast)[columns]
            for problem in (gsi.fused_lasso(y), gsi.graph_fused_lasso(y, nx.path_graph(700)))
        )
        assert len(series) > 0
        pd.testing.assert_frame_equal(series, graph, rtol=1e-6, atol=0)


def answers(selection, name=lambda node: node):
    clusters = [frozenset(map(name, cluster)) for cluster in selection.clusters]
    return {
        frozenset((clusters[row.cluster_a], clusters[row.cluster_b])): row.pvalue
        for row in selection.summary().itertuples()
    }


@given(seed=seeds, rule=st.sampled_from([gsi.BIC(), gsi.AIC()]))
def test_names_and_order_change_nothing(seed, rule):
    rng, grid = np.random.default_rng(seed), nx.grid_2d_graph(6, 6)
    values = dict(np.ndenumerate(corner(seed)))
    nodes, edges = list(grid), list(grid.edges)
    shuffled = nx.empty_graph([str(nodes[i]) for i in rng.permutation(36)])
    shuffled.add_edges_from((str(edges[i][1]), str(edges[i][0])) for i in rng.permutation(60))
    renamed = {str(node): value for node, value in values.items()}
    expected = answers(gsi.grid_fused_lasso(corner(seed)).select(rule), str)
    found = answers(gsi.graph_fused_lasso(renamed, shuffled).select(rule))
    assert found == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize("seed", [245, 261])
def test_order_changes_nothing_after_a_tied_leave(seed):
    """On these graphs one order of the edges splits and rejoins a cluster at a single knot."""
    rng, graph = np.random.default_rng(seed), nx.gnm_random_graph(25, 50, seed=seed)
    y = dict(enumerate(rng.normal(size=25) + 2.5 * (np.arange(25) % 6 < 3) * (np.arange(25) < 18)))
    shuffled, edges = nx.empty_graph(rng.permutation(25).tolist()), list(graph.edges)
    shuffled.add_edges_from(edges[i][::-1] for i in rng.permutation(50))
    one, two = (answers(gsi.graph_fused_lasso(y, g).select(sigma=1)) for g in (graph, shuffled))
    assert one == pytest.approx(two, rel=1e-6, abs=0)


@both
@pytest.mark.parametrize(("scale", "shift"), [(1e-9, 0), (1e9, 0), (1, 1e8)])
def test_units_change_nothing(condition_on, scale, shift):
    plain, moved = (
        gsi.grid_fused_lasso(image).select(gsi.Steps(20), sigma).summary(condition_on=condition_on)
        for image, sigma in ((corner(1), 1), (scale * corner(1) + shift, scale))
    )
    np.testing.assert_allclose(moved["pvalue"], plain["pvalue"], rtol=1e-4)


@both
def test_ties_never_give_a_false_zero(condition_on):
    for seed in range(40):
        image = np.random.default_rng(seed).poisson(2, size=(4, 4))
        selection = gsi.grid_fused_lasso(image).select(gsi.Steps(8), sigma=np.sqrt(2))
        table = selection.summary(condition_on=condition_on, alternative="two-sided")
        assert (table["pvalue"] > 1e-5).all()
        assert (table["ci_low"] < table["ci_high"]).all()


@pytest.fixture
def stripes():
    """Clusters 0 to 3 in a row, of 6, 6, 2 and 6 nodes."""
    image = np.tile(np.repeat([0.0, 10, 20, 30], [3, 3, 1, 3]), (2, 1))
    return image, gsi.grid_fused_lasso(image).select(gsi.Size(4), sigma=1)


def test_pairs_and_unions(stripes):
    image, selection = stripes
    assert [len(cluster) for cluster in selection.clusters] == [6, 6, 2, 6]
    adjacent = selection.test((1, 0))
    assert adjacent == selection.test((0, 1))
    assert adjacent.estimate == pytest.approx(image[:, 3:6].mean() - image[:, :3].mean())
    assert (adjacent.alternative, adjacent.adjusted_pvalue) == ("greater", 3 * adjacent.pvalue)
    for target, estimate in [
        ((3, 0), image[:, :3].mean() - image[:, 7:].mean()),
        (([0, 1], {2, 3}), image[:, 6:].mean() - image[:, :6].mean()),
    ]:
        result = selection.test(target)
        assert result.estimate == pytest.approx(estimate)
        assert (result.alternative, result.adjusted_pvalue) == ("two-sided", None)
    for target, message in [
        ((0, 4), "has 4 clusters"),
        ((1, [1, 2]), "both sides"),
        (1, "two pos"),
    ]:
        with pytest.raises((ValueError, TypeError), match=message):
            selection.test(target)


def test_decluttering(stripes):
    image, selection = stripes
    table = selection.summary(declutter=2)
    assert table[["cluster_a", "cluster_b", "size_a", "size_b"]].to_numpy().tolist() == [
        [0, 1, 6, 8],
        [1, 3, 8, 6],
    ]
    assert table["estimate"][1] == pytest.approx(image[:, 7:].mean() - image[:, 3:7].mean())
    with pytest.raises(ValueError, match="after decluttering"):
        selection.test((1, 2), declutter=2)


def test_bounds_tighten_to_the_answer(monkeypatch):
    monkeypatch.setattr("gsi_widgets._selective.conditional.REPORT_EVERY", 0)
    selection, bounds = gsi.grid_fused_lasso(corner(0, 10, 3)).select(gsi.Steps(15), sigma=1), []
    result = selection.test((0, 1), progress=lambda bound, share: bounds.append(bound.pvalue))
    assert bounds == sorted(bounds, reverse=True)
    assert bounds[0] > bounds[-1] == result.pvalue


def test_a_long_walk_shows_a_bar(monkeypatch, capsys):
    selection = gsi.grid_fused_lasso(corner(0)).select(sigma=1)
    monkeypatch.setattr("gsi_widgets._selective.conditional.REPORT_EVERY", 0)
    monkeypatch.setattr("gsi_widgets._api.progress.DELAY", 0)
    selection.summary(progress=False)
    assert not capsys.readouterr().err
    selection.summary()
    assert "p ≤" in capsys.readouterr().err


def test_every_way_to_give_values_and_awkward_nodes():
    graph = nx.Graph([("a", 1), (1, (2, 3)), ((2, 3), frozenset("z")), (1, 1)])
    graph.add_node("alone")
    values = dict(zip(graph, [0.0, 0.2, 5.0, 5.1, 9.0], strict=True))
    nx.set_node_attributes(graph, values, "y")
    for y in ("y", values, pd.Series(values)[::-1], list(values.values())):
        selection = gsi.graph_fused_lasso(y, graph).select(sigma=0.3)
        assert selection.clusters == [{"a", 1}, {(2, 3), frozenset("z")}, {"alone"}]
        assert selection.notes == ("Ignored the self-loops at 1.",)
        assert len(selection.summary()) == 1
    assert gsi.graph_fused_lasso([1, 5], nx.empty_graph(2)).select(sigma=1).test((0, 1)).change == 4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gsi.graph_fused_lasso([1, 2], nx.DiGraph([(0, 1)])), "to_undirected"),
        (lambda: gsi.graph_fused_lasso([1, 2], nx.MultiGraph([(0, 1)])), "multigraph"),
        (lambda: gsi.graph_fused_lasso([1, 2], [(0, 1)]), "networkx Graph"),
        (lambda: gsi.graph_fused_lasso({"a": 1}, nx.path_graph("abc")), "a value for 1 node of 3"),
        (lambda: gsi.graph_fused_lasso([1, "x"], nx.path_graph("ab")), "'x' at 'b'"),
        (lambda: gsi.graph_fused_lasso("size", nx.path_graph(2)), "attribute 'size'"),
        (lambda: gsi.graph_fused_lasso([1, 2, 3], nx.path_graph(2)), "each of the 2 nodes"),
        (lambda: gsi.graph_fused_lasso([1, 2], nx.path_graph(2), weight="w"), r"on \(0, 1\)"),
        (lambda: gsi.graph_fused_lasso([1, 2], nx.path_graph(2), pos={0: (0, 0)}), "nodes 1"),
        (lambda: gsi.graph_fused_lasso([1, 2], nx.path_graph(2), sparsity=1e-6), "ratio"),
        (lambda: gsi.graph_fused_lasso([1, 2], nx.empty_graph(2)).select(), "Give sigma"),
        (lambda: gsi.grid_fused_lasso([1, 2, 3]), "two-dimensional"),
        (lambda: gsi.grid_fused_lasso([[1, 2], [np.inf, 3]]), r"\(1, 0\)"),
        (lambda: gsi.grid_fused_lasso(corner(0)).select(sigma="cv"), "for a series"),
        (lambda: gsi.grid_fused_lasso(corner(0)).select(correlation=0.5), "as a matrix"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
