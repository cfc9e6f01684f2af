"""The truncated Gaussian pivot, accurate far in the tails and on narrow ranges.

Everything is measured from the observed value, in standard errors: `x` is its distance
above the mean, and the truncation reaches `below` under it and `above` over it. Nothing
then depends on a difference of two large numbers.
"""

import math
import sys

from scipy.optimize import brentq
from scipy.special import erfcx

_ROOT_HALF = math.sqrt(0.5)
_LOG_ROOT_HALF_PI = 0.5 * math.log(math.pi / 2)
_SMALLEST = sys.float_info.min
_FURTHEST = 1e100


def _log_mass(x: float, width: float) -> float:
    """Return log of the normal mass on ``[x, x + width]``, over the density at x."""
    if width * (abs(x) + 1) < 1e-2:
        # The closed forms cancel here. Two-point Gauss-Legendre is good to 1e-11.
        near, far = 0.21132486540518713 * width, 0.7886751345948129 * width
        heights = math.exp(-near * (x + near / 2)) + math.exp(-far * (x + far / 2))
        return math.log(width * heights / 2)
    end = x + width
    if x >= 0:
        beyond = math.exp(-width * (x + width / 2))
        if beyond:
            beyond *= erfcx(end * _ROOT_HALF)
        return _LOG_ROOT_HALF_PI + math.log(erfcx(x * _ROOT_HALF) - beyond)
    if end <= 0:
        return -width * (x + width / 2) + _log_mass(-end, width)
    spread = math.erf(end * _ROOT_HALF) - math.erf(x * _ROOT_HALF)
    return _LOG_ROOT_HALF_PI + x * x / 2 + math.log(spread)


def _log_odds(x: float, below: float, above: float) -> float:
    return _log_mass(x, above) - _log_mass(-x, below)


def upper_tail(x: float, below: float, above: float) -> float:
    """Return the chance of a value at least as large as the one observed.

    `above` must be positive. A chance too small for a float is returned as the smallest
    float, never as zero.
    """
    if below == 0:
        return 1.0
    odds = _log_odds(x, below, above)
    tail = 1 / (1 + math.exp(-odds)) if odds > 0 else math.exp(odds - math.log1p(math.exp(odds)))
    return max(tail, _SMALLEST)


def distance_with_tail(tail: float, below: float, above: float) -> float:
    """Return the `x` at which `upper_tail` equals `tail`, which must be under one half."""
    if below == 0:
        return math.inf
    target = math.log(tail / (1 - tail))

    def excess(x: float) -> float:
        return _log_odds(x, below, above) - target

    # The excess falls as x grows. Near a limit the root is about 1 / (distance to it) out.
    start = math.sqrt(-2 * math.log(tail))
    way = 1.0 if excess(start) > 0 else -1.0
    stride = max(1.0, 1 / (below if way > 0 else above))
    inner = start
    while way * excess(outer := inner + way * stride) > 0:
        if abs(outer) > _FURTHEST:
            return way * math.inf
        inner, stride = outer, 4 * stride
    return float(brentq(excess, inner, outer, xtol=1e-11, rtol=1e-12))
