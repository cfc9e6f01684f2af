"""Sample splitting: find changes on every other point, and z-test them on the rest."""

import math

import numpy as np
from scipy.stats import norm

import gsi_widgets as gsi

from .simulation import Floats

_FOLDS = 5


def split_pvalues(
    y: Floats, sigma: float, stop: gsi.Steps | gsi.BIC, first: int = 0
) -> dict[int, float]:
    """Fit on ``y[first::2]``, and return the one-sided p-value of each change.

    The keys are twice the locations in the half, so they are right to within one. The last
    point of an odd length is left out.
    """
    fitting, testing = halves(y, first)
    selection = gsi.fused_lasso(fitting).select(stop, sigma=sigma)
    pieces = np.split(testing, selection.changepoints)
    found = {}
    for i, (location, sign) in enumerate(zip(selection.changepoints, selection.signs, strict=True)):
        left, right = pieces[i : i + 2]
        error = sigma * math.sqrt(1 / len(left) + 1 / len(right))
        found[2 * location] = float(norm.sf(sign * (right.mean() - left.mean()) / error))
    return found


def halves(y: Floats, first: int) -> tuple[Floats, Floats]:
    """Return the points to fit on and the points to test on."""
    pairs = y[: len(y) // 2 * 2].reshape(-1, 2)
    return pairs[:, first], pairs[:, 1 - first]


def cross_validated_step(y: Floats, most: int = 150) -> int:
    """Return the first step whose 5-fold error is within one standard error of the least.

    A fold is every fifth point but the two ends, predicted by the mean of its neighbours'
    fits. A step is judged at the lambda where it ends.
    """
    knots = gsi.fused_lasso(y).path(most + 1).knots
    errors = np.empty((len(knots), _FOLDS))
    for fold in range(_FOLDS):
        held = np.arange(1 + fold, len(y) - 1, _FOLDS)
        rest = np.delete(np.arange(len(y)), held)
        path = gsi.fused_lasso(y[rest]).path(len(rest))
        for step, lam in enumerate(knots):
            errors[step, fold] = np.mean((y[held] - np.interp(held, rest, path.fit(lam))) ** 2)
    means = errors.mean(axis=1)
    best = errors[means.argmin()]
    return int(np.argmax(means <= best.mean() + best.std(ddof=1) / math.sqrt(_FOLDS)))
