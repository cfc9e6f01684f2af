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
    `white` is the white noise's variance over that of the state's shocks. Any `sizes` scale
    both at each point. They cannot scale the state itself, which would then jump with them.
    """

    value: float
    estimated = True
    smooths = True

    def __init__(
        self, value: float, white: float, times: Floats, sizes: Floats | None = None
    ) -> None:
        self.value, self.white, self._times, self.sizes = value, white, times, sizes
        self._state = Autoregressive(value, times)
        own = np.ones(len(times)) if sizes is None else sizes
        self._state._innovations *= own
        self._floor = white * (1 - value * value) * own * own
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
        links = self._state._links
        shocks = _recurred(links, vector) * self._state._innovations**2
        return self._gain * (_recurred(links[::-1], shocks[::-1])[::-1] + self._floor * vector)

    def whiten(self, vector: Floats) -> Floats:
        shocks, (pivots, lower) = self._shocks(vector), self._shock_factors
        if self.white:
            shocks = _recurred(-lower[::-1], shocks[::-1])[::-1]
        return np.asarray(shocks / np.sqrt(self._gain * pivots))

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
        # In units of the white noise the inverse is I - M, where M inverts a tridiagonal matrix.
        (middle, beside), root = self._state._inverse_bands(), np.sqrt(self._floor)
        pivots, lower, _ = lapack.dpttrf(1 + self._floor * middle, root[1:] * root[:-1] * beside)
        diagonal, rows = _recurred(lower * lower, 1 / pivots), rows / root
        upper = _recurred(-lower, diagonal * rows) - diagonal * rows / 2
        return (rows / 2 - upper) / (root * self._gain)

    def sparse_inverse(self) -> sparse.csr_array | None:
        inverse = None if self.white else self._state.sparse_inverse()
        return None if inverse is None else inverse / self._gain

    def draw(self, rng: np.random.Generator) -> Floats:
        state = self._state.draw(rng)
        white = np.sqrt(self._floor) * rng.normal(size=len(state))
        # An offset changes no test, and would carry a walk's copy far from the data.
        return math.sqrt(self._gain) * (state - state.mean() + white)

    def window(self, points: slice) -> Correlation:
        return Wander(
            self.value,
            self.white,
            self._times[points],
            None if self.sizes is None else self.sizes[points],
        )

    def _shocks(self, rows: Floats) -> Floats:
        shocks = np.array(rows)
        shocks[..., 1:] -= self._state._links * rows[..., :-1]
        return shocks

    @cached_property
    def _shock_factors(self) -> tuple[Floats, Floats]:
        """The pivots and the subdiagonal of the factored covariance of `_shocks`."""
        links = self._state._links
        middle = self._state._innovations**2 + self._floor
        middle[1:] += links * links * self._floor[:-1]
        return lapack.dpttrf(middle, -self._floor[:-1] * links)[:2]


def _recurred(links: Floats, rows: Floats) -> Floats:
    """Return x, where ``x[i] = rows[i] + links[i] * x[i + 1]``."""
    bands = np.ones((2, len(links) + 1), order="F")
    bands[0, 1:] = -links
    columns = np.atleast_2d(rows).T
    return np.asarray(lapack.dtbtrs(bands, columns, diag="U")[0].T.reshape(rows.shape))
