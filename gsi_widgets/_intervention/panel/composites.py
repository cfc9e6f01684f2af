"""Weighted sums of a table's series, in which many small changes add up to a plain one.

Each is analysed as a series in its own right. Whatever noise the series have in common is then
part of its noise, so no covariance between them need be estimated.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import linalg

from ..._cancel import checkpoint
from ..._types import Floats
from .panels import Panel
from .timeline import Timeline
from .trace import Trace

_MOST_COMPONENTS = 3
_ALIKE = 0.95  # the cosine from which a component says nothing that the mean does not
_MOST_CELLS = 20_000_000  # in the table whose principal components are taken


def composite_weights(traces: Sequence[Trace], timeline: Timeline, panel: Panel) -> list[Floats]:
    """Return the weights of a panel's mean, and of each principal component that stands out.

    The mean suits changes of one sign. The components suit any, and using the data to find them
    biases no test: in Gaussian noise their scores are white, whatever the correlations.
    """
    errors = np.array([traces[at].step_error for at in panel.members])
    mean = 1 / errors / linalg.norm(1 / errors)
    others = [own for own in _components(traces, timeline, panel) if abs(own @ mean) < _ALIKE]
    return [direction / errors for direction in (mean, *others)]


def composite(traces: Sequence[Trace], timeline: Timeline, panel: Panel, weights: Floats) -> Floats:
    """Return the weighted sum at each of a panel's times, and NaN at any other."""
    times, total = timeline.times(), np.full(len(timeline.labels), np.nan)
    total[panel.places], is_seen = 0.0, np.zeros(len(times), dtype=bool)
    for member, weight in zip(panel.members, weights, strict=True):
        if weight:
            checkpoint()
            trace = traces[member]
            seen = timeline.places[member][trace.locations]
            filled = np.interp(times, times[seen], trace.baseline)
            filled[seen], is_seen[seen] = trace.values, True
            total += weight * filled
    return np.where(is_seen, total, np.nan)


def _components(traces: Sequence[Trace], timeline: Timeline, panel: Panel) -> list[Floats]:
    """Return the loadings of the leading principal components of the whitened series."""
    rows, count = len(panel.places), len(panel.members)
    if rows * count > _MOST_CELLS:
        return []
    table = np.zeros((rows, count))
    for column, member in enumerate(panel.members):
        innovations = np.zeros(len(timeline.labels))
        innovations[timeline.places[member][traces[member].locations]] = traces[member].innovations
        table[:, column] = innovations[panel.places]
    _, sizes, loadings = linalg.svd(table, full_matrices=False)
    # The edge of the Marchenko-Pastur law, which the variances of pure noise stay under.
    variances, edge = sizes**2, (1 + math.sqrt(min(count, rows) / max(count, rows))) ** 2
    leading = range(min(_MOST_COMPONENTS, len(sizes) - 1))
    return [loadings[at] for at in leading if variances[at] > edge * variances[at:].mean()]
