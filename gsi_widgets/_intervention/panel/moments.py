"""Find and test the moments at which at least two series change.

Two searches share the error rate. One looks for changes that are each confirmed alone, and that
coincide. The other looks in the composites for changes that are too small for that.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from ..._types import Floats, Ints
from ..series.kinds import BY_DEGREE, rank_of
from .coincidences import Moment, coincidences
from .composites import composite, composite_weights
from .panels import Coverage, Panel
from .timeline import Timeline
from .trace import DatedChange, Trace

_SEARCHES = 2
_LOOSEST = 0.1  # the largest p-value of a series that is named, however many others are

# Returns the events of a series on the timeline. Any changes that it is given are planned tests.
Analyse = Callable[[Floats, Sequence[DatedChange]], list[DatedChange]]


@dataclass(frozen=True, eq=False)
class JointSearch:
    """The p-values that it gives allow for both searches, and for the number of series."""

    traces: Sequence[Trace]
    timeline: Timeline
    analyse: Analyse
    alpha: float

    def moments(self) -> list[Moment]:
        """Return the shared changes in order of time."""
        if not self.coverage.overlaps:
            return []
        found = [
            Moment(move._replace(pvalue=min(1.0, _SEARCHES * move.pvalue)), series)
            for move, series, _ in coincidences(
                self.traces, self.timeline, self.coverage, self.alpha
            )
        ]
        for move in self._in_composites([own.move for own in found]):
            at = next((at for at, own in enumerate(found) if own.move.overlaps(move)), None)
            if at is None:
                found.append(Moment(move, []))
            elif move.pvalue < found[at].move.pvalue:
                found[at] = Moment(move, found[at].series)
        joined = (Moment(move, sorted({*own, *self._taking_part(move)})) for move, own, _ in found)
        return self._by_place([*joined])

    @cached_property
    def coverage(self) -> Coverage:
        """When the series have values."""
        pairs = zip(self.traces, self.timeline.places, strict=True)
        return Coverage([places[own.locations] for own, places in pairs], len(self.timeline.labels))

    @cached_property
    def panels(self) -> list[Panel]:
        """The stretches in which series are added up."""
        return self.coverage.panels()

    def _by_place(self, moments: list[Moment]) -> list[Moment]:
        """Give one row to several kinds that the same series share at once, as `events` does."""
        rows: list[Moment] = []
        for move, series, _ in sorted(moments, key=lambda own: rank_of(own.move.kind)):
            for at, row in enumerate(rows):
                alike = (move.pvalue <= self.alpha) == (row.move.pvalue <= self.alpha)
                together = row.series == series and move.meets(row.move)
                if alike and together and move.kind not in row.kinds:
                    rows[at] = row._replace(others=(*row.others, move.kind))
                    break
            else:
                rows.append(Moment(move, series))
        return sorted(rows, key=lambda own: own.move.location)

    def _in_composites(self, known: list[DatedChange]) -> Iterator[DatedChange]:
        """Yield the composites' changes, each tested again without the series that leads it."""
        every = [
            (panel, weights)
            for panel in self.panels
            for weights in composite_weights(self.traces, self.timeline, panel)
        ]
        settled = [own for own in known if own.pvalue <= self.alpha]
        errors = np.array([own.step_error for own in self.traces])
        for panel, weights in every:
            by_leader = defaultdict(list)
            for move in self._moves_of(panel, weights, ()):
                if move.pvalue <= self.alpha and not any(map(move.overlaps, settled)):
                    pull = np.abs(weights) * (errors * self._evidence(move))[panel.members]
                    by_leader[int(pull.argmax()), move.kind].append(move)
            for (leader, _), moves in by_leader.items():
                again = self._moves_of(panel, weights * (np.arange(len(weights)) != leader), moves)
                for move in moves:
                    rest = min((own.pvalue for own in again if own.overlaps(move)), default=1.0)
                    if rest <= self.alpha:
                        # Every composite tests a known date, so each is a fresh chance for it.
                        pvalue = max(move.pvalue, rest / (1 if move.planned else len(every)))
                        pvalue *= len(every) * _SEARCHES
                        yield move._replace(pvalue=min(1.0, pvalue))

    def _moves_of(
        self, panel: Panel, weights: Floats, planned: Sequence[DatedChange]
    ) -> list[DatedChange]:
        # A composite's spread changes with the number of values that are missing.
        moves = self.analyse(composite(self.traces, self.timeline, panel, weights), planned)
        return [own for own in moves if own.kind.moves_mean]

    def _evidence(self, move: DatedChange) -> Floats:
        """Return each series' z for a jump or a bend at a moment, or zero outside its span."""
        row, found = BY_DEGREE.index(move.kind), np.zeros(len(self.traces))
        for at, (trace, places) in enumerate(zip(self.traces, self.timeline.places, strict=True)):
            point = int(trace.locations.searchsorted(places.searchsorted(move.location)))
            if 0 < point < len(trace.locations):
                found[at] = trace.evidence[row, point]
        return found

    def _taking_part(self, move: DatedChange) -> list[int]:
        """Name the series that changed at a moment, by the two-stage Benjamini-Hochberg method."""
        if not move.kind.moves_mean:
            return []
        pvalues = 2 * scipy.special.ndtr(-self._evidence(move))
        unchanged = len(pvalues) - len(_discoveries(pvalues, self.alpha))
        return list(_discoveries(pvalues, self.alpha * len(pvalues) / max(unchanged, 1)).tolist())


def _discoveries(pvalues: Floats, rate: float) -> Ints:
    order = pvalues.argsort()
    limits = np.minimum(rate * np.arange(1, len(order) + 1) / len(order), _LOOSEST)
    passed = np.flatnonzero(pvalues[order] <= limits)
    return order[: passed[-1] + 1 if len(passed) else 0]
