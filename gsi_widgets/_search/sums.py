"""Running sums, from which any segment's mean and any split's gain cost a few operations."""

from collections.abc import Iterator

import numpy as np

from .._types import Floats, Ints

_CHUNK = 32_768  # positions scanned at a time, so that they stay in the cache


def running(values: Floats) -> Floats:
    """Return the sum of the values before each position, from 0 to n."""
    sums = np.empty(len(values) + 1)
    sums[0] = 0.0
    np.cumsum(values, out=sums[1:])
    return sums


class Sums:
    """A series in units of sigma. A *place* is the position of the first point after a change."""

    def __init__(self, values: Floats, weights: Floats | None) -> None:
        self.n = len(values)
        self.total = running(values if weights is None else values * weights)
        self.weight = np.arange(self.n + 1.0)
        if weights is not None:
            # A weight too small to move the sum would leave a segment with none.
            self.weight = running(np.maximum(weights, 1e-14 * weights.sum()))

    def costs(self, starts: Ints, stops: Ints) -> Floats:
        """Return each segment's squared error less its sum of squares, in a row for each stop."""
        table = self.total[stops, None] - self.total[starts]
        table *= table
        table /= self.weight[starts] - self.weight[stops, None]
        return table

    def difference(self, starts: Ints, places: Ints, stops: Ints) -> tuple[Floats, Floats]:
        """Return the mean after each place less the mean before, and its variance."""
        total, weight = self.total[places], self.weight[places]
        before, after = 1 / (weight - self.weight[starts]), 1 / (self.weight[stops] - weight)
        step = (self.total[stops] - total) * after - (total - self.total[starts]) * before
        return step, before + after

    def best_splits(
        self, starts: Ints, stops: Ints, lows: Ints, highs: Ints
    ) -> tuple[Ints, Floats]:
        """Return each segment's best place from `lows` to `highs`, and the error that it saves."""
        best, most = lows.copy(), np.full(len(lows), -np.inf)
        for segments, firsts, places, gains in self.scan(starts, stops, lows, highs):
            peaks = np.maximum.reduceat(gains, firsts)
            at_peak = np.flatnonzero(gains == peaks.repeat(np.diff(firsts, append=len(gains))))
            better = peaks > most[segments]
            best[segments[better]] = places[at_peak[at_peak.searchsorted(firsts[better])]]
            most[segments[better]] = peaks[better]
        return best, most

    def near_best(self, starts: Ints, stops: Ints, slack: float) -> tuple[Ints, Ints]:
        """Return each segment's first and last place whose gain is within `slack` of its best."""
        found = []
        for segments, firsts, places, gains in self.scan(starts, stops, starts + 1, stops - 1):
            floors = np.maximum.reduceat(gains, firsts) - slack
            near = np.flatnonzero(gains >= floors.repeat(np.diff(firsts, append=len(gains))))
            found.append(
                (segments[firsts.searchsorted(near, "right") - 1], places[near], gains[near])
            )
        owners, places, gains = map(np.concatenate, zip(*found, strict=True))
        every = np.arange(len(starts))
        near = gains >= np.maximum.reduceat(gains, owners.searchsorted(every))[owners] - slack
        owners, places = owners[near], places[near]
        return places[owners.searchsorted(every)], places[owners.searchsorted(every, "right") - 1]

    def scan(
        self, starts: Ints, stops: Ints, lows: Ints, highs: Ints
    ) -> Iterator[tuple[Ints, Ints, Ints, Floats]]:
        """Yield in chunks the gain of a split of each segment, at all places in its range.

        A chunk has its segments, the first entry of each, the places and their gains.
        """
        counts = np.maximum(highs - lows + 1, 0)
        ends = counts.cumsum()
        begins = ends - counts
        weight = self.weight[stops] - self.weight[starts]
        mean = (self.total[stops] - self.total[starts]) / weight
        for at in range(0, int(ends[-1]) if len(ends) else 0, _CHUNK):
            own = np.arange(ends.searchsorted(at, "right"), begins.searchsorted(at + _CHUNK))
            own = own[counts[own] > 0]
            firsts = np.maximum(begins[own] - at, 0)
            sizes = np.minimum(ends[own] - at, _CHUNK) - firsts
            places = (lows[own] - begins[own] + at).repeat(sizes)
            places += np.arange(len(places))
            before = self.weight[places] - self.weight[starts[own]].repeat(sizes)
            gains = self.total[places] - self.total[starts[own]].repeat(sizes)
            gains -= before * mean[own].repeat(sizes)
            gains *= gains
            gains /= before - before * before / weight[own].repeat(sizes)
            yield own, firsts, places, gains
