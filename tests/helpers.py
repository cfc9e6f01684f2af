"""Assertions and data that several test files share."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, signal, stats

import gsi_widgets as gsi

ROOT = Path(__file__).parent.parent
CONDITIONINGS = ["path", "model"]


def reference_cases():
    return json.loads((ROOT / "tests/data/reference_cases.json").read_text())


def cgh():
    file = ROOT.parent / "shared/data/cgh_gbm.csv"
    if not file.exists():
        pytest.skip("the CGH data are under the GPL, so they are not part of this repository")
    return np.loadtxt(file, delimiter=",", skiprows=1)[:, 1]


def rule_of(name, count):
    return {"steps": gsi.Steps, "aic": gsi.AIC, "bic": gsi.BIC, "ebic": gsi.EBIC}[name](count)


def bump(seed, n=60, height=2.0):
    y = np.random.default_rng(seed).normal(size=n)
    y[n // 3 : 2 * n // 3] += height
    return y


def is_uniform(pvalues):
    """A true uniform sample fails this once in a thousand."""
    assert len(pvalues) >= 200, "too few p-values to tell"
    return stats.kstest(pvalues, "uniform").pvalue > 1e-3


def assert_calibrated(results, truths=0.0):
    """Check that null p-values are uniform, and that 90% intervals cover 90% of the time."""
    assert is_uniform([result.pvalue for result in results])
    assert_covers(results, truths)


def assert_covers(results, truths):
    low, high = np.array([result.confidence_interval(0.9) for result in results]).T
    covered = int(np.sum((low <= truths) & (truths <= high)))
    assert stats.binomtest(covered, len(results), 0.9).pvalue > 1e-3


def assert_matches_dense(selection, dense, y, rules, v, condition_on, covariance=None):
    """Compare the truncation of a contrast with the dense version's, for sigma 1."""
    spread = v if covariance is None else covariance @ v
    std_error = np.sqrt(v @ spread)
    direction = spread / std_error
    if condition_on == "path":
        each = np.array(
            [
                dense.run(y, *rule, selection._inquiry.analysis.noise.scale).limits(y, direction)
                for rule in rules
            ]
        )
        expected = each[:, 0].max(), each[:, 1].min()
    else:
        expected = dense.walk(
            y, direction, rules, selection._inquiry.analysis.noise.scale, horizon=7.0
        )
    result = selection.test_contrast(v, condition_on=condition_on)
    assert result.std_error == pytest.approx(std_error, rel=1e-9)
    found = (np.array(result.truncation) - v @ y) / std_error
    # The dense walk strides 1e-6 past each end, and stops at 7 standard errors.
    np.testing.assert_allclose(np.clip(found, -7, 7), np.clip(expected, -7, 7), atol=1e-5)


def assert_optimal(path, D, y, X=None, ridge=0.0):
    """Check the optimality conditions midway between knots, by a bounded least squares."""
    X = np.eye(len(y)) if X is None else X
    for lam in (path.knots[1:] + path.knots[:-1]) / 2:
        beta = path.fit(lam).ravel(order="F")
        gradient = (X.T @ (y - X @ beta) - 2 * ridge * beta) / lam
        jumps = D @ beta
        moving = np.abs(jumps) > 1e-9 * np.abs(D).sum(axis=1)
        rest = gradient - D[moving].T @ np.sign(jumps[moving])
        if not moving.all():
            rest = optimize.lsq_linear(D[~moving].T, rest, (-1, 1), method="bvls", tol=1e-14).fun
        assert np.abs(rest).max() < 1e-6 * np.abs(D).max()


def ar1_noise(rng, n, coefficient):
    """Stationary AR(1) noise with unit variance."""
    shocks = rng.normal(size=n)
    shocks[1:] *= np.sqrt(1 - coefficient**2)
    return signal.lfilter([1], [1, -coefficient], shocks)


def white(n, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def confirmed(found):
    return found.summary().query("confirmed")["location"].tolist()


def said(printed):
    """Return what is printed, on one line."""
    return " ".join(repr(printed).split())
