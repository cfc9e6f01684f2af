"""Choose the stretches of time in which a fixed set of series can be added up (balanced panels).

A sum that series join and leave changes its noise there, which a search would take for a change.
The choice rests only on where values are missing, so it biases no test.
"""

from collections.abc import Sequence
from itertools import product
from statistics import median_low
from typing import NamedTuple

import numpy as np

from ..._types import Bools, Floats, Ints
from ..series.concerns import FEWEST

_LONG_GAP, _LONG_STEPS = 0.1, 8  # of a series' span, and in its own usual steps
_LEAST_OVERLAP = 0.15  # of the usual span
_LEAST_COMMON = 2 / 3  # times at which most of a panel has a value, for each value of a member
_MOST_ENDS = 12  # starts, and stops, that are tried
_MOST_PANELS, _LEAST_GAIN = 6, 1.1
_GRID = 200  # places at which a panel's power is judged


class Panel(NamedTuple):
    """Some series, and the places on the timeline at which most of them have a value."""

    members: Ints
    places: Ints


class Coverage:
    """When the series have values. `seen` has the places of each, on a timeline of some `length`.

    Times at which no series has a value count for nothing, so a pause in all of them is no gap.
    """

    def __init__(self, seen: Sequence[Ints], length: int) -> None:
        is_used = np.zeros(length, dtype=bool)
        for own in seen:
            is_used[own] = True
        self._places, self._ranks = np.flatnonzero(is_used), is_used.cumsum() - 1
        self._seen = [self._ranks[own] for own in seen]
        self._starts, self._stops = np.array([own[[0, -1]] for own in self._seen]).T
        spans = (self._stops - self._starts + 1).tolist()
        self._shortest = max(min(FEWEST, *spans), _LEAST_OVERLAP * median_low(spans))

    @property
    def overlaps(self) -> bool:
        """Whether any two series run side by side for long, even if on different days."""
        return bool(self._stretches())

    def is_in_long_gap(self, series: int, place: int) -> bool:
        """Say whether a series' value at a place is its first after a long pause."""
        times = self._seen[series]
        at, steps = int(times.searchsorted(self._ranks[place])), np.diff(times)
        longest = max(_LONG_GAP * np.ptp(times), _LONG_STEPS * float(np.median(steps)))
        return bool(steps[at - 1] > longest)

    def panels(self) -> list[Panel]:
        """Return a few panels that between them could show a jump at most places."""
        grid, chosen = np.linspace(0, len(self._places), _GRID), list[Panel]()
        powers = {own: self._power(*own, grid) for own in self._stretches()}
        reached = np.zeros(_GRID)
        while powers and len(chosen) < _MOST_PANELS:
            best = max(powers, key=lambda own: np.maximum(reached, powers[own]).sum())
            better = np.maximum(reached, powers.pop(best))
            if better.sum() <= _LEAST_GAIN * reached.sum():
                break
            if panel := self._panel(*best):
                chosen.append(panel)
                reached = better
        return chosen

    def _stretches(self) -> list[tuple[int, int]]:
        """Return the first and last times between which several series are under way."""
        shares = np.linspace(0, 1, _MOST_ENDS)
        starts = np.unique(np.quantile(self._starts, shares, method="higher"))
        stops = np.unique(np.quantile(self._stops, shares, method="lower"))
        return [
            (first, last)
            for first, last in product(starts.tolist(), stops.tolist())
            if last - first + 1 >= self._shortest and self._covering(first, last).sum() > 1
        ]

    def _covering(self, first: int, last: int) -> Bools:
        return (self._starts <= first) & (self._stops >= last)

    def _power(self, first: int, last: int, grid: Floats) -> Floats:
        """Return the z of a unit jump in every series, at each of some times."""
        information = np.maximum((grid - first) * (last + 1 - grid) / (last + 1 - first), 0.0)
        return np.sqrt(self._covering(first, last).sum() * information)

    def _panel(self, first: int, last: int) -> Panel | None:
        """Return the panel of a stretch, unless its series are mostly read at different times."""
        members = np.flatnonzero(self._covering(first, last))
        times = [own[(own >= first) & (own <= last)] for own in (self._seen[at] for at in members)]
        common = np.flatnonzero(np.bincount(np.concatenate(times)) > len(members) / 2)
        if len(common) < _LEAST_COMMON * np.median([len(own) for own in times]):
            return None
        return Panel(members, self._places[common])
