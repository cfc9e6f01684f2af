"""Weighted sums of a fit's coefficients, measured on the whole series under the rival noises."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy

from ..._core.algebra.errors import NotEstimable
from ..._core.noise.wander import Dynamics
from ..._guarantees.threshold import Family
from ..._types import Bools, Floats, Ints
from .candidates import Stretch
from .profile_likelihood import TEMPERING, Profile
from .regression import Fit
from .rival_regression import RivalRegression
from .rivals import plausible_noises
from .sweep import Sweep
from .tails import Tail

_MOST_CHANGES, _MOST_NUMBERS = 500, 30_000_000  # the second counts points times columns


class PlannedTest(NamedTuple):
    """An estimate on the scale of a fit, with its planned test."""

    estimate: float
    std_error: float
    profile: Profile

    def pvalue_of(self, size: float) -> float:
        """Return the p-value for no effect, had this been the estimate."""
        return self.profile.pvalue(size / self.std_error, "two-sided")

    def margins(self, level: float) -> tuple[float, float]:
        """Return how far its interval reaches below it, and above."""
        below, above = self.profile.margins(level)
        return below * self.std_error, above * self.std_error


class JointMeasure(NamedTuple):
    """Several coefficients under each noise: the Wald statistic for all of them being zero."""

    walds: Floats
    excess: Floats
    is_ar1: Bools


class Comparisons(RivalRegression):
    """The columns are the changes, the drift, the level, the covariates and the seasons.

    Where the noise is known to be AR(1), it is the best such noise alone, as in any regression
    with AR(1) errors. Tests that allow for a search keep its rivals all the same.

    Attributes
    ----------
    drift, level, first_covariate : int
        Positions among the columns.
    coefficients : ndarray
        Those under the fitted noise.
    freedom : float
        That of the estimate of sigma.
    """

    def __init__(self, fit: Fit) -> None:
        observed, own, n = fit.observed, fit.description, fit.observed.n
        count = len(own.changes)
        if count > _MOST_CHANGES or n * (count + fit.fixed_count) > _MOST_NUMBERS:
            raise NotEstimable(
                f"{count:,} changes and {fit.fixed_count:,} other columns are too many to refit "
                f"together on {n:,} points. Analyse a shorter stretch."
            )
        fixed = np.vstack([np.ones(n), fit.fixed_rows])
        whole = Stretch(observed.y / fit.sigma, observed.x - observed.x.mean(), fixed)
        super().__init__(fit, slice(0, n), whole)
        self.drift, self.level, self.first_covariate = count, count + 1, count + 2
        dynamics = _best_ar1(fit) if observed.only_ar1 and own.dynamics.value else own.dynamics
        _, self._own, _ = self._swept([dynamics])
        self._own.add(self.drift, own.drifts)
        self.coefficients = fit.sigma * self._own.coefficients()[0]
        # Choosing where a change is uses up about as much as choosing its size.
        found = len(set(own.changes).difference(observed.known))
        self.freedom = max(fit.freedom - found, 1) if observed.sigma is None else math.inf
        self._widening = max(math.sqrt(fit.freedom / self.freedom), 1.0)
        rivals = plausible_noises(fit)
        self._rivals, scores = self._scored(rivals, [own.drifts, not own.drifts])
        self._excess = scores - scores.min()
        self._is_ar1 = np.repeat([each.is_ar1 for each in rivals], 2)

    @property
    def columns(self) -> Floats:
        """A row for each."""
        return self._rows[:-1]

    def has(self, column: int) -> bool:
        """Say whether a column can be told from the others."""
        return bool(self._own.inside[0, column])

    def planned(self, weights: Floats, like: Profile | None = None) -> PlannedTest:
        """Test one sum that was named in advance. It may take its tails from a `like` test."""
        (estimate,), (error,) = self._measured(self._own, weights)
        sizes, errors = self._measured(self._rivals, weights)
        is_rival = (errors > 0) & (not self._fit.observed.only_ar1)
        profile = Profile(
            shifts=(0.0, *((sizes[is_rival] - estimate) / error)),
            errors=(1.0, *(errors[is_rival] / error)),
            excess=(0.0, *(TEMPERING * self._excess[is_rival])),
            family=Family(self._fit.observed.n, planned=1),
            freedom=self.freedom,
            tail=Tail(),
            places=1,
            least=0.0,
            estimate=estimate / error,
        )
        if like is not None:
            least = like.least / like.places
            profile = replace(profile, tail=like.tail, skewness=like.skewness, least=least)
        return PlannedTest(float(estimate), float(error), profile)

    def block(self, columns: Ints) -> JointMeasure:
        """Measure some coefficients together, under the fitted noise and then under each rival."""
        walds = []
        for sweep in (self._own, self._rivals):
            sizes = sweep.coefficients()[:, columns]
            covariances = sweep.covariances(columns)[:, :, columns] * sweep.inside[:, columns, None]
            precisions = np.linalg.pinv(covariances, hermitian=True)
            squares = np.einsum("ri,rij,rj->r", sizes, precisions, sizes)
            walds.append(squares / self._variance(sweep))
        is_ar1 = np.append(self._fit.description.dynamics.is_ar1, self._is_ar1)
        widened = np.concatenate(walds) / self._widening**2
        return JointMeasure(widened, np.append(0, self._excess), is_ar1)

    def _measured(self, sweep: Sweep, weights: Floats) -> tuple[Floats, Floats]:
        """Return the sum and its standard error in each regression."""
        used = np.flatnonzero(weights)
        held = weights[used] * sweep.inside[:, used]
        variances = np.einsum("ri,rij,rj->r", held, sweep.covariances(used)[:, :, used], held)
        errors = self._widening * np.sqrt(np.maximum(variances, 0.0) * self._variance(sweep))
        return self._fit.sigma * sweep.coefficients() @ weights, self._fit.sigma * errors


def _best_ar1(fit: Fit) -> Dynamics:
    """Maximise the likelihood between the neighbours of the fitted member of the family."""
    members, own = fit.observed.family.members, fit.description
    index = members.index(own.dynamics) if own.dynamics in members else None
    low = 0.0 if index is None else members[index - 1].value
    high = members[-1 if index is None else min(index + 1, len(members) - 1)].value

    def score(value: float) -> float:
        return Fit(fit.observed, replace(own, dynamics=Dynamics(value))).score

    options = {"xatol": 1e-3}
    best = scipy.optimize.minimize_scalar(score, bounds=(low, high), options=options)
    return Dynamics(float(best.x))
