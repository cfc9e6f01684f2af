"""Choose the seasons, the spread, the outliers and the noise again, for the same changes."""

import copy
from dataclasses import replace

from ..._status import announce
from .cycles import suggested_cycles, worth_fitting
from .noise_choice import with_best_noise
from .regression import Fit, score_of
from .spikes import with_spikes
from .spread import fit_spread


def refined(fit: Fit, *, trims: bool = False) -> Fit:
    """Choose everything but the changes again."""
    announce("Fitting the noise and the seasons")
    fit = _with_spread(_with_seasons(fit))
    return with_best_noise(with_spikes(fit, trims=trims))


def _with_seasons(fit: Fit) -> Fit:
    observed, own = fit.observed, fit.description
    dated = {season.name for season in observed.seasons}
    found = tuple(season.in_full() for season in own.seasons if season.name not in dated)
    if (choices := worth_fitting(fit, (*observed.seasons, *found))) or own.seasons:
        fit = Fit(observed, own, choices)
    if observed.seeks_cycle and not found and (cycles := suggested_cycles(fit)):
        # A strong cycle passes for smooth noise, under which its own waves would not pay.
        dated_now = worth_fitting(fit, observed.seasons)
        starts = {own.dynamics, observed.family.hiding}
        trials = (
            Fit(observed, replace(own, dynamics=dynamics), (*dated_now, cycle))
            for cycle in map(copy.copy, cycles)  # Each copy's columns are dropped with it.
            for dynamics in starts
        )
        return min(fit, with_best_noise(min(trials, key=score_of)), key=score_of)
    return fit


def _with_spread(fit: Fit) -> Fit:
    observed, own = fit.observed, fit.description
    if observed.sigma is not None:
        return fit
    errors = fit.shocks * (1.0 if own.spread.sizes is None else own.spread.sizes)
    spread = fit_spread(errors, own.seasons, observed.least_sigma / fit.sigma)
    if spread.sizes is None and own.spread.sizes is None:
        return fit
    return Fit(observed, replace(own, spread=spread))
