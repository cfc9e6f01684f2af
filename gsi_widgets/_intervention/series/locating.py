"""Where else a change could lie, and which shape suits it best."""

import bisect
from collections.abc import Sequence

import numpy as np

from ..._cancel import checkpoint
from ..._guarantees.levels import location_slack
from ..._status import announce
from ..._types import Floats, Ints
from .candidates import Candidates, stretch_of
from .kinds.base import MeanKind
from .model import Change, columns_of
from .regression import Fit

_NEIGHBOURS = 2  # changes on each side that are fitted again
_MOST_RESHAPINGS, _WORTH_RESHAPING = 5, 0.1  # rounds, and the fall in deviance


def location_range(fit: Fit, change: Change, level: float) -> tuple[int, int]:
    """Return the first and last point, between neighbours of its kind, at which it fits well."""
    at, kind = change
    if not kind.shapes(fit.observed.n):  # It was read off its own points.
        return at, at
    announce("Bounding the places of the changes", at / fit.observed.n)
    places, (gains,) = _gains_in_place_of(fit, change, [kind])
    low, high = places[gains >= gains.max() - location_slack(level)][[0, -1]]
    # A change of swing holds its jump in place, and is itself only known roughly.
    for begin, end in fit.observed.swings:
        if begin <= at <= end:
            low, high = min(low, max(begin, places[0])), max(high, min(end, places[-1]))
    return int(low), int(high)


def best_shape(fit: Fit, change: Change) -> Change:
    """Return a change, or one of a similar shape that fits better at its point."""
    at, best = change
    for _ in range(_MOST_RESHAPINGS):
        shapes = (best, *best.similar_shapes(fit.observed.n))
        places, gains = _gains_in_place_of(fit, change, shapes)
        gains = gains[:, at - places[0]]
        if gains.max() < gains[0] + _WORTH_RESHAPING:
            break
        best = shapes[int(gains.argmax())]
    return at, best


def _gains_in_place_of(fit: Fit, change: Change, shapes: Sequence[MeanKind]) -> tuple[Ints, Floats]:
    """Return the points to which a change could move, and a row of gains for each shape."""
    own, n, (at, kind) = fit.description, fit.observed.n, change
    checkpoint()
    index = bisect.bisect_left(own.changes, change)
    near = own.changes[max(index - _NEIGHBOURS - 1, 0) : index + _NEIGHBOURS + 2]
    start = near[0][0] if index > _NEIGHBOURS else 0
    stop = near[-1][0] if index + _NEIGHBOURS + 1 < len(own.changes) else n
    y, x, fixed = stretch_of(fit, slice(start, stop), own.reaching(start, fit.observed.x))
    others = [each for each in near if start < each[0] < stop and each != change]
    fixed = np.vstack([fixed, *columns_of(others, x, start), *[x] * own.drifts])
    candidates = Candidates(shapes, x, fixed, own.noise(fit.observed, slice(start, stop)))
    alike = [point for point, other in others if other.name == kind.name]
    first = max([start, *(point for point in alike if point < at)]) + 1
    last = min([stop - kind.degree, *(point for point in alike if point > at)])
    places = np.arange(first, max(last, at + 1))
    return places, candidates.gains(y).reshape(-1, len(x))[:-1, places - start]
