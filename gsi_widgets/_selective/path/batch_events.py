"""`next_event`, for many data vectors at once. It breaks ties in the same way."""

from typing import NamedTuple

import numpy as np

from ..._types import Floats, Ints
from .events import END, BoundaryEvent
from .penalties.base import Duals, Penalty


class Events(NamedTuple):
    """A block's next event for each data vector."""

    times: Floats
    rows: Ints
    signs: Ints

    @classmethod
    def ends(cls, count: int) -> "Events":
        """Return `END` for every vector."""
        return cls(np.zeros(count), np.full(count, END.row), np.zeros(count, np.intp))

    def of(self, vector: int) -> BoundaryEvent:
        """Return the event of one vector."""
        if (row := int(self.rows[vector])) == END.row:
            return END
        return BoundaryEvent(float(self.times[vector]), 0.0, row, int(self.signs[vector]))


def next_events(duals: Duals, weights: Floats, noise: Floats, penalty: Penalty) -> Events:
    """Return the events of the vectors that each row of `weights` makes from the loads.

    `noise` is each vector's rounding error, as in `Tolerance.value`.
    """
    hits = _best_hits(duals, weights, noise, penalty)
    if not len(duals.leavers):
        return hits
    leaves = _best_leaves(duals, weights, noise)
    leaving = leaves.times > hits.times + noise
    return Events(
        np.where(leaving, leaves.times, hits.times),
        np.where(leaving, leaves.rows, hits.rows),
        np.where(leaving, 0, hits.signs),
    )


def _best_hits(duals: Duals, weights: Floats, noise: Floats, penalty: Penalty) -> Events:
    if not len(duals.b):
        return Events.ends(len(weights))
    a = weights @ np.asarray(duals.a)
    speeds = 1.0 + np.array([duals.b, -duals.b])
    speeds[speeds <= penalty.precision] = np.inf
    times = np.maximum(a / speeds[0], a / -speeds[1])
    times[np.abs(a) <= noise[:, None]] = 0.0
    each, index = np.arange(len(a)), _first_best(times, noise)
    best = times[each, index]
    signs = np.where(a[each, index] > 0, 1, -1)
    while penalty.full_row_rank:
        # As in `best_hit`, a constant stretch gives the row at its far end.
        after = np.minimum(index + 1, len(duals.b) - 1)
        further = times[each, after] >= best - noise
        further &= signs * (a[each, after] - a[each, index]) > noise
        if not further.any():
            break
        index += further
    rows = index + duals.rows.start if isinstance(duals.rows, range) else duals.rows[index]
    return _unless_ended(Events(times[each, index], rows, signs), noise)


def _best_leaves(duals: Duals, weights: Floats, noise: Floats) -> Events:
    c = weights @ np.asarray(duals.c)
    times = np.where(c < -noise[:, None], c / duals.d, 0.0)
    index = _first_best(times, noise)
    found = Events(times[np.arange(len(c)), index], duals.leavers[index], np.zeros_like(index))
    return _unless_ended(found, noise)


def _first_best(times: Floats, noise: Floats) -> Ints:
    best = times[np.arange(len(times)), times.argmax(axis=1)]
    return np.asarray((times >= (best - noise)[:, None]).argmax(axis=1))


def _unless_ended(events: Events, noise: Floats) -> Events:
    real = events.times > noise
    return Events(events.times * real, np.where(real, events.rows, END.row), events.signs * real)
