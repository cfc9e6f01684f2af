"""Unequal and correlated noise, and the cautions."""

import numpy as np
import pytest

import gsi_widgets as gsi

from .. import dense
from ..helpers import CONDITIONINGS, ar1_noise, assert_matches_dense, bump
from ..widget_state import page_text


def ar1_matrix(times, coefficient):
    return coefficient ** np.abs(np.subtract.outer(times, times))


@pytest.mark.parametrize("condition_on", CONDITIONINGS)
@pytest.mark.parametrize("coefficient", [0.6, -0.4])
def test_the_data_move_along_sigma_v(condition_on, coefficient):
    y, sigma, model = bump(0, n=16), np.linspace(0.5, 2, 16), dense.Dense(dense.differences(16))
    matrix = ar1_matrix(np.arange(16), coefficient)
    for correlation in (coefficient, matrix):
        selection = gsi.fused_lasso(y).select(gsi.Steps(3), sigma, correlation=correlation)
        row = selection.changepoints[0] - 1
        v = model.segment_contrast(dict(selection._inquiry.model), row)
        covariance = matrix * np.outer(sigma, sigma)
        assert_matches_dense(selection, model, y, [("steps", 3)], v, condition_on, covariance)


def test_ar1_counts_the_gaps():
    y = bump(1)
    y[[5, 6, 21, 40]] = np.nan
    short, full = (
        gsi.fused_lasso(y).select(gsi.Steps(2), correlation=correlation)
        for correlation in (0.5, ar1_matrix(np.arange(60), 0.5))
    )
    assert short.sigma == pytest.approx(full.sigma)
    np.testing.assert_allclose(short.summary()["pvalue"], full.summary()["pvalue"])


@pytest.mark.parametrize("coefficient", [0.0, 0.6, -0.5])
def test_ar1_is_estimated_despite_the_changes(coefficient):
    rng, n = np.random.default_rng(2), 8000
    noise, X = 3 * ar1_noise(rng, n, coefficient), rng.normal(size=(n, 2))
    steps = np.resize(np.repeat([0, 40.0], 400), n)
    for problem in (
        gsi.fused_lasso(steps + noise),
        gsi.trend_filter(steps.cumsum() + noise),
        gsi.varying_coefficients(steps * X[:, 0] + noise, X),
    ):
        selection = problem.select(gsi.Steps(1), correlation="ar1")
        assert selection.correlation == pytest.approx(coefficient, abs=0.05)
        assert selection.sigma == pytest.approx(3, rel=0.1)
        assert "AR(1) coefficient" in " ".join(selection.notes)


def test_ar1_forms_no_matrix():
    y = bump(0, n=300_000)  # Its matrix would take 720 GB.
    selection = gsi.fused_lasso(y).select(gsi.Steps(1), 1, correlation=0.5)
    result = selection.test(*selection.changepoints, condition_on="path")
    c = selection.changepoints[0]
    assert result.std_error == pytest.approx(np.sqrt(3 * (1 / c + 1 / (300_000 - c))), rel=1e-4)


def first_result(y, **noise):
    selection = gsi.fused_lasso(y).select(**noise)
    return selection.test(selection.changepoints[0], condition_on="path")


def test_cautions():
    rng, mean = np.random.default_rng(3), np.repeat([0, 8.0], 300)
    linked = mean + ar1_noise(rng, 600, 0.7)
    assert "correlation='ar1'" in first_result(linked, sigma=1).caution
    assert first_result(linked, sigma=1, correlation=0.7).caution is None
    assert "heavy-tailed" in first_result(mean + rng.standard_t(3, 600)).caution
    assert not any(first_result(mean + rng.normal(size=600)).caution for _ in range(50))

    explorer = gsi.explore(linked, sigma=1.0)
    assert "autocorrelated" not in page_text(explorer)
    explorer.test_all()
    assert "autocorrelated" in page_text(explorer)


@pytest.mark.parametrize(
    ("correlation", "message"),
    [
        (1.0, "between -1 and 1"),
        ("ar2", "'ar1'"),
        (np.eye(3), "60 by 60"),
        (2 * np.eye(60), "ones on its diagonal"),
        (np.tri(60), "symmetric"),
        (np.ones((60, 60)), "positive definite"),
    ],
)
def test_bad_correlation(correlation, message):
    with pytest.raises(ValueError, match=message):
        gsi.fused_lasso(bump(0)).select(correlation=correlation)
