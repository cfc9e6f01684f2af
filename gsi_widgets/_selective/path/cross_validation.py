"""The paper's estimate of sigma (section 5.6)."""

import math

import numpy as np

from ..._core.noise.sigma import SigmaEstimate, robust_sigma
from ..._core.structures.series import SeriesStructure
from ..._messages import Message
from ..._types import Floats, Ints
from .algorithm import DualPath, Solver
from .setup import series_penalty

_FOLDS = 5
_FEW = 50


class _Fold:
    """A path fitted without every fifth point, and its errors on those points."""

    def __init__(self, structure: SeriesStructure, y: Floats, held_out: Ints) -> None:
        self._y, self._held_out, self._x = y, held_out, structure.coordinates()
        self._kept = np.delete(np.arange(len(y)), held_out)
        penalty = series_penalty(structure, self._x[self._kept])
        self._path = DualPath(Solver(penalty, penalty.load(y[self._kept])))
        self._step = 0

    def error(self, lam: float) -> float:
        """Return the mean squared error at `lam`, which must not rise from call to call."""
        path, kept = self._path, self._kept
        while path.knot(self._step + 1) > lam:
            self._step += 1
        fit = path.solver.penalty.fit(path.boundary(self._step), self._y[kept], lam)
        predicted = np.interp(self._x[self._held_out], self._x[kept], fit)
        return float(np.mean((self._y[self._held_out] - predicted) ** 2))


def cv_sigma(structure: SeriesStructure, y: Floats) -> SigmaEstimate:
    """Choose a step by 5-fold cross-validation, and estimate sigma from its residuals.

    The step is the first within one standard error of the best. Each is judged by its
    lambda, since a fold's own steps need not match. The end points are never held out, so
    that every prediction is an interpolation.
    """
    n, penalty = len(y), series_penalty(structure)
    if n < 2 * _FOLDS + 2:
        raise ValueError(
            Message(f"sigma='cv' needs at least {2 * _FOLDS + 2} values. Give ⟦sigma=|sigma⟧.")
        )
    path = DualPath(Solver(penalty, penalty.load(y)))
    folds = [_Fold(structure, y, np.arange(1 + i, n - 1, _FOLDS)) for i in range(_FOLDS)]
    errors: list[list[float]] = []
    best = 0
    # Searching the whole path would cost n fits; the error climbs steadily past its minimum.
    while len(errors) <= 2 * best + 40 and path.reach(len(errors)):
        errors.append([fold.error(path.knot(len(errors) + 1)) for fold in folds])
        if sum(errors[-1]) < sum(errors[best]):
            best = len(errors) - 1
    table = np.array(errors)
    cutoff = table[best].mean() + table[best].std(ddof=1) / math.sqrt(_FOLDS)
    step = int(np.argmax(table.mean(axis=1) <= cutoff))
    # A fit that nearly interpolates leaves residuals that say nothing of the noise.
    while step and path.nullity(step) > n / 2:
        step -= 1

    residuals = y - penalty.fit(path.boundary(step), y, path.knot(step + 1))
    sigma = math.sqrt(residuals @ residuals / max(n - path.nullity(step), 1))
    if sigma <= 1e-13 * np.abs(y).max():
        return robust_sigma(y, structure, None)
    remark = Message(
        f"Cross-validation on only {n} values is unreliable, so p-values may be too small. "
        "Give ⟦sigma=|sigma⟧ if you know it."
    )
    return SigmaEstimate(sigma, "cv", (remark,) if n < _FEW else ())
