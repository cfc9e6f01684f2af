"""Conditioning on the model: walk along the line for as long as the rules agree."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from ..._core.algebra.errors import AccuracyLost
from ..._core.rules.holding import Holding

# All in standard errors.
_SETTLED = 7.5  # the normal mass beyond this changes a p-value by under a relative 1e-12
_HORIZON = 40.0  # the mass beyond this is not a float

# After the answer is settled, the limits are still sought while that is this cheap,
# counted in pieces times rows. It is a count, not a time, so that results reproduce.
_SPARE_WORK = 300_000


@dataclass
class WalkSide:
    """The progress of the walk in one direction."""

    way: int
    known_limit: float
    needed: float
    stride: float
    distance: float = 0.0
    final: bool = False
    stuck: bool = False

    def extend(self, distance: float) -> None:
        """Record that the models hold so far."""
        self.distance = min(max(self.distance, distance), self.known_limit)
        self.final = self.distance == self.known_limit

    @property
    def goal(self) -> float:
        """A distance beyond which this stage of the walk needs nothing."""
        return self.needed + 1 if self.distance < self.needed else _HORIZON + 1

    @property
    def settled(self) -> bool:
        """Whether going further could not change an answer."""
        return self.final or self.distance >= self.needed


class Walk(ABC):
    """Finds the largest interval around the data on which each rule keeps its model.

    The line falls into pieces on which every rule takes the same steps. The walk goes
    just past the end of one, runs the rules again, and crosses the new piece if the
    models are unchanged.
    """

    # How far past the end of a piece the next is looked for, at first and at most.
    first_stride, last_stride = 1e-8, 1e-4

    def __init__(
        self, x: float, rows: int, below: float = math.inf, above: float = math.inf
    ) -> None:
        """Start from an estimate of x standard errors, with any limits that are known."""
        self._x, self._rows = x, rows
        # A p-value needs the side towards zero as far as zero, and then some.
        self._sides = (
            WalkSide(-1, below, min(_HORIZON, _SETTLED + max(x, 0.0)), self.first_stride),
            WalkSide(1, above, min(_HORIZON, _SETTLED + max(-x, 0.0)), self.first_stride),
        )

    def holding(self) -> Holding:
        """Return what is known so far."""
        sides = self._sides
        low, high = (side.way * max(side.distance, 0.0) for side in sides)
        maybe = low if sides[0].final else -math.inf, high if sides[1].final else math.inf
        share = sum(1.0 if side.settled else side.distance / side.needed for side in sides) / 2
        return Holding(((low, high),), (maybe,), all(side.settled for side in sides), share)

    def pieces(self) -> Iterator[None]:
        """Walk, pausing after each piece."""
        below, above = self._sides
        self._start()
        yield

        # The side towards zero does most for the running bound, so it gets most turns.
        near, far = (below, above) if self._x >= 0 else (above, below)
        while not all(side.settled or side.stuck for side in self._sides):
            for side in (near, near, near, far):
                if not (side.settled or side.stuck):
                    self._advance(side)
                    yield
        for side in self._sides:
            for _ in range(_SPARE_WORK // (self._rows + 100)):
                if side.final or side.stuck or side.distance > _HORIZON:
                    break
                self._advance(side)
                yield

    @abstractmethod
    def _start(self) -> None:
        """Cross the piece that holds the data."""

    @abstractmethod
    def _end_of_piece(self, side: WalkSide, probe: float) -> float | None:
        """Return how far the piece at some distance reaches, or None if a model differs there."""

    def _advance(self, side: WalkSide) -> None:
        probe = side.distance + max(side.stride, 1e-12 * side.distance)
        try:
            end = self._end_of_piece(side, probe)
        except AccuracyLost:
            side.stuck = True  # What has been crossed still gives a valid bound.
            return
        if end is None:
            side.final = True
        elif end > probe:
            side.extend(end)
            side.stride = self.first_stride
        elif side.stride < self.last_stride:
            # The crossing may be hidden in rounding error, so claim nothing and look further.
            side.stride *= 4
        else:
            side.extend(probe)
