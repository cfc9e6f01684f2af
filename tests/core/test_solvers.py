"""The solvers behind the automatic fit, against dense algebra."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import gsi_widgets as gsi
from gsi_widgets._core.algebra.nested import NestedFits
from gsi_widgets._core.noise.sparse_gram import gram_solver
from gsi_widgets._core.noise.wander import Dynamics, Wander
from gsi_widgets._intervention.series.regression import Fit

NOISES = [
    Dynamics(),
    Dynamics(0.6),
    Dynamics(0.95, 16.0),
    Dynamics(1.0, 1.0),
    Dynamics(1.0, 0.0, 0.6),
    Dynamics(1.0, 25.0, 0.85),
]


def runs(rng, n):
    """Return overlapping runs of random values, with some of one point and some at each end."""
    starts = [0, 0, 1, n - 1, n - 2, *rng.integers(0, n - 1, 12)]
    lengths = [n, 1, 2, 1, 2, *rng.geometric(0.1, 12)]
    lags = np.arange(n)[:, None] - starts
    return rng.normal(size=lags.shape) * ((lags >= 0) & (lags < lengths))


@pytest.mark.parametrize("dynamics", NOISES, ids=str)
@pytest.mark.parametrize("seed", range(4))
def test_local_columns_are_solved_as_dense_ones_are(dynamics, seed):
    rng, n = np.random.default_rng(seed), 90
    times, sizes = rng.uniform(0.5, 2, n).cumsum(), rng.uniform(0.5, 2, n)
    ignored = np.isin(np.arange(n), [30, 31, 60])
    noise, columns = Wander(dynamics, times, sizes, ignored), runs(rng, n)
    covariance = np.array([noise.multiply(unit) for unit in np.eye(n)])
    kept = columns[~ignored]
    gram = kept.T @ np.linalg.solve(covariance[~ignored][:, ~ignored], kept)
    moments = gram @ rng.normal(size=(len(gram), 2))
    found = gram_solver(sparse.csc_array(columns), noise)(moments)
    np.testing.assert_allclose(gram @ found, moments, atol=1e-6)


def test_nested_fits_agree_with_least_squares_and_pass_over_spanned_columns():
    rng = np.random.default_rng(0)
    design, y = rng.normal(size=(40, 7)), rng.normal(size=40)
    design[:, 2], design[:, 4] = design[:, 0] - design[:, 1], 0.0
    gram = design.T @ design
    fits = NestedFits(gram, design.T @ y, 1e-9 * gram.diagonal(), np.array([0, 1, 2, 4, 6, 3]))
    assert fits.kept.tolist() == [0, 1, 6, 3]
    for count, explained in enumerate(np.cumsum(fits.coordinates**2), start=1):
        coefficients, (error,), *_ = np.linalg.lstsq(design[:, fits.kept[:count]], y)
        assert explained == pytest.approx(y @ y - error)
    np.testing.assert_allclose(fits.coefficients, coefficients)


@pytest.mark.parametrize("slope", [0.0, 0.05])
@pytest.mark.parametrize("sigma", [None, 1.0])
def test_a_fit_knows_what_the_other_choice_of_drift_would_score(slope, sigma):
    t = np.arange(200)
    y = np.random.default_rng(0).normal(size=200) + slope * t + 6 * (t >= 80) + 3 * np.sin(t)
    fit = gsi.detect(y, sigma=sigma)._inquiry.analysis.automatic.fit
    assert fit.description.drifts == bool(slope) and fit.description.seasons
    other = Fit(fit.observed, replace(fit.description, drifts=not slope))
    assert fit.gain_of_other_drift() == pytest.approx(fit.score - other.score)
    assert other.gain_of_other_drift() == pytest.approx(other.score - fit.score)


def test_a_covariate_that_is_a_straight_line_takes_the_place_of_the_drift():
    t = np.arange(200.0)
    y = np.random.default_rng(0).normal(size=200) + 0.05 * t
    fit = gsi.detect(y, covariates=t[:, None])._inquiry.analysis.automatic.fit
    assert not fit.description.drifts and fit.fixed_count == 1
    other = Fit(fit.observed, replace(fit.description, drifts=True))
    assert other.gain_of_other_drift() == pytest.approx(other.score - fit.score)
    assert fit.gain_of_other_drift() == pytest.approx(fit.score - other.score)
