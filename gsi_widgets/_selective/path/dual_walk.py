"""Walk along a test's line by the dual path, for as long as the rules keep their models."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from ..._cancel import checkpoint
from .algorithm import DualPath
from .events import END
from .line import LoadedLine
from .memo import MemoSolver
from .penalties.whole import WholePenalty
from .rules import Criterion, PathChoice
from .walk import Walk, WalkSide
from .window import Window

_CLEAR_OF_TIES = 5e-7  # standard errors


class DualWalk(Walk):
    """A piece is where every rule takes the same steps, and the criteria judge them alike."""

    def __init__(self, path: DualPath, choices: Sequence[PathChoice], line: LoadedLine) -> None:
        self._path, self._line = path, line
        self._choices: list[PathChoice] = []
        self._solvers: dict[int, MemoSolver] = {}
        below = above = math.inf
        for choice in choices:
            if (limits := self._closed_form(choice)) is None:
                self._choices.append(choice)
            else:
                below, above = min(below, -limits[0]), min(above, limits[1])
        super().__init__(line.x, line.penalty.rows, below, above)

    def _start(self) -> None:
        below, above = self._sides
        if not self._choices:
            below.extend(math.inf)
            above.extend(math.inf)
            return
        seen = max(choice.stop.seen for choice in self._choices)
        window = self._piece(solver := MemoSolver(self._line, self._path, seen), 0.0)
        self._solvers = {below.way: solver, above.way: solver.copy()}
        if window is not None:
            below.extend(-window.low)
            above.extend(window.high)

    def _end_of_piece(self, side: WalkSide, probe: float) -> float | None:
        if (window := self._piece(self._solvers[side.way], side.way * probe)) is None:
            # Two events that have just crossed can still pass for one knot, so look further.
            is_near = self._line.penalty.joins_ties and side.stride < _CLEAR_OF_TIES
            return probe if is_near else None
        return window.high if side.way > 0 else -window.low

    def _closed_form(self, choice: PathChoice) -> tuple[float, float] | None:
        if isinstance(choice.rule, Criterion) or choice.model is None:
            return None
        path, line, step = self._path, self._line, choice.stop.seen
        if step == 0:
            return -math.inf, math.inf
        next_knot = partial(path.knot, step + 1)
        return line.penalty.visited_range(choice.model, next_knot, line.y, line.direction)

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
