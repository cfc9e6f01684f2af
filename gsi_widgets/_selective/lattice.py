"""The truncated Gaussian test for a rule that can only be rerun.

Take evenly spaced points on the line, one of them the data. Given where that lattice lies,
the estimate is a Gaussian on it, and given the models, on those of its points that keep
them. That holds whatever their pattern, so the test needs no interval.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from .._cancel import checkpoint
from .._core.rules.base import Rerun
from .._core.rules.holding import Holding, Spans
from .._core.rules.line import Line
from .._types import Bools, Floats, Ints
from .gaussian import log_mass
from .truncation import Side, Truncation

# All in standard errors.
_STEP, _FINE_STEP = 0.05, 0.015
_NEAR = 5.5  # an interval rests on the points this near the estimate
_HORIZON = 42.0  # no point beyond this has a weight that is a float

_FEWEST_POINTS = 80  # across a range that other models have made narrow
_NEGLIGIBLE = 13.0  # in log weight: a point this far under a tail's largest is not tried
_BATCH = 32
_OUT, _UNTRIED, _IN = 0, 1, 2


@dataclass(frozen=True)
class _Points(Side):
    """A side of a lattice. The estimate's own point counts in whichever side is the tail."""

    step: float = _STEP
    states: bytes = field(default=b"", repr=False)

    def log_mass(self, x: float, *, as_tail: bool) -> float:
        states = np.frombuffer(self.states, np.int8)
        far = self.step * (np.flatnonzero(states >= (_UNTRIED if as_tail else _IN)) + 1)
        terms = -far * (x + far / 2)
        if as_tail:
            terms = np.append(terms, 0.0)
            if self.maybe:  # What lies beyond the points.
                edge = self.maybe[0][0]
                beyond = log_mass(x + edge, math.inf) - edge * (x + edge / 2)
                terms = np.append(terms, beyond - math.log(self.step))
        if not len(terms):
            return -math.inf
        return float(terms.max() + np.log(np.exp(terms - terms.max()).sum()))


class Lattice:
    """Tries the points that lie within `known`, coarsely at first, until no more could matter."""

    def __init__(self, line: Line, known: Holding, reruns: Sequence[Rerun]) -> None:
        self._line, self._known, self._reruns = line, known, reruns
        low, high = (known.maybe[0][0], known.maybe[-1][1]) if known.maybe else (0.0, 0.0)
        # The width is fixed by what is conditioned on, so the step may depend on it.
        step = _FINE_STEP if all(rerun.quick for rerun in reruns) else _STEP
        self._step = step = min(step, max((high - low) / _FEWEST_POINTS, 1e-9))
        self._middle = int(min(_HORIZON, max(-low, high, 0.0)) / step) + 1
        counts = np.arange(-self._middle, self._middle + 1)
        self._offsets: Floats = step * counts.astype(float)
        possible = _inside(self._offsets, known.maybe) & self._admitted(self._offsets)
        self._states = possible.astype(np.int8)
        self._states[self._middle] = _IN
        self._triable = _inside(self._offsets, known.sure)
        # The largest power of two that divides a count, so that far points are sampled early.
        self._coarseness = np.minimum(counts & -counts, _BATCH) + (counts * line.x < 0) / 2
        self._ties = [Side.of(known, way, line.tie).tied for way in (-1, 1)]

    def search(self) -> Iterator[tuple[Truncation, bool, float]]:
        """Yield ever better pivots, whether each is settled, and the share of the work done."""
        line, tried, size = self._line, 0, 1
        if line.rounded:
            # Rounded data can sit exactly where a model changes, which no lattice would see.
            probes = np.array([-line.tie, line.tie])
            beside = self._holds(probes) & self._admitted(probes)
            self._ties = [tied or not own for tied, own in zip(self._ties, beside, strict=True)]
        while len(wanted := self._wanted()):
            yield self._pivot(), False, tried / (tried + len(wanted))
            batch = wanted[np.argsort(-self._coarseness[wanted], kind="stable")[:size]]
            self._states[batch] = np.where(self._holds(self._offsets[batch]), _IN, _OUT)
            tried += len(batch)
            size = min(rerun.batch for rerun in self._reruns)
        yield self._pivot(), self._known.settled, 1.0

    def _admitted(self, offsets: Floats) -> Bools:
        admitted = np.ones(len(offsets), dtype=bool)
        for rerun in self._reruns:
            if rerun.admits is not None:
                admitted &= rerun.admits(offsets)
        return admitted

    def _holds(self, offsets: Floats) -> Bools:
        checkpoint()
        holds = np.ones(len(offsets), dtype=bool)
        for rerun in self._reruns:
            if holds.any():
                holds[holds] = rerun.holds(offsets[holds])
        return holds

    def _wanted(self) -> Ints:
        offsets, states = self._offsets, self._states
        weights = -offsets * (self._line.x + offsets / 2)
        kept = np.where(states == _IN, weights, -np.inf)
        largest = np.where(offsets < 0, kept[: self._middle + 1].max(), kept[self._middle :].max())
        # Once a p-value is too small for a float, only the interval is left to find.
        matters = (weights > largest - _NEGLIGIBLE) & (kept.max() < 715)
        wanted = matters | (np.abs(offsets) <= _NEAR)
        return np.flatnonzero(wanted & self._triable & (states == _UNTRIED))

    def _pivot(self) -> Truncation:
        return Truncation(self._side(-1, self._ties[0]), self._side(1, self._ties[1]))

    def _side(self, way: int, tied: bool) -> _Points:
        step, states = self._step, self._states[self._middle :: way]
        if tied:
            return _Points((), ((0.0, math.inf),), True, step)
        turns = np.flatnonzero(np.diff(states == _IN, prepend=False, append=False))
        runs = turns.reshape(-1, 2).tolist()
        sure = tuple((start * step, (stop - 1) * step) for start, stop in runs)
        edge = self._middle * step
        further = any(way * end > edge for span in self._known.maybe for end in span)
        maybe = ((edge, math.inf),) if further else ()
        return _Points(sure, maybe, False, step, states[1:].tobytes())


def _inside(offsets: Floats, spans: Spans) -> Bools:
    return np.searchsorted(np.ravel(spans), offsets) % 2 == 1
