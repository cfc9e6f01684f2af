"""Measure each change under every noise that could fit, for a profile likelihood."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._cancel import checkpoint
from ..._core.noise.wander import Dynamics, Wander
from ..._status import announce
from ..._types import Bools, Floats, Ints
from .. import criterion
from .candidates import stretch_of
from .family import price_of_noise
from .kinds import JUMP
from .model import Change, between, columns_of
from .noise_choice import rough_deviances
from .regression import Fit
from .resting import resting_step
from .sweep import Sweep

_MOST_TOGETHER, _GROUP, _MARGIN = 40, 16, 2  # changes
_MOST_NUMBERS = 2_000_000  # points times changes, in one stretch
_WORK = 3_000_000  # the same, over all the rivals
_FEWEST_RIVALS = 4


class Rivalry(NamedTuple):
    """Some accounts of the noise. Each array has a row for each, and a column for each change.

    `excess` is how much worse a rival's best model with that change scores than the best of all.
    """

    estimates: Floats
    errors: Floats
    excess: Floats


class Measures(NamedTuple):
    """The changes of a fit under the rival noises.

    Attributes
    ----------
    every : Rivalry
        All that could fit, the fitted one first.
    returning, level : Rivalry
        Only AR(1) noises, with a drift or without, and only those without.
    concentration : ndarray
        One over the number of shocks that each estimate rests on, under the fitted noise.
    lean : ndarray
        Each estimate's skewness, over that of a shock.
    """

    every: Rivalry
    returning: Rivalry
    level: Rivalry
    concentration: Floats
    lean: Floats


def measure(fit: Fit, best_score: float) -> Measures:
    """Return the estimates of all the changes, in the order of the description.

    `best_score` is that of the search's own fit, which every rival must stand up to.
    """
    rivals, stretches = _plausible(fit), list(_stretches(fit))
    is_whole, drifts = stretches[0][0] == slice(0, fit.observed.n), fit.description.drifts
    # Only the whole series can say whether it drifts.
    choices = [drifts, not drifts] if is_whole else [drifts]
    parts = [_in_stretch(fit, rivals, choices, *stretch) for stretch in stretches]
    sizes, errors, scores, savings, concentration, lean = (
        np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)
    )

    def among(rows: Bools) -> Rivalry:
        own = (scores - savings)[1:][rows]
        return Rivalry(sizes[1:][rows], errors[1:][rows], own - own.min(axis=0, initial=np.inf))

    is_ar1 = np.repeat([own.is_ar1 for own in rivals], len(choices))
    returning, level = among(is_ar1), among(is_ar1 & ~np.tile(choices, len(rivals)))
    # Over several stretches, there is no telling in which of them this fit falls short.
    shortfall = max(fit.score - best_score, 0.0) if is_whole else 0.0
    best = np.minimum(scores[1:].min(axis=0), scores[0] - shortfall if shortfall else np.inf)
    # The fit as it is stands in for the first rival, which is the same less its weak changes.
    sizes, errors, excess = (np.delete(own, 1, axis=0) for own in (sizes, errors, scores - best))
    excess[0] = 0.0
    every = Rivalry(sizes, errors, excess)
    if step := resting_step(fit):
        every = Rivalry(*map(np.vstack, zip(every, _under_resting_walk(fit, step), strict=True)))
    return Measures(every, returning, level, concentration, lean)


def _under_resting_walk(fit: Fit, step: float) -> Rivalry:
    """Measure the changes under a plain walk with steps of some size, which no score rules out."""
    parts = []
    for points, tested in _stretches(fit):
        stretch = _Stretch(fit, points)
        asked = [stretch.changes.index(own) for own in fit.description.changes[tested]]
        parts.append(stretch.under_plain_walk()[:, asked])
    sizes, variances = np.hstack(parts)
    return Rivalry(sizes * fit.sigma, step * np.sqrt(variances), np.zeros(len(sizes)))


def _stretches(fit: Fit) -> Iterator[tuple[slice, slice]]:
    """Yield some points, and the changes that lie well within them."""
    n, points = fit.observed.n, [at for at, _ in fit.description.changes]
    if len(points) <= min(_MOST_TOGETHER, _MOST_NUMBERS // n):
        yield slice(0, n), slice(0, len(points))
        return
    places = np.unique([0, *points, n])
    group = max(1, min(_GROUP, len(points) * _MOST_NUMBERS // (n * 8 * _GROUP)))
    for first in range(0, len(points), group):
        own = slice(first, min(first + group, len(points)))
        low, high = places.searchsorted([points[own.start], points[own.stop - 1]])
        yield (
            slice(places[max(low - _MARGIN, 0)], places[min(high + _MARGIN, len(places) - 1)]),
            own,
        )


def _plausible(fit: Fit) -> dict[Dynamics, float]:
    """Return as many noises as can be afforded, each with its rough excess of deviance."""
    own, n = fit.description, fit.observed.n
    members, rough = fit.observed.family.members, rough_deviances(fit)
    # A noise may also do well by explaining the changes away.
    alone = rough_deviances(fit, fit.residuals + fit.steps + fit.line + fit.passing)
    best = np.minimum(rough, alone - criterion.price_of_changes(n, len(own.changes)))
    columns = min(len(own.changes), _MOST_TOGETHER) + fit.fixed_count + 4
    order = best.argsort().tolist()
    returning = [at for at in order if members[at].is_ar1][:_FEWEST_RIVALS]
    order = [*order[: max(_FEWEST_RIVALS, _WORK // (n * columns))], *returning]
    usual = rough[members.index(own.dynamics)] if own.dynamics in members else rough.min()
    return {own.dynamics: 0.0} | {members[at]: float(rough[at] - usual) for at in order}


def _in_stretch(
    fit: Fit, rivals: dict[Dynamics, float], drifts: list[bool], points: slice, tested: slice
) -> tuple[Floats, ...]:
    """Return the `_Estimates` as fitted and under each rival, the concentration and the lean."""
    announce("Testing the changes", points.start / fit.observed.n)
    stretch = _Stretch(fit, points)
    asked = np.array(
        [stretch.changes.index(own) for own in fit.description.changes[tested]], np.intp
    )
    own, concentration, lean = stretch.as_fitted(asked)
    pairs = zip(own, stretch.under(rivals, drifts), strict=True)
    sizes, errors, scores, savings = (np.vstack(pair)[:, asked] for pair in pairs)
    return sizes * fit.sigma, errors * fit.sigma, scores, savings, concentration, lean


class _Estimates(NamedTuple):
    """Each change's size and standard error, and the score of the best model that has it.

    That score is before the `savings` of a crowd.
    """

    sizes: Floats
    errors: Floats
    scores: Floats
    savings: Floats


class _Stretch:
    """The regression on some points. Its columns are the changes, a drift, and the fixed ones."""

    def __init__(self, fit: Fit, points: slice) -> None:
        own, self._fit, self._points = fit.description, fit, points
        y, x, fixed = stretch_of(fit, points, own.reaching(points.start, fit.observed.x))
        self.changes = list(own.changes[between(own.changes, points)])
        shapes = columns_of(self.changes, x, points.start)
        self._rows, self._whole = np.vstack([*shapes, x, fixed, y]), len(y) == fit.observed.n
        self._drift, self._kept = len(self.changes), ~own.spikes[points]
        self._prices = np.array(_prices_of(fit, self.changes))
        self._surcharges = np.minimum([kind.surcharge for _, kind in self.changes], self._prices)

    def as_fitted(self, asked: Ints) -> tuple[_Estimates, Floats, Floats]:
        """Return the estimates in the fit itself, and the concentration and lean of some."""
        own = self._fit.description
        noises, sweep, scores = self._swept([own.dynamics])
        scores += criterion.price_of_drift(self._fit.observed.n) * sweep.add(
            self._drift, own.drifts
        )
        scores += self._misfit(sweep) + (self._prices - 1).sum()
        sizes, variances = (each[0, : self._drift] for each in sweep.estimates())
        errors = np.sqrt(variances * self._variance(sweep))
        # The sums of the fourth and third powers of each contrast, whitened and at unit length.
        weights = noises[0].whiten(sweep.covariances(asked)[0] @ self._rows[:-1])
        weights /= np.maximum(np.linalg.norm(weights, axis=1, keepdims=True), 1e-150)
        squares, found = (
            weights * weights,
            _Estimates(sizes, errors, scores.repeat(len(sizes)), 0 * sizes),
        )
        return found, (squares * squares).sum(axis=1), (squares * weights).sum(axis=1)

    def under(self, rivals: dict[Dynamics, float], choices: list[bool]) -> _Estimates:
        """Return rows of estimates under each noise, with each of some `choices` of drift.

        The values of `rivals` are their excess of deviance over the whole series.
        """
        n = self._fit.observed.n
        _, sweep, constants = self._swept(list(rivals))
        sweep = sweep.copy(len(choices))
        drifts = sweep.add(self._drift, np.tile(choices, len(rivals)))
        if self._whole:
            constants = constants.repeat(len(choices))
        else:
            # The stretch says only what dropping its changes gains. The series says the rest.
            constants = np.array(list(rivals.values())) - self._misfit(sweep)
        self._drop_weak(sweep)
        sizes, variances = (each[:, : self._drift] for each in sweep.estimates())
        errors = np.sqrt(variances * self._variance(sweep)[:, None])
        held = sweep.inside[:, : self._drift]
        prices = held @ (self._prices - 1) + criterion.price_of_drift(n) * drifts
        scores = self._misfit(sweep) + constants + prices
        savings = np.broadcast_to(self._saving(sweep)[:, None], sizes.shape)
        # A change that was dropped is put back, at what that costs.
        back = self._prices - self._surcharges - (sizes / errors) ** 2
        return _Estimates(sizes, errors, scores[:, None] + np.where(held, 0.0, back), savings)

    def under_plain_walk(self) -> Floats:
        """Return a row of sizes, and one of their variances for steps of size one."""
        _, sweep, _ = self._swept([Dynamics(1.0)])
        sweep.add(self._drift, self._fit.description.drifts)
        return np.array([own[0, : self._drift] for own in sweep.estimates()])

    def _swept(self, every: list[Dynamics]) -> tuple[list[Wander], Sweep, Floats]:
        """Return the noises, the regressions with all but the drift, and the rest of each score."""
        observed, level = self._fit.observed, self._drift + 1
        usual, noises, grams = self._fit.description.noise(observed, self._points), [], []
        for dynamics in every:
            checkpoint()
            noises.append(usual.under(dynamics))
            grams.append(noises[-1].solve(self._rows) @ self._rows.T)
        sweep = Sweep(stack := np.array(grams))
        for column in (*range(level, len(self._rows) - 1), *range(self._drift)):
            sweep.add(column)
        rest = [own.log_determinant + price_of_noise(observed.n, own.dynamics) for own in noises]
        return noises, sweep, np.log(stack[:, level, level]) + rest

    def _saving(self, sweep: Sweep) -> Floats:
        """Return what each regression saves by holding the fit's crowd of jumps."""
        is_jump = np.array([kind == JUMP for _, kind in self.changes], dtype=bool)
        return (
            criterion.saving_of_crowd(sweep.inside[:, : self._drift][:, is_jump].sum(axis=1))
            * self._fit.has_crowd
        )

    def _variance(self, sweep: Sweep) -> Floats:
        """Return that of each noise, in squared sigmas of the fit."""
        if self._fit.observed.sigma is not None:
            return np.ones(len(sweep.inside))
        least = self._fit.observed.least_sigma / self._fit.sigma
        return np.maximum(self._mean_square(sweep), least**2)

    def _mean_square(self, sweep: Sweep) -> Floats:
        return sweep.errors / np.maximum(self._kept.sum() - sweep.inside.sum(axis=1), 1)

    def _misfit(self, sweep: Sweep) -> Floats:
        if self._fit.observed.sigma is not None:
            return sweep.errors + sweep.inside.sum(axis=1)
        variance = self._variance(sweep)
        return (len(self._kept) - 1) * (np.log(variance) + self._mean_square(sweep) / variance)

    def _drop_weak(self, sweep: Sweep) -> None:
        """Backward elimination, for as long as it lowers the criterion."""
        while True:
            sizes, variances = (each[:, : self._drift] for each in sweep.estimates())
            gains = sizes**2 / (variances * self._variance(sweep)[:, None])
            surplus = np.where(sweep.inside[:, : self._drift], gains - self._prices, np.inf)
            if not len(which := np.flatnonzero(surplus.min(axis=1) < 0)):
                return
            sweep.toggle(which, surplus[which].argmin(axis=1))


def _prices_of(fit: Fit, changes: list[Change]) -> list[float]:
    """Return what a model saves by dropping each of some changes."""
    n, count = fit.observed.n, len(fit.description.changes)
    places, prices = Counter(at for at, _ in changes), []
    for at, kind in changes:
        price = criterion.price_of_another(n, len(fit.description.points(kind)) // 2)
        # Of a jump and another change at one place, the other is the cheaper.
        paired = kind != JUMP and places[at] > 1
        price = max(price + kind.surcharge - criterion.saving_at_one_place(n, count) * paired, 0.0)
        prices.append(0.0 if (at, kind) in fit.observed.known else price)
    return prices
