"""Measure each change under every noise that could fit, for a profile likelihood."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._core.noise.wander import Dynamics
from ..._status import announce
from ..._types import Bools, Floats
from .. import criterion
from .noise_choice import rough_deviances
from .regression import Fit
from .resting import resting_step
from .rival_regression import RivalRegression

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

    def joined(self, other: "Rivalry") -> "Rivalry":
        """Return these accounts and then some others."""
        return Rivalry(*map(np.vstack, zip(self, other, strict=True)))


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
    rivals, stretches = plausible_noises(fit), list(_stretches(fit))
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
        every = every.joined(_under_resting_walk(fit, step))
    if (as_outliers := _with_onsets_as_outliers(fit, sizes[0], errors[0])) is not None:
        every, returning = every.joined(as_outliers), returning.joined(as_outliers)
    return Measures(every, returning, level, concentration, lean)


def _under_resting_walk(fit: Fit, step: float) -> Rivalry:
    """Measure the changes under a plain walk with steps of some size, which no score rules out."""
    parts = []
    for points, tested in _stretches(fit):
        stretch = RivalRegression(fit, points)
        parts.append(
            stretch.under_plain_walk()[:, stretch.indices(fit.description.changes[tested])]
        )
    sizes, variances = np.hstack(parts)
    return Rivalry(sizes * fit.sigma, step * np.sqrt(variances), np.zeros(len(sizes)))


def _with_onsets_as_outliers(fit: Fit, sizes: Floats, errors: Floats) -> Rivalry | None:
    """Measure each change that fades by its trail alone, since its first point may be an outlier.

    That account pays for the outlier, less what the outlier gains beside the change. It is ruled
    out for the other changes, which keep their `sizes` and `errors`.
    """
    observed, own = fit.observed, fit.description
    fading = {each for each in own.passing if each[1].shapes(observed.n)}.difference(observed.known)
    if not fading:
        return None
    price = criterion.price_of_another_spike(observed.n, own.spike_count)
    found = Rivalry(sizes.copy(), errors.copy(), np.full(len(sizes), np.inf))
    for points, tested in _stretches(fit):
        if asked := [at for at in range(tested.start, tested.stop) if own.changes[at] in fading]:
            stretch = RivalRegression(fit, points)
            *in_sigmas, gains = stretch.beside_outliers(
                stretch.indices(own.changes[at] for at in asked)
            )
            found.estimates[asked], found.errors[asked] = fit.sigma * np.array(in_sigmas)
            found.excess[asked] = np.maximum(price - gains, 0.0)
    return found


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


def plausible_noises(fit: Fit) -> dict[Dynamics, float]:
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
    """Return the `Estimates` as fitted and under each rival, the concentration and the lean."""
    announce("Testing the changes", points.start / fit.observed.n)
    stretch = RivalRegression(fit, points)
    asked = stretch.indices(fit.description.changes[tested])
    own, concentration, lean = stretch.as_fitted(asked)
    pairs = zip(own, stretch.under(rivals, drifts), strict=True)
    sizes, errors, scores, savings = (np.vstack(pair)[:, asked] for pair in pairs)
    return sizes * fit.sigma, errors * fit.sigma, scores, savings, concentration, lean
