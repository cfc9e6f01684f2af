"""Every jump, bend and spike that a stretch could have, as columns that are never all formed."""

from typing import NamedTuple

import numpy as np

from ..._core.noise.wander import Wander
from ..._search.columns import orthonormal
from ..._types import Floats
from .kinds import KINDS
from .regression import Fit

SPIKE = len(KINDS)  # the track after those of the kinds
_LONG = 20_000  # points, from which a season is so well known that no change could alter it


class Stretch(NamedTuple):
    """Part of a series, in sigmas, with the columns that are free in it beside any changes."""

    y: Floats
    x: Floats
    fixed: Floats


def stretch_of(fit: Fit, points: slice, *, sloped: bool) -> Stretch:
    """Cut out a stretch. Only the whole series can fit its seasons and covariates again.

    A part of the series gets a slope of its own if the fit is `sloped` where that begins.
    """
    observed, x = fit.observed, fit.observed.x[points]
    y, x = (observed.y[points] - fit.background[points]) / fit.sigma, (x - x[-1]) / np.ptp(x)
    fixed = np.ones((1, len(x)))
    if len(x) < observed.n:
        fixed = np.vstack([fixed, x]) if sloped else fixed
    elif len(x) <= _LONG:
        fixed = np.vstack([fixed, fit.fixed_rows])
    return Stretch(y - y.mean(), x, fixed)


class Candidates:
    """Column ``track * n + point``, under the noise's inner product, less the fixed columns.

    A change's column is a polynomial from its point on, so its product with any vector comes from
    sums that run back from the end. The bend at the first point is the drift.
    """

    def __init__(self, x: Floats, fixed: Floats, noise: Wander) -> None:
        self._x, self._noise, self.per_track = x, noise, len(x)
        self._fixed, self._solved = orthonormal(fixed, noise)
        flat, sloped = noise.solve_half(np.array([np.ones(len(x)), x]))
        steps = _tails(flat)
        ramps = _tails(x * sloped) - x * _tails(x * flat + sloped) + x * x * steps
        whole = np.concatenate([2 * steps, 2 * ramps, noise.solve_diagonal()])
        rounding = 1e-14 * np.tile(_tails(noise.weights), 3)
        rounding[len(x) : 2 * len(x)] *= x * x
        self.floor = 1e-9 * np.abs(whole) + rounding + 1e-300
        self.lengths = whole - sum(self._products(each) ** 2 for each in self._solved)
        self._cache: dict[int, Floats] = {}

    def scores(self, y: Floats) -> Floats:
        """Return the product of each column with some data."""
        for _ in range(2):  # The second pass takes out what rounding left of the first.
            y = y - (self._solved @ y) @ self._fixed
        return self._products(self._noise.solve(y))

    def products(self, column: int) -> Floats:
        """Return the product of each column with one of them."""
        if column not in self._cache:
            if len(self._cache) * len(self.lengths) > 2_000_000:
                self._cache.clear()
            track, point = divmod(column, self.per_track)
            if track == SPIKE:
                vector = (np.arange(self.per_track) == point).astype(float)
            else:
                vector = KINDS[track].columns(self._x, np.array([point]))[0]
            self._cache[column] = self.scores(vector)
        return self._cache[column]

    def _products(self, vector: Floats) -> Floats:
        steps = _tails(vector)
        return np.concatenate([steps, _tails(self._x * vector) - self._x * steps, vector])


def _tails(values: Floats) -> Floats:
    return values[::-1].cumsum()[::-1]
