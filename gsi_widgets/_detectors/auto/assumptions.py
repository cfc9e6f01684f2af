"""Settle what `detect` assumes of a series: its outliers, its seasons and its noise."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ..._inputs.clock import Clock
from ..._noise.background import Background
from ..._noise.fit import regression
from ..._noise.model import Noise
from ..._noise.outliers import isolated, least_outlier
from ..._noise.regression import Regression
from ..._noise.sigma import sigma_of_steps
from ..._noise.ties import tied_noise
from ..._structures.series import SeriesStructure
from ..._types import Bools, Floats
from ..search.rule import Search
from .contest import Contest, Fit
from .phases import phased_noise
from .shocks import Shocks, shocks_of
from .spread import relative_spread, spread_of_steps
from .strays import strays
from .terms import Terms
from .within import noise_within, rough_noise

FEWEST = 12  # points, under which nothing of the noise but its size is estimated
_TIED_OUTLIER = 5.0  # times the usual departure of tied data from their level


@dataclass(frozen=True, eq=False)
class Settled:
    """The structure without the points that are not `kept`, and its noise.

    `fit` is None if the noise was taken as independent.
    """

    structure: SeriesStructure
    kept: Bools | None
    terms: Terms
    noise: Noise
    fit: Fit | None = None
    uneven: bool = False
    shocks: Shocks = field(default_factory=Shocks)

    @property
    def background(self) -> Background | None:
        """The seasons and covariates at the points that are kept, with no drift."""
        whole = self.terms.background
        return whole if whole is None or self.kept is None else whole.at(self.kept)


def independent(
    structure: SeriesStructure, y: Floats, given: Noise | None, terms: Terms
) -> Settled:
    """Assume independent noise, and fit only the seasons and the covariates."""
    if terms.seasons:
        rough = given or rough_noise(structure, terms.removed_from(y))

        def searched(terms: Terms) -> tuple[Regression, float]:
            noise = replace(rough, background=terms.background)
            rows = Search()._finder(structure, noise).find(y)
            white = noise.whiten(y - (fit := regression(structure, rows, noise)).fitted(y))
            return fit, float(white @ white) + 2 * math.log(len(y)) * (len(rows) + terms.waves)

        terms = terms.pruned(searched(terms)[0], y, rough.scale)
        for slow in terms.slow:
            terms = min(terms, terms.without(slow), key=lambda each: searched(each)[1])
    noise = given or noise_within(structure, y, terms.removed_from(y))
    return Settled(structure, None, terms, replace(noise, background=terms.background))


def automatic(
    structure: SeriesStructure,
    y: Floats,
    given: Noise | None,
    terms: Terms,
    clock: Clock,
    keeping: Callable[[Bools], SeriesStructure],
) -> Settled:
    """Allow for outliers, drift, wandering and an uneven spread. `keeping` drops points."""
    plain = terms.removed_from(y)
    rough = given or rough_noise(structure, plain)
    if len(y) < FEWEST or rough.source == "none":
        return independent(structure, y, given, terms)
    wide, sigma = (None, given.sigma) if given else _wide_noise(structure, y, plain, terms)
    spread = None if given or wide else spread_of_steps(plain, structure.order, float(sigma))
    if spread is not None:
        sigma = spread * sigma_of_steps(plain, spread)
    kept = ~isolated(plain, sigma)

    def contest_for(terms: Terms, spread: Floats | None) -> tuple[SeriesStructure, Contest, Fit]:
        points = slice(None) if kept.all() else kept
        own = structure if kept.all() else keeping(kept)
        base = given or wide or rough
        if given is None and wide is None:
            with suppress(ValueError):  # The points that are left may be too often tied.
                base = rough_noise(own, plain[points])
        relative, background = given.relative if given else spread, terms.background
        base = replace(
            base,
            source="fit" if base.source in ("mad", "none") else base.source,
            relative=None if relative is None else relative[points],
            background=background and background.at(points),
        )
        contest = Contest(own, y[points], base, clock.lags[points])
        return own, contest, contest.best()

    # A first fit shows what else to allow for. If there is anything, the fit is made again.
    own, contest, fit = contest_for(terms, spread)
    fewer = terms
    if terms.seasons:
        fewer = terms.pruned(regression(own, fit.rows, fit.noise), y[kept], fit.noise.scale)
    if given is None and spread is None and wide is None:
        found = relative_spread(fit.noise.whiten(fit.residuals))
        if found is not None:
            spread = found[np.maximum(kept.cumsum() - 1, 0)]
            own, contest, fit = contest_for(terms := fewer, spread)
    for slow in fewer.slow:
        if fewer is not terms:
            own, contest, fit = contest_for(terms := fewer, spread)
        without = terms.without(slow)
        rival = contest_for(without, spread)
        if rival[2].score < fit.score + 2 * slow.waves * (math.log(len(y)) - 1):
            (own, contest, fit), terms, fewer = rival, without, without
    more = strays(own, y[kept], fit, len(y) - own.n) & (wide is None)
    kept[np.flatnonzero(kept)[more]] = False
    if fewer is not terms or more.any():
        own, contest, fit = contest_for(fewer, spread)

    noise = replace(fit.noise, rivals=contest.rivals(fit))
    shocks = Shocks() if given else shocks_of(own, y[kept], fit)
    if shocks.factor > 1:
        noise = replace(noise, scale=shocks.factor * noise.scale, least=shocks.factor * noise.scale)
    return Settled(own, None if kept.all() else kept, fewer, noise, fit, spread is not None, shocks)


def _wide_noise(
    structure: SeriesStructure, y: Floats, plain: Floats, terms: Terms
) -> tuple[Noise | None, float | Floats]:
    """Return any noise whose large values are a part of it, and the sigma that marks an outlier."""
    if phased := phased_noise(terms.seasons, plain):
        return phased
    if ties := tied_noise(structure, y, plain, 1.5 * _TIED_OUTLIER):
        # Among rare counts a 1 is no outlier, and a run of zeros is no stretch without noise.
        return ties.noise, np.full(len(y), _TIED_OUTLIER * ties.usual / least_outlier(len(y)))
    return None, sigma_of_steps(plain)
