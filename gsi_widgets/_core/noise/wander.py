"""Noise that wanders: a state-space model, seen through white noise. Every solve is banded."""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ..._caching import Cached
from ..._types import Bools, Floats
from ..algebra.batches import batches
from .correlation import Correlation

_LEAST_WHITE = 1e-3  # With a trace of white noise, one set of formulas serves every kind.


class Dynamics(NamedTuple):
    """How the state moves, and how much white noise hides it. The default is white noise.

    Attributes
    ----------
    value : float
        The state's AR(1) coefficient. 1 is a random walk.
    white : float
        The variance of the white noise, over that of the state's shocks.
    momentum : float
        The AR(1) coefficient of a walk's steps. Near 1, the walk is a smooth curve.
    """

    value: float = 0.0
    white: float = 0.0
    momentum: float = 0.0

    @property
    def walks(self) -> bool:
        """Whether it strays so far that the series has no level to come back to."""
        return self.value >= 0.9

    @property
    def is_ar1(self) -> bool:
        """Whether it is AR(1) alone, which returns to a fixed level. White noise is."""
        return self.value < 1 and not self.white

    def spectrum(self, angles: Floats) -> Floats:
        """Return the spectral density, in the variance of the state's shocks."""
        return np.asarray(spectra_of([self], angles)[0])


def spectra_of(every: Sequence[Dynamics], angles: Floats) -> Floats:
    """Return a row with the spectral density of each."""
    (value, white, momentum), fall = np.array(every).T[..., None], 4 * np.sin(angles / 2) ** 2
    first, second = ((1 - own) ** 2 + own * fall for own in (value, momentum))
    return 1 / (first * second) + np.maximum(white, _LEAST_WHITE)


@lru_cache(maxsize=1_024)
def forecast_variance(dynamics: Dynamics) -> float:
    """Return the variance of a one-step forecast's error, by Kolmogorov's formula."""
    edges = np.pi * np.linspace(0, 1, 1_001) ** 3
    logs = np.log(dynamics.spectrum((edges[1:] + edges[:-1]) / 2))
    return math.exp(logs @ np.diff(edges) / np.pi)


