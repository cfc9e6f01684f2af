"""Noise that wanders: an AR(1) state, up to a random walk, seen through white noise."""

import math
from collections.abc import Hashable
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from .._caching import Cached
from .._types import Floats
from .correlation import Autoregressive, Correlation


def forecast_variance(value: Floats | float, white: Floats | float) -> Floats:
    """Return the variance of the error in forecasting one step, in that of the state's shocks."""
    total = 1 + white * (1 + value * value)
    return np.asarray((total + np.sqrt(total * total - 4 * (value * white) ** 2)) / 2)


class Wander(Cached, Correlation):
    """The covariance ``gain * (R + floor * I)``, where R is that of an AR(1).

    A walk has no variance to speak of, so the gain gives a forecast of one step unit variance.
    `white` is the white noise's variance over that of the state's shocks.
    """

    value: float
    estimated = True
    smooths = True

    def __init__(self, value: float, white: float, times: Floats) -> None:
        self.value, self.white, self._times = value, white, times
        self._state = Autoregressive(value, times)
        self._floor = white * (1 - value * value)
        self._gain = 1 / (1 - value * value) / float(forecast_variance(value, white))

    @property
    def key(self) -> Hashable:
        return self.value, self.white

    @property
    def walks(self) -> bool:
        """Whether it strays so far that the series has no level to come back to."""
        return self.value > 0.95

    @property
    def log_determinant(self) -> float:
        """The log of the determinant."""
        return float(np.log(self._shock_factors[0]).sum()) + len(self._times) * math.log(self._gain)

    def multiply(self, vector: Floats) -> Floats:
        return self._gain * (self._state.multiply(vector) + self._floor * vector)

    def whiten(self, vector: Floats) -> Floats:
        shocks, (pivots, lower) = self._shocks(vector), self._shock_factors
        if self.white:
            shocks = _recurred(-lower[::-1], shocks[::-1])[::-1]
        return np.asarray(shocks / np.sqrt(self._gain * pivots))

    def variances(self, rows: sparse.csr_array) -> Floats:
        return self._gain * (self._state.variances(rows) + self._floor * (rows * rows).sum(axis=1))

    def solve(self, rows: Floats) -> Floats:
        shocks = self._shocks(rows)
        if self.white:
            shocks = lapack.dpttrs(*self._shock_factors, shocks.T, overwrite_b=True)[0].T
        else:
            shocks /= self._shock_factors[0]
        shocks[..., :-1] -= self._state._links * shocks[..., 1:]
        return shocks / self._gain

    def solve_half(self, rows: Floats) -> Floats:
        if not self.white:
            return self._state.solve_half(rows) / self._gain
        # The inverse is (I - M) / floor, where M inverts the tridiagonal I + floor / R.
        middle, beside = self._state._inverse_bands()
        pivots, lower, _ = lapack.dpttrf(1 + self._floor * middle, self._floor * beside)
        diagonal = _recurred(lower * lower, 1 / pivots)
        upper = _recurred(-lower, diagonal * rows) - diagonal * rows / 2
        return (rows / 2 - upper) / (self._floor * self._gain)

    def sparse_inverse(self) -> sparse.csr_array | None:
        inverse = None if self.white else self._state.sparse_inverse()
        return None if inverse is None else inverse / self._gain

    def draw(self, rng: np.random.Generator) -> Floats:
        state = self._state.draw(rng)
        white = math.sqrt(self._floor) * rng.normal(size=len(state))
        # An offset changes no test, and would carry a walk's copy far from the data.
        return math.sqrt(self._gain) * (state - state.mean() + white)

    def window(self, points: slice) -> Correlation:
        return Wander(self.value, self.white, self._times[points])

    def _shocks(self, rows: Floats) -> Floats:
        shocks = np.array(rows)
        shocks[..., 1:] -= self._state._links * rows[..., :-1]
        return shocks

    @cached_property
    def _shock_factors(self) -> tuple[Floats, Floats]:
        """The pivots and the subdiagonal of the factored covariance of `_shocks`."""
        links = self._state._links
        middle = self._state._innovations**2 + self._floor * (1 + np.append(0.0, links * links))
        return lapack.dpttrf(middle, -self._floor * links)[:2]


def _recurred(links: Floats, rows: Floats) -> Floats:
    """Return x, where ``x[i] = rows[i] + links[i] * x[i + 1]``."""
    bands = np.ones((2, len(links) + 1), order="F")
    bands[0, 1:] = -links
    columns = np.atleast_2d(rows).T
    return np.asarray(lapack.dtbtrs(bands, columns, diag="U")[0].T.reshape(rows.shape))
