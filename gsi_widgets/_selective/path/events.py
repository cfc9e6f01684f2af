"""Find the next hit or leave of one block."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._types import Floats
from .penalties.base import Duals


class BoundaryEvent(NamedTuple):
    """A row reaching the boundary (sign ±1) or leaving it (sign 0).

    For data ``y + t * direction``, it happens at ``lambda = time + t * slope``.
    """

    time: float
    slope: float
    row: int
    sign: int

    def at(self, offset: float) -> float:
        """Return the event's lambda when the data have moved by `offset`."""
        return self.time + offset * self.slope


# What a block does when nothing is left to happen: the path ends at lambda = 0.
END = BoundaryEvent(0.0, 0.0, -1, 0)


class Tolerance(NamedTuple):
    """What counts as zero for a dual value, for its slope, and for a pure number.

    `stretches` says that neighbouring rows tie only where the data are exactly level.
    """

    value: float
    slope: float
    ratio: float
    stretches: bool


def moved(columns: Sequence[Floats] | Floats, offset: float) -> Floats:
    """Return the first column plus `offset` times the second."""
    return columns[0] + offset * columns[1] if offset else columns[0]


def hitting_times(a: Floats, b: Floats, tolerance: Tolerance) -> Floats:
    """Return the lambda at which each row would reach the boundary, or 0 for never."""
    speed = np.sign(a)
    speed *= b
    speed += 1.0
    size = np.abs(a)
    # Between two changes of one sign the speed is zero: such a row cannot hit.
    speed[(speed <= tolerance.ratio) | (size <= tolerance.value)] = np.inf
    size /= speed
    return size


def best_hit(duals: Duals, offset: float, tolerance: Tolerance) -> BoundaryEvent:
    """Return the first row to hit, the lowest of any that tie."""
    a = moved(duals.a, offset)
    times = hitting_times(a, duals.b, tolerance)
    index = _first_best(times, tolerance)
    if index is None:
        return END
    sign = 1 if a[index] > 0 else -1
    if tolerance.stretches:
        # All the rows of a constant stretch beside a change tie, but the fit can jump only
        # at its far end, the row that is moving fastest. The lowest would be a false change.
        tied, last = times[index] - tolerance.value, len(times) - 1
        while (
            index < last
            and times[index + 1] >= tied
            and sign * (a[index + 1] - a[index]) > tolerance.value
        ):
            index += 1
    speed = sign + float(duals.b[index])
    slope = float(duals.a[1][index]) / speed if len(duals.a) > 1 else 0.0
    return BoundaryEvent(float(duals.a[0][index]) / speed, slope, int(duals.rows[index]), sign)


def best_leave(duals: Duals, offset: float, tolerance: Tolerance) -> BoundaryEvent:
    """Return the first row to leave, the lowest of any that tie."""
    if not len(duals.leavers):
        return END
    c = moved(duals.c, offset)
    index = _first_best(np.where(c < -tolerance.value, c / duals.d, 0.0), tolerance)
    if index is None:
        return END
    speed = float(duals.d[index])
    slope = float(duals.c[1][index]) / speed if len(duals.c) > 1 else 0.0
    return BoundaryEvent(float(duals.c[0][index]) / speed, slope, int(duals.leavers[index]), 0)


def next_event(duals: Duals, offset: float, tolerance: Tolerance) -> BoundaryEvent:
    """Return the block's next event. A hit goes before a leave that ties with it."""
    hit, leave = best_hit(duals, offset, tolerance), best_leave(duals, offset, tolerance)
    return leave if leave.at(offset) > hit.at(offset) + tolerance.value else hit


def _first_best(times: Floats, tolerance: Tolerance) -> int | None:
    if not len(times):
        return None
    index = int(times.argmax())
    best = times[index]
    if best <= tolerance.value:
        return None
    return int((times[: index + 1] >= best - tolerance.value).argmax())
