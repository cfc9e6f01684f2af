"""Fit a description by generalised least squares, and score it."""

import math
from collections import Counter
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..._caching import Cached
from ..._cancel import checkpoint
from ..._core.algebra.batches import batches
from ..._core.algebra.nested import NestedFits
from ..._core.noise.seasons import Season
from ..._core.noise.wander import Wander
from ..._search.sums import running
from ..._types import Floats, Ints
from .. import criterion
from .family import price_of_noise
from .kinds import JUMP
from .model import Description, Observed, RunnerUp
from .sweep import SPANNED
from .trend_basis import TrendBasis

_MOST_NUMBERS = 500_000  # in a batch of rows. Each batch reads all the rows again, so it is large.
_RAMP = (-0.2, 0.5)  # the least and the most that its first step is of the whole move
_DRIFT, _FIRST_FIXED = 0, 1  # among the terms
_DRIFT_SPANNED = 1e-11  # Thousands of steps leave little of a line, and yet can tell it.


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
    runners_up : tuple
        The fits that came near it, if it is the answer of a whole search.
    """

    runners_up: tuple[RunnerUp, ...] = ()

    def __init__(
        self,
        observed: Observed,
        description: Description,
        choices: tuple[Season, ...] | None = None,
    ) -> None:
        checkpoint()
        self.observed, self.noise = observed, description.whole_noise(observed)
        seasons = description.seasons if choices is None else choices
        basis = TrendBasis(observed.x, description, self.noise)
        rows = np.vstack(
            [basis.drift, observed.covariates, *(own.columns for own in seasons), observed.y]
        )
        moments, gram = _products(basis, self.noise, rows)
        explained = basis.coefficients(moments)
        self._terms = _Terms(gram - moments.T @ explained, gram.diagonal())
        first_wave = _FIRST_FIXED + len(observed.covariates)
        columns = np.arange(not description.drifts, first_wave if choices else len(rows) - 1)
        if choices is not None:
            wanted, columns = self._wanted(columns, first_wave, choices)
            description = replace(description, seasons=wanted)
        self.description, self._fits = description, self._terms.fits(columns)
        self.fixed_count = _count_fixed(self._fits)

        coefficients = np.zeros(len(rows) - 1)
        coefficients[self._fits.kept] = self._fits.coefficients
        self.of_covariates = coefficients[_FIRST_FIXED:first_wave]
        self.background = coefficients[_FIRST_FIXED:] @ rows[_FIRST_FIXED:-1]
        of_basis = explained[:, -1] - explained[:, :-1] @ coefficients
        self.line, self.steps, self.passing = basis.parts(of_basis, coefficients[_DRIFT])
        self.residuals = observed.y - self.background - self.line - self.steps - self.passing
        solved = self.noise.solve(np.array([self.residuals, np.ones(observed.n)]))
        self.error = max(float(solved[0] @ self.residuals), 0.0)
        self.sigma, misfit = self.misfit(self.error)
        # The level is integrated out. A walk, which has none, could not compete otherwise.
        determinants = self.noise.log_determinant + math.log(solved[1].sum())
        self.score = misfit + determinants + observed.jacobian + self._price()

    @cached_property
    def freedom(self) -> int:
        """The residual degrees of freedom, with one for each coefficient."""
        own = self.description
        used = 1 + own.drifts + len(own.changes) + self.fixed_count + own.spike_count
        return max(self.observed.n - used, 1)

    def misfit(self, error: float, added: int = 0) -> tuple[float, float]:
        """Return sigma for a sum of squares, and the part of the deviance that they make.

        That is with some number of coefficients `added` to this fit's.
        """
        observed, freedom = self.observed, max(self.freedom - added, 1)
        if observed.sigma is not None:
            return observed.sigma, error / observed.sigma**2 + observed.n - freedom
        estimate = error / freedom
        variance = max(estimate, observed.least_sigma**2)
        return math.sqrt(variance), (observed.n - 1) * (math.log(variance) + estimate / variance)

    def gain_of_other_drift(self) -> float:
        """Return the fall in the score from adding a drift, or from dropping the one it has."""
        drifts, kept = self.description.drifts, self._fits.kept
        # A covariate that the drift spans is out of this fit, and may be in the other.
        first_wave = _FIRST_FIXED + len(self.observed.covariates)
        other = self._terms.fits(
            np.append(np.arange(int(drifts), first_wave), kept[kept >= first_wave])
        )
        more_drifts, more_fixed = -1 if drifts else 1, _count_fixed(other) - self.fixed_count
        price = criterion.price_of_drift(self.observed.n) * more_drifts
        price += criterion.COLUMN * more_fixed
        error, added = self.error + self._fits.explained - other.explained, more_drifts + more_fixed
        return self.misfit(self.error)[1] - self.misfit(max(error, 0.0), added)[1] - price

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
        if own.dynamics.value or len(points) <= criterion.FEW_JUMPS:
            return False
        sigmas = self.sigma * (1.0 if self.noise.sizes is None else self.noise.sizes[points])
        sizes = (self.steps[points] - self.steps[points - 1]) / sigmas
        return criterion.is_crowd(sizes, len(own.changes))

    @cached_property
    def ramps(self) -> list[int]:
        """The points at which a shock undoes most of a jump. Together they are a gradual move."""
        own, found = self.description, []
        for at in sorted({at for at, kind in own.passing if kind.shapes(self.observed.n)}):
            if (at, JUMP) in own.changes and (at, JUMP) not in self.observed.known:
                jump, onset = (part[at] - part[at - 1] for part in (self.steps, self.passing))
                if _RAMP[0] * jump**2 < (jump + onset) * jump < _RAMP[1] * jump**2:
                    found.append(at)
        return found

    @cached_property
    def fixed_rows(self) -> Floats:
        """The columns of the covariates and the seasons."""
        seasons = (own.columns for own in self.description.seasons)
        return np.vstack([self.observed.covariates, *seasons])

    def _price(self) -> float:
        own, observed, n = self.description, self.observed, self.observed.n
        free = [kind for at, kind in set(own.changes).difference(observed.known)]
        counts = Counter(kind.name for kind in free)
        pairs = len(own.changes) - len({at for at, _ in own.changes}) - len(self.ramps)
        return (
            sum(criterion.price_of_changes(n, count) for count in counts.values())
            - (criterion.saving_of_crowd(counts[JUMP.name]) if self.has_crowd else 0.0)
            + sum(kind.surcharge for kind in free)
            - criterion.saving_at_one_place(n, len(own.changes)) * pairs
            + criterion.price_of_changes(n, len(own.spread.points))
            + criterion.price_of_changes(n, len(observed.swings))
            + criterion.price_of_splits(n, len({*observed.splits} - {*observed.known_splits}))
            + criterion.price_of_spikes(n, own.spike_count)
            + criterion.price_of_drift(n) * own.drifts
            + criterion.price_of_scale(n) * bool(observed.scale.name)
            + criterion.HOLIDAY * observed.holidays
            + criterion.COLUMN * self.fixed_count
            + math.log(n) * (sum(season.price for season in own.seasons) + own.spread.phases)
            + price_of_noise(n, own.dynamics)
        )

    def _wanted(
        self, columns: Ints, first: int, choices: tuple[Season, ...]
    ) -> tuple[tuple[Season, ...], Ints]:
        """Add to some columns as many of each season's waves as the criterion wants."""
        observed, terms, wanted = self.observed, self._terms, []
        every_wave = np.arange(first, first + 2 * sum(season.waves for season in choices))
        whole = terms.fits(np.concatenate([columns, every_wave]))
        freedom = max(observed.n - _count_fixed(whole) - 2, 1)
        sigma = math.sqrt(max(terms.total - whole.explained, 0.0) / freedom)
        variance = (observed.sigma or max(sigma, observed.least_sigma)) ** 2
        dated = {season.name for season in observed.seasons}
        for season in choices:
            waves = np.arange(first, first + 2 * season.waves)
            fits = whole if season is choices[0] else terms.fits(np.concatenate([columns, waves]))
            # The numbers of columns with none of its waves, with one, and so on.
            counts = fits.kept.searchsorted(first + 2 * np.arange(season.waves + 1))
            errors = np.maximum(terms.total - running(fits.coordinates**2)[counts], 0.0)
            without, *scores = errors / variance + (criterion.COLUMN + 1) * counts
            # One that the dates suggest comes in at BIC's price.
            price = 1.0 if season.name in dated else season.price
            if not season.price or min(scores) + price * math.log(observed.n) < without:
                wanted.append(season.with_waves(1 + scores.index(min(scores))))
                columns = fits.kept[: counts[wanted[-1].waves]]
            first += len(waves)
        return tuple(wanted), columns


class _Terms:
    """The drift, the covariates, the waves and last the data, less their fit on the changes."""

    def __init__(self, gram: Floats, whole_squares: Floats) -> None:
        self._gram, self.total = gram, float(gram[-1, -1])
        self._least = SPANNED * np.abs(whole_squares) + 1e-18
        self._least[_DRIFT] = _DRIFT_SPANNED * abs(whole_squares[_DRIFT])

    def fits(self, columns: Ints) -> NestedFits:
        return NestedFits(self._gram, self._gram[:, -1], self._least, columns)


def _count_fixed(fits: NestedFits) -> int:
    """Count the columns of covariates and waves."""
    return int(np.count_nonzero(fits.kept != _DRIFT))


def _products(basis: TrendBasis, noise: Wander, rows: Floats) -> tuple[Floats, Floats]:
    """Return the rows' products with the basis and with one another, solving a few at a time."""
    moments, gram = [], []
    for batch in batches(len(rows), rows.shape[1], _MOST_NUMBERS):
        solved = noise.solve(rows[batch])
        moments.append(basis.moments(solved))
        gram.append(rows @ solved.T)
    return np.hstack(moments), np.hstack(gram)


def score_of(fit: Fit) -> float:
    """Return the key by which fits are compared."""
    return fit.score
