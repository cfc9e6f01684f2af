"""The space of fits that a set of boundary rows allows."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from ..._types import Floats, Ints
from .errors import AccuracyLost


class Space(Protocol):
    """The null space of D without some rows, and the duals that go with it."""

    basis: Floats

    def duals(self, residuals: Floats) -> Floats:
        """Return the least-norm u, zero on those rows, with ``D'u`` equal to each residual."""


def clear_rank(singular_values: Floats, zero: float, sound: float) -> int:
    """Count the values above `zero`. One short of `sound` would leave the duals to rounding."""
    rank = int(np.count_nonzero(singular_values > zero))
    if rank and singular_values[rank - 1] < sound:
        raise AccuracyLost
    return rank


class Spaces:
    """Remembers the last space worked out. A step asks twice running, and a basis is large."""

    def __init__(self, work_out: Callable[[Ints], Space]) -> None:
        self._work_out = work_out
        self._recent: tuple[bytes, Space] | None = None

    def __call__(self, rows: Ints) -> Space:
        recent = self._recent
        if recent is None or recent[0] != rows.tobytes():
            recent = self._recent = rows.tobytes(), self._work_out(rows)
        return recent[1]