class Wander(Cached, Correlation):
    """The covariance of a state plus white noise, scaled so that forecast errors have variance 1.

    With Q the precision of the state and W that of the white noise, its inverse is
    ``W H Q``, where ``H = (Q + W)^-1``. Any `sizes` scale the shocks and the white noise at each
    point. `ignored` points get no weight in `solve`, as if they were missing.
    """

    value: float
    estimated = True
    smooths = True

    def __init__(
        self,
        dynamics: Dynamics,
        times: Floats,
        sizes: Floats | None = None,
        ignored: Bools | None = None,
    ) -> None:
        self.dynamics, self.value, self.sizes = dynamics, dynamics.value, sizes
        self._times, self._ignored = times, ignored
        self._squares = np.ones(len(times)) if sizes is None else sizes * sizes
        self._white = self._squares
        if self.value:
            unit = self._squares / forecast_variance(dynamics)
            self._filter, shocks = _state_filter(dynamics, times)
            self._shocks, self._white = unit * shocks, unit * max(dynamics.white, _LEAST_WHITE)
        self.weights = 1 / self._white if ignored is None else ~ignored / self._white

    @property
    def key(self) -> Hashable:
        return self.dynamics

    @cached_property
    def log_determinant(self) -> float:
        """The log of the determinant. An ignored point counts as one with a usual forecast."""
        if not self.value:
            return float(np.log(self._squares).sum())
        white = self._white
        if self._ignored is not None:
            white = np.where(self._ignored, self._squares, white)
        return float(np.log(self._factor[0] ** 2 * self._shocks * white).sum())

    def multiply(self, vector: Floats) -> Floats:
        if not self.value:
            return self._white * vector
        shocks = self._shocks * _triangular(self._filter, vector, "T")
        return _triangular(self._filter, shocks, "N") + self._white * vector

    def solve(self, rows: Floats) -> Floats:
        if not self.value:
            return self.weights * rows
        solved = np.empty(rows.shape)
        for batch in batches(*rows.shape) if rows.ndim > 1 else [slice(None)]:
            shocks = _filtered(self._filter, rows[batch])
            shocks /= self._shocks
            state = self._smoothed(_filtered_back(self._filter, shocks))
            np.multiply(self.weights, state, out=solved[batch])
        return solved

    def solve_half(self, rows: Floats, links: Floats | None = None) -> Floats:
        """Any `links` first scale each entry by their product between its row and its column."""
        weighted = self.weights * rows
        if not self.value:
            return weighted / 2
        # The upper triangle of H, times the transposed factor, has only two diagonals.
        (middle, beside), unit = self._inverse_bands, self._factor / self._factor[0]
        right, links = middle * weighted, np.ones(len(middle) - 1) if links is None else links
        unit[1, :-1] *= links
        if len(unit) > 2:
            right[..., :-1] -= unit[2, :-1] * beside[1:] * links * weighted[..., 1:]
            unit[2, :-2] *= links[:-1] * links[1:]
        upper = _triangular(unit, right, "T") - middle * weighted / 2
        return weighted / 2 - self.weights * upper

    def decay_lengths(self, links: Floats) -> Floats:
        """Return the squared length of a column that starts at 1, for each starting point.

        From one point to the next it is multiplied by their link. No power of the links is
        formed, so a quick decay cannot underflow.
        """
        return 2 * backward_filter(links * links)(self.solve_half(np.ones(len(links) + 1), links))

    def solve_diagonal(self) -> Floats:
        """Return the diagonal of the inverse."""
        if not self.value:
            return self.weights
        return self.weights * (1 - self.weights * self._inverse_bands[0])

    def state(self, residuals: Floats) -> Floats:
        """Return the wandering part of some residuals, as a Kalman smoother would."""
        return self._smoothed(self.weights * residuals) if self.value else 0 * residuals

    def deletion_residuals(self, residuals: Floats) -> Floats:
        """Return each point's standardised distance from what all the others predict of it."""
        if not self.value:
            return residuals / np.sqrt(self._white)
        doubt = self._inverse_bands[0] * np.where(self.weights > 0, -1.0, 1.0)
        variances = np.maximum(self._white + doubt, 1e-9 * self._white)
        return (residuals - self.state(residuals)) / np.sqrt(variances)

    def whiten(self, vector: Floats) -> Floats:
        if self._ignored is not None:
            vector = np.where(self._ignored, self.state(vector), vector)
        if not self.value:
            return vector / np.sqrt(self._white)
        # The filtered series is a moving average, whose covariance is banded.
        bands, n = np.zeros_like(self._filter), len(self._times)
        bands[0] = self._shocks
        for lag, own in enumerate(self._filter):
            for gap, other in enumerate(self._filter[lag:]):
                bands[gap, lag:] += (own * other * self._white)[: n - lag]
        return _triangular(_cholesky(bands), _filtered(self._filter, vector), "N")

    def draw(self, rng: np.random.Generator) -> Floats:
        white = np.sqrt(self._white) * rng.normal(size=len(self._times))
        if not self.value:
            return white
        state = _triangular(self._filter, np.sqrt(self._shocks) * rng.normal(size=len(white)), "N")
        # An offset changes no test, and would carry a walk's copy far from the data.
        return state - state.mean() + white

    def under(self, dynamics: Dynamics) -> "Wander":
        """Return the noise at the same points and sizes, with other dynamics."""
        return Wander(dynamics, self._times, self.sizes, self._ignored)

    def window(self, points: slice) -> "Wander":
        sizes = None if self.sizes is None else self.sizes[points]
        ignored = None if self._ignored is None else self._ignored[points]
        return Wander(self.dynamics, self._times[points], sizes, ignored)

    def _smoothed(self, rows: Floats) -> Floats:
        """Multiply a vector, or each row, by H. They may be overwritten."""
        # LAPACK's tridiagonal solver is several times quicker than its banded one.
        if len(self._filter) == 2 and len(self._times) > 1:
            return np.asarray(lapack.dpttrs(*self._tridiagonal_factor, rows.T, overwrite_b=1)[0].T)
        return np.asarray(lapack.dpbtrs(self._factor, rows.T, lower=1, overwrite_b=1)[0].T)

    def posterior_bands(self) -> Floats:
        """Return the lower bands of ``Q + W``, the precision of the state given the data."""
        bands, n = np.zeros_like(self._filter), len(self._times)
        bands[0] = self.weights
        for lag, own in enumerate(self._filter):
            scaled = own[: n - lag] / self._shocks[lag:]
            for gap in range(lag + 1):
                bands[gap, : n - lag] += scaled * self._filter[lag - gap, gap : n - lag + gap]
        return bands

    @cached_property
    def _factor(self) -> Floats:
        return _cholesky(self.posterior_bands())

    @cached_property
    def _tridiagonal_factor(self) -> tuple[Floats, Floats]:
        """The same as ``L D L'``: the diagonal of D, and the one under that of L."""
        roots, below = self._factor
        return roots * roots, below[:-1] / roots[:-1]

    @cached_property
    def _inverse_bands(self) -> tuple[Floats, Floats]:
        """The diagonal of H and the one beside it, by Takahashi's recursion."""
        roots, first, *second = self._factor
        first, n = first / roots, len(roots)
        if not second:
            middle = _triangular(np.array([np.ones(n), -first * first]), roots**-2, "T")
            return middle, -first * np.append(middle[1:], 0.0)
        # The unknowns alternate: H[i, i], and then H[i, i + 1].
        far, bands, right = second[0] / roots, np.zeros((5, 2 * n)), np.zeros(2 * n)
        bands[0], right[::2] = 1.0, roots**-2
        bands[1, ::2], bands[3, ::2], bands[4, ::2] = first, -far * first, -far * far
        bands[1, 1::2], bands[2, 1::2] = first, far
        solved = _triangular(bands, right, "T")
        return solved[::2], solved[1::2]


