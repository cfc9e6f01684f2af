"""Profile likelihood ratio tests, which hold under whichever noise suits the null best."""

import math
import sys
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy

from ..._core.results.pivot import UNTRUNCATED, Pivot
from ..._guarantees.threshold import Family, chance, threshold, z_from_t
from ..._types import Floats
from .kinds import JUMP
from .regression import Fit
from .rival_accounts import as_gradual, least_pvalues
from .rivals import Rivalry, measure
from .tails import Tail, chance_of_runs, fit_tail, skewness_of

# A planned test has no search to make it cautious, and in a short series a profile likelihood
# is too sure of the noise. So its rivals count as nearer than they score.
TEMPERING = 0.2


@dataclass(frozen=True)
class Profile(Pivot):
    """One change under each rival noise. Sizes are in standard errors, and point its way.

    Attributes
    ----------
    shifts, errors, excess : tuple of float
        Each rival's estimate less the fitted noise's, its standard error, and its poorer score.
    tail : Tail
        That of the estimate.
    places : float
        The number of places at which so heavy a tail could show.
    least : float
        A floor under the p-value, such as the chance of a run of outliers that would look the same.
    skewness : float
        That of the estimate. A short bump is far likelier on the side of the noise's long tail.
    estimate : float
        That under the fitted noise.
    is_found : bool
        Whether a search found it. Its interval may then rest on its being confirmed.
    steepness : float
        How much more a unit of the fit's scale is worth at the higher level than over the change.
    error_factor : float
        That of its kind. The simultaneous interval allows for it already, and the hybrid does not.
    noises : int
        The number of rivals that differ in their noise. Any after them differ in their changes.
    """

    shifts: tuple[float, ...]
    errors: tuple[float, ...]
    excess: tuple[float, ...]
    family: Family
    freedom: float
    tail: Tail
    places: float
    least: float
    skewness: float = 0.0
    estimate: float = 0.0
    is_found: bool = False
    steepness: float = 1.0
    error_factor: float = 1.0
    noises: int = sys.maxsize

    def pvalue(self, x: float, alternative: str) -> float:
        if {"greater": x <= 0, "less": x >= 0}.get(alternative, x == 0):
            return 1.0
        return self._chance(self._root(x))

    def _chance(self, z: float) -> float:
        """Return that of a root so large, under no change."""
        heavy = 0.0
        if self.tail.heaviness:
            heavy = (
                2 * self.places * scipy.special.stdtr(1 / self.tail.heaviness, -z / self.tail.width)
            )
        return min(1.0, max(float(chance(z, self.family)), float(heavy), self.least))

    def margins(self, level: float) -> tuple[float, float]:
        z = threshold(level, self.family)
        if self.tail.heaviness:
            size = -scipy.special.stdtrit(1 / self.tail.heaviness, (1 - level) / (2 * self.places))
            z = max(z, float(size) * self.tail.width)
        x = self.estimate
        if x == 0 or self._chance(root := self._root(x)) > 1 - level:
            return self._margin(z, 1), self._margin(z, -1)
        hybrid = _hybrid_margins(root, z, level) if self.is_found else (z, z)
        below, above = (min(self.error_factor * own, z) for own in hybrid)
        if x < 0:
            below, above = above, below
        margins = np.array([-self._margin(below, 1), self._margin(above, -1)])
        if self.steepness > 1:
            # A power of each end's ratio to the estimate stretches it, and never across zero.
            margins = x * (np.maximum(1 + margins / x, 0.0) ** self.steepness - 1)
        return -float(margins[0]), float(margins[1])

    def _root(self, x: float) -> float:
        """Return that of the likelihood ratio against no change."""
        sizes = np.maximum(np.sign(x) * (x + np.array(self.shifts)), 0.0) / self.errors
        sizes = _unskewed(z_from_t(sizes, self.freedom), np.sign(x) * self.skewness)
        return math.sqrt(np.min(sizes**2 + self.excess))

    def _margin(self, z: float, way: int) -> float:
        """Return how far under the estimate (1), or over it (-1), that root stays within z."""
        excess = np.array(self.excess)
        near = excess < z * z
        room = _skewed(np.sqrt(z * z - excess[near]), way * self.skewness)
        if math.isfinite(self.freedom):
            tails = np.maximum(scipy.special.ndtr(-room), 1e-100)
            room = -scipy.special.stdtrit(self.freedom, tails)
        return float(np.max(room * np.array(self.errors)[near] - way * np.array(self.shifts)[near]))

    def unrivalled(self) -> "Profile":
        """Return the same under the fitted noise alone."""
        others = slice(self.noises, None)
        return replace(
            self,
            shifts=(0.0, *self.shifts[others]),
            errors=(1.0, *self.errors[others]),
            excess=(0.0, *self.excess[others]),
        )

    def unplanned(self) -> "Profile":
        """Return the same for a change that could have been anywhere."""
        n = self.family.n
        family = self.family._replace(planned=0)
        return replace(self, family=family, places=n, least=self.least * (n / self.places))


