"""Add, move and drop changes and spikes under one noise, a few changes at a time."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..._core.noise.wander import Dynamics
from ..._search.stepwise import TooMany
from ..._status import announce
from ..._types import Bools, Ints
from .kinds import BEND
from .kinds.base import MeanKind
from .model import Change, Description, between, reaching
from .regression import Fit
from .search_space import NEWEST, PriceList, SearchSpace

_LEAST_GROUP, _GROUP = 3, 16  # changes that a stretch starts with
_AROUND = 500  # points on each side of one, when only that matters
_MOST_STALLS = 8  # times that a stretch is cut shorter, because it has too many
_MOST_NUMBERS = 2_000_000  # candidates times columns
_LEAST_REACH, _MEMORIES = 2_000, 100  # points, and times the noise's memory


def searched(fit: Fit) -> Description:
    """Return a description with better changes and spikes."""
    return _swept(_Search(fit, PriceList.of(fit)), [slice(0, fit.observed.n)])


def searched_around(fit: Fit, points: Ints, reopened: Bools | None = None) -> Description:
    """Do the same only near some sorted points. Of the spikes, the `reopened` ones can be lost."""
    firsts, lasts = np.maximum(points - _AROUND, 0), np.minimum(points + _AROUND, fit.observed.n)
    apart = np.flatnonzero(firsts[1:] > lasts[:-1])
    parts = map(
        slice, firsts[np.append(0, apart + 1)].tolist(), lasts[np.append(apart, -1)].tolist()
    )
    return _swept(_Search(fit, PriceList.of(fit), reopened), parts)


def searched_again(fit: Fit, kind: MeanKind, penalty: float, min_size: int) -> Ints:
    """Return the changes of one kind at another price, with all else held as it is."""
    observed, own = fit.observed, fit.description
    price_list = PriceList(
        {kind.name: penalty * PriceList.of(fit).changes[kind.name]}, min_size=min_size
    )
    held = [change for change in own.changes if change[1] != kind] + list(observed.known)
    spaced = [0]
    for at in own.points(kind).tolist():
        spaced += [at] * (spaced[-1] + min_size <= at <= observed.n - min_size)
    start = own.with_changes([*held, *((at, kind) for at in spaced[1:])])
    other = Fit(replace(observed, known=tuple(held)), start)
    other.sigma = fit.sigma
    return _swept(_Search(other, price_list), [slice(0, observed.n)]).points(kind)


def _swept(search: "_Search", parts: Iterable[slice]) -> Description:
    for part in parts:
        _sweep(search, part.start, part.stop)
    return search.description()


def _sweep(search: "_Search", start: int, end: int) -> None:
    n, stalled = search.fit.observed.n, 0
    longest = reach(search.fit.description.dynamics, n)
    while True:
        announce("Searching for changes", start / n)
        group, stop = _next_stretch(search.changes, start, min(start + longest, end))
        stop = end if stop > end - 2 * NEWEST else max(stop, start + 2 * NEWEST)
        finished = search.improve(slice(start, stop), 2 * group)
        stalled = 0 if finished or stalled >= _MOST_STALLS else stalled + 1
        if stalled:
            continue
        if stop == end:
            return
        # The next stretch overlaps this one, so that no change stays at an edge.
        inside = [at for at, _ in search.changes[between(search.changes, slice(start, stop))]]
        halfway = start + (len(inside) < 2) * (stop - start) // 2
        start = max([*inside[-2:-1], stop - longest // 4, halfway])


def _next_stretch(changes: list[Change], start: int, furthest: int) -> tuple[int, int]:
    """Return how many changes a stretch can afford to start with, and where it then stops."""
    first = between(changes, slice(start, furthest)).start
    for group in range(_GROUP, _LEAST_GROUP - 1, -1):
        stop = (
            min(changes[first + group][0], furthest) if first + group < len(changes) else furthest
        )
        if 6 * group * (stop - start) <= _MOST_NUMBERS:
            break
    return group, stop


def reach(dynamics: Dynamics, n: int) -> int:
    """Return the longest useful stretch. A walk forgets, and its far points cost precision."""
    if dynamics.value < 1:
        return n
    memory = dynamics.white ** (0.25 if dynamics.momentum else 0.5)
    return max(_LEAST_REACH, int(_MEMORIES * memory))


class _Search:
    """The changes, spikes and drift of a fit, as they are improved one stretch at a time."""

    def __init__(self, fit: Fit, price_list: PriceList, reopened: Bools | None = None) -> None:
        self.fit, self._price_list = fit, price_list
        self._reopened = np.zeros(fit.observed.n, bool) if reopened is None else reopened.copy()
        self._own = replace(fit.description, spikes=fit.description.spikes & ~self._reopened)
        self.changes, self._drifts = list(self._own.changes), self._own.drifts
        self._first_bend = min([*self._own.points(BEND)[:1], fit.observed.n])
        self._passing = self._own.passing

    def description(self) -> Description:
        """Return what has been found."""
        return replace(self._own, drifts=self._drifts).with_changes(self.changes)

    def improve(self, points: slice, most: int) -> bool:
        """Search one stretch. Say whether that finished, or stopped at the `most` columns."""
        observed, start = self.fit.observed, points.start
        inside = between(self.changes, points)
        earlier = reaching(self._passing, start, observed.x)
        if self._drifts or self._first_bend <= start:
            earlier = [BEND, *earlier]
        space = SearchSpace(
            self.fit, self._own, self._price_list, points, self.changes[inside], earlier
        )
        if not (is_open := np.isfinite(space.prices)).any():
            return True
        reopened = (start + np.flatnonzero(self._reopened[points])).tolist()
        self._reopened[points] = False
        begun = [space.drift] * self._drifts + space.columns(space.free, reopened)
        begun = [column for column in begun if is_open[column]]
        stepwise = space.stepwise(space.prices, len(self.changes), max(most, len(begun) + 4))
        try:
            found, finished = stepwise.search(space.y, [begun]), True
        except TooMany as stopped:
            found, finished = stopped.args[0], False
        self._own.spikes[space.spikes(found)] = True
        self.changes[inside] = now = sorted({*space.known, *space.changes(found)})
        self._passing = [own for own in self._passing if not start < own[0] < points.stop]
        self._passing += [own for own in now if not own[1].lasts]
        if self._first_bend > start:
            later = self._own.points(BEND)[self._own.points(BEND) >= points.stop][:1]
            self._first_bend = min([*(at for at, kind in now if kind == BEND), *later, observed.n])
        self._drifts = space.drift in found if is_open[space.drift] else self._drifts
        return finished
