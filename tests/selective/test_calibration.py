"""Seeded simulations: null p-values are uniform, and intervals cover."""

import networkx as nx
import numpy as np
import pytest

import gsi_widgets as gsi
from gsi_widgets._core.structures.base import Declutter
from gsi_widgets._widgets.exploration.record import Record
from gsi_widgets._widgets.exploration.settings import Settings

from ..helpers import CONDITIONINGS, ar1_noise, assert_calibrated, assert_covers, is_uniform

both = pytest.mark.parametrize("condition_on", CONDITIONINGS)


@both
@pytest.mark.parametrize("contrast", ["segment", "spike"])
@pytest.mark.parametrize("rule", [gsi.Steps(3), gsi.AIC(), gsi.BIC()], ids=repr)
def test_series_null(condition_on, contrast, rule):
    rng, results = np.random.default_rng(1), []
    while len(results) < 500:
        selection = gsi.fused_lasso(rng.normal(size=30)).select(rule, sigma=1)
        for location in selection.changepoints[:1]:
            results.append(selection.test(location, contrast=contrast, condition_on=condition_on))
    assert_calibrated(results)
    assert not is_uniform([result.naive_pvalue for result in results])


@both
def test_intervals_cover_a_real_change(condition_on):
    rng, results, truths = np.random.default_rng(2), [], []
    mean = np.repeat([0.0, 1.5], 20)
    while len(results) < 500:
        selection = gsi.fused_lasso(mean + rng.normal(size=40)).select(sigma=1)
        if selection.changepoints:
            first, stop = [*selection.changepoints, 40][:2]
            results.append(selection.test(first, condition_on=condition_on))
            truths.append(selection.signs[0] * (mean[first:stop].mean() - mean[:first].mean()))
    assert_covers(results, np.array(truths))


def browsing_analyst(y, condition_on):
    """View several steps, and test the changepoint that appeared first, in the last model."""
    record = Record(gsi.fused_lasso(y))
    drawn = []
    for steps in (1, 2, 4):
        record.show(record.prepare(Settings(gsi.Steps(steps), 1.0, condition_on=condition_on)))
        drawn.append(record.plan().selection.changepoints)
    favourite = drawn[0][0]
    forgetful = gsi.fused_lasso(y).select(gsi.Steps(4), sigma=1).test(favourite)
    return record.run(record.plan(), favourite, lambda *_: None), forgetful


@both
def test_an_analyst_who_browses(condition_on):
    rng = np.random.default_rng(3)
    pairs = [browsing_analyst(rng.normal(size=30), condition_on) for _ in range(1500)]
    accounted, forgetful = zip(*pairs, strict=True)
    assert_calibrated(accounted)
    assert not is_uniform([result.naive_pvalue for result in accounted])
    assert not is_uniform([result.pvalue for result in forgetful])


def null_results(make_problem, rule, condition_on, count=300, **noise):
    """Test the first thing that each model offers, until there are enough tests."""
    rng, results = np.random.default_rng(4), []
    while len(results) < count:
        selection = make_problem(rng).select(rule, **({"sigma": 1} | noise))
        for change in selection._inquiry.structure.changes(selection._inquiry.model, Declutter())[
            :1
        ]:
            results.append(selection.test(change.target, condition_on=condition_on))
    return results


@both
@pytest.mark.parametrize("rule", [gsi.Steps(9), gsi.AIC()], ids=repr)
@pytest.mark.slow
def test_random_graphs(condition_on, rule):
    def make(rng):
        graph = nx.gnm_random_graph(12, 20, seed=int(rng.integers(10**6)))
        return gsi.graph_fused_lasso(rng.normal(size=12), graph)

    results = null_results(make, rule, condition_on)
    assert_calibrated(results)
    assert not is_uniform([result.naive_pvalue for result in results])


PROBLEMS = {
    "trend": (lambda rng: gsi.trend_filter(rng.normal(size=20)), gsi.Steps(4)),
    "quadratic": (lambda rng: gsi.trend_filter(rng.normal(size=15), order=2), gsi.AIC()),
    "sparse": (lambda rng: gsi.fused_lasso(rng.normal(size=15), sparsity=0.5), gsi.AIC()),
    "sparse trend": (lambda rng: gsi.trend_filter(rng.normal(size=10), 1, 2.0), gsi.Steps(5)),
    "regression": (
        lambda rng: gsi.varying_coefficients(rng.normal(size=20), rng.normal(size=(20, 2))),
        gsi.Steps(2),
    ),
}


@both
@pytest.mark.parametrize("kind", PROBLEMS)
@pytest.mark.slow
def test_other_problems(condition_on, kind):
    results = null_results(*PROBLEMS[kind], condition_on)
    assert_calibrated(results)
    assert not is_uniform([result.naive_pvalue for result in results])


@both
def test_autocorrelated_noise(condition_on):
    def make(rng):
        return gsi.fused_lasso(ar1_noise(rng, 40, 0.6))

    assert_calibrated(null_results(make, gsi.BIC(), condition_on, 600, correlation=0.6))
    ignored = null_results(make, gsi.BIC(), condition_on, 600)
    assert not is_uniform([result.pvalue for result in ignored])


@both
def test_unequal_variances(condition_on):
    sigma = np.geomspace(0.3, 4, 30)

    def make(rng):
        return gsi.fused_lasso(sigma * rng.normal(size=30))

    assert_calibrated(null_results(make, gsi.Steps(2), condition_on, sigma=sigma))
