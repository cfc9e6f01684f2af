"""A good partition of a long series, in time proportional to its length."""

import numpy as np

from .._cancel import checkpoint
from .._types import Ints
from .partition import best_partition
from .sums import Sums

_SLACK = 30.0  # squared sigmas of fit, within which a change's best place is sought
_MOST_ROUNDS = 8
_MOST_CANDIDATES = 2_000  # for one dynamic programme, which takes a step for each change


def good_partition(sums: Sums, price: float, min_size: int) -> Ints:
    """Choose among candidates, move each to its best place, and offer each segment a split."""
    ends = np.array([0, sums.n])
    candidates = _candidates(sums, price / 2)
    for _ in range(_MOST_ROUNDS):
        chosen = _chosen(sums, np.union1d(candidates, ends), price, min_size)
        edges = _moved(sums, np.union1d(chosen, ends), min_size)
        starts, stops = edges[:-1], edges[1:]
        splits, gains = sums.best_splits(starts, stops, starts + min_size, stops - min_size)
        steps, variances = sums.difference(edges[:-2], edges[1:-1], edges[2:])
        if (gains <= price).all() and (steps**2 >= price * variances).all():
            break
        candidates = np.union1d(edges, splits[gains > price / 2])
    return edges[1:-1]


def _chosen(sums: Sums, places: Ints, price: float, min_size: int) -> Ints:
    """Return the best of some places. Of very many, the plain ones are settled all at once."""
    if len(places) <= _MOST_CANDIDATES:
        return best_partition(sums.costs, places, price, min_size)
    edges = places
    while True:
        steps, variances = sums.difference(edges[:-2], edges[1:-1], edges[2:])
        gains, short = steps**2 / variances, np.diff(edges) < min_size
        gains = np.pad(
            np.where(short[1:] | short[:-1], -1 / (1 + gains), gains), 1, constant_values=np.inf
        )
        # Only the weakest of its neighbours goes, since they gain by its going.
        weakest = (
            (gains[1:-1] < price / 2) & (gains[1:-1] < gains[:-2]) & (gains[1:-1] <= gains[2:])
        )
        if not weakest.any():
            break
        edges = np.delete(edges, np.flatnonzero(weakest) + 1)
    sure = np.flatnonzero(gains > 2 * price)
    doubted = np.flatnonzero(np.diff(sure) > 1)
    stretches = zip(
        *(places.searchsorted(edges[sure[doubted + side]]) for side in (0, 1)), strict=True
    )
    rest = (best_partition(sums.costs, places[a : b + 1], price, min_size) for a, b in stretches)
    return np.concatenate([edges[sure], *rest])


def _candidates(sums: Sums, least_gain: float) -> Ints:
    """Return the places at which two windows side by side differ most, at doubling widths."""
    found, width = [np.empty(0, np.intp)], 1
    while 2 * width <= sums.n:
        checkpoint()
        stride = max(1, width // 2)
        total, weight, lag = sums.total[::stride], sums.weight[::stride], width // stride
        precision = weight[lag:] - weight[:-lag]
        level = total[lag:] - total[:-lag]
        level /= precision
        np.reciprocal(precision, out=precision)
        gains = level[lag:] - level[:-lag]
        gains *= gains
        gains /= precision[lag:] + precision[:-lag]
        high = np.flatnonzero(gains > least_gain)
        # Single points all stay, since both edges of a spike are needed.
        for shift in (-1, 1) if width > 1 else ():
            high = high[gains[high] >= gains.take(high + shift, mode="clip")]
        found.append((high + lag) * stride)
        width *= 2
    return np.concatenate(found)


def _moved(sums: Sums, edges: Ints, min_size: int) -> Ints:
    """Move every other change, and then the rest, until each is best between its neighbours."""
    unsettled = np.ones(len(edges), dtype=bool)
    for turn in range(2 * _MOST_ROUNDS):
        own = np.arange(1 + turn % 2, len(edges) - 1, 2)
        own = own[unsettled[own]]
        starts, places, stops = edges[own - 1], edges[own], edges[own + 1]
        steps = sums.difference(starts, places, stops)[0]
        # A clear step cannot lie far from where it was found.
        strength = steps**2 * (sums.weight[stops] - sums.weight[starts]) / (stops - starts)
        reach = (_SLACK / np.maximum(strength, _SLACK / sums.n)).astype(np.intp) + 8
        lows = np.maximum(starts + min_size, places - reach)
        highs = np.minimum(stops - min_size, places + reach)
        edges[own] = sums.best_splits(starts, stops, lows, highs)[0]
        moved = own[edges[own] != places]
        unsettled[own] = np.abs(edges[own] - places) > reach // 2
        unsettled[moved - 1] = unsettled[moved + 1] = True
        if not unsettled[1:-1].any():
            break
    return edges
