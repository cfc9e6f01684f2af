"""Where on a line the best partition stays the best.

A test usually moves whole segments of the model, whose cost then stays put. Every rival's
cost is a convex quadratic, which undercuts it on at most one interval. To clear a range of
the line, give each segment its least cost over that range, and solve once. If the model
still wins, it wins throughout. If not, the winner's interval is cut out, or the range halved.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from .._core.rules.holding import Holding, joined
from .._types import Bools, Floats, Ints
from .partition import Costs, solve, trace_back
from .sums import Sums, running

_MOST_COMPARED = 1_500  # starts, each with every other
_FINEST = 1e-6  # standard errors; a narrower range is not halved


class Flanks:
    """The least cost of the data before each place, and after it. A model's tests share them."""

    def __init__(self, values: Floats, weights: Floats | None, price: float, min_size: int) -> None:
        self.values, self.weights, self.price, self.min_size = values, weights, price, min_size
        self.sums = Sums(values, weights)
        self._mirror = Sums(values[::-1], None if weights is None else weights[::-1])
        places = np.arange(len(values) + 1)
        self.before, self._after = (
            solve(sums.costs, places, np.zeros(1), price, min_size)[0]
            for sums in (self.sums, self._mirror)
        )
        self.after = self._after[::-1]

    def starts(self, place: int) -> Ints:
        """Return the places up to this one, from which a segment across it could be best."""
        return self._alive(self.sums, self.before, place)

    def stops(self, place: int) -> Ints:
        """Return the places from this one on, at which a segment across it could be best."""
        return self.sums.n - self._alive(self._mirror, self._after, self.sums.n - place)[::-1]

    def _alive(self, sums: Sums, least: Floats, place: int) -> Ints:
        judge = max(place + 1 - self.min_size, 0)
        earlier = np.arange(judge)
        through = least[:judge] + sums.costs(earlier, np.array([judge]))[0]
        alive = earlier[through <= least[judge]]
        return np.concatenate(
            [_best_at_some_level(sums, least, alive), np.arange(judge, place + 1)]
        )


