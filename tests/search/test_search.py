"""What `Search` finds, against ruptures, brute force and known truths."""

import itertools
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi

from .. import signals
from ..helpers import ar1_noise


def steps(rng, n, count, size=2.0):
    places = np.sort(rng.choice(np.arange(1, n), count, replace=False))
    levels = size * rng.normal(size=count + 1)
    return np.repeat(levels, np.diff([0, *places, n])) + rng.normal(size=n)


def found(problem, rule=None, **noise):
    return problem.select(rule or gsi.Search(), **{"sigma": 1} | noise).changepoints


@pytest.mark.parametrize(("n", "min_size"), [(30, 1), (90, 2), (200, 1), (150, 5)])
def test_it_equals_pelt(n, min_size):
    ruptures, rng = pytest.importorskip("ruptures"), np.random.default_rng(n)
    for penalty in (0.5, 1.0):
        y = 3 * steps(rng, n, 5)
        pelt = ruptures.Pelt(min_size=min_size, jump=1)
        expected = pelt.fit_predict(y, 9 * penalty * 2 * math.log(n))[:-1]
        assert found(gsi.fused_lasso(y), gsi.Search(penalty, min_size), sigma=3) == expected


@pytest.mark.parametrize("min_size", [1, 3, 70])
def test_it_is_the_weighted_optimum(min_size):
    """Against the plain recursion, with nothing pruned."""
    rng, n = np.random.default_rng(min_size), 210
    sigma = rng.uniform(0.3, 3, n)
    y, price = steps(rng, n, 12) * sigma, 0.4 * 2 * math.log(n)
    best = {0: (0.0, [])}
    for stop in range(min_size, n + 1):
        options = []
        for start in (start for start in best if stop - start >= min_size):
            part, weights = y[start:stop], sigma[start:stop] ** -2
            error = weights @ (part - part @ weights / weights.sum()) ** 2
            options.append((best[start][0] + error + price, [*best[start][1], start]))
        best[stop] = min(options)
    assert found(gsi.fused_lasso(y), gsi.Search(0.4, min_size), sigma=sigma) == best[n][1][1:]


def test_a_long_series_gives_its_steps_and_a_short_bump():
    rng, n = np.random.default_rng(0), 40_000
    places = np.arange(1, 31) * 1_290
    levels = np.append(0, rng.uniform(2, 6, 30) * rng.choice([-1, 1], 30)).cumsum()
    y = np.repeat(levels, np.diff([0, *places, n])) + rng.normal(size=n)
    y[600:610] += 5
    changes = gsi.fused_lasso(y).select(gsi.Search()).changepoints
    assert len(changes) == signals.hits(changes, [600, 610, *places], 5) == 32


def test_gaps_keep_their_rows_and_a_vast_jump_hides_nothing():
    y = np.repeat([0.0, 6.0, 1e10], 40) + np.random.default_rng(1).normal(size=120)
    y[[3, 4, 40]] = np.nan
    selection = gsi.fused_lasso(y).select(gsi.Search(), sigma=1)
    assert (selection.changepoints, selection.signs, selection.step) == ([41, 80], [1, 1], None)
    assert (selection.summary()["pvalue"] < 1e-3).all()


def test_bends_are_found():
    rng = np.random.default_rng(2)
    draws = [found(gsi.trend_filter(signals.bends(rng))) for _ in range(30)]
    hits = [signals.hits(changes, signals.BENDS, 10) for changes in draws]
    assert np.mean(hits) >= 2.8 and np.mean(list(map(len, draws))) - np.mean(hits) <= 0.2


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("correlation", [None, 0.6, "matrix"])
def test_no_single_edit_improves_a_trend(order, correlation):
    """With uneven spacing and sigmas, against dense generalised least squares."""
    rng, n = np.random.default_rng(order), 50
    x, sigma = np.sort(rng.uniform(0, 10, n)), rng.uniform(0.1, 0.3, n)
    y = 3 * np.sin(x) + sigma * rng.normal(size=n)
    R = (0.6 if correlation else 0.0) ** np.abs(np.subtract.outer(range(n), range(n)))
    whiten = np.linalg.inv(np.linalg.cholesky(R * np.outer(sigma, sigma)))

    def design(knots):
        hinges = [(np.arange(n) >= c) * np.prod(x - x[c : c + order, None], 0) for c in knots]
        return whiten @ np.column_stack([np.vander(x, order + 1), *hinges])

    def criterion(knots):
        residuals = whiten @ y - design(knots) @ np.linalg.lstsq(design(knots), whiten @ y)[0]
        return residuals @ residuals + 2 * math.log(n) * len(knots)

    given = R if correlation == "matrix" else correlation
    selection = gsi.trend_filter(y, order, x=x).select(gsi.Search(), sigma, correlation=given)
    knots = set(selection.changepoints)
    edits = itertools.product([None, *knots], [None, *range(1, n - order)])
    rivals = [criterion(sorted((knots - {old} | {new}) - {None})) for old, new in edits]
    assert len(knots) >= 2 and min(rivals) > criterion(sorted(knots)) - 1e-4
    sizes = np.linalg.lstsq(design(sorted(knots)), whiten @ y)[0][order + 1 :]
    changes = selection.summary(time_limit=0)["change"]
    np.testing.assert_allclose(changes, sizes * math.factorial(order), rtol=1e-6)
    assert selection.signs == np.sign(sizes).tolist()


