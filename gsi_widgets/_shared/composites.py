"""Weighted sums of a table's series, in which many small changes add up to a plain one.

Each is analysed as a series in its own right. Whatever noise the series have in common is then
part of its noise, so no covariance between them need be estimated.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import linalg

from .._cancel import checkpoint
from .._types import Floats
from .timeline import Timeline
from .trace import Trace

_MOST_COMPONENTS = 3
_ALIKE = 0.95  # the cosine from which a component says nothing that the mean does not
_MOST_CELLS = 20_000_000  # in the table whose principal components are taken


def composite_weights(traces: Sequence[Trace], timeline: Timeline) -> list[Floats]:
    """Return the weights of the mean, and of each principal component that stands out.

    The mean suits changes of one sign. The components suit any, and using the data to find them
    biases no test: in Gaussian noise their scores are white, whatever the correlations.
    """
    errors = np.array([own.step_error for own in traces])
    mean = 1 / errors / linalg.norm(1 / errors)
    others = [own for own in _components(traces, timeline) if abs(own @ mean) < _ALIKE]
    return [direction / errors for direction in (mean, *others)]


def composite(traces: Sequence[Trace], timeline: Timeline, weights: Floats) -> Floats:
    """Return the weighted sum at each time, or NaN where no series has a value."""
    times = timeline.times()
    total, is_seen = np.zeros(len(times)), np.zeros(len(times), dtype=bool)
    for trace, places, weight in zip(traces, timeline.places, weights, strict=True):
        if weight:
            checkpoint()
            seen = places[trace.locations]
            # A series that starts, stops or pauses must not make the sum jump or bend.
            (first, last), (before, after) = times[seen[[0, -1]]], trace.end_slopes
            beyond = before * np.minimum(times - first, 0) + after * np.maximum(times - last, 0)
            filled = np.interp(times, times[seen], trace.baseline) + beyond / (last - first)
            filled[seen], is_seen[seen] = trace.values, True
            total += weight * filled
    return np.where(is_seen, total, np.nan)


def _components(traces: Sequence[Trace], timeline: Timeline) -> list[Floats]:
    """Return the loadings of the leading principal components of the whitened series."""
    rows, count = len(timeline.labels), len(traces)
    if rows * count > _MOST_CELLS:
        return []
    table = np.zeros((rows, count))
    for column, (trace, places) in enumerate(zip(traces, timeline.places, strict=True)):
        table[places[trace.locations], column] = trace.innovations
    _, sizes, loadings = linalg.svd(table, full_matrices=False)
    # The edge of the Marchenko-Pastur law, which the variances of pure noise stay under.
    variances, edge = sizes**2, (1 + math.sqrt(min(count, rows) / max(count, rows))) ** 2
    leading = range(min(_MOST_COMPONENTS, len(sizes) - 1))
    return [loadings[at] for at in leading if variances[at] > edge * variances[at:].mean()]
