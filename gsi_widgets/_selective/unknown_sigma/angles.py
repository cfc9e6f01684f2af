"""The lattice of angles on which the test with sigma unknown is summed.

Under the null the data lie on a half circle in their `Plane`, at an angle whose sine is the
estimate over the radius. With d degrees of freedom, Fisher's transform ``z = atanh(sin(angle))``
has a density proportional to ``cosh(z) ** -d``. The lattice is even in z, which keeps it fine
where a large estimate puts the angle near its end. As in `lattice`, one point is the data.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..._core.rules.holding import Spans
from ..._types import Bools, Floats, Ints

_HORIZON = 42.0  # standard errors of z; points further from the data are not tried
_NEGLIGIBLE = 10.0  # in log weight: a point this far under its side's largest is not tried
_VANISHING = 35.0  # in log weight: the lattice ends this far under the data's own point
_BEYOND_FLOATS = 715.0  # in log weight
_FIRST_BATCH, _COARSEST = 32, 64
_OUT, _UNTRIED, _IN = 0, 1, 2


class Spacing(NamedTuple):
    """A lattice's `step`, and the distance within which a limit is a `tie`, if there can be any.

    Both are in standard errors, and neither may depend on the angle. `batch` points are tried
    at a time.
    """

    step: float
    tie: float
    batch: int


class AngleLattice:
    """Tries points, coarsely at first, for the null under which the statistic is `t`.

    An untried point counts in a tail and not opposite one, so a p-value is always valid.
    """

    def __init__(
        self, t: float, freedom: int, spacing: Spacing, holds: Callable[[Floats], Bools]
    ) -> None:
        self._root, self._batch, self._holds = math.sqrt(freedom), spacing.batch, holds
        self._z, step = math.asinh(t / self._root), spacing.step / self._root
        end = abs(self._z) + math.acosh(math.exp(_VANISHING / freedom))
        self._own = math.ceil((end + self._z) / step)
        counts = np.arange(-self._own, math.ceil((end - self._z) / step) + 1)
        self._offsets: Floats = step * counts.astype(float)
        self._weights = freedom * np.log(math.cosh(self._z) / np.cosh(self._z + self._offsets))
        self._coarseness = np.log(np.clip(counts & -counts, 1, _COARSEST))
        self._states = np.where(counts == 0, _IN, _UNTRIED)
        self._triable = np.abs(counts) * spacing.step <= _HORIZON
        self.ties = False, False
        if spacing.tie:
            # Rounded data can sit exactly where a model changes. That side is left untried.
            below, above = ~holds(self._moves(np.array([-1, 1]) * spacing.tie / self._root))
            self.ties = bool(below), bool(above)
            self._triable &= ~np.where(counts < 0, below, above)

    def search(self) -> Iterator[float]:
        """Try the points that could matter. Before each batch, yield the share that is done."""
        tried, size = 0, min(_FIRST_BATCH, self._batch)
        while len(wanted := self._wanted()):
            yield tried / (tried + len(wanted))
            batch = np.sort(wanted[:size])
            holds = self._holds(self._moves(self._offsets[batch]))
            self._states[batch] = np.where(holds, _IN, _OUT)
            tried, size = tried + len(batch), self._batch

    def log_odds(self, way: int, *, least: bool = False) -> float:
        """Return the most, or the `least`, that the log odds of the tail one `way` could be."""
        states, weights = self._states[::way], self._weights[::way]
        own = self._own if way > 0 else len(states) - 1 - self._own
        in_tail, in_rest = (_IN, _UNTRIED) if least else (_UNTRIED, _IN)
        tail, rest = weights[own:][states[own:] >= in_tail], weights[:own][states[:own] >= in_rest]
        return _log_sum(tail) - _log_sum(rest)

    def pieces(self) -> Spans:
        """Return the runs of points that keep the models, as offsets of the t statistic."""
        ends = self._root * (np.sinh(self._z + self._offsets[self._runs()]) - math.sinh(self._z))
        return tuple((low, high) for low, high in ends.tolist())

    def span(self) -> tuple[float, float]:
        """Return how far the estimate moves each way, in standard errors, in the data's run."""
        runs = self._runs()
        low, high = self._moves(self._offsets[runs[runs[:, 1].searchsorted(self._own)]])[:, 0]
        return -float(low), float(high)

    def _runs(self) -> Ints:
        """Return the first and last point of each run that keeps the models."""
        turns = np.flatnonzero(np.diff(self._states == _IN, prepend=False, append=False))
        return turns.reshape(-1, 2) - np.array([0, 1])

    def _moves(self, offsets: Floats) -> Floats:
        """Return the move in the plane that changes z by each offset."""
        shrinking = 1 / np.cosh(self._z + offsets)
        return np.column_stack(
            [self._root * np.sinh(offsets) * shrinking, math.cosh(self._z) * shrinking - 1]
        )

    def _wanted(self) -> Ints:
        """Return the points that could still matter, the most telling first."""
        weights, own = self._weights, self._own
        kept = np.where(self._states == _IN, weights, -np.inf)
        if kept.max() > _BEYOND_FLOATS:
            return np.empty(0, np.intp)
        largest = np.where(self._offsets < 0, kept[: own + 1].max(), kept[own:].max())
        relative = np.minimum(weights - largest, 0.0)
        wanted = np.flatnonzero(
            (relative > -_NEGLIGIBLE) & self._triable & (self._states == _UNTRIED)
        )
        worth = relative[wanted] + self._coarseness[wanted]
        return wanted[np.lexsort((np.abs(wanted - own), -worth))]


def _log_sum(terms: Floats) -> float:
    if not len(terms):
        return -math.inf
    return float(terms.max() + np.log(np.exp(terms - terms.max()).sum()))
