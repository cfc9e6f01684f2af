"""Profile likelihood ratio tests, which hold under whichever noise suits the null best."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy

from ..._core.results.pivot import Pivot
from ..._guarantees.threshold import Family, chance, threshold, z_from_t
from ..._types import Floats
from .regression import Fit
from .rivals import measure
from .tails import Tail, chance_of_runs, fit_tail, skewness_of

# A planned test has no search to make it cautious, and in a short series a profile likelihood
# is too sure of the noise. So its rivals count as nearer than they score.
_TEMPERING = 0.4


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
        The chance of a run of outliers that would look the same.
    skewness : float
        That of the estimate. A short bump is far likelier on the side of the noise's long tail.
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

    def pvalue(self, x: float, alternative: str) -> float:
        if {"greater": x <= 0, "less": x >= 0}.get(alternative, x == 0):
            return 1.0
        sizes = np.maximum(np.sign(x) * (x + np.array(self.shifts)), 0.0) / self.errors
        sizes = _unskewed(z_from_t(sizes, self.freedom), np.sign(x) * self.skewness)
        z = math.sqrt(np.min(sizes**2 + self.excess))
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
        near = np.array(self.excess) < z * z
        room = np.sqrt(z * z - np.array(self.excess)[near])
        sides = np.array([_skewed(room, way * self.skewness) for way in (1, -1)])
        if math.isfinite(self.freedom):
            sides = -scipy.special.stdtrit(
                self.freedom, np.maximum(scipy.special.ndtr(-sides), 1e-100)
            )
        shifts, (below, above) = np.array(self.shifts)[near], sides * np.array(self.errors)[near]
        return float(np.max(below - shifts)), float(np.max(above + shifts))

    def unrivalled(self) -> "Profile":
        """Return the same under the fitted noise alone."""
        return replace(self, shifts=(0.0,), errors=(1.0,), excess=(0.0,))

    def unplanned(self) -> "Profile":
        """Return the same for a change that could have been anywhere."""
        n = self.family.n
        family = self.family._replace(planned=0)
        return replace(self, family=family, places=n, least=self.least * (n / self.places))


def _unskewed(z: Floats, skewness: float) -> Floats:
    """Return the Gaussian z with a gamma's upper tail (Wilson-Hilferty). It is never raised."""
    return z if skewness < 1e-6 else 6 / skewness * (np.cbrt(1 + skewness * z / 2) - 1)


def _skewed(z: Floats, skewness: float) -> Floats:
    """Undo `_unskewed`."""
    return z if skewness < 1e-6 else 2 / skewness * ((1 + skewness * z / 6) ** 3 - 1)


def profiles(fit: Fit, usual: Fit) -> tuple[Floats, Floats, list[Profile]]:
    """Return each change's estimate, standard error and profile.

    The `usual` fit is the search's own. Another may have been fitted to the noise, so it is
    allowed no smaller sigma.
    """
    observed, own = fit.observed, fit.description
    if not own.changes:
        return np.empty(0), np.empty(0), []
    estimates, errors, excess, concentration, lean = measure(fit, usual.score)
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
    errors = np.minimum(errors * widening, 1e150)
    tail = Tail() if observed.sigma is not None else fit_tail(fit, estimates[0], concentration)
    runs, found = chance_of_runs(fit, estimates[0]), []
    skewness = skewness_of(fit, concentration, lean) * (observed.sigma is None)
    for index, change in enumerate(own.changes):
        planned = len(observed.known) * (change in observed.known)
        error, share = errors[0, index], float(concentration[index])
        found.append(
            Profile(
                shifts=tuple((estimates[:, index] - estimates[0, index]) / error),
                errors=tuple(errors[:, index] / error),
                excess=tuple(excess[:, index] * (_TEMPERING if planned else 1.0)),
                family=Family(observed.n, change[1].chance_factor, planned=planned),
                freedom=freedom,
                tail=tail.of_mean(share),
                places=planned or observed.n,
                least=runs[index] * (planned or observed.n),
                skewness=float(skewness[index]),
            )
        )
    return estimates[0], errors[0], found
