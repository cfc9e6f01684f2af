"""Varying coefficients and the general problem."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import gsi_widgets as gsi

from .. import dense
from ..helpers import bump


@pytest.fixture
def data():
    rng, dates = np.random.default_rng(0), pd.date_range("2020", periods=200)
    X = pd.DataFrame(rng.normal(size=(200, 2)), dates, ["oil", "gold"])
    return X["oil"] + np.repeat([-2, 2], 100) * X["gold"] + rng.normal(size=200) / 10, X


def test_named_columns_and_labels(data):
    selection = gsi.varying_coefficients(*data).select(gsi.Steps(1))
    ((column, location),) = selection.changepoints
    assert (column, location) == ("gold", pytest.approx(100, abs=2))
    assert selection.sigma == pytest.approx(0.1, rel=0.25)
    result = selection.test(("gold", location))
    assert result.change == pytest.approx(4, rel=0.05)
    assert result == selection.test((1, location))
    assert result == selection.test(label=("gold", data[0].index[location]))


def test_rows_of_x_follow_y(data):
    y, X = data
    y.iloc[3] = X.iloc[3, 0] = np.nan
    expected = gsi.varying_coefficients(y, X).select().summary()
    for pair in [(y[::-1], X), (y[::-1], X[::-1])]:
        found = gsi.varying_coefficients(*pair).select().summary()
        assert "sorted" in found["notes"][0]
        pd.testing.assert_frame_equal(found.drop(columns="notes"), expected.drop(columns="notes"))


def test_the_default_ridge_scales_with_x(data):
    y, X = data
    plain, scaled = (gsi.varying_coefficients(y, k * X).select().summary() for k in (1, 1e-4))
    np.testing.assert_allclose(scaled["pvalue"], plain["pvalue"], rtol=1e-6)
    np.testing.assert_allclose(scaled["estimate"], 1e4 * plain["estimate"])


def test_one_column_of_ones_is_the_fused_lasso():
    y = bump(0)
    for contrast in ("segment", "spike"):
        found, expected = (
            problem.select(gsi.Steps(4)).summary(contrast=contrast)["pvalue"]
            for problem in (gsi.varying_coefficients(y, np.ones(60), 0), gsi.fused_lasso(y))
        )
        np.testing.assert_allclose(found, expected, rtol=1e-7)


def test_a_rank_deficient_design_cannot_be_estimated():
    selection = gsi.varying_coefficients(bump(0), np.ones((60, 2))).select(gsi.Steps(2), 1)
    with pytest.raises(ValueError, match=r"cannot be estimated.*rank"):
        selection.test(selection.changepoints[0])
    table = selection.summary()
    assert table["pvalue"].isna().all()
    assert table["notes"].str.contains("cannot be estimated").all()


@pytest.mark.parametrize("contrast", ["segment", "spike"])
def test_a_general_test_is_named_by_its_row(contrast):
    y = bump(1)
    general, series = (
        problem.select(gsi.Steps(5)).summary(declutter=2, contrast=contrast)
        for problem in (gsi.generalized_lasso(y, dense.differences(60)), gsi.fused_lasso(y))
    )
    assert list(general["row"] + 1) == list(series["location"])
    np.testing.assert_allclose(general["pvalue"], series["pvalue"], rtol=1e-7)


def test_sigma_is_estimated_with_a_design():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(400, 8))
    y = X @ np.repeat([0, 9], 4) + 2 * rng.normal(size=400)
    selection = gsi.generalized_lasso(y, dense.differences(8), X).select()
    assert selection.sigma == pytest.approx(2, rel=0.2)
    assert 3 in selection.changepoints


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda y: gsi.varying_coefficients(y, np.ones((3, 2))), "each of the 4"),
        (lambda y: gsi.varying_coefficients(y, [[1, 0]] * 4), "Column 1 of X is all zeros"),
        (lambda y: gsi.varying_coefficients(y, [1, np.nan, 1, 1]), "missing at 1"),
        (lambda y: gsi.varying_coefficients(y, np.ones((4, 2)), 0), "ridge must be at least"),
        (lambda y: gsi.varying_coefficients(y, np.ones(4)).select(sigma=1).test(2), "pair"),
        (lambda y: gsi.generalized_lasso(y, np.eye(3)), "4 columns"),
        (lambda y: gsi.generalized_lasso(y, np.zeros((2, 4))), "not zero"),
        (lambda y: gsi.generalized_lasso(y, np.eye(2), np.ones((4, 2))), "positive ridge"),
        (lambda y: gsi.generalized_lasso(y, np.diag([1, 1, 1, 1e-10])), "condition number"),
        (lambda y: gsi.generalized_lasso([*y[:3], None], np.eye(4)), "missing values"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call([1.0, 2, 8, 9])


def incidence(rng):
    graph = nx.gnm_random_graph(30, 55, seed=1)
    return sparse.diags_array(rng.uniform(0.5, 2, 55)) @ nx.incidence_matrix(graph, oriented=True).T


@pytest.mark.parametrize(
    "make",
    [
        *(lambda _, k=k: np.diff(np.eye(30), k, axis=0) for k in (1, 2, 3)),
        lambda _: -2 * np.diff(np.eye(30), axis=0)[::-1],
        incidence,
    ],
    ids=["chain", "second", "third", "scaled chain", "graph"],
)
@pytest.mark.parametrize("rule", [gsi.Steps(12), gsi.AIC()])
def test_a_recognised_sparse_d_answers_as_the_dense_one(make, rule, monkeypatch):
    rng = np.random.default_rng(0)
    D, y = sparse.coo_array(make(rng)), rng.normal(size=30) + 5 * (np.arange(30) >= 12)
    expected = gsi.generalized_lasso(y, D.toarray()).select(rule).summary()
    monkeypatch.setattr("gsi_widgets._core.structures.general.DenseOperator", None)
    found = gsi.generalized_lasso(y, D).select(rule).summary()
    assert len(expected)
    pd.testing.assert_frame_equal(found, expected, rtol=1e-5, atol=0)