def summed_backwards(values: Floats) -> Floats:
    """Return each value plus all those after it, along the last axis."""
    return values[..., ::-1].cumsum(axis=-1)[..., ::-1]


def backward_filter(links: Floats) -> Callable[[Floats], Floats]:
    """Return a function like `summed_backwards`, in which each link scales the sum beyond it."""
    bands = np.array([np.ones(len(links) + 1), np.append(-links, 0.0)], order="F")
    return lambda values: lapack.dtbtrs(bands, values.T, uplo="L", trans="T", diag="U")[0].T


def _state_filter(dynamics: Dynamics, times: Floats) -> tuple[Floats, Floats]:
    """Return the lower bands of the filter that turns the state into shocks, and their variances.

    A walk starts anywhere, with variance 1, which a fitted level makes immaterial.
    """
    value, _, momentum = dynamics
    gaps = times[1:] - times[:-1]
    bands, shocks = np.zeros((3 if momentum else 2, len(times))), np.ones(len(times))
    bands[0] = 1.0
    if value < 1:
        links = _powers(value, gaps)
        bands[1, :-1] = -links
        shocks[1:] -= links * links
        return bands, shocks / (1 - value * value)
    bands[1, :-1], shocks[1:] = -1.0, gaps
    if momentum:
        links = _powers(momentum, (gaps[1:] + gaps[:-1]) / 2)
        bands[2, :-2] = links * gaps[1:] / gaps[:-1]
        bands[1, 1:-1] -= bands[2, :-2]
        shocks[1:] *= gaps / (1 - momentum * momentum)
        shocks[2:] *= 1 - links * links
    return bands, shocks


def _powers(base: float, exponents: Floats) -> Floats:
    """Return ``base**exponents``, several times quicker than NumPy's power does."""
    return np.exp(math.log(base) * exponents)


def _filtered(bands: Floats, rows: Floats) -> Floats:
    result = np.array(rows)
    for lag in range(1, len(bands)):
        result[..., lag:] += bands[lag, :-lag] * rows[..., :-lag]
    return result


def _filtered_back(bands: Floats, rows: Floats) -> Floats:
    result = np.array(rows)
    for lag in range(1, len(bands)):
        result[..., :-lag] += bands[lag, :-lag] * rows[..., lag:]
    return result


def _cholesky(bands: Floats) -> Floats:
    tridiagonal = len(bands) == 2 and bands.shape[1] > 1
    if tridiagonal:
        pivots, below, failed = lapack.dpttrf(bands[0], bands[1, :-1])
    else:
        factor, failed = lapack.dpbtrf(bands, lower=1)
    if failed:
        raise ArithmeticError("The sizes of the noise differ too widely to fit it.")
    if tridiagonal:
        factor = np.sqrt([pivots, pivots])
        factor[1, :-1] *= below
        factor[1, -1] = 0.0
    return np.asarray(factor)


def _triangular(bands: Floats, rows: Floats, transposed: str) -> Floats:
    """Solve by a lower triangular banded matrix ("N") or its transpose ("T"), row by row."""
    solved = lapack.dtbtrs(bands, np.atleast_2d(rows).T, uplo="L", trans=transposed)[0]
    return np.asarray(solved.T.reshape(rows.shape))
