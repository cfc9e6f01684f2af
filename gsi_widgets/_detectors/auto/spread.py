"""Find stretches over which the noise is plainly larger or smaller."""

import math

import numpy as np
from scipy import ndimage

from ..._noise.sigma import block_medians
from ..._types import Floats, Ints
from ..search.partition import best_partition
from ..search.sums import running

_SHORTEST = 12  # points
_MOST_PLACES = 400
_LEAST_RATIO = 1.6  # of the largest sigma to the smallest
_WIDEST_RATIO = 30.0
_MARGIN = 4  # points by which the larger of two sigmas reaches over their border


def spread_of_steps(y: Floats, order: int, sigma: float) -> Floats | None:
    """Return `relative_spread` before any fit, which would take a rough stretch for changes."""
    steps = np.diff(y, order + 1) / math.sqrt(math.comb(2 * order + 2, order + 1))
    sizes = np.abs(steps - np.median(steps))
    usual = block_medians(sizes, _SHORTEST)
    near = ndimage.maximum_filter1d(usual, 3).repeat(_SHORTEST)[: len(sizes)]
    # A change or an outlier is cut down to its neighbours' size.
    found = relative_spread(np.minimum(sizes, 2.5 * np.maximum(near, sigma)), 1.3 + order / 2)
    return None if found is None else np.pad(found, (order + 1, 0), mode="edge")


def relative_spread(white: Floats, overlap: float = 1.0) -> Floats | None:
    """Return a piecewise constant sigma with unit mean square, or None if one will do.

    `overlap` is how many of the values say as much as one independent value would.
    """
    n, power = len(white), white * white
    if n < 2 * _SHORTEST or not power.any():
        return None
    power /= power.mean()
    total = running(power + _WIDEST_RATIO**-2)

    def costs(starts: Ints, stops: Ints) -> Floats:
        counts = stops[:, None] - starts
        return counts * np.log((total[stops, None] - total[starts]) / counts)

    # Heavy tails make a variance harder to measure. Neighbours' ratio is blind to its changes.
    tails = np.mean(power * power) / max(float(np.mean(power[2:] * power[:-2])), 1e-300)
    price = 3 * overlap * math.log(n) * max(1.0, (tails - 1) / 2)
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