def test_many_bends_and_many_correlated_steps():
    rng, places = np.random.default_rng(3), np.arange(100, 9_000, 100)
    zigzag = np.interp(np.arange(9_000), [0, *places, 9_000], np.resize([0, 12], 91))
    changes = found(gsi.trend_filter(zigzag + rng.normal(size=9_000)))
    assert len(changes) == signals.hits(changes, places, 8) == 89
    y = np.repeat(np.resize([0, 7], 90), 100) + ar1_noise(rng, 9_000, 0.7)
    table = gsi.fused_lasso(y).select(gsi.Search(), 1, correlation=0.7).summary(time_limit=0)
    assert set(table["location"]) >= set(places.tolist())
    # Any other is one that the criterion wants.
    assert ((table["estimate"] / table["std_error"]) ** 2 > 2 * math.log(9_000)).all()


def test_a_clean_broken_line_has_only_its_bends():
    y = np.interp(np.arange(3_000), [0, 700, 720, 2_000, 2_999], [0, 9, 2, 5, -4])
    assert found(gsi.trend_filter(y), sigma=1e-5) == [700, 720, 2_000]


def test_varying_coefficients():
    rng = np.random.default_rng(4)
    X = pd.DataFrame({"one": 1.0, "dose": rng.choice([-1.0, 1.5], 150)})
    y = 6.0 * (np.arange(150) >= 40) - 5 * X["dose"] * (np.arange(150) >= 100)
    selection = gsi.varying_coefficients(y + rng.normal(size=150), X).select(gsi.Search())
    assert (selection.changepoints, selection.signs) == ([("one", 40), ("dose", 100)], [1, -1])
    assert (selection.summary()["adjusted_pvalue"] < 0.01).all()


@pytest.mark.parametrize("make", [gsi.fused_lasso, gsi.trend_filter])
def test_min_size(make):
    y = 5 * np.random.default_rng(5).normal(size=100)
    assert np.diff([0, *found(make(y)), 100]).min() < 3
    assert np.diff([0, *found(make(y), gsi.Search(min_size=7)), 100]).min() in range(7, 20)
    assert found(make(y), gsi.Search(min_size=51)) == []


def on_graph(y, graph, rule=None, weight=None, sigma=1):
    problem = gsi.graph_fused_lasso(y, graph, weight=weight) if graph else gsi.grid_fused_lasso(y)
    return problem.select(rule or gsi.Search(), sigma).clusters


def test_objects_are_found_and_noise_is_one_cluster():
    rng, scores, ones = np.random.default_rng(6), [], []
    for setting in signals.GRAPHS * 6:
        mean, graph = signals.objects(*setting, rng)
        noise = rng.normal(size=mean.shape)
        scores.append(signals.rand_index(on_graph(mean + noise, graph), mean))
        ones.append(len(on_graph(noise, graph)) == 1)
    assert np.mean(scores) >= 0.88 and np.mean(ones) >= 0.9


@pytest.mark.parametrize("seed", range(5))
def test_the_order_of_nodes_and_edges_does_not_matter_even_with_ties(seed):
    rng = np.random.default_rng(seed)
    mean, graph = signals.objects("map", 120, 2, rng)
    y = dict(enumerate((mean + rng.normal(size=120)).round()))
    shuffled = nx.empty_graph(rng.permutation(120).tolist())
    shuffled.add_edges_from(rng.permutation(list(graph.edges))[:, ::-1].tolist())
    first, second = (on_graph(y, each, gsi.Search(0.4)) for each in (graph, shuffled))
    assert len(first) > 2 and set(map(frozenset, first)) == set(map(frozenset, second))


def test_weights_sigmas_and_min_size_on_a_graph():
    graph, y = nx.path_graph(21), np.array([0.0] * 10 + [2.5] + [5.0] * 10)
    for weak, size in ((9, 10), (10, 11)):
        nx.set_edge_attributes(
            graph, {(a, b): 0.1 if a == weak else 1 for a, b in graph.edges}, "w"
        )
        assert len(on_graph(y, graph, weight="w")[0]) == size
    spike = np.where(np.arange(21) == 8, 20.0, 0.0)
    assert len(on_graph(spike, graph)) == 3
    assert len(on_graph(spike, graph, sigma=1 + spike)) == 1
    assert min(map(len, on_graph(spike, graph, gsi.Search(min_size=3)))) >= 3
    assert len(on_graph([1.0, 2.0, 9.0], nx.empty_graph(3))) == 3


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: gsi.Search(0), "penalty must be a positive"),
        (lambda: gsi.Search(min_size=0), "min_size must be"),
        (lambda: found(gsi.fused_lasso([1, 2, 3], sparsity=1)), "sparse fused lasso"),
        (lambda: found(gsi.generalized_lasso([1, 2], np.eye(2))), "generalized lasso"),
        (
            lambda: gsi.fused_lasso([1, 2]).select(gsi.Search(), 9).summary(condition_on="path"),
            "follows no path",
        ),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
