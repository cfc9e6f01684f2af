"""Every change and spike that a stretch could have, as columns that are never all formed."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..._core.noise.wander import Wander, summed_backwards
from ..._search.columns import ColumnSet
from ..._types import Floats
from .kinds.base import MeanKind
from .regression import Fit

_LONG = 20_000  # points, from which a season is so well known that no change could alter it


class Stretch(NamedTuple):
    """Part of a series, in sigmas, with the columns that are free in it beside any changes."""

    y: Floats
    x: Floats
    fixed: Floats


def stretch_of(fit: Fit, points: slice, earlier: Iterable[MeanKind]) -> Stretch:
    """Cut out a stretch. Only the whole series can fit its seasons and covariates again.

    A part of the series gets a free column for each kind of `earlier` change that reaches it.
    """
    observed, x = fit.observed, fit.observed.x[points]
    y, x = (observed.y[points] - fit.background[points]) / fit.sigma, x - x[-1]
    fixed = np.ones((1, len(x)))
    if len(x) < observed.n:
        fixed = np.vstack([fixed, *(kind.response(x - x[0]) for kind in earlier)])
    elif len(x) <= _LONG:
        fixed = np.vstack([fixed, fit.fixed_rows])
    return Stretch(y - y.mean(), x, fixed)


class Candidates(ColumnSet):
    """Column ``track * n + point``. Each of `kinds` has a track, and the last is for spikes."""

    def __init__(self, kinds: Sequence[MeanKind], x: Floats, fixed: Floats, noise: Wander) -> None:
        self.kinds, self._x, self.per_track = kinds, x, len(x)
        self._multipliers = [kind.products(x) for kind in kinds]
        whole = np.concatenate([*(own.lengths(x, noise) for own in kinds), noise.solve_diagonal()])
        rounding = 1e-14 * summed_backwards(noise.weights)
        roundings = np.concatenate([*(rounding * own.rounding(x) for own in kinds), rounding])
        self.floor = 1e-9 * np.abs(whole) + roundings + 1e-300
        super().__init__(fixed, noise, whole)

    def _column(self, track: int, place: int) -> Floats:
        if track == len(self.kinds):
            return (np.arange(self.per_track) == place).astype(float)
        return self.kinds[track].columns(self._x, np.array([place]))[0]

    def _products(self, rows: Floats) -> Floats:
        return np.concatenate([*(multiply(rows) for multiply in self._multipliers), rows], axis=-1)
