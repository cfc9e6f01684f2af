"""Search for the points at which a regression's coefficients all change (Bai and Perron, 1998)."""

import math
from dataclasses import replace

import numpy as np

from ..._cancel import checkpoint
from ..._core.noise.wander import summed_backwards
from ..._messages import Message
from ..._search.columns import orthonormal
from ..._status import announce
from ..._text import counted
from ..._types import Floats
from .coefficients import check_not_collinear
from .family import WHITE
from .model import Observed
from .refining import refined
from .regression import Fit, score_of

_TRIM, _SPARE, _ENOUGH = 0.05, 5, 50  # a share of the series, points beyond the terms, and points
_PATIENCE = 2  # splits that are added in vain, since a brief change needs two
_MOST = 20


def shortest_segment(observed: Observed) -> int:
    """Return the fewest points between two splits, or between one and an end."""
    trimmed = min(math.ceil(_TRIM * observed.n), _ENOUGH)
    return max(trimmed, 2 * (1 + len(observed.terms)), 1 + len(observed.terms) + _SPARE)


def check_splittable(observed: Observed) -> None:
    """Refuse a regression whose coefficients could not be estimated on both sides of a split."""
    if not observed.terms:
        raise ValueError(
            Message("⟦change='coefficients'⟧ needs ⟦covariates=|covariates⟧ whose values vary.")
        )
    check_not_collinear(observed)
    count, least = len(observed.terms), shortest_segment(observed)
    if observed.n < 2 * least:
        raise ValueError(
            f"{counted(count, 'covariate')} {'is' if count == 1 else 'are'} too many for "
            f"{observed.n} points, since each side of a change needs {least}."
        )
    if np.diff([0, *observed.known_splits, observed.n]).min() < count + 2:
        raise ValueError(f"A known date needs {count + 2} points on each side, to fit every term.")


def with_best_splits(opening: Fit) -> Fit:
    """Return the best fit with any number of splits beside the known ones."""
    own = opening.description
    # A noise that wanders, and outliers, may both have been standing in for a split.
    plain = replace(own, dynamics=WHITE, drifts=False, spikes=np.zeros_like(own.spikes))
    starts = [opening] if plain.key == own.key else [opening, Fit(opening.observed, plain)]
    return min([opening, *map(_grown, starts)], key=score_of)


def gains_in_place_of(fit: Fit, index: int) -> Floats:
    """Return the fall in deviance from one split at each point between its neighbours."""
    observed, splits = fit.observed, fit.observed.splits
    gains = _gains(fit, observed.with_splits([*splits[:index], *splits[index + 1 :]]))
    first, last = (0, *splits, observed.n)[index : index + 3 : 2]
    gains[:first] = gains[last:] = -np.inf
    return gains


def _grown(fit: Fit) -> Fit:
    """Forward selection. After each step the splits move, and the noise is chosen again."""
    best, misses = fit, 0
    while misses < _PATIENCE and len(fit.observed.splits) < _MOST:
        announce("Searching for changes in the relation")
        if not np.isfinite((gains := _gains(fit, fit.observed)).max()):
            break
        observed = fit.observed.with_splits([*fit.observed.splits, int(gains.argmax())])
        fit = _moved(Fit(observed, fit.description))
        settled = _settled(fit)
        best, misses = (settled, 0) if settled.score < best.score else (best, misses + 1)
    return _pruned(best)


def _settled(fit: Fit) -> Fit:
    if fit.observed.only_white:
        return fit
    return refined(_moved(refined(fit, trims=True)))


def _moved(fit: Fit) -> Fit:
    for index, at in enumerate(fit.observed.splits):
        if at not in fit.observed.known_splits:
            splits = list(fit.observed.splits)
            splits[index] = int(gains_in_place_of(fit, index).argmax())
            if splits[index] != at:
                fit = Fit(fit.observed.with_splits(splits), fit.description)
    return fit


def _pruned(fit: Fit) -> Fit:
    """Backward elimination, for as long as it lowers the criterion."""
    while free := set(fit.observed.splits).difference(fit.observed.known_splits):
        fewer = (fit.observed.with_splits(set(fit.observed.splits) - {at}) for at in sorted(free))
        smaller = _settled(min((_moved(Fit(own, fit.description)) for own in fewer), key=score_of))
        if smaller.score > fit.score:
            break
        fit = smaller
    return fit


def _gains(fit: Fit, observed: Observed) -> Floats:
    """Return what one more split would gain at each point, in the noise of a fit.

    Its columns are zero before that point, so all their products are sums from the end.
    """
    checkpoint()
    noise, own, varying, n = fit.noise, fit.description, observed.varying, observed.n
    seasons = (season.columns for season in own.seasons)
    fixed = np.vstack([np.ones(n), *[observed.x] * own.drifts, observed.covariates, *seasons])
    fixed, solved = orthonormal(fixed, noise)
    left = noise.solve(observed.y - (solved @ observed.y) @ fixed) / fit.sigma
    crossed = varying.T[:, :, None] * noise.solve_half(varying).T[:, None, :]
    grams = summed_backwards((crossed + crossed.transpose(0, 2, 1)).T).T
    # The ridge is for a covariate that is constant on one side.
    ridge = 1e-9 * np.trace(grams, axis1=1, axis2=2)[:, None, None] + 1e-12
    for row in solved:
        products = summed_backwards(varying * row).T
        grams -= products[:, :, None] * products[:, None, :]
    scores = summed_backwards(varying * left).T[:, :, None]
    gains = (scores * np.linalg.solve(grams + ridge * np.eye(len(varying)), scores)).sum((1, 2))
    shortest = shortest_segment(observed)
    for at in (0, *observed.splits, n):
        gains[max(at - shortest + 1, 0) : at + shortest] = -np.inf
    return np.asarray(gains)
