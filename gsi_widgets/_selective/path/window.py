"""The range of offsets over which linear constraints hold."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ..._types import Floats
from .algorithm import DualPath, Solver
from .events import BoundaryEvent, moved
from .penalties.base import Duals
from .rules import Comparison

_TINY = 1e-290


class Span:
    """A range of t around an offset, narrowed by one constraint after another."""

    def __init__(self, offset: float) -> None:
        self.offset, self.low, self.high = offset, -math.inf, math.inf

    def within(self, low: float, high: float) -> None:
        """Keep t between two values."""
        if low > self.low:
            self.low = low
        if high < self.high:
            self.high = high

    def keep_verdict(
        self, scores: Iterable[Sequence[float]], price: float, pays: bool, noise: float
    ) -> None:
        """Require that some steps, each a growth, score and rate, go on paying a price, or not."""
        # The fall in squared error, less its price, is a quadratic in the move from here.
        constant, linear, square = -price, 0.0, 0.0
        for growth, score, rate in scores:
            value, rate = score + self.offset * rate, rate if abs(rate) > noise else 0.0
            constant += growth * value * value
            linear += growth * value * rate
            square += growth * rate * rate
        way = 1 if pays else -1
        self._keep_positive(way * constant, way * linear, way * square)

    def _keep_positive(self, constant: float, linear: float, square: float) -> None:
        """Stay between the nearest roots of ``constant + 2 linear t + square t^2``."""
        constant = max(constant, 0.0)  # It holds at the offset, whatever rounding says.
        if (discriminant := linear * linear - square * constant) <= 0:
            return
        # This form of the two roots suffers no cancellation.
        pivot = linear + math.copysign(math.sqrt(discriminant), linear)
        self._limit(constant, pivot)
        if square:
            self._limit(abs(pivot), square * math.copysign(1.0, pivot))

    def _limit(self, slack: float, rate: float) -> None:
        if rate > 0:
            self.low = max(self.low, self.offset - slack / rate)
        else:
            self.high = min(self.high, self.offset - slack / rate)


class Window(Span):
    """The range around a solver's offset in which the dual path takes the same steps.

    A constraint reads ``slack + (t - offset) * rate >= 0``. It holds at the offset, so a
    slack within the tolerance is a tie. A rate within the tolerance is rounding error:
    many constraints are identically zero, and must not become limits.
    """

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver.offset)
        self.tolerance = solver.tolerance

    def require(self, slack: float, rate: float) -> None:
        """Apply one constraint on dual values."""
        if abs(rate) > self.tolerance.slope:
            self._limit(slack if slack > self.tolerance.value else 0.0, rate)

    def require_all(self, slack: Floats, rate: Floats) -> None:
        """Apply many constraints."""
        if not len(slack):
            return
        urgency = self._urgency(slack, rate)
        for index in (urgency.argmax(), urgency.argmin()):
            self.require(float(slack[index]), float(rate[index]))

    def _urgency(self, slack: Floats, rate: Floats) -> Floats:
        """Return rate over slack: the larger in size, the nearer the limit."""
        urgency: Floats = slack - self.tolerance.value
        np.maximum(urgency, self.tolerance.slope * 1e-100 + _TINY, out=urgency)
        np.divide(rate, urgency, out=urgency)
        urgency[np.abs(rate) <= self.tolerance.slope] = 0.0
        return urgency

    def keep_order(self, first: BoundaryEvent, second: BoundaryEvent) -> None:
        """Require that one event comes no later than another."""
        if first.slope != second.slope:
            slack = first.at(self.offset) - second.at(self.offset)
            self.require(slack, first.slope - second.slope)

    def keep_hits_behind(self, duals: Duals, event: BoundaryEvent) -> None:
        """Require that no row of a block has passed the boundary by the time of `event`."""
        own = duals.find(event.row) if event.sign else None
        for sign, (slack, rate) in zip((1, -1), self._hit_constraints(duals, event), strict=True):
            if own is not None and sign == event.sign:
                rate[own] = 0.0  # It is on the boundary by definition, whatever rounding says.
            self.require_all(slack, rate)

    def doubts(self, corners: Duals, event: BoundaryEvent, *, signs: bool) -> NDArray[np.bool_]:
        """Mark the chunks whose rows might narrow the window, given their corners."""
        constraints = list(self._hit_constraints(corners, event))
        if signs:
            side = np.sign(corners.a[0][0])
            constraints.append((side * corners.a[0], side * corners.a[1]))
        doubtful = np.zeros(corners.b.shape, dtype=bool)
        for slack, rate in constraints:
            urgency = self._urgency(slack, rate)
            doubtful |= slack <= self.tolerance.value
            doubtful |= urgency > 1 / max(self.offset - self.low, _TINY)
            doubtful |= urgency < -1 / max(self.high - self.offset, _TINY)
        return np.asarray(doubtful.any(axis=0))

    def _hit_constraints(
        self, duals: Duals, event: BoundaryEvent
    ) -> Iterator[tuple[Floats, Floats]]:
        time = event.at(self.offset)
        dual = moved(duals.a, self.offset) - time * duals.b
        rate = duals.a[1] - event.slope * duals.b
        yield time - dual, event.slope - rate
        yield time + dual, event.slope + rate

    def keep_leaves_behind(self, duals: Duals, event: BoundaryEvent) -> None:
        """Require that no jump of a block has changed sign by the time of `event`."""
        if len(duals.leavers):
            # Rows that leave together with the event cancel exactly, but for rounding.
            rate = duals.c[1] - event.slope * duals.d
            rate[np.abs(rate) <= self.tolerance.ratio * np.abs(duals.c[1])] = 0.0
            self.require_all(moved(duals.c, self.offset) - event.at(self.offset) * duals.d, rate)

    def keep_signs(self, values: Floats, rates: Floats) -> None:
        """Require that values keep their signs. An exact zero counts as positive."""
        signs = np.where(values < -self.tolerance.value, -1.0, 1.0)
        self.require_all(signs * values, signs * rates)

    def keep_verdicts(
        self, solver: Solver, path: DualPath, comparisons: Iterable[Comparison], noise: float
    ) -> None:
        """Require that a criterion judges each change of model as it did."""
        for steps, price, pays in comparisons:
            scores = [(path.growth(at), *solver.scores(path.steps[at - 1])) for at in steps]
            self.keep_verdict(scores, price, pays, noise)
