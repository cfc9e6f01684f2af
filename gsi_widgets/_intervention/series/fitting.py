"""Choose the changes, the noise, the seasons and the spread in turn, from several starts."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from ..._core.structures.scales import OWN_SCALE, Logs, Scale
from ..._types import Ints
from .. import criterion
from ..criterion import IN_REACH
from .cycles import worth_fitting
from .exchanges import exchanged
from .family import WHITE
from .holidays import with_holidays
from .kinds import JUMP
from .model import Description, Observed
from .noise_choice import with_best_noise
from .passing import with_passing
from .refining import refined
from .regression import Fit, score_of
from .runs import with_runs
from .search import searched
from .spikes import tidied, without_blips
from .splits import with_best_splits
from .spread import Spread
from .starts import LONG, crowded_starts, start_in_other_noise, too_many
from .swings import Swing, block_length

_MOST_ROUNDS = 6
_MOST_SWINGS = 8  # changes of swing; any more are a pattern, and no events


def best_fit(observed: Observed, scales: list[Scale]) -> Fit:
    """Return the best fit on any of some scales."""
    lasting = tuple(kind for kind in observed.kinds if kind.lasts)
    openings = [_opening(replace(observed, scale=own, kinds=lasting)) for own in scales]
    first, *others = sorted(with_holidays(openings, _opening), key=score_of)
    best = _from_every_start(first)
    for opening in others:
        # On another scale the changes could gain as much as they did on this, and some more.
        in_reach = opening.score < first.score + IN_REACH + (first.score - best.score) / 2
        if in_reach and observed.n <= LONG:
            best = min(best, _from_every_start(opening), key=score_of)
        if best.observed.scale is not opening.observed.scale:
            start = refined(Fit(opening.observed, replace(best.description, spread=Spread())))
            best = _Climber(start).best_from(start) if start.score < best.score else best
    best = _additive(best, [first, *others])
    if lasting == observed.kinds:
        return tidied(best)
    best, runners_up = exchanged(with_passing(best, observed.kinds, scales), observed.kinds)
    best = tidied(with_runs(best, observed.kinds))
    best.runners_up = runners_up
    return best


def best_relation(observed: Observed) -> Fit:
    """Return the best fit whose only changes are in its coefficients."""
    observed = replace(observed, kinds=())
    if observed.only_white:
        nothing = Description(WHITE, np.zeros(observed.n, bool))
        opening = Fit(observed, nothing, observed.seasons)
    else:
        (opening,) = with_holidays([_opening(observed)], _opening)
    known = opening.observed.with_splits(observed.known_splits)
    fit = Fit(known, opening.description)
    return tidied(with_best_splits(fit if known.only_white or not known.splits else refined(fit)))


def _additive(best: Fit, openings: list[Fit]) -> Fit:
    """Return a fit whose changes add to its seasons, by another scale or else by more columns.

    The criterion picks the scale that suits the noise, which need not suit the changes.
    """
    by_scale = {own.observed.scale: own for own in openings}
    if not (block := block_length(opening := by_scale[best.observed.scale])):
        return best
    found = (swing := Swing(opening, block)).changes()
    blocks = found if len(found) else swing.changes_at(best.description.points(JUMP))
    if not 0 < len(blocks) <= _MOST_SWINGS:
        return best
    for other in openings:
        if other is opening or not Swing(other, block).is_steady(blocks):
            continue
        # It may only be too noisy to show them, so its fit must also account for them.
        if swing.is_explained(blocks, fit := _from_every_start(other)):
            return fit
    if not len(found) or any(isinstance(scale, Logs) for scale in by_scale):
        return best
    # Without logs a ratio needs columns, and only on this scale is its jump that of the mean.
    return min(best, _with_swings(by_scale[OWN_SCALE], block, blocks), key=score_of)


def _with_swings(opening: Fit, block: int, blocks: Ints) -> Fit:
    """Return the best fit in which the swing changes near some blocks."""
    observed, swing = opening.observed, Swing(opening, block)
    points = swing.points(blocks)
    spans = tuple((at - block, at + block) for at in points.tolist())
    covariates = np.vstack([observed.covariates, swing.columns(points)])
    observed = replace(observed, covariates=covariates, swings=spans)
    jumps = [(at, JUMP) for at in points.tolist() if JUMP in observed.kinds]
    start = replace(opening.description, spikes=np.zeros(observed.n, bool), spread=Spread())
    start = start.with_changes([*jumps, *observed.known])
    trials = (Fit(observed, replace(start, dynamics=own)) for own in (start.dynamics, WHITE))
    fit = min((refined(refined(own, trims=True)) for own in trials), key=score_of)
    return _Climber(fit).best_from(fit)


def _opening(observed: Observed) -> Fit:
    """Fit everything but the changes, starting from a noise that wanders enough to hide them."""
    nothing = Description(
        observed.family.hiding, np.zeros(observed.n, dtype=bool), observed.known, True
    )
    fit = Fit(observed, nothing)
    if seasons := worth_fitting(fit, observed.seasons):
        fit = Fit(observed, nothing, seasons)
    fit = with_best_noise(fit)
    for _ in range(3):
        before, fit = fit, refined(fit, trims=True)
        if fit.score > before.score - 1:
            break
    return fit


def _from_every_start(opening: Fit) -> Fit:
    n, climber = opening.observed.n, _Climber(opening)
    if n > LONG:
        first, *others = sorted([opening, *crowded_starts(opening, opening)], key=score_of)
        best = climber.best_from(first)
    else:
        best = climber.best_from(opening)
        others = list(crowded_starts(opening, best))
    for start in others:
        surplus = criterion.price_of_changes(n, len(start.description.changes)) / 2
        if start.score < best.score + IN_REACH + surplus * (n <= LONG):
            best = climber.best_from(start)
    if other := start_in_other_noise(best):
        best = climber.best_from(other)
    return best


class _Climber:
    """Searches and refines in turn from one start after another, and repeats no work.

    The `settled` fit needs no refining until a search has changed it.
    """

    def __init__(self, settled: Fit) -> None:
        self._settled, self._searched = settled, set[Hashable]()
        self._best: Fit | None = None

    def best_from(self, start: Fit) -> Fit:
        """Return the best fit so far, having climbed from one more start."""
        found = self._climbed(start)
        self._best = min(self._best or found, found, key=score_of)
        return self._best

    def _climbed(self, fit: Fit) -> Fit:
        best = fit
        for turn in range(_MOST_ROUNDS):
            if fit.description.key in self._searched:
                break
            self._searched.add(fit.description.key)
            found = searched(fit)
            if too_many(set(found.changes).difference(fit.observed.known), fit.observed.n):
                break
            if (turn or fit is self._settled) and found.has_terms_of(fit.description):
                break
            fit = without_blips(Fit(fit.observed, found))
            before, best = best, min(best, fit, fit := refined(fit), key=score_of)
            is_searched = turn or _has_same_noise(fit.description, found)
            if is_searched and before.score - best.score < _least_gain(best):
                break
        return best


def _has_same_noise(first: Description, second: Description) -> bool:
    """Say whether a search would meet the same dynamics, seasons and even spread under both."""
    is_even = first.spread.sizes is None and second.spread.sizes is None
    return is_even and first.dynamics == second.dynamics and first.waves == second.waves


def _least_gain(fit: Fit) -> float:
    """Return the gain under which a round has only polished a fit."""
    n = fit.observed.n
    return criterion.price_of_another(n, 0) + len(fit.description.changes) / 2 if n > LONG else 1.0
