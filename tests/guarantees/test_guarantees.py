"""The simultaneous and split guarantees, against brute force and null simulations."""

import itertools
import math
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import gsi_widgets as gsi
from gsi_widgets._core.results.reading import Reading

from .. import signals, snooping
from ..helpers import ar1_noise, assert_calibrated, bump


def given(y, places, order=0, sigma=1, guarantee="simultaneous", **options):
    return gsi.trend_filter(y, order).select(
        gsi.Given(places), sigma, guarantee=guarantee, **options
    )


def threshold(n, level, **options):
    result = given(np.zeros(n), [n // 2], **options).test(n // 2)
    return result.confidence_interval(level).high / result.std_error


@pytest.mark.parametrize(
    ("n", "expected"),
    [(10, (3.25, 3.74)), (30, (3.81, 4.27)), (100, (4.30, 4.68)), (300, (4.65, 5.05))],
)
def test_thresholds_agree_with_brute_force(n, expected):
    assert [threshold(n, 0.95), threshold(n, 0.99)] == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("order", [0, 1])
def test_the_most_striking_triple_seldom_fools(order):
    rng, n, fooled = np.random.default_rng(order), 12, []
    for _ in range(1_200):
        y = rng.normal(size=n)
        z, *triple = (snooping.striking_bend if order else snooping.striking_step)(y)
        if z > 2.5:
            result = given(y, [place for place in triple if place < n - order], order).test(
                triple[1]
            )
            assert abs(result.estimate) / result.std_error == pytest.approx(z)
            fooled.append(result.pvalue <= 0.05)
    assert stats.binomtest(sum(fooled), 1_200, 0.05, "greater").pvalue > 0.01
    assert sum(fooled) > 1_200 * (0.015 if order else 0.03)


@pytest.mark.parametrize("value", [0.5, 0.95])
def test_positive_correlation_keeps_within_the_threshold(value):
    """Every triple's generalised least squares z, by dense algebra."""
    n, rows = 14, []
    R = value ** np.abs(np.subtract.outer(range(n), range(n)))
    for a, t, b in itertools.combinations(range(n + 1), 3):
        X = np.column_stack([np.ones(b - a), np.arange(a, b) >= t])
        solved = np.linalg.solve(R[a:b, a:b], X)
        v = np.pad(np.linalg.solve(X.T @ solved, solved.T)[1], (a, n - b))
        rows.append(v / math.sqrt(v @ R @ v))
    draws = np.random.default_rng(0).multivariate_normal(np.zeros(n), R, 8_000)
    assert (
        np.mean(
            np.abs(draws @ np.transpose(rows)).max(axis=1) > threshold(n, 0.95, correlation=value)
        )
        < 0.055
    )
    result = given(draws[0], [13], correlation=value).test(13)
    assert result.change / result.std_error == pytest.approx(rows[90] @ draws[0])


def test_any_other_correlation_gets_the_union_bound():
    expected = stats.norm.isf(0.025 / math.comb(21, 3))
    for correlation in (-0.5, np.eye(20)):
        assert threshold(20, 0.95, correlation=correlation) == pytest.approx(expected)


def test_pvalues_fall_steadily_into_the_far_tail():
    sizes = np.geomspace(0.01, 30, 60)
    for sigma in (1, None):
        noise = np.resize([1.0, -1.0], 200)
        pvalues = [
            given(noise + size * (np.arange(200) >= 100), [100], sigma=sigma).test(100).pvalue
            for size in sizes
        ]
        assert (np.diff(pvalues) <= 0).all() and pvalues[0] > 0.99 and 0 < pvalues[-1] < 1e-200


def test_an_estimated_sigma_is_charged_for():
    y = bump(0, 12, 5)
    result = given(y, [4, 8], sigma=None).test(4)
    freedom, z = 12 - 1 - 4, threshold(12, 0.95)
    assert result.sigma == pytest.approx(math.sqrt(4 * y.reshape(3, 4).var(axis=1).sum() / freedom))
    margin = (result.confidence_interval().high - result.estimate) / result.std_error
    assert margin == pytest.approx(stats.t.isf(stats.norm.sf(z), freedom))
    # A model that leaves no residuals borrows the sigma of the usual search.
    assert given(y, range(1, 12), sigma=None).sigma == pytest.approx(result.sigma)


@pytest.mark.parametrize(
    "options", [{}, {"contrast": "spike"}, {"declutter": 3, "alternative": "greater", "level": 0.9}]
)
@pytest.mark.parametrize("order", [0, 1])
def test_a_summary_has_the_rows_of_its_tests(order, options):
    y = pd.Series(bump(1), pd.date_range("2020-01-01", periods=60)).mask(np.arange(60) % 9 == 0)
    selection = given(y, [18, 20, 41], order, np.linspace(0.5, 1.5, 60))
    table, level = selection.summary(**options), options.get("level", 0.95)
    tested = {name: value for name, value in options.items() if name != "level"}
    readings = [Reading(selection.test(place, **tested), level) for place in table["location"]]
    rows = pd.DataFrame({**own.change.columns, **own.outcome._asdict()} for own in readings)
    assert selection.changepoints == [19, 20, 41]
    pd.testing.assert_frame_equal(table[rows.columns], rows, check_dtype=False)
    np.testing.assert_allclose(table["after"] - table["before"], table["change"])


@pytest.mark.parametrize("order", [0, 1])
def test_location_bounds_are_the_places_that_fit_nearly_as_well(order):
    y, x = bump(2, 80, 1.5).cumsum() / 4 if order else bump(2, 80, 1.5), np.arange(80)
    row = given(y, [25, 55], order).summary().iloc[0]

    def error(place):
        own = x[: 55 + order]
        X = np.column_stack([np.vander(own, order + 1), (own >= place) * (own - place) ** order])
        return np.linalg.lstsq(X, y[own])[1][0]

    errors = np.array([error(place) for place in range(1, 55)])
    near = 1 + np.flatnonzero(errors <= errors.min() + 7.35)
    assert (row["location_low"], row["location_high"]) == (near[0], near[-1])


def test_split_pvalues_are_uniform_for_a_drawn_cluster():
    rng, results = np.random.default_rng(0), []
    for _ in range(400):
        problem = gsi.graph_fused_lasso(rng.normal(size=12), nx.complete_graph(12))
        seen = problem.select(gsi.Given([]), 1, guarantee="split")._inquiry.guarantee.seen[0]
        drawn = gsi.Given([set(np.flatnonzero(seen > np.median(seen)).tolist())])
        results.append(problem.select(drawn, 1, guarantee="split").test((0, 1)))
    assert_calibrated(results)


def test_a_split_follows_unequal_and_correlated_noise():
    rng, sigma, results = np.random.default_rng(1), np.linspace(0.3, 3, 30), []
    for _ in range(400):
        problem = gsi.fused_lasso(sigma * ar1_noise(rng, 30, 0.7))
        selection = problem.select(gsi.Steps(1), sigma, correlation=0.7, guarantee="split")
        results.append(selection.test(selection.changepoints[0]))
    assert_calibrated(results)


def test_a_split_is_seeded_and_holds_back_a_fifth():
    mean, _ = signals.objects("image", 20, 2, None)
    image = mean + np.random.default_rng(0).normal(size=mean.shape)
    first, again, other = (
        gsi.detect(image, graph="grid", sigma=1, seed=seed) for seed in (0, 0, 1)
    )
    table = first.summary()
    assert table.equals(again.summary()) and not table["estimate"].equals(
        other.summary()["estimate"]
    )
    assert (other.seed, other.test((0, 1)).seed, set(table["guarantee"])) == (1, 1, {"split"})
    np.testing.assert_allclose(
        table["std_error"] ** 2, 5 * (1 / table["size_a"] + 1 / table["size_b"])
    )
    np.testing.assert_allclose(table["after"] - table["before"], table["change"])
    pvalues = np.sort(table["pvalue"])
    holm = np.maximum.accumulate(pvalues * np.arange(len(table), 0, -1))
    np.testing.assert_allclose(np.sort(table["adjusted_pvalue"]), np.minimum(holm, 1))
    assert first.segments["level"][1] == pytest.approx(
        np.mean([image[node] for node in first.clusters[1]])
    )
    assert gsi.detect(3 * image + 7, graph="grid", sigma=3).clusters == first.clusters


@pytest.mark.parametrize("guarantee", ["conditional", "simultaneous", "split"])
def test_every_guarantee_is_pickled_and_named(guarantee):
    found = gsi.detect(bump(0, 90, 5), guarantee=guarantee)
    table = found.summary()
    assert table.equals(pickle.loads(pickle.dumps(found)).summary())
    assert set(table["guarantee"]) == {guarantee}
    assert f"Guarantee: {guarantee}" in found._repr_html_()
    assert f"Guarantee: {guarantee}" in found.to_html()


IMAGE = gsi.grid_fused_lasso(bump(0, 36).reshape(6, 6))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: given(bump(0), [5], guarantee="conditional"), "guarantee='simultaneous'"),
        (lambda: IMAGE.select(gsi.Given([{(0, 0)}])), "guarantee='split'"),
        (lambda: IMAGE.select(guarantee="simultaneous"), "guarantee='split'"),
        (lambda: given(bump(0), [5], order=2), "guarantee='split'"),
        (lambda: given(bump(0), [5]).test_contrast(np.ones(60)), "guarantee='split'"),
        (lambda: given(bump(0), [5]).summary(condition_on="path"), "no path"),
        (lambda: IMAGE.select(guarantee="split").summary(condition_on="path"), "no path"),
        (lambda: given(bump(0), [61]), "lies from 1 to 59"),
        (lambda: IMAGE.select(gsi.Given([{(9, 9)}]), guarantee="split"), r"\(9, 9\)"),
        (lambda: IMAGE.select(guarantee="exact"), "guarantee must be one of"),
    ],
)
def test_what_is_not_valid_names_what_is(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize(
    ("look", "reason"), [("fitted", "the data had been seen"), ("summary", "the model changed")]
)
def test_a_model_chosen_after_a_look_is_exploratory(look, reason):
    y = np.repeat([0.0, 6.0], 50) + np.random.default_rng(0).normal(size=100)
    found, rule = gsi.detect(y, guarantee="split"), gsi.Given([49])
    assert found.reselect(rule).summary()["confirmed"].tolist() == [True]
    found.summary() if look == "summary" else found.fitted
    later = found.reselect(rule)
    assert reason in repr(later) and reason in later.test(49).caution
    assert later.summary()["confirmed"].tolist() == [False]
    assert gsi.explore(later).test_all()["planned"].tolist() == [False]

    open_to_view = gsi.detect(y)
    open_to_view.summary()
    assert open_to_view.reselect(rule).summary()["confirmed"].tolist() == [True]
