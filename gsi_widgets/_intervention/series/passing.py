"""Let the changes that pass compete with the best fit that has only lasting ones.

Their shapes would slow every search. So they are sought last, and only near the steps and the runs
of outliers that the onset of one would have left in that fit.
"""

import math
from dataclasses import replace

import numpy as np

from ..._core.results.finding import AT_ONCE
from ..._core.structures.scales import Scale
from ..._types import Bools
from .kinds import JUMP
from .kinds.base import MeanKind
from .locating import reshaped
from .model import Change, Description, Observed
from .noise_choice import with_best_noise
from .refining import refined
from .regression import Fit, score_of
from .search import searched, searched_around
from .spikes import doubtful_spikes, without_blips
from .spread import Spread
from .starts import LONG, start_in_other_noise

_WAKE = 0.25  # of the reach of a change
_FAR = 4.0  # sigmas, by which a forecast misses an onset that the noise has followed
_MOST_ROUNDS = 4


def with_passing(best: Fit, kinds: tuple[MeanKind, ...], scales: list[Scale]) -> Fit:
    """Return the better of a fit, and one with all the `kinds` of change, on any of some scales."""
    own, observed = best.description, replace(best.observed, kinds=kinds)
    runs = doubtful_spikes(best, kinds)
    onsets = np.union1d(np.flatnonzero(runs | (np.abs(best.innovations) > _FAR)), own.points(JUMP))
    if not len(onsets):
        return best
    found = [searched_around(Fit(observed, own), onsets, runs)]
    if observed.n <= LONG and len(own.changes) + runs.sum() > 1:
        # No single swap turns the several changes that trace a shock into it, so start afresh too.
        found.append(searched(with_best_noise(Fit(observed, _cleared(own, observed, runs)))))
    fits = [without_blips(Fit(observed, each)) for each in found if _found(each, observed)]
    if not fits:
        return best
    fit = min((with_best_noise(reshaped(each)) for each in fits), key=score_of)
    plain = reshaped(Fit(observed, _without_patches(fit.description, observed)))
    fit = refined(min(fit, reshaped(_searched_again(plain)), key=score_of))
    if not observed.swings:  # A large change may have swayed the choice of the scale.
        even = replace(fit.description, spread=Spread())
        others = (replace(observed, scale=each) for each in scales if each is not observed.scale)
        fit = min([fit, *(refined(reshaped(Fit(each, even))) for each in others)], key=score_of)
    # The noise may have been wandering to follow one, and so have hidden other changes.
    if start := start_in_other_noise(fit):
        fit = min(fit, refined(without_blips(Fit(fit.observed, searched(start)))), key=score_of)
    for _ in range(_MOST_ROUNDS):
        if (again := _searched_again(fit)).score > fit.score - 1:
            break
        fit = refined(reshaped(again))
    return min(best, fit, key=score_of) if spares_known_dates(fit) else best


def spares_known_dates(fit: Fit) -> bool:
    """Say whether no change that passes is so near a known date as to take away its effect."""
    observed = fit.observed
    return all(
        abs(at - known) > AT_ONCE
        for at, _ in _found(fit.description, observed)
        for known, _ in observed.known
    )


def _found(own: Description, observed: Observed) -> list[Change]:
    """Return the changes that pass, less any known periods."""
    return [change for change in own.passing if change not in observed.known]


def _cleared(own: Description, observed: Observed, runs: Bools) -> Description:
    return replace(own, spikes=own.spikes & ~runs, changes=observed.known)


def _searched_again(fit: Fit) -> Fit:
    if not (points := [at for at, _ in _found(fit.description, fit.observed)]):
        return fit
    return without_blips(Fit(fit.observed, searched_around(fit, np.array(points))))


def _without_patches(found: Description, observed: Observed) -> Description:
    """Drop the changes in the wake of one that passes. They may only mend its rough shape."""
    kept, x, end = list(observed.known), observed.x, -math.inf
    for at, kind in sorted(found.changes, key=lambda own: (own[0], own[1].lasts)):
        if x[at] > end and (at, kind) not in observed.known:
            kept.append((at, kind))
            end = end if kind.lasts else x[at] + _WAKE * kind.reach
    return found.with_changes(kept)
