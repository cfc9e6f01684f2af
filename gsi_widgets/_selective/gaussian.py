"""The truncated Gaussian pivot, accurate far in the tails and on narrow ranges.

Everything is measured from the observed value, in standard errors: `x` is its distance
above the mean. Nothing then depends on a difference of two large numbers.
"""

import math
import sys
from collections.abc import Callable

import scipy

_ROOT_HALF = math.sqrt(0.5)
_LOG_ROOT_HALF_PI = 0.5 * math.log(math.pi / 2)
_SMALLEST = sys.float_info.min
_FURTHEST = 1e100


def log_mass(x: float, width: float) -> float:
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
            beyond *= scipy.special.erfcx(end * _ROOT_HALF)
        return _LOG_ROOT_HALF_PI + math.log(scipy.special.erfcx(x * _ROOT_HALF) - beyond)
    if end <= 0:
        return -width * (x + width / 2) + log_mass(-end, width)
    spread = math.erf(end * _ROOT_HALF) - math.erf(x * _ROOT_HALF)
    return _LOG_ROOT_HALF_PI + x * x / 2 + math.log(spread)


def tail_from(log_odds: float) -> float:
    """Return a chance from its log odds. One too small for a float is the smallest, not zero."""
    if log_odds > 0:
        return 1 / (1 + math.exp(-log_odds))
    return max(math.exp(log_odds - math.log1p(math.exp(log_odds))), _SMALLEST)


def distance_with(tail: float, log_odds: Callable[[float], float]) -> float:
    """Return the `x` at which the upper tail is `tail`, which must be under one half."""
    target = math.log(tail / (1 - tail))

    def excess(x: float) -> float:
        return log_odds(x) - target

    # The excess falls as x grows. Near a limit the root is about 1 / (distance to it) out.
    inner = math.sqrt(-2 * math.log(tail))
    if math.isinf(first := excess(inner)):
        return first
    way, stride = math.copysign(1.0, first), 1.0
    while way * excess(outer := inner + way * stride) > 0:
        if abs(outer) > _FURTHEST:
            return way * math.inf
        inner, stride = outer, 4 * stride
    return float(scipy.optimize.brentq(excess, inner, outer, xtol=1e-11, rtol=1e-12))
