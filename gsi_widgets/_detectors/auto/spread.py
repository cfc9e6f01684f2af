"""Find stretches over which the noise is plainly larger or smaller."""

import math

import numpy as np

from ..._types import Floats, Ints
from ..search.partition import best_partition
from ..search.sums import running

_SHORTEST = 12  # points
_MOST_PLACES = 400
_LEAST_RATIO = 1.6  # of the largest sigma to the smallest
_WIDEST_RATIO = 30.0
_MARGIN = 4  # points by which the larger of two sigmas reaches over their border


def relative_spread(white: Floats) -> Floats | None:
    """Return a piecewise constant sigma with unit mean square, or None if one will do."""
    n, power = len(white), white * white
    if n < 2 * _SHORTEST or not power.any():
        return None
    total = running(power / power.mean() + _WIDEST_RATIO**-2)

    def costs(starts: Ints, stops: Ints) -> Floats:
        counts = stops[:, None] - starts
        return counts * np.log((total[stops, None] - total[starts]) / counts)

    # Heavy tails make a variance harder to measure. Neighbours' ratio is blind to its changes.
    tails = np.mean(power * power) / max(float(np.mean(power[2:] * power[:-2])), 1e-300)
    price = 3 * math.log(n) * max(1.0, (tails - 1) / 2)
    places = np.unique(np.linspace(0, n, _MOST_PLACES).round().astype(np.intp))
    edges = np.concatenate([[0], best_partition(costs, places, price, _SHORTEST), [n]])
    sigmas = np.sqrt(np.diff(total[edges]) / np.diff(edges))
    if sigmas.max() < _LEAST_RATIO * sigmas.min():
        return None
    each, margin = sigmas.repeat(np.diff(edges)), _MARGIN + n // _MOST_PLACES
    for edge in edges[1:-1]:
        near = slice(max(edge - margin, 0), edge + margin)
        each[near] = each[near].max()
    return np.asarray(each / np.sqrt(np.mean(each * each)))
