"""Read a short run of far values as one change, whether it was fitted by outliers or by jumps."""

import bisect
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..._types import Bools
from .kinds import JUMP
from .kinds.base import MeanKind
from .model import between
from .regression import Fit
from .search_space import NEWEST

LONGEST_BUMP = 5  # points between two jumps
_LEFT = 0.3  # the share of its height that a bump may leave behind, and still be undone


def with_runs(fit: Fit, kinds: Iterable[MeanKind]) -> Fit:
    """Return the fit, with a change for each run that one of some kinds can stand for."""
    own, observed, n = fit.description, fit.observed, fit.observed.n
    is_far, changes, spikes = own.spikes | _in_bumps(fit), set(own.changes), own.spikes.copy()
    edges = np.flatnonzero(np.diff(is_far, prepend=False, append=False)).reshape(-1, 2)
    if not len(edges := edges[(edges[:, 0] > NEWEST) & (edges[:, 1] < n - NEWEST)]):
        return fit
    apart = fit.residuals - fit.noise.state(fit.residuals) + fit.steps
    for start, stop in edges.tolist():
        heights = apart[start:stop] - fit.steps[start - 1]
        inside = own.changes[between(own.changes, slice(start - 1, stop + 1))]
        left = abs(fit.steps[stop] - fit.steps[start - 1])
        is_one_sided = heights.min() * heights.max() > 0
        is_free = all(each[1] == JUMP and each not in observed.known for each in inside)
        if not (is_one_sided and is_free and left < _LEFT * abs(heights.mean())):
            continue
        lags = observed.x[start : stop + 1] - observed.x[start]
        if found := next(filter(None, (kind.from_run(lags, heights) for kind in kinds)), None):
            changes.difference_update(inside)
            changes.add((start, found))
            spikes[start:stop] = False
    told = replace(own, spikes=spikes).with_changes(changes)
    return fit if told.has_terms_of(own) else Fit(observed, told)


def _in_bumps(fit: Fit) -> Bools:
    """Mark the points between close jumps that undo one another."""
    points, steps = fit.description.points(JUMP).tolist(), fit.steps
    marked = np.zeros(fit.observed.n, dtype=bool)
    for index, start in enumerate(points):
        for stop in points[index + 1 : bisect.bisect_right(points, start + LONGEST_BUMP)]:
            height = np.mean(steps[start:stop]) - steps[start - 1]
            marked[start:stop] |= abs(steps[stop] - steps[start - 1]) < _LEFT * abs(height)
    return marked
