"""Conditioning on the model: walk along the line for as long as the rules agree."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from ..._algebra.errors import AccuracyLost
from ..._cancel import checkpoint
from ..holding import Holding
from .algorithm import DualPath
from .events import END
from .line import LoadedLine
from .memo import MemoSolver
from .penalties.whole import WholePenalty
from .rules import Criterion, PathChoice
from .window import Window

# All in standard errors.
_FIRST_STRIDE = 1e-8  # how far past the end of a piece the next is looked for
_LAST_STRIDE = 1e-4
_SETTLED = 7.5  # the normal mass beyond this changes a p-value by under a relative 1e-12
_HORIZON = 40.0  # the mass beyond this is not a float

# After the answer is settled, the limits are still sought while that is this cheap,
# counted in pieces times rows. It is a count, not a time, so that results reproduce.
_SPARE_WORK = 300_000


@dataclass
class _Side:
    """The progress of the walk in one direction."""

    way: int
    known_limit: float
    needed: float
    distance: float = 0.0
    final: bool = False
    stuck: bool = False
    stride: float = _FIRST_STRIDE
    solver: MemoSolver | None = None

    def extend(self, distance: float) -> None:
        self.distance = min(max(self.distance, distance), self.known_limit)
        self.final = self.distance == self.known_limit

    @property
    def settled(self) -> bool:
        return self.final or self.distance >= self.needed


class ModelWalk:
    """Finds the largest interval around the data on which each rule keeps its model.

    The line falls into pieces on which every rule takes the same steps. The walk goes
    just past the end of one, runs the rules again, and crosses the new piece if the
    models are unchanged.
    """

    def __init__(self, path: DualPath, choices: Sequence[PathChoice], line: LoadedLine) -> None:
        self._path, self._line = path, line
        self._choices: list[PathChoice] = []
        below = above = math.inf
        for choice in choices:
            if (limits := self._closed_form(choice)) is None:
                self._choices.append(choice)
            else:
                below, above = min(below, -limits[0]), min(above, limits[1])
        # A p-value needs the side towards zero as far as zero, and then some.
        self._sides = (
            _Side(-1, below, min(_HORIZON, _SETTLED + max(line.x, 0.0))),
            _Side(1, above, min(_HORIZON, _SETTLED + max(-line.x, 0.0))),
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
        if not self._choices:
            below.extend(math.inf)
            above.extend(math.inf)
            yield
            return
        seen = max(choice.stop.seen for choice in self._choices)
        below.solver = MemoSolver(self._line, self._path, seen)
        window = self._piece(below.solver, 0.0)
        above.solver = below.solver.copy()
        if window is not None:
            below.extend(-window.low)
            above.extend(window.high)
        yield

        # The side towards zero does most for the running bound, so it gets most turns.
        near, far = (below, above) if self._line.x >= 0 else (above, below)
        while not all(side.settled or side.stuck for side in self._sides):
            for side in (near, near, near, far):
                if not (side.settled or side.stuck):
                    self._advance(side)
                    yield
        for side in self._sides:
            for _ in range(_SPARE_WORK // (self._line.penalty.rows + 100)):
                if side.final or side.stuck or side.distance > _HORIZON:
                    break
                self._advance(side)
                yield

    def _closed_form(self, choice: PathChoice) -> tuple[float, float] | None:
        if isinstance(choice.rule, Criterion) or choice.model is None:
            return None
        path, line, step = self._path, self._line, choice.stop.seen
        if step == 0:
            return -math.inf, math.inf
        next_knot = partial(path.knot, step + 1)
        return line.penalty.visited_range(choice.model, next_knot, line.y, line.direction)

    def _advance(self, side: _Side) -> None:
        assert side.solver is not None
        probe = side.distance + max(side.stride, 1e-12 * side.distance)
        try:
            window = self._piece(side.solver, side.way * probe)
        except AccuracyLost:
            side.stuck = True  # What has been crossed still gives a valid bound.
            return
        if window is None:
            side.final = True
            return
        end = window.high if side.way > 0 else -window.low
        if end > probe:
            side.extend(end)
            side.stride = _FIRST_STRIDE
        elif side.stride < _LAST_STRIDE:
            # The crossing may be hidden in rounding error, so claim nothing and look further.
            side.stride *= 4
        else:
            side.extend(probe)

    def _piece(self, solver: MemoSolver, offset: float) -> Window | None:
        """Return the piece around an offset, or None if a model differs there."""
        checkpoint()
        solver.move_to(offset)
        path = DualPath(solver, self._path.root)
        window, is_whole = Window(solver), isinstance(self._line.penalty, WholePenalty)
        if is_whole:
            # The rules will look about as far as they did on the last piece.
            path.retrace(solver.steps_seen, solver.known_step)
        solver.steps_seen = 0
        for observed in self._choices:
            stop = observed.rerun(path)
            solver.steps_seen = max(solver.steps_seen, stop.seen)
            if stop.model != observed.model:
                return None
            if stop.tied and not offset:
                window.within(0.0, 0.0)
            window.keep_verdicts(solver, path, stop.comparisons, self._line.score_noise)

        window.within(*solver.learn(path))
        # A block's event follows its parent's anyway; other orders must be held.
        for earlier, later in () if is_whole else pairwise(path.steps):
            if later.block not in earlier.children:
                window.keep_order(earlier.event, later.event)
        last = path.steps[-1].event if path.steps else END
        for event in path.waiting():
            window.keep_order(last, event)
        solver.forget_all_but(path)
        return window
