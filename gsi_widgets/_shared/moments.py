"""Find and test the moments at which at least two series change.

Two searches share the error rate. One looks for changes that are each confirmed alone, and that
coincide. The other looks in the composites for changes that are too small for that.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from .._events.event import KIND_ORDER, SPREAD
from .._types import Floats, Ints
from .coincidences import Moment, coincidences
from .composites import composite, composite_weights
from .timeline import Timeline
from .trace import Move, Trace

_SEARCHES = 2
_LOOSEST = 0.1  # the largest p-value of a series that is named, however many others are

# Returns the events of a series on the timeline. Any changes that it is given are planned tests.
Analyse = Callable[[Floats, Sequence[Move]], list[Move]]


@dataclass(frozen=True, eq=False)
class JointSearch:
    """The p-values that it gives allow for both searches, and for the number of series."""

    traces: Sequence[Trace]
    timeline: Timeline
    analyse: Analyse
    alpha: float

    def moments(self) -> list[Moment]:
        """Return the shared changes in order of time."""
        if len(self.traces) < 2:
            return []
        found = [
            Moment(move._replace(pvalue=min(1.0, _SEARCHES * move.pvalue)), series)
            for move, series in coincidences(self.traces, self.timeline, self.alpha)
        ]
        for move in self._in_composites([own.move for own in found]):
            at = next((at for at, own in enumerate(found) if own.move.overlaps(move)), None)
            if at is None:
                found.append(Moment(move, []))
            elif move.pvalue < found[at].move.pvalue:
                found[at] = Moment(move, found[at].series)
        joined = (Moment(move, sorted({*own, *self._taking_part(move)})) for move, own in found)
        return sorted(joined, key=lambda own: own.move.location)

    def _in_composites(self, known: list[Move]) -> Iterator[Move]:
        """Yield the composites' changes, each tested again without the series that leads it."""
        every = composite_weights(self.traces, self.timeline)
        settled = [own for own in known if own.pvalue <= self.alpha]
        for weights in every:
            by_leader = defaultdict(list)
            for move in self._moves_of(weights, ()):
                if move.pvalue <= self.alpha and not any(map(move.overlaps, settled)):
                    errors = [own.step_error for own in self.traces]
                    pull = np.abs(weights) * errors * self._evidence(move)
                    by_leader[int(pull.argmax()), move.kind].append(move)
            for (leader, _), moves in by_leader.items():
                again = self._moves_of(weights * (np.arange(len(weights)) != leader), moves)
                for move in moves:
                    rest = min((own.pvalue for own in again if own.overlaps(move)), default=1.0)
                    if rest <= self.alpha:
                        pvalue = max(move.pvalue * len(every), rest) * _SEARCHES
                        yield move._replace(pvalue=min(1.0, pvalue))

    def _moves_of(self, weights: Floats, planned: Sequence[Move]) -> list[Move]:
        # A composite's spread changes whenever a series starts or stops.
        moves = self.analyse(composite(self.traces, self.timeline, weights), planned)
        return [own for own in moves if own.kind != SPREAD]

    def _evidence(self, move: Move) -> Floats:
        """Return each series' z for a jump or a bend at a moment, or zero outside its span."""
        row, found = KIND_ORDER.index(move.kind), np.zeros(len(self.traces))
        for at, (trace, places) in enumerate(zip(self.traces, self.timeline.places, strict=True)):
            point = int(trace.locations.searchsorted(places.searchsorted(move.location)))
            if 0 < point < len(trace.locations):
                found[at] = trace.evidence[row, point]
        return found

    def _taking_part(self, move: Move) -> list[int]:
        """Name the series that changed at a moment, by the two-stage Benjamini-Hochberg method."""
        if move.kind == SPREAD:
            return []
        pvalues = 2 * scipy.special.ndtr(-self._evidence(move))
        unchanged = len(pvalues) - len(_discoveries(pvalues, self.alpha))
        return list(_discoveries(pvalues, self.alpha * len(pvalues) / max(unchanged, 1)).tolist())


def _discoveries(pvalues: Floats, rate: float) -> Ints:
    order = pvalues.argsort()
    limits = np.minimum(rate * np.arange(1, len(order) + 1) / len(order), _LOOSEST)
    passed = np.flatnonzero(pvalues[order] <= limits)
    return order[: passed[-1] + 1 if len(passed) else 0]
