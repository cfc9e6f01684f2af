"""Fit a description by generalised least squares, and score it."""

import math
from collections import Counter
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..._caching import Cached
from ..._cancel import checkpoint
from ..._core.noise.seasons import Season
from ..._core.noise.wander import Wander
from ..._types import Floats
from .. import criterion
from .family import price_of_noise
from .kinds import JUMP
from .model import Description, Observed
from .sweep import Sweep
from .trend_basis import TrendBasis

_MOST_NUMBERS = 500_000


class Fit(Cached):
    """A description with its coefficients. Given `choices`, it picks its seasons among those.

    Attributes
    ----------
    line, steps, passing, background : ndarray
        The parts of the fit: the level, drift and bends; the jumps; the changes that do not
        last; the seasons and covariates.
    of_covariates : ndarray
        Their coefficients.
    sigma : float
        The error of a one-step forecast, in root mean square.
    score : float
        The restricted (REML) deviance of the values as given, plus all the prices.
    """

    def __init__(
        self,
        observed: Observed,
        description: Description,
        choices: tuple[Season, ...] | None = None,
    ) -> None:
        checkpoint()
        self.observed, self.noise = observed, description.noise(observed)
        seasons = description.seasons if choices is None else choices
        rows = np.vstack([observed.covariates, *(own.columns for own in seasons), observed.y])
        basis = TrendBasis(observed.x, description, self.noise)
        moments, gram = _products(basis, self.noise, rows)
        explained = basis.coefficients(moments)
        sweep = Sweep((gram - moments.T @ explained)[None], gram.diagonal()[None])
        for column in range(len(observed.covariates if choices else rows[:-1])):
            sweep.add(column)
        if choices is not None:
            description = replace(description, seasons=self._wanted(sweep, choices))
        self.description, self.fixed_count = description, int(sweep.inside.sum())

        (coefficients,) = sweep.coefficients()
        self.of_covariates = coefficients[: len(observed.covariates)]
        self.background = coefficients @ rows[:-1]
        self.line, self.steps, self.passing = basis.parts(explained @ np.append(-coefficients, 1.0))
        self.residuals = observed.y - self.background - self.line - self.steps - self.passing
        solved = self.noise.solve(np.array([self.residuals, np.ones(observed.n)]))
        self.error = max(float(solved[0] @ self.residuals), 0.0)
        self.sigma, misfit = self.misfit(self.error)
        # The level is integrated out. A walk, which has none, could not compete otherwise.
        determinants = self.noise.log_determinant + math.log(solved[1].sum())
        self.score = misfit + determinants + observed.jacobian + self._price()

    @property
    def freedom(self) -> int:
        """The residual degrees of freedom, with one for each coefficient."""
        own = self.description
        used = 1 + own.drifts + len(own.changes) + self.fixed_count + int(own.spikes.sum())
        return max(self.observed.n - used, 1)

    def misfit(self, error: float) -> tuple[float, float]:
        """Return sigma for a sum of squares, and the part of the deviance that they make."""
        observed = self.observed
        if observed.sigma is not None:
            used = observed.n - self.freedom
            return observed.sigma, error / observed.sigma**2 + used
        estimate = error / self.freedom
        variance = max(estimate, observed.least_sigma**2)
        return math.sqrt(variance), (observed.n - 1) * (math.log(variance) + estimate / variance)

    @cached_property
    def innovations(self) -> Floats:
        """The errors of one-step forecasts, in sigmas. A spike's is about zero."""
        noise, ones = self.noise, np.ones(self.observed.n)
        # The forecasts start from the first points, and not from a level that a walk lacks.
        start = noise.state(self.residuals)[0] if noise.value == 1 else 0.0
        return noise.whiten(self.residuals - start * ones) / self.sigma

    @cached_property
    def shocks(self) -> Floats:
        """The innovations, with each spike at its full size."""
        if not (spikes := self.description.spikes).any():
            return self.innovations
        apart = self.noise.deletion_residuals(self.residuals) / self.sigma
        return np.where(spikes, apart, self.innovations)

    @cached_property
    def has_crowd(self) -> bool:
        """Whether it is a crowd of like jumps in white noise."""
        own, points = self.description, self.description.points(JUMP)
        sigmas = self.sigma * (1.0 if self.noise.sizes is None else self.noise.sizes[points])
        sizes = (self.steps[points] - self.steps[points - 1]) / sigmas
        return not own.dynamics.value and criterion.is_crowd(sizes, len(own.changes))

    @cached_property
    def fixed_rows(self) -> Floats:
        """The columns of the covariates and the seasons."""
        seasons = (own.columns for own in self.description.seasons)
        return np.vstack([self.observed.covariates, *seasons])

    def _price(self) -> float:
        own, observed, n = self.description, self.observed, self.observed.n
        free = [kind for at, kind in set(own.changes).difference(observed.known)]
        counts = Counter(kind.name for kind in free)
        pairs = len(own.changes) - len({at for at, _ in own.changes})
        return (
            sum(criterion.price_of_changes(n, count) for count in counts.values())
            - criterion.saving_of_crowd(counts[JUMP.name]) * self.has_crowd
            + sum(kind.surcharge for kind in free)
            - criterion.saving_at_one_place(n, len(own.changes)) * pairs
            + criterion.price_of_changes(n, len(own.spread.points))
            + criterion.price_of_changes(n, len(observed.swings))
            + criterion.price_of_splits(n, len({*observed.splits} - {*observed.known_splits}))
            + criterion.price_of_spikes(n, int(own.spikes.sum()))
            + criterion.price_of_drift(n) * own.drifts
            + criterion.price_of_scale(n) * bool(observed.scale.name)
            + criterion.HOLIDAY * observed.holidays
            + criterion.COLUMN * self.fixed_count
            + math.log(n) * (sum(season.price for season in own.seasons) + own.spread.phases)
            + price_of_noise(n, own.dynamics)
        )

    def _wanted(self, sweep: Sweep, choices: tuple[Season, ...]) -> tuple[Season, ...]:
        """Take in as many of each season's waves as the criterion wants."""
        observed, wanted = self.observed, []
        whole, first = sweep.copy(), len(observed.covariates)
        nested = _wave_by_wave(whole, first, sum(season.waves for season in choices))
        sigma = math.sqrt(whole.errors[0] / max(observed.n - int(whole.inside.sum()) - 2, 1))
        variance = (observed.sigma or max(sigma, observed.least_sigma)) ** 2
        dated = {season.name for season in observed.seasons}
        for season in choices:
            if first == len(observed.covariates):
                errors, counts = nested[:, : season.waves]
            else:
                errors, counts = _wave_by_wave(sweep.copy(), first, season.waves)
            scores = errors / variance + (criterion.COLUMN + 1) * counts
            without = sweep.errors[0] / variance + (criterion.COLUMN + 1) * sweep.inside.sum()
            # One that the dates suggest comes in at BIC's price.
            price = 1.0 if season.name in dated else season.price
            if not season.price or min(scores) + price * math.log(observed.n) < without:
                wanted.append(season.with_waves(1 + int(np.argmin(scores))))
                for column in range(first, first + 2 * wanted[-1].waves):
                    sweep.add(column)
            first += 2 * season.waves
        return tuple(wanted)


def _wave_by_wave(sweep: Sweep, first: int, waves: int) -> Floats:
    """Take in some waves, and return the error and the number of columns after each."""
    found = np.empty((2, waves))
    for wave in range(waves):
        sweep.add(first + 2 * wave)
        sweep.add(first + 2 * wave + 1)
        found[:, wave] = sweep.errors[0], sweep.inside.sum()
    return found


def _products(basis: TrendBasis, noise: Wander, rows: Floats) -> tuple[Floats, Floats]:
    """Return the rows' products with the basis and with one another, solving a few at a time."""
    moments, gram, count = [], [], max(1, _MOST_NUMBERS // rows.shape[1])
    for first in range(0, len(rows), count):
        solved = noise.solve(rows[first : first + count])
        moments.append(basis.moments(solved))
        gram.append(rows @ solved.T)
    return np.hstack(moments), np.hstack(gram)


def score_of(fit: Fit) -> float:
    """Return the key by which fits are compared."""
    return fit.score
