"""Find and test the moments at which at least two series change.

Two searches share the error rate. One looks for changes that are each confirmed alone, and that
coincide. The other looks in the composites for changes that are too small for that.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from scipy import special

from .._events.event import KIND_ORDER, SPREAD
from .._types import Floats, Ints
from .composites import composite, composite_weights
from .timeline import Timeline
from .trace import Move, Trace

_SEARCHES = 2
_FAINTEST = 0.2  # the largest p-value of a series' own change that may join others
_LOOSEST = 0.1  # the largest p-value of a series that is named, however many others are

# Returns the events of a series on the timeline. Any changes that it is given are planned tests.
Analyse = Callable[[Floats, Sequence[Move]], list[Move]]


class Moment(NamedTuple):
    """A shared change, and the positions of the series that took part."""

    move: Move
    series: list[int]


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
        found = list(self._coincidences())
        for move in self._in_composites([own.move for own in found]):
            at = next((at for at, own in enumerate(found) if own.move.overlaps(move)), None)
            if at is None:
                found.append(Moment(move, []))
            elif move.pvalue < found[at].move.pvalue:
                found[at] = Moment(move, found[at].series)
        joined = (Moment(move, sorted({*own, *self._taking_part(move)})) for move, own in found)
        return sorted(joined, key=lambda own: own.move.location)

    def _coincidences(self) -> Iterator[Moment]:
        """Group the series' own changes by the place that most of their ranges cover."""
        by_kind = defaultdict(list)
        for number, (trace, places) in enumerate(
            zip(self.traces, self.timeline.places, strict=True)
        ):
            for move in trace.events:
                if move.pvalue <= _FAINTEST:
                    by_kind[move.kind].append((number, _across_gap(move, trace, places)))
        groups = []
        for left in by_kind.values():
            while group := _largest_group(left, len(self.timeline.labels)):
                groups.append(taken := set(group))
                left = [own for own in left if own not in taken]
            groups += [{own} for own in left]
        # The changes that stand alone, each of which names a place at which to look for another.
        anchors = sum(
            min(move.pvalue for _, move in group) * len(self.traces) <= self.alpha
            for group in groups
        )
        for members in (sorted(own) for own in groups if len(own) > 1):
            move = self._tested([move for _, move in members], anchors)
            yield Moment(move, [number for number, _ in members])

    def _tested(self, moves: list[Move], anchors: int) -> Move:
        """Test the null that at most one series changes (a partial conjunction test).

        The second surest decides. Its p-value allows for a change anywhere, but if the surest has
        fixed the place, only the share of the series that lies there counts.
        """
        count, (surest, second, *_) = len(self.traces), sorted(moves, key=lambda own: own.pvalue)
        reach = sum(own.latest - own.earliest + 1 for own in (surest, second))
        share = min(1.0, max(anchors, 1) * reach / self._usual_length)
        pvalue = _SEARCHES * count * max(surest.pvalue, second.pvalue * share)
        first, last = max(own.earliest for own in moves), min(own.latest for own in moves)
        location = int(np.clip(np.median([own.location for own in moves]), first, last))
        return Move(surest.kind, location, first, last, min(1.0, pvalue))

    @cached_property
    def _usual_length(self) -> float:
        """The harmonic mean of the series' spans on the timeline."""
        return len(self.traces) / sum(1 / (own[-1] - own[0] + 1) for own in self.timeline.places)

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
            point = trace.locations.searchsorted(places.searchsorted(move.location))
            if 0 < point < len(trace.locations):
                found[at] = trace.evidence[row, point]
        return found

    def _taking_part(self, move: Move) -> list[int]:
        """Name the series that changed at a moment, by the two-stage Benjamini-Hochberg method."""
        if move.kind == SPREAD:
            return []
        pvalues = 2 * special.ndtr(-self._evidence(move))
        unchanged = len(pvalues) - len(_discoveries(pvalues, self.alpha))
        return list(_discoveries(pvalues, self.alpha * len(pvalues) / max(unchanged, 1)).tolist())


def _discoveries(pvalues: Floats, rate: float) -> Ints:
    order = pvalues.argsort()
    limits = np.minimum(rate * np.arange(1, len(order) + 1) / len(order), _LOOSEST)
    return order[: int(np.flatnonzero(pvalues[order] <= limits).max(initial=-1)) + 1]


def _across_gap(move: Move, trace: Trace, places: Ints) -> Move:
    """Put a change on the timeline. It may lie anywhere since the series' previous value."""
    previous = trace.locations[max(trace.locations.searchsorted(move.earliest) - 1, 0)]
    placed = move.placed(places)
    earliest = min(int(places[previous]) + 1, placed.location)
    return placed._replace(earliest=earliest, latest=max(placed.latest, placed.location))


def _largest_group(moves: list[tuple[int, Move]], length: int) -> list[tuple[int, Move]]:
    """Return the most changes of different series that may lie at one place, if over one."""
    cover = np.zeros(length + 1)
    for _, own in moves:
        cover[own.earliest] += 1
        cover[own.latest + 1] -= 1
    cover = cover.cumsum()
    for place in takewhile(lambda at: cover[at] > 1, np.argsort(-cover, kind="stable")):
        group = {number: own for number, own in moves if own.earliest <= place <= own.latest}
        if len(group) > 1:
            return list(group.items())
    return []
