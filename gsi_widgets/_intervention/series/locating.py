"""Where else a change could lie, and which shape suits it best."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from ..._cancel import checkpoint
from ..._guarantees.levels import location_slack
from ..._search.projection import Projection
from ..._status import announce
from ..._types import Floats, Ints
from .candidates import Candidates, stretch_of
from .kinds.base import MeanKind
from .model import Change, between, columns_of
from .regression import Fit

_NEIGHBOURS = 2  # changes on each side that are fitted again
_GROUP = 8  # changes that share one stretch
_MOST_RESHAPINGS, _WORTH_RESHAPING = 5, 0.1  # rounds, and the fall in deviance


def location_ranges(fit: Fit, changes: Sequence[Change], level: float) -> list[tuple[int, int]]:
    """Return the first and last point, between neighbours of its kind, at which each fits well."""
    own, n, slack = fit.description, fit.observed.n, location_slack(level)
    # One with no shapes to search for was read off its own points.
    ranges = {change: (change[0], change[0]) for change in changes}
    asked = sorted(change for change in changes if change[1].shapes(n))
    for _, members in groupby(asked, lambda each: bisect_left(own.changes, each) // _GROUP):
        group = list(members)
        announce("Bounding the places of the changes", group[0][0] / n)
        around = _Surroundings(fit, group, sorted({kind for _, kind in group}))
        for change, gains in zip(group, around.gains_of_moves(), strict=True):
            places = around.places(change)
            gains = gains[places - around.start]
            low, high = places[gains >= gains.max() - slack][[0, -1]]
            # A change of swing holds its jump in place, and is itself only known roughly.
            for begin, end in fit.observed.swings:
                if begin <= change[0] <= end:
                    low, high = min(low, max(begin, places[0])), max(high, min(end, places[-1]))
            ranges[change] = int(low), int(high)
    return [ranges[change] for change in changes]


def reshaped(fit: Fit) -> Fit:
    """Return a fit in which each change that was found to pass has its best shape."""
    own, known = fit.description, fit.observed.known
    better = {change: _best_shape(fit, change) for change in own.passing if change not in known}
    if all(old == new for old, new in better.items()):
        return fit
    return Fit(fit.observed, own.with_changes([better.get(each, each) for each in own.changes]))


def _best_shape(fit: Fit, change: Change) -> Change:
    """Return a change, or one of a similar shape that fits better at its point."""
    at, best = change
    for _ in range(_MOST_RESHAPINGS):
        shapes = (best, *best.similar_shapes(fit.observed.n))
        gains = _Surroundings(fit, [change], shapes).gains_at(at)
        if gains.max() < gains[0] + _WORTH_RESHAPING:
            break
        best = shapes[int(gains.argmax())]
    return at, best


class _Surroundings:
    """The stretch around a sorted `group` of changes, and `shapes` that could replace them."""

    def __init__(self, fit: Fit, group: list[Change], shapes: Sequence[MeanKind]) -> None:
        checkpoint()
        own, observed, self._group = fit.description, fit.observed, group
        first = bisect_left(own.changes, group[0]) - _NEIGHBOURS - 1
        last = bisect_left(own.changes, group[-1]) + _NEIGHBOURS + 1
        self.start = start = own.changes[first][0] if first >= 0 else 0
        self._stop = own.changes[last][0] if last < len(own.changes) else observed.n
        points = slice(start, self._stop)
        self._inside = own.changes[between(own.changes, points)]
        self._y, x, fixed = stretch_of(fit, points, own.reaching(start, observed.x))
        others = [each for each in self._inside if each not in group]
        fixed = np.vstack([fixed, *columns_of(others, x, start), *[x] * own.drifts])
        self._candidates = Candidates(shapes, x, fixed, own.noise(observed, points))

    def places(self, change: Change) -> Ints:
        """Return the points to which a change could move."""
        at, kind = change
        alike = [point for point, other in self._inside if other.name == kind.name]
        first = max([self.start, *(point for point in alike if point < at)]) + 1
        last = min([self._stop - kind.degree, *(point for point in alike if point > at)])
        return np.arange(first, max(last, at + 1))

    def gains_at(self, point: int) -> Floats:
        """Return what each shape would gain at a point, in place of the group."""
        tracks = self._candidates.gains(self._y).reshape(-1, len(self._y))
        return tracks[:-1, point - self.start]

    def gains_of_moves(self) -> Iterator[Floats]:
        """Yield for each change what it would gain at every point, with the others held."""
        candidates, n = self._candidates, len(self._y)
        firsts = [candidates.kinds.index(kind) * n for _, kind in self._group]
        columns = [
            first + at - self.start for first, (at, _) in zip(firsts, self._group, strict=True)
        ]
        fit = Projection.of(candidates, columns, candidates.scores(self._y))
        for first, column in zip(firsts, columns, strict=True):
            # One that the others span is out of the fit already.
            without = fit.freed(fit.chosen.index(column)) if column in fit.chosen else fit
            track = slice(first, first + n)
            lengths = np.maximum(without.lengths[track], candidates.floor[track])
            yield without.scores[track] ** 2 / lengths
