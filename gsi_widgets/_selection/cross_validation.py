"""The paper's estimate of sigma (section 5.6)."""

import math

import numpy as np

from .._path.algorithm import DualPath, Solver
from .._structures.base import Structure
from .._types import Floats, Ints

_FOLDS = 5


class _Fold:
    """A path fitted without every fifth point, and its errors on those points."""

    def __init__(self, structure: Structure, y: Floats, held_out: Ints) -> None:
        self._y, self._held_out = y, held_out
        self._kept = np.delete(np.arange(len(y)), held_out)
        penalty, self._x = structure.thinned(self._kept)
        self.path = DualPath(Solver(penalty, penalty.load(y[self._kept])))

    def error(self, step: int) -> float:
        fit = _fit_after(self.path, self._y[self._kept], step)
        predicted = np.interp(self._x[self._held_out], self._x[self._kept], fit)
        return float(np.mean((self._y[self._held_out] - predicted) ** 2))


def cv_sigma(structure: Structure, y: Floats) -> float:
    """Choose a step by 5-fold cross-validation, and estimate sigma from its residuals.

    The step is the first within one standard error of the best. The end points are
    never held out, so that every prediction is an interpolation.
    """
    n = len(y)
    penalty, _ = structure.thinned(np.arange(n))
    if n < 2 * _FOLDS + 2:
        raise ValueError(f'sigma="cv" needs at least {2 * _FOLDS + 2} values. Give sigma instead.')
    folds = [_Fold(structure, y, np.arange(1 + i, n - 1, _FOLDS)) for i in range(_FOLDS)]
    errors: list[list[float]] = []
    best = 0
    # Searching the whole path would cost n fits; the error climbs steadily past its minimum.
    while len(errors) <= 2 * best + 40 and any(fold.path.reach(len(errors)) for fold in folds):
        errors.append([fold.error(len(errors)) for fold in folds])
        if sum(errors[-1]) < sum(errors[best]):
            best = len(errors) - 1
    table = np.array(errors)
    cutoff = table[best].mean() + table[best].std(ddof=1) / math.sqrt(_FOLDS)
    step = int(np.argmax(table.mean(axis=1) <= cutoff))

    path = DualPath(Solver(penalty, penalty.load(y)))
    residuals = y - _fit_after(path, y, step)
    freedom = max(n - path.nullity(min(step, len(path.steps))), 1)
    sigma = math.sqrt(residuals @ residuals / freedom)
    if sigma <= 1e-12 * np.abs(y).max():
        raise ValueError(
            "The estimated sigma is zero, because y is constant or has no noise. Give sigma."
        )
    return sigma


def _fit_after(path: DualPath, y: Floats, step: int) -> Floats:
    """Return the fit at the end of a step, where its changes are largest."""
    lam = path.steps[step].event.time if path.reach(step + 1) else 0.0
    return path.solver.penalty.fit(path.boundary(step), y, lam)
