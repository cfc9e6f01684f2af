"""Every special solver against the dense version and against `generalized_lasso`."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import gsi_widgets as gsi

from .. import dense
from ..helpers import CONDITIONINGS, assert_matches_dense, assert_optimal, rule_of

N = 12


def series(rng, y, order, sparsity=0.0, uneven=False):
    x = rng.uniform(0.5, 2, N).cumsum() if uneven else None
    D = dense.differences(N, order, x)
    model = dense.Dense(dense.with_sparsity(D, sparsity), structural=len(D))
    return gsi.trend_filter(y, order, sparsity, x), model, 0.0


def graph(rng, y, sparsity=0.0):
    network = nx.gnm_random_graph(N, 18, seed=int(rng.integers(10**6)))
    D = dense.incidence(N, list(network.edges))
    model = dense.Dense(dense.with_sparsity(D, sparsity), structural=len(D))
    return gsi.graph_fused_lasso(y, network, sparsity), model, 0.0


def varying(rng, y):
    X = rng.normal(size=(N, 2))
    return gsi.varying_coefficients(y, X, 0.01), dense.Dense(*dense.varying_design(X), 0.01), 0.01


def general(rng, y, rows, columns=None, ridge=0.0):
    X = None if columns is None else rng.normal(size=(N, columns))
    D = rng.normal(size=(rows, 6)) @ rng.normal(size=(6, columns or N))
    return gsi.generalized_lasso(y, sparse.csr_array(D), X, ridge), dense.Dense(D, X, ridge), ridge


KINDS = {
    "level": lambda *a: series(*a, 0),
    "linear": lambda *a: series(*a, 1),
    "uneven quadratic": lambda *a: series(*a, 2, uneven=True),
    "cubic": lambda *a: series(*a, 3),
    "sparse level": lambda *a: series(*a, 0, 0.7),
    "sparse linear": lambda *a: series(*a, 1, 0.7),
    "sparse uneven quadratic": lambda *a: series(*a, 2, 1.5, uneven=True),
    "graph": graph,
    "sparse graph": lambda *a: graph(*a, 0.7),
    "varying": varying,
    "wide D": lambda *a: general(*a, 6),
    "deficient D": lambda *a: general(*a, 9),
    "tall X": lambda *a: general(*a, 9, 8),
    "wide X": lambda *a: general(*a, 9, 14, 0.1),
}
each_kind = pytest.mark.parametrize("kind", KINDS)
seeds = st.integers(0, 10**6)


def build(kind, seed):
    rng = np.random.default_rng(seed)
    y = rng.normal(size=N) + 2 * (np.arange(N) > N / 2)
    return rng, y, *KINDS[kind](rng, y)


@each_kind
@given(seed=seeds)
@settings(max_examples=5)
def test_whole_paths_are_optimal(kind, seed):
    _, y, problem, model, ridge = build(kind, seed)
    path = problem.path(1000)
    assert path.complete
    assert_optimal(path, model.D, y, model.X, ridge)


@each_kind
@pytest.mark.parametrize("condition_on", CONDITIONINGS)
@given(seed=seeds, rule=st.sampled_from([("steps", 5), ("aic", 1), ("bic", 2)]))
@settings(max_examples=6)
def test_truncation_matches_the_dense_version(kind, condition_on, seed, rule):
    rng, y, problem, model, _ = build(kind, seed)
    selection, run = problem.select(rule_of(*rule), sigma=1), model.run(y, *rule)
    assert (selection.step, dict(selection._inquiry.model)) == (run.step, run.model)
    assert_matches_dense(selection, model, y, [rule], rng.normal(size=N), condition_on)
    if run.model and kind not in ("graph", "sparse graph", "wide X"):
        row = min(run.model)
        result = selection.test(selection.changepoints[0], condition_on="path")
        assert result.estimate == pytest.approx(model.segment_contrast(run.model, row) @ y)


@each_kind
@given(seed=seeds, rule=st.sampled_from([gsi.Steps(6), gsi.AIC()]))
@settings(max_examples=8)
def test_agrees_with_generalized_lasso(kind, seed, rule):
    rng, y, problem, model, ridge = build(kind, seed)
    plain = gsi.generalized_lasso(y, model.D, model.X, ridge)
    assert problem.path(15).actions == plain.path(15).actions
    np.testing.assert_allclose(problem.path(15).knots, plain.path(15).knots, rtol=1e-8)
    v = rng.normal(size=N)
    special, expected = (
        p.select(rule, 1).test_contrast(v, condition_on="path") for p in (problem, plain)
    )
    assert special.pvalue == pytest.approx(expected.pvalue, rel=1e-6)
