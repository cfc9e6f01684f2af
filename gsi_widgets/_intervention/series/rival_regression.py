"""One regression, solved under many noises side by side."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..._cancel import checkpoint
from ..._core.noise.wander import Dynamics, Wander
from ..._types import Floats, Ints
from .. import criterion
from .candidates import Stretch, stretch_of
from .family import price_of_noise
from .kinds import JUMP
from .model import Change, between, columns_of
from .regression import Fit
from .sweep import Sweep


class Estimates(NamedTuple):
    """Each change's size and standard error, and the score of the best model that has it.

    That score is before the `savings` of a crowd.
    """

    sizes: Floats
    errors: Floats
    scores: Floats
    savings: Floats


class RivalRegression:
    """The regression on some points. Its columns are the changes, a drift, and the fixed ones."""

    def __init__(self, fit: Fit, points: slice, stretch: Stretch | None = None) -> None:
        own, self._fit, self._points = fit.description, fit, points
        y, x, fixed = stretch or stretch_of(fit, points, own.reaching(points.start, fit.observed.x))
        self.changes = list(own.changes[between(own.changes, points)])
        shapes = columns_of(self.changes, x, points.start)
        self._rows, self._whole = np.vstack([*shapes, x, fixed, y]), len(y) == fit.observed.n
        self._drift, self._kept = len(self.changes), ~own.spikes[points]
        self._prices = np.array(_prices_of(fit, self.changes))
        self._surcharges = np.minimum([kind.surcharge for _, kind in self.changes], self._prices)

    def indices(self, changes: Iterable[Change]) -> Ints:
        """Return the columns of some of its changes."""
        return np.array([self.changes.index(change) for change in changes], np.intp)

    def as_fitted(self, asked: Ints) -> tuple[Estimates, Floats, Floats]:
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
            Estimates(sizes, errors, scores.repeat(len(sizes)), 0 * sizes),
        )
        return found, (squares * squares).sum(axis=1), (squares * weights).sum(axis=1)

    def under(self, rivals: dict[Dynamics, float], choices: list[bool]) -> Estimates:
        """Return rows of estimates under each noise, with each of some `choices` of drift.

        The values of `rivals` are their excess of deviance over the whole series.
        """
        sweep, scores = self._scored(rivals, choices)
        sizes, variances = (each[:, : self._drift] for each in sweep.estimates())
        errors = np.sqrt(variances * self._variance(sweep)[:, None])
        savings = np.broadcast_to(self._saving(sweep)[:, None], sizes.shape)
        # A change that was dropped is put back, at what that costs.
        back = self._prices - self._surcharges - (sizes / errors) ** 2
        held = sweep.inside[:, : self._drift]
        return Estimates(sizes, errors, scores[:, None] + np.where(held, 0.0, back), savings)

    def _scored(self, rivals: dict[Dynamics, float], choices: list[bool]) -> tuple[Sweep, Floats]:
        """Return the regressions, each without the changes that it can spare, and their scores."""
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
        held = sweep.inside[:, : self._drift]
        prices = held @ (self._prices - 1) + criterion.price_of_drift(n) * drifts
        return sweep, self._misfit(sweep) + constants + prices

    def under_plain_walk(self) -> Floats:
        """Return a row of sizes, and one of their variances for steps of size one."""
        _, sweep, _ = self._swept([Dynamics(1.0)])
        sweep.add(self._drift, self._fit.description.drifts)
        return np.array([own[0, : self._drift] for own in sweep.estimates()])

    def beside_outliers(self, asked: Ints) -> Floats:
        """Return rows of the sizes and errors of some changes, each without its first point.

        A third row has what that point would gain as an outlier.
        """
        own, every, first = self._fit.description, np.arange(len(asked)), len(self._rows) - 1
        pulses = np.zeros((len(asked), len(self._kept)))
        pulses[every, [self.changes[index][0] - self._points.start for index in asked]] = 1.0
        _, whole, _ = self._swept([own.dynamics], np.insert(self._rows, first, pulses, axis=0))
        whole.add(self._drift, own.drifts)
        sweep = whole.copy(len(asked))
        for index in every.tolist():
            sweep.add(first + index, every == index)
        sizes, variances = (each[every, asked] for each in sweep.estimates())
        return np.array([sizes, np.sqrt(variances), whole.errors - sweep.errors])

    def _swept(
        self, every: list[Dynamics], rows: Floats | None = None
    ) -> tuple[list[Wander], Sweep, Floats]:
        """Return the noises, the regressions with all but the drift, and the rest of each score.

        Other `rows` have more columns just before the data, which are not yet taken in.
        """
        observed, level = self._fit.observed, self._drift + 1
        rows = self._rows if rows is None else rows
        usual, noises, grams = self._fit.description.noise(observed, self._points), [], []
        for dynamics in every:
            checkpoint()
            noises.append(usual.under(dynamics))
            grams.append(noises[-1].solve(rows) @ rows.T)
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
        while self.changes:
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
