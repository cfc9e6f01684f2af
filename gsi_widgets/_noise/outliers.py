"""Find isolated outliers before any model is fitted, so that none is taken for two changes."""

import math

import numpy as np

from .._types import Bools, Floats
from .sigma import MAD_TO_SIGMA, block_medians

_BLOCK = 24  # points over which a larger spread is measured
_WIDER = 1.5  # times the usual spread, from which a block is judged by its own


def least_outlier(n: int) -> float:
    """Return how many sigmas out a point must be, which Gaussian noise seldom reaches."""
    return math.sqrt(max(2.5 * math.log(n), 13.0))


def isolated(values: Floats, sigma: float | Floats) -> Bools:
    """Mark runs of one or two points that stand far from the median of five around them.

    That median follows a step or a slope, so neither is marked. `sigma` is the size that
    white noise would have to give the series' differences.
    """
    n = len(values)
    values = values - np.arange(n) * np.median(np.diff(values))
    # At an end, the line through the next few points stands in for those that are missing.
    padded = np.concatenate([_lead_in(values), values, _lead_in(values[::-1])[::-1]])
    distance = np.abs(values - _median_of_five(padded))
    spread = _local_spread(np.abs(np.diff(values)), sigma) if isinstance(sigma, float) else sigma
    # The median has noise of its own. What this lets pass, a fit can still set aside.
    return distance > 1.1 * least_outlier(n) * spread


def _lead_in(values: Floats) -> Floats:
    steps = np.diff(values[1:7])
    steady = (steps > 0).all() or (steps < 0).all()
    slope = float(np.median(steps)) if steady else 0.0
    start = np.median(values[:5] - slope * np.arange(5))
    return np.asarray(start + slope * np.array([-2.0, -1.0]))


def _median_of_five(values: Floats) -> Floats:
    a, b, middle, c, d = (values[shift : len(values) - 4 + shift] for shift in range(5))
    low = np.maximum(np.minimum(a, b), np.minimum(c, d))
    high = np.minimum(np.maximum(a, b), np.maximum(c, d))
    return np.clip(middle, np.minimum(low, high), np.maximum(low, high))


def _local_spread(steps: Floats, sigma: float) -> Floats:
    """Return sigma, or more where the series is plainly rougher."""
    n = len(steps) + 1
    blocks = block_medians(steps, _BLOCK)
    own = np.pad(blocks * MAD_TO_SIGMA / math.sqrt(2), 1, mode="edge")
    # One rough block may be chance. Two together are not, and raise those beside them too.
    pairs = np.pad(np.sqrt(own[1:] * own[:-1]), 1, mode="edge")
    near = np.maximum.reduce([pairs[shift : len(blocks) + shift] for shift in range(4)])
    spread = np.where(near > _WIDER * sigma, near, sigma).repeat(_BLOCK)
    return np.append(spread[0], spread)[:n]
