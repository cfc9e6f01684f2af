"""The seasons and covariates of a series, and which of them it needs."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from .._core.noise.background import Background
from .._core.noise.regression import Regression
from .._core.noise.seasons import Season
from .._core.noise.sigma import MAD_TO_SIGMA, block_medians
from .._types import Floats, Ints

_FEW_TURNS = 12
_BLOCK = 24  # steps, over which their size is measured
_UNEVEN = 4.0  # the ratio of loud blocks to quiet ones, from which they are weighted


@dataclass(frozen=True, eq=False)
class Regressors:
    """`covariates` has a row for each, at every point of the series."""

    seasons: tuple[Season, ...]
    covariates: Floats

    @cached_property
    def _independent(self) -> tuple[Floats, Ints]:
        """The columns that earlier ones do not span, and the position of each among all."""
        columns = np.vstack([self.covariates, *(own.columns for own in self.seasons)])
        if not len(columns):
            return columns, np.empty(0, np.intp)
        columns -= columns.mean(axis=1, keepdims=True)
        gram, kept = columns @ columns.T / columns.shape[1], []
        for at in range(len(gram)):
            if gram[at, at] > 1e-6:
                kept.append(at)
                gram = gram - np.outer(gram[at], gram[at]) / gram[at, at]
        return columns[kept], np.array(kept, dtype=np.intp)

    @property
    def background(self) -> Background | None:
        """The columns, at every point."""
        columns = self._independent[0]
        return Background(columns) if len(columns) else None

    @property
    def waves(self) -> int:
        """The number in all the seasons."""
        return sum(season.waves for season in self.seasons)

    @property
    def slow(self) -> list[Season]:
        """Those that could stand in for a few steps, and so must beat a fit made without them."""
        return [own for own in self.seasons if own.price and np.ptp(own.cycles) < _FEW_TURNS]

    def without(self, season: Season) -> "Regressors":
        """Return these terms less one season."""
        return replace(self, seasons=tuple(own for own in self.seasons if own is not season))

    def removed_from(self, y: Floats) -> Floats:
        """Return y less a fit that needs no model: differences turn steps into a few outliers."""
        if self.background is None:
            return y
        slopes, steps = np.diff(self.background.columns), np.diff(y)
        if (sizes := _uneven_sizes(steps)) is not None:
            # Or the errors of a loud stretch would become a false season in a quiet one.
            slopes, steps = slopes / sizes, steps / sizes
        inverse = np.linalg.pinv(slopes @ slopes.T)
        # From least squares: from zero, clipped steps would never reach a strong season.
        coefficients = inverse @ (slopes @ (steps - np.median(steps)))
        for _ in range(6):
            left = steps - coefficients @ slopes
            left -= np.median(left)
            most = 2.5 * MAD_TO_SIGMA * float(np.median(np.abs(left))) or np.inf
            coefficients += inverse @ (slopes @ np.clip(left, -most, most))
        return y - coefficients @ self.background.columns

    def pruned(self, fit: Regression, y: Floats, scale: float) -> "Regressors":
        """Keep as many of each season's waves as the criterion wants."""
        positions, price = self._independent[1], math.log(len(y))
        if not self.seasons or not fit.complete:
            return self
        sizes = fit.coefficients(y)[-len(positions) :] / scale
        covariance = fit.background_covariance()[-len(positions) :, -len(positions) :]
        seasons, first = [], len(self.covariates)
        for season in self.seasons:
            scores = []
            for waves in range(season.waves + 1):
                own = (positions >= first + 2 * waves) & (positions < first + 2 * season.waves)
                lost = sizes[own] @ np.linalg.solve(covariance[np.ix_(own, own)], sizes[own])
                scores.append((lost, int(own.sum())))
            first += 2 * season.waves
            # A season must pass BIC to be there. Its shape is then fitted more freely, by AIC.
            wanted = np.argmin([lost - price * count for lost, count in scores]) > 0
            waves = 1 + int(np.argmin([lost - 2.5 * count for lost, count in scores[1:]]))
            if wanted or not season.price:
                seasons.append(season.with_waves(waves))
        same = [own.waves for own in seasons] == [own.waves for own in self.seasons]
        return self if same else replace(self, seasons=tuple(seasons))


def _uneven_sizes(steps: Floats) -> Floats | None:
    """Return the usual size around each step, if that varies widely."""
    sizes = block_medians(np.abs(steps), _BLOCK)
    if not sizes.all() or sizes.max() < _UNEVEN * sizes.min():
        return None
    # A block that holds a border has some steps of each size.
    return np.asarray(scipy.ndimage.maximum_filter1d(sizes, 3).repeat(_BLOCK)[: len(steps)])
