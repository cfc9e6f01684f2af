"""The banded algebra of wandering noise, against dense matrices written from its definition."""

import numpy as np
import pytest

from gsi_widgets._core.noise.wander import Dynamics, Wander, forecast_variance

N = 25


def dense_state(dynamics, times, sizes):
    """Return each shock's effect on the state at every time."""
    value, gaps = dynamics.value, np.diff(times, prepend=times[0] - 1)
    if value < 1:
        new = np.sqrt(1 - value ** (2 * np.diff(times, prepend=-np.inf))) / np.sqrt(1 - value**2)
        return np.tril(value ** np.abs(np.subtract.outer(times, times))) * sizes * new
    return np.tril(np.ones((N, N))) * sizes * np.sqrt(gaps)


def assert_agrees(noise, dense):
    rows, inverse = np.random.default_rng(1).normal(size=(2, N)), np.linalg.inv(dense)
    half = np.triu(inverse) - np.diag(inverse.diagonal()) / 2
    for found, expected in [
        (noise.multiply(rows[0]), dense @ rows[0]),
        (noise.solve(rows), rows @ inverse),
        (noise.solve_half(rows), rows @ half.T),
        (noise.solve_diagonal(), inverse.diagonal()),
        (noise.whiten(rows[0]), np.linalg.solve(np.linalg.cholesky(dense), rows[0])),
        (noise.log_determinant, np.linalg.slogdet(dense)[1]),
    ]:
        np.testing.assert_allclose(found, expected, rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize(("value", "white"), [(0.6, 0.01), (0.9, 3.0), (1.0, 0.01), (1.0, 200.0)])
def test_uneven_times_and_sizes(value, white):
    rng, dynamics = np.random.default_rng(0), Dynamics(value, white)
    times, sizes = rng.uniform(1, 4, N).cumsum(), rng.uniform(0.5, 2, N)
    effects = dense_state(dynamics, times, sizes)
    dense = effects @ effects.T + white * np.diag(sizes**2)
    assert_agrees(Wander(dynamics, times, sizes), dense / forecast_variance(dynamics))


def test_a_smooth_walk_is_the_sum_of_autoregressive_steps():
    dynamics, lags = Dynamics(1.0, 2.0, 0.8), np.abs(np.subtract.outer(*[np.arange(N - 1)] * 2))
    steps, total = np.eye(N), np.tril(np.ones((N, N)))
    steps[1:, 1:] = 0.8**lags / (1 - 0.8**2)
    dense = total @ steps @ total.T + 2 * np.eye(N)
    assert_agrees(Wander(dynamics, np.arange(float(N))), dense / forecast_variance(dynamics))


def test_an_ignored_point_is_as_good_as_missing():
    dynamics, times, ignored = Dynamics(0.8, 1.0), np.arange(float(N)), np.arange(N) % 7 == 3
    y = np.random.default_rng(0).normal(size=N)
    solved = Wander(dynamics, times, ignored=ignored).solve(y)
    np.testing.assert_allclose(
        solved[~ignored], Wander(dynamics, times[~ignored]).solve(y[~ignored])
    )
    assert not solved[ignored].any()


@pytest.mark.parametrize("dynamics", [Dynamics(0.7, 2.0), Dynamics(1.0, 9.0), Dynamics(1, 1, 0.6)])
def test_sigma_is_the_error_of_a_forecast(dynamics):
    noise = Wander(dynamics, np.arange(200.0))
    dense = np.array([noise.multiply(row) for row in np.eye(200)])
    assert np.linalg.cholesky(dense)[-1, -1] == pytest.approx(1, rel=1e-3)