def _hybrid_margins(z: float, passed: float, level: float) -> tuple[float, float]:
    """Return the margins towards zero and away from it, given that z has `passed` a threshold.

    The truncated Gaussian's is endless near the threshold, so the simultaneous one caps it. This
    follows the hybrid of Andrews, Kitagawa and McCloskey (2024). Neither is under the plain one.
    """
    plain = UNTRUNCATED.margins(level)[0]

    def excess(margin: float) -> float:
        tails = scipy.special.log_ndtr([-margin, z - passed - margin])
        return float(tails[0] - tails[1]) - math.log((1 - level) / 2)

    if passed <= plain or excess(passed) >= 0:
        return passed, min(plain, passed)
    return plain if excess(plain) <= 0 else scipy.optimize.brentq(excess, plain, passed), plain


def _unskewed(z: Floats, skewness: float) -> Floats:
    """Return the Gaussian z with a gamma's upper tail (Wilson-Hilferty). It is never raised."""
    return z if skewness < 1e-6 else 6 / skewness * (np.cbrt(1 + skewness * z / 2) - 1)


def _skewed(z: Floats, skewness: float) -> Floats:
    """Undo `_unskewed`."""
    return z if skewness < 1e-6 else 2 / skewness * ((1 + skewness * z / 6) ** 3 - 1)


class Profiled(NamedTuple):
    """A change on the scale of its fit, with its test as a break and its p-value as a shift."""

    size: float
    std_error: float
    as_break: Profile
    shift_pvalue: float


def profiles(fit: Fit, usual: Fit) -> list[Profiled]:
    """Return the tests of each change.

    The `usual` fit is the search's own. Another may have been fitted to the noise, so it is
    allowed no smaller sigma.
    """
    observed, own = fit.observed, fit.description
    if not own.changes:
        return []
    every, returning, level, concentration, lean = measure(fit, usual.score)
    noises = len(every.excess)
    every = every.joined(as_gradual(fit, every.estimates[0], every.errors[0]))
    freedom, widening = math.inf, 1.0
    if observed.sigma is None:
        # Choosing where a change is uses up about as much as choosing its size.
        own_freedom, freedom = (
            max(each.freedom - len(each.description.changes), 1) for each in (fit, usual)
        )
        least = usual.sigma * math.sqrt(usual.freedom / freedom)
        widening = max(
            math.sqrt(fit.freedom / own_freedom) if fit is usual else 1.0, least / fit.sigma
        )
    sizes, errors = every.estimates[0], np.minimum(every.errors[0] * widening, 1e150)
    tail = Tail() if observed.sigma is not None else fit_tail(fit, sizes, concentration)
    runs, found = chance_of_runs(fit, sizes), []
    floors = least_pvalues(fit, usual.runners_up)
    skewness = skewness_of(fit, concentration, lean) * (observed.sigma is None)

    def profile(index: int, rivals: Rivalry, planned: int) -> Profile:
        return Profile(
            shifts=tuple((rivals.estimates[:, index] - sizes[index]) / errors[index]),
            errors=tuple(np.minimum(rivals.errors[:, index] * widening, 1e150) / errors[index]),
            excess=tuple(rivals.excess[:, index] * (TEMPERING if planned else 1.0)),
            family=Family(observed.n, own.changes[index][1].chance_factor, planned=planned),
            freedom=freedom,
            tail=tail.of_mean(float(concentration[index])),
            places=planned or observed.n,
            least=runs[index] * (planned or observed.n),
            skewness=float(skewness[index]),
            error_factor=own.changes[index][1].error_factor,
        )

    for index, change in enumerate(own.changes):
        size, error = float(sizes[index]), float(errors[index])
        planned = len(observed.known) if change in observed.known else 0
        as_break, shifts = profile(index, every, planned), [profile(index, returning, 0)]
        as_break = replace(as_break, noises=noises, least=max(as_break.least, floors[index]))
        # A drift makes the level differ too. But it is no new slope, and no effect of a date.
        if len(level.excess) and change[1] == JUMP and not planned:
            shifts.append(profile(index, level, 0))
        pvalues = [each.pvalue(size / error, "two-sided") for each in shifts]
        if observed.only_ar1 and not planned:
            as_break = shifts[pvalues.index(min(pvalues))]
        found.append(Profiled(size, error, as_break, min(pvalues)))
    return found