class Rivals:
    """The partitions that compete with a model, as the data move along a direction.

    Attributes
    ----------
    fits_direction : bool
        Whether the direction is constant on each of the model's segments.
    """

    def __init__(self, flanks: Flanks, direction: Floats, changes: Ints) -> None:
        self._flanks, self._direction = flanks, direction
        n, size = len(direction), np.abs(direction).max()
        moving = np.flatnonzero(np.abs(direction) > 1e-13 * size)
        starts, stops = flanks.starts(moving[0]), flanks.stops(moving[-1] + 1)
        self._places = np.concatenate([starts, np.arange(moving[0] + 1, stops[0]), stops])
        self._known, self._rest = flanks.before[starts], flanks.after[stops]
        self._edges = np.concatenate([[0], changes, [n]])

        turns = np.abs(np.diff(direction)) > 1e-12 * size
        self.fits_direction = bool(np.isin(np.flatnonzero(turns) + 1, changes).all())
        self._piece = np.append(0, turns.cumsum())
        weighted = direction if flanks.weights is None else direction * flanks.weights
        self._moments = [running(weighted * each) for each in (1.0, flanks.values, direction)]
        self._slack = 1e-9 + 1e-13 * abs(flanks.before[-1])

    def holds(self, offsets: Floats) -> Bools:
        """Say at which offsets no rival is better."""
        flanks, holds = self._flanks, []
        for offset in offsets:
            sums = Sums(flanks.values + offset * self._direction, flanks.weights)
            own = _total(sums, self._edges) + flanks.price * (len(self._edges) - 1)
            holds.append(self._best(sums.costs)[0] >= own - self._slack - 1e-13 * abs(own))
        return np.array(holds)

    def exact_set(self, low: float, high: float) -> Iterator[Holding]:
        """Yield ever more of the set between two offsets. It needs `fits_direction`."""
        sure: list[tuple[float, float]] = []
        waiting, solved = [(low, high)], 0
        while waiting:
            yield Holding(joined(sure), joined(sure + waiting), False, solved / (solved + 4))
            low, high = waiting.pop()
            cost, edges = self._best(partial(self._least_costs, low, high))
            solved += 1
            margin = cost - self._flanks.before[-1]
            if margin >= -self._slack:
                sure.append((low, high))
                continue
            start, stop = self._undercut(edges, margin, low, high)
            if min(stop, high) - max(start, low) > 1e-12 * (1 + abs(start)):
                waiting += [(a, b) for a, b in ((stop, high), (low, start)) if a < b]
            elif high - low <= _FINEST:
                sure.append((low, high))
            else:
                middle = _middle(low, high)
                waiting += [(middle, high), (low, middle)]
        yield Holding(joined(sure), joined(sure))

    def _best(self, costs: Costs) -> tuple[float, Ints]:
        """Return the least total, and the edges of that partition where the data move."""
        flanks, places = self._flanks, self._places
        values, previous = solve(costs, places, self._known, flanks.price, flanks.min_size)
        totals = values[-len(self._rest) :] + self._rest
        last = len(places) - len(totals) + int(totals.argmin())
        return float(totals.min()), trace_back(places, previous, last)

    def _quadratics(self, starts: Ints, stops: Ints) -> tuple[Floats, Floats, Floats]:
        """Return a, b and c, where a segment costs ``a t^2 + 2 b t + c`` at offset t."""
        sums, (moved, mixed, squared) = self._flanks.sums, self._moments
        weight = sums.weight[stops] - sums.weight[starts]
        total, shift = sums.total[stops] - sums.total[starts], moved[stops] - moved[starts]
        mean = shift / weight
        a = squared[stops] - squared[starts] - mean * shift
        b = mixed[stops] - mixed[starts] - mean * total
        # Within one piece both are only rounding error.
        across = self._piece.take(starts, mode="clip") != self._piece[stops - 1]
        return a * across, b * across, -total * total / weight

    def _least_costs(self, low: float, high: float, starts: Ints, stops: Ints) -> Floats:
        a, b, c = self._quadratics(starts, stops[:, None])
        return c + _least(a, b, low, high)

    def _undercut(self, edges: Ints, margin: float, low: float, high: float) -> tuple[float, float]:
        """Return the interval on which a rival wins, given the `margin` of its least costs."""
        each_a, each_b, _ = self._quadratics(edges[:-1], edges[1:])
        a, b = each_a.sum(), each_b.sum()
        c = margin - _least(each_a, each_b, low, high).sum()
        if a <= 0 or b * b <= a * c:
            return math.inf, -math.inf
        far = -(b + math.copysign(math.sqrt(b * b - a * c), b))
        start, stop = sorted((float(far / a), float(c / far)))
        return start, stop


def _best_at_some_level(sums: Sums, least: Floats, starts: Ints) -> Ints:
    """Drop starts that another beats, whatever the level of the segment that they begin."""
    if not 2 < len(starts) <= _MOST_COMPARED:
        return starts
    later = starts[:, None] > starts
    weight = np.where(later, sums.weight[starts, None] - sums.weight[starts], 1.0)
    middle = (sums.total[starts, None] - sums.total[starts]) / weight
    # The earlier of two is the better at levels within this of the mean between them.
    radius = np.sqrt(np.maximum((least[starts, None] - least[starts]) / weight + middle**2, 0.0))
    lows, highs = (
        np.where(later, middle - radius, -np.inf),
        np.where(later, middle + radius, np.inf),
    )
    low, high = lows.max(axis=0), highs.min(axis=0)
    covered = later & (lows < low[:, None] - 1e-9) & (highs > high[:, None] + 1e-9)
    return starts[(low <= high + 1e-9) & ~covered.any(axis=1)]


def _least(a: Floats, b: Floats, low: float, high: float) -> Floats:
    """Return the least of ``a t^2 + 2 b t`` for t from `low` to `high`."""
    at = np.clip(-b / np.maximum(a, 1e-200), low, high)
    return at * (a * at + 2 * b)


def _total(sums: Sums, edges: Ints) -> float:
    return -float(np.sum(np.diff(sums.total[edges]) ** 2 / np.diff(sums.weight[edges])))


def _middle(low: float, high: float) -> float:
    if math.isinf(low):
        return 0.0 if math.isinf(high) else high - 4 - abs(high)
    return low + 4 + abs(low) if math.isinf(high) else (low + high) / 2
