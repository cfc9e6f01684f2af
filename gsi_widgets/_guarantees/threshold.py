"""How large the largest z of a series gets by chance, over all its segment contrasts.

A contrast is fixed by three positions. Fang, Li and Siegmund (2020) approximate the rate at
which any of them passes a level. That is too low in short series, by a factor that we
measured by importance sampling and correct for.
"""

import math
import sys
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import scipy

from .._types import Floats

# The approximation is worked out at these levels of z. Below the first it is unreliable.
_LEVELS = np.geomspace(3.0, 40.0, 36)
_LOG_LEVELS = np.log(_LEVELS)
_MOST_LENGTHS = 48
USUAL_ALPHA = 0.05  # for choices that must not depend on the level asked for
BEND_FACTOR = 1.6  # the most by which the rate of bends was found to exceed that of jumps


class Family(NamedTuple):
    """The contrasts of n points, which chance passes some `factor` more often than jumps.

    Under `any_correlation`, their separate chances are summed, which is always safe. So are those
    of a number of `planned` contrasts, which are then the only ones (Bonferroni).
    """

    n: int
    factor: float = 1.0
    any_correlation: bool = False
    planned: int = 0


def chance(z: Any, family: Family) -> Any:
    """Return the chance that, in pure noise, some contrast exceeds z in size."""
    n, factor, any_correlation, planned = family
    single = scipy.special.log_ndtr(-np.abs(z))
    union = single + math.log(2 * planned or (n + 1) * n * (n - 1) / 3)
    if planned or any_correlation or n <= 3:
        return np.maximum(np.exp(np.minimum(union, 0.0)), sys.float_info.min)
    rate = single + np.interp(np.log(np.maximum(np.abs(z), 1.0)), _LOG_LEVELS, _log_counts(n))
    rate += np.log(np.maximum(1.05 + 8 / n, 1 + 0.2 * np.minimum(-rate / math.log(10) - 1.3, 1.0)))
    rate += math.log(factor)
    either = np.minimum(-np.expm1(-np.exp(rate)), np.exp(np.minimum(union, 0.0)))
    return np.maximum(either, sys.float_info.min)


@lru_cache(maxsize=64)
def threshold(level: float, family: Family) -> float:
    """Return the z that no contrast exceeds, with probability `level`."""

    def excess(z: float) -> float:
        return math.log(chance(z, family) / (1 - level))

    return float(scipy.optimize.brentq(excess, 0.0, 15.0)) if excess(0.0) > 0 else 0.0


def z_from_t(t: Any, freedom: float) -> Any:
    """Return the z with the same tail as a t statistic's size."""
    t = np.abs(t)
    if math.isinf(freedom) or freedom <= 0:
        return t * (freedom > 0)
    tail = scipy.special.stdtr(freedom, -t)
    if tail.min(initial=1.0) > 1e-300:
        return -scipy.special.ndtri(tail)
    # Past the range of floats, the leading term of the log of the tail decides.
    far = np.maximum(np.sqrt((freedom - 0.5) * np.log1p(t * t / freedom)), 37.0)
    return np.where(tail > 1e-300, -scipy.special.ndtri(np.maximum(tail, 1e-300)), far)


def t_from_z(z: float, freedom: float) -> float:
    """Undo `z_from_t`."""
    if math.isinf(freedom) or freedom <= 0:
        return z if freedom > 0 else math.inf
    return -float(scipy.special.stdtrit(freedom, scipy.special.ndtr(-z)))


@lru_cache(maxsize=64)
def _log_counts(n: int) -> Floats:
    """Return at each level the log of the rate, over the chance for one contrast."""
    # Long segments are pooled, each standing for those about as long.
    edges = np.unique(np.geomspace(1, n, _MOST_LENGTHS).round())
    lengths, counts = np.sqrt(edges[:-1] * (edges[1:] - 1)), np.diff(edges)
    before, after = lengths[:, None], lengths
    both, z = before + after, _LEVELS[:, None, None]
    places = counts[:, None] * counts * np.maximum(n + 1 - both, 0)
    ends = _overshoot(z * np.sqrt(before / (after * both)))
    terms = ends * ends.transpose(0, 2, 1) * _overshoot(z * np.sqrt(both / (before * after)))
    return np.log(_LEVELS**6 / 4 * (terms * places / (before * after * both)).sum(axis=(1, 2)))


def _overshoot(x: Floats) -> Floats:
    """Return Siegmund's correction for a walk that is seen only at whole steps."""
    half = x / 2
    below = scipy.special.ndtr(half)
    return (below - 0.5) / half / (half * below + np.exp(-half * half / 2) / math.sqrt(2 * math.pi))
