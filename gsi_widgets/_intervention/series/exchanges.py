"""Leave a local optimum by forbidding one of its terms, as a tabu search does.

No single move turns a bump into a shock, or a long shock into two jumps. And the search holds the
noise fixed, which favours the terms that it was fitted beside.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..criterion import IN_REACH
from .kinds.base import MeanKind
from .locating import reshaped
from .model import Description, RunnerUp
from .noise_choice import with_best_noise
from .passing import spares_known_dates
from .refining import refined
from .regression import Fit, score_of
from .search import searched
from .search_space import PriceList, SearchSpace
from .spikes import without_blips
from .starts import LONG, too_many

_CLOSE = 10.0  # to the best score, for a fit that has its own noise to be searched again
_MOST_WORK = 300_000  # points times the square of the changes and spikes
_MOST_ROUNDS = 4


def exchanged(fit: Fit, kinds: tuple[MeanKind, ...]) -> tuple[Fit, tuple[RunnerUp, ...]]:
    """Return the best fit that forbidding terms leads to, and the others that came near it."""
    if not _is_affordable(fit):
        return fit, ()
    if fit.observed.kinds != kinds:
        fit = Fit(replace(fit.observed, kinds=kinds), fit.description)
    tried, met = {fit.description.key}, [fit]
    for _ in range(_MOST_ROUNDS):
        for other in _alternatives(fit):
            if other.key not in tried:
                tried.add(other.key)
                met += filter(_is_allowed, _climb(Fit(fit.observed, other), fit))
        before, fit = fit, min(met, key=score_of)
        if fit.description.has_terms_of(before.description) or not _is_affordable(fit):
            break
    near = (each for each in met if each.score < fit.score + IN_REACH)
    return fit, tuple(RunnerUp(each.description.changes, each.score - fit.score) for each in near)


def _is_affordable(fit: Fit) -> bool:
    own, n = fit.description, fit.observed.n
    work = n * (len(own.changes) + own.spike_count) ** 2
    return bool(own.changes) and n <= LONG and work <= _MOST_WORK


def _alternatives(fit: Fit) -> Iterator[Description]:
    """Yield the best description without each term in turn: the drift, a change or a spike."""
    own, n = fit.description, fit.observed.n
    # A spike may stand where a change should begin, so each must win its place again.
    bare = replace(own, spikes=np.zeros(n, bool))
    space = SearchSpace(fit, bare, PriceList.of(fit), slice(0, n), own.changes, [])
    terms = [space.drift] * own.drifts + space.columns(space.free)
    spikes = space.columns([], np.flatnonzero(own.spikes).tolist())
    # Beside a swing that changes, spikes may take up its misfit, which must not become a change.
    for column in terms if fit.observed.swings else terms + spikes:
        prices = space.barring(column, terms)
        start = [each for each in terms + spikes if np.isfinite(prices[each])]
        start += space.substitute(column, start)
        found = space.stepwise(prices, len(own.changes), n).search(space.y, [start])
        other = replace(own, spikes=np.isin(np.arange(n), space.spikes(found)))
        other = replace(other, drifts=space.drift in found)
        yield other.with_changes([*space.known, *space.changes(found)])


def _climb(start: Fit, best: Fit) -> Iterator[Fit]:
    """Yield a fit and what it leads to with nothing forbidden, while it could beat the `best`."""
    if (fit := without_blips(start)).score > best.score + IN_REACH:
        return
    yield (fit := with_best_noise(reshaped(fit)))
    if fit.score < best.score + _CLOSE:
        found = searched(fit)
        if not found.has_terms_of(best.description):
            yield refined(reshaped(without_blips(Fit(fit.observed, found))))


def _is_allowed(fit: Fit) -> bool:
    found = set(fit.description.changes).difference(fit.observed.known)
    return spares_known_dates(fit) and not too_many(found, fit.observed.n)
