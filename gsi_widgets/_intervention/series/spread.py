"""Changes in the size of the noise: from one stretch to the next, and around a season."""

import math
from typing import NamedTuple

import numpy as np
import scipy

from ..._core.noise.seasons import Season
from ..._search.lines import grid
from ..._search.partition import best_partition
from ..._search.sums import running
from ..._types import Floats, Ints
from ..criterion import price_of_another

_SHORTEST = 20  # points in a stretch. A shorter burst is an event, and would hide itself as noise.
_FEWEST = 10  # points in one phase of a season, or between a stretch's possible ends
_FEWEST_PLACES, _MOST_PLACES = 400, 1_000  # at which a change is tried first
_FINEST = 5  # points between those places
_MOST_PHASES = 24
_WIDEST_RATIO = 50.0  # of the usual sigma to the least
_LEVELS = np.array([0.1, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99])  # quantiles
_OVERLAP = 1.3  # differences that say as much as one independent value
_GAUSSIAN = math.pi / 2 - 1  # the squared coefficient of variation of the size of Gaussian noise


class Spread(NamedTuple):
    """The default is one sigma throughout.

    Attributes
    ----------
    sizes : ndarray or None
        Each point's sigma over their root mean square.
    points : ndarray
        The first point of each stretch but the first.
    levels : ndarray
        The size of each stretch.
    gains : ndarray
        The fall in deviance from each change.
    profiles : tuple of ndarray
        For each, a row of the points at which it could lie, and one of the rise in deviance there.
    dispersion : float
        The variance of the log of a sigma that is measured on one point.
    phases : int
        The number of parts of a season that have their own sigma.
    """

    sizes: Floats | None = None
    points: Ints = np.empty(0, np.intp)
    levels: Floats = np.ones(1)
    gains: Floats = np.empty(0)
    profiles: tuple[Floats, ...] = ()
    dispersion: float = _GAUSSIAN
    phases: int = 0

    def bounds(self, index: int, slack: float) -> tuple[int, int]:
        """Return the first and last point at which a change fits within `slack` of its best."""
        places, rises = self.profiles[index]
        first, last = places[rises <= slack][[0, -1]]
        return int(first), int(last)


