"""Where else a change could lie."""

import bisect
import math

import numpy as np

from ..._cancel import checkpoint
from ..._status import announce
from .candidates import Candidates, stretch_of
from .model import Change
from .regression import Fit

_NEIGHBOURS = 2  # changes on each side that are fitted again


def location_slack(level: float) -> float:
    """Return the rise in deviance that bounds a change's place, with some confidence."""
    return -2 * math.log(1 - math.sqrt(level))


def location_range(fit: Fit, change: Change, level: float) -> tuple[int, int]:
    """Return the first and last point, between neighbours of its kind, at which it fits well."""
    own, n, (at, kind) = fit.description, fit.observed.n, change
    checkpoint()
    announce("Bounding the places of the changes", at / n)
    index = bisect.bisect_left(own.changes, change)
    near = own.changes[max(index - _NEIGHBOURS - 1, 0) : index + _NEIGHBOURS + 2]
    start = near[0][0] if index > _NEIGHBOURS else 0
    stop = near[-1][0] if index + _NEIGHBOURS + 1 < len(own.changes) else n
    y, x, fixed = stretch_of(fit, slice(start, stop), sloped=own.bends_by(start))
    others = [each for each in near if start < each[0] < stop and each != change]
    columns = [other.columns(x, np.array([point - start])) for point, other in others]
    columns += [x[None]] * own.drifts
    noise = own.noise(fit.observed, slice(start, stop))
    candidates = Candidates(x, np.vstack([fixed, *columns]), noise)

    alike = [point for point, other in others if other == kind]
    first = max([start, *(point for point in alike if point < at)]) + 1
    last = min([stop - kind.order, *(point for point in alike if point > at)])
    track = slice(
        kind.order * len(x) + first - start, kind.order * len(x) + max(last, at + 1) - start
    )
    lengths = np.maximum(candidates.lengths[track], candidates.floor[track])
    gains = candidates.scores(y)[track] ** 2 / lengths
    slack = location_slack(level)
    low, high = first + np.flatnonzero(gains >= gains.max() - slack)[[0, -1]]
    # A change of swing holds its jump in place, and is itself only known roughly.
    for begin, end in fit.observed.swings:
        if begin <= at <= end:
            low, high = min(low, max(begin, first)), max(high, min(end, last - 1))
    return int(low), int(high)
