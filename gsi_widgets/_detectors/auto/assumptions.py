"""Settle what `detect` assumes of a series: its outliers, its seasons and its noise."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ..._inputs.clock import Clock
from ..._noise.fit import regression
from ..._noise.model import Noise
from ..._noise.outliers import isolated
from ..._noise.regression import Regression
from ..._noise.sigma import sigma_of_steps
from ..._structures.series import SeriesStructure
from ..._types import Bools, Floats
from ..search.rule import Search
from .contest import Contest, Fit
from .shocks import Shocks, shocks_of
from .spread import relative_spread, spread_of_steps
from .strays import strays
from .terms import Terms
from .within import noise_within, rough_noise

FEWEST = 12  # points, under which nothing of the noise but its size is estimated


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
    noise = given or noise_within(structure, terms.removed_from(y))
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
    sigma = given.sigma if given else sigma_of_steps(plain)
    # Among rare counts a 1 is no outlier, and a run of zeros is no stretch without noise.
    steps = np.abs(np.diff(y))
    grain = float(steps.min(initial=np.inf, where=steps > 0))
    coarse = given is None and grain > rough.scale / 1.2 and np.mean(steps == 0) > 0.2
    sigma = max(float(sigma), grain) if coarse else sigma
    spread = None if given or coarse else spread_of_steps(plain, structure.order, float(sigma))
    if spread is not None:
        sigma = spread * sigma_of_steps(plain, spread)
    kept = ~isolated(plain, sigma)

    def contest_for(terms: Terms, spread: Floats | None) -> tuple[SeriesStructure, Contest, Fit]:
        points = slice(None) if kept.all() else kept
        own = structure if kept.all() else keeping(kept)
        base = rough
        with suppress(ValueError):  # The points that are left may be too often tied.
            base = given or rough_noise(own, plain[points])
        relative, background = given.relative if given else spread, terms.background
        base = replace(
            base,
            source=base.source if base.source in ("given", "discrete") else "fit",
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
    if given is None and spread is None and not coarse:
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
    more = strays(own, y[kept], fit, len(y) - own.n) & (not coarse)
    kept[np.flatnonzero(kept)[more]] = False
    if fewer is not terms or more.any():
        own, contest, fit = contest_for(fewer, spread)

    noise = replace(fit.noise, rivals=contest.rivals(fit))
    if coarse:  # Changes around each rare count would leave residuals with no noise at all.
        noise = replace(noise, scale=max(noise.scale, rough.scale), least=rough.scale)
    shocks = Shocks() if given or coarse else shocks_of(own, y[kept], fit)
    if shocks.factor > 1:
        noise = replace(noise, scale=shocks.factor * noise.scale, least=shocks.factor * noise.scale)
    return Settled(own, None if kept.all() else kept, fewer, noise, fit, spread is not None, shocks)