def fit_spread(errors: Floats, seasons: tuple[Season, ...] = (), least: float = 0.0) -> Spread:
    """Partition the sizes of forecast errors, by a gamma quasi-likelihood.

    No stretch gets a sigma below `least`.
    """
    n, sizes = len(errors), _winsorised(np.abs(errors))
    if n < 2 * _SHORTEST or not sizes.any():
        return Spread()
    sizes = sizes + max(sizes.mean() / _WIDEST_RATIO, 0.0)
    cycle, phases = _around_seasons(sizes, seasons)
    even = sizes / cycle
    total, dispersion = running(even), _dispersion(even)

    def cost(starts: Ints | int, stops: Ints | int) -> Floats:
        counts = stops - starts
        return np.asarray(2 / dispersion * counts * np.log((total[stops] - total[starts]) / counts))

    places = grid(n, min(max(_FEWEST_PLACES, n // 25), _MOST_PLACES, n // _FINEST))
    price = price_of_another(n, 0)
    points = best_partition(lambda a, b: cost(a, b[:, None]), places, price, _SHORTEST)
    edges, profiles = np.concatenate([[0], points, [n]]), []
    for index in range(len(points)):
        start, stop = edges[index], edges[index + 2]
        splits = np.arange(start + _FEWEST, stop - _FEWEST + 1)
        costs = cost(start, splits) + cost(splits, stop)
        allowed = (splits >= start + _SHORTEST) & (splits <= stop - _SHORTEST)
        best = int(np.where(allowed, costs, np.inf).argmin())
        edges[index + 1] = splits[best]
        profiles.append(np.array([splits, costs - costs[best]]))

    # The errors' differences do not depend on the level, which a quiet run draws towards itself.
    signed = errors / cycle
    plain, steps = np.abs(signed), np.abs(np.diff(signed, prepend=signed[1]))

    def gain(start: int, point: int, stop: int) -> float:
        parametric = cost(start, stop) - cost(start, point) - cost(point, stop)
        least = (total[stop] - total[start]) / (stop - start) / 4
        first, second = (
            exceedance_gain(own[start:point], own[point:stop], least) for own in (plain, steps)
        )
        return min(float(parametric), first, second / _OVERLAP)

    gains = [gain(*edges[index : index + 3]) for index in range(len(points))]
    while gains and gains[weakest := int(np.argmin(gains))] < price:
        edges = np.delete(edges, weakest + 1)
        del gains[weakest], profiles[weakest]
        for index in range(max(weakest - 1, 0), min(weakest + 1, len(gains))):
            gains[index] = gain(*edges[index : index + 3])
    if not gains and not phases:
        return Spread()
    levels = np.diff(total[edges]) / np.diff(edges)
    each = np.maximum(levels.repeat(np.diff(edges)) * cycle, least * math.sqrt(2 / math.pi))
    usual = math.sqrt(np.mean(each * each))
    return Spread(
        each / usual,
        edges[1:-1],
        levels / usual,
        np.array(gains),
        tuple(profiles),
        dispersion,
        phases,
    )


def exceedance_gain(before: Floats, after: Floats, least: float) -> float:
    """Return the G statistic for how often each side exceeds a level, at the best of a few.

    It holds for any distribution, even one with so many ties that a quiet run is common.
    Sizes under the `least` level count as ties.
    """
    both, sides = np.sort(np.concatenate([before, after])), np.array([[len(before)], [len(after)]])
    levels = np.maximum(both[(_LEVELS * (len(both) - 1)).astype(np.intp)], least)
    first, second = (
        len(own) - own.searchsorted(levels, "right") for own in (np.sort(before), both)
    )
    over, share = np.array([first, second - first]), second / len(both)
    gains = scipy.special.rel_entr(over, sides * share) + scipy.special.rel_entr(
        sides - over, sides * (1 - share)
    )
    return 2 * float((gains[0] + gains[1]).max()) - 2


def _winsorised(sizes: Floats) -> Floats:
    """Cut an outlier or a change down to what is large among its neighbours."""
    around = scipy.ndimage.percentile_filter(sizes, 60, 2 * _SHORTEST + 1, mode="mirror")
    return np.asarray(np.minimum(sizes, 3 * np.maximum(around, np.quantile(sizes, 0.8))))


def _dispersion(sizes: Floats) -> float:
    """Return the squared coefficient of variation, measured locally so that no change enters."""
    width = min(_SHORTEST, len(sizes))
    blocks = sizes[: len(sizes) // width * width].reshape(-1, width)
    return max(float(np.mean(blocks.var(axis=1, ddof=1) / blocks.mean(axis=1) ** 2)), _GAUSSIAN)


def _around_seasons(sizes: Floats, seasons: tuple[Season, ...]) -> tuple[Floats, int]:
    """Return the size at each point's phase, and the number of phases, if BIC wants them."""
    n, best = len(sizes), (0.0, np.ones(len(sizes)), 0)
    for season in seasons:
        count = min(round(season.period), _MOST_PHASES, n // _FEWEST)
        if count < 2 or np.ptp(season.cycles) < _FEWEST:
            continue
        phases = np.floor(season.cycles * count + 0.25).astype(np.intp) % count
        local = sizes / scipy.ndimage.uniform_filter1d(
            sizes, 3 * round(season.period), mode="reflect"
        )
        means = np.bincount(phases, local) / np.maximum(np.bincount(phases), 1)
        each = means[phases] / local.mean()
        gain = -2 * np.log(each).sum() / _dispersion(local / each) - count * math.log(n)
        if gain > best[0]:
            best = gain, each, count
    return best[1:]
