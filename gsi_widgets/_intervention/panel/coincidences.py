"""Find the changes that series show on their own, and that fall at the same moment."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from ..._core.results.kind import ChangeKind
from ..._text import series_text
from ..._types import Ints
from .panels import Coverage
from .timeline import Timeline
from .trace import DatedChange, Trace

_FAINTEST = 0.2  # the largest p-value of a change that may join others

# Changes of one kind, each with the position of its series.
Group = list[tuple[int, DatedChange]]


class Moment(NamedTuple):
    """A shared change, and the positions of the series that took part."""

    move: DatedChange
    series: list[int]
    others: tuple[ChangeKind, ...] = ()

    @property
    def kinds(self) -> tuple[ChangeKind, ...]:
        """That of the move, and any `others` that the same series share there."""
        return self.move.kind, *self.others

    @property
    def kind(self) -> str:
        """Its kinds, as in ``"jump and bend"``."""
        return series_text([kind.name for kind in self.kinds])


def coincidences(
    traces: Sequence[Trace], timeline: Timeline, coverage: Coverage, alpha: float
) -> list[Moment]:
    """Return the moments, with p-values that allow for the number of series."""
    by_kind, count = defaultdict(list), len(traces)
    for number, (trace, places) in enumerate(zip(traces, timeline.places, strict=True)):
        for move in trace.events:
            # A change somewhere in a long gap would meet any other's.
            is_dated = not coverage.is_in_long_gap(number, places[move.location])
            if move.pvalue <= _FAINTEST and is_dated:
                by_kind[move.kind].append((number, _across_gap(move, trace, places)))
    length = count / sum(1 / (own[-1] - own[0] + 1) for own in timeline.places)  # a usual span
    grouped = [_grouped(moves, len(timeline.labels)) for moves in by_kind.values()]
    # Each change that is confirmed alone names a place at which to look for another.
    anchors = sum(
        min(move.pvalue for _, move in group) * count <= alpha for own in grouped for group in own
    )
    return [
        _tested(group, count, max(anchors, 1) / length)
        for own in grouped
        for group in _beyond_chance(own, length)
    ]


def _grouped(moves: Group, length: int) -> list[Group]:
    """Take the largest group that may lie at one place, and so on. The rest stand alone."""
    groups = []
    while group := _largest_group(moves, length):
        groups.append(group)
        taken = set(group)
        moves = [own for own in moves if own not in taken]
    return groups + [[own] for own in moves]


def _beyond_chance(groups: list[Group], length: float) -> list[Group]:
    """Leave out each group of a size that the unrelated changes would be expected to reach.

    Those are the changes that stand alone, and then those of the groups that are left out.
    """
    least = 2
    while unrelated := [move for own in groups if len(own) < least for _, move in own]:
        depth = sum(own.latest - own.earliest + 1 for own in unrelated) / length
        if len(unrelated) * scipy.special.pdtrc(least - 2, depth) < 1:  # in a Poisson process
            break
        least += 1
    return [own for own in groups if len(own) >= least]


def _tested(group: Group, count: int, rate: float) -> Moment:
    """Test the null that at most one series changes (a partial conjunction test).

    The second surest decides. Unless it was planned, its p-value allows for a change anywhere,
    but the surest has fixed the place, so only a share of that counts. Places are fixed at some
    `rate` along the axis.
    """
    group = sorted(group, key=lambda own: own[1].pvalue)
    # Every series has a change at a known date, so being in the group does not show that it moved.
    numbers, moves = zip(*group[:2], *(own for own in group[2:] if not own[1].planned), strict=True)
    surest, second = moves[:2]
    share = min(1.0, rate * sum(own.latest - own.earliest + 1 for own in (surest, second)))
    pvalue = count * max(surest.pvalue, second.pvalue * (1.0 if second.planned else share))
    first, last = max(own.earliest for own in moves), min(own.latest for own in moves)
    location = int(np.clip(np.median([own.location for own in moves]), first, last))
    return Moment(DatedChange(surest.kind, location, first, last, pvalue), sorted(numbers))


def _across_gap(move: DatedChange, trace: Trace, places: Ints) -> DatedChange:
    """Put a change on the timeline. It may lie anywhere since the series' previous value."""
    previous = trace.locations[max(int(trace.locations.searchsorted(move.earliest)) - 1, 0)]
    placed = move.placed(places)
    earliest = min(int(places[previous]) + 1, placed.location)
    return placed._replace(earliest=earliest, latest=max(placed.latest, placed.location))


def _largest_group(moves: Group, length: int) -> Group:
    """Return the most changes of different series that may lie at one place, if over one."""
    cover = np.zeros(length + 1)
    for _, own in moves:
        cover[own.earliest] += 1
        cover[own.latest + 1] -= 1
    cover = cover.cumsum()
    crowded = np.flatnonzero(cover > 1).tolist()
    for place in sorted(crowded, key=lambda at: -cover[at]):
        group = {number: own for number, own in moves if own.earliest <= place <= own.latest}
        if len(group) > 1:
            return list(group.items())
    return []
