"""The dual path algorithm, written once over blocks."""

import heapq
from collections.abc import Callable, Sequence
from threading import RLock
from typing import NamedTuple

import numpy as np

from ..._cancel import checkpoint
from ..._core.algebra.errors import AccuracyLost
from ..._types import Bools, Floats, Model
from .events import END, BoundaryEvent, Tolerance, moved, next_event
from .penalties.base import Block, Load, Penalty

# A knot this many times the one before is not a rounded tie.
_RISE = 1 + 1e-5


class Step(NamedTuple):
    """An event, the block that it ended, that block's successors, and the nullity after."""

    event: BoundaryEvent
    block: Block
    children: tuple[Block, ...]
    nullity: int


class Solver:
    """Answers the path's questions about blocks, for the data ``y + offset * direction``."""

    def __init__(self, penalty: Penalty, y: Load, direction: Load | None = None) -> None:
        self.penalty = penalty
        self.loads = [y] if direction is None else [y, direction]
        self.move_to(0.0)

    def move_to(self, offset: float) -> None:
        """Move the data along the direction."""
        self.offset = offset
        slope = self.loads[1].noise if len(self.loads) > 1 else 0.0
        value = self.loads[0].noise + abs(offset) * slope
        self.tolerance = Tolerance(value, slope, self.penalty.precision, self.penalty.full_row_rank)

    def event(self, block: Block) -> BoundaryEvent:
        """Return what the block would do next."""
        if all(block.ignores(load) for load in self.loads):
            return END
        return next_event(block.solve(self.loads), self.offset, self.tolerance)

    def ties(self, first: BoundaryEvent, second: BoundaryEvent) -> bool:
        """Say whether two events share a knot. Away from the data, two that only cross do not."""
        offset, tolerance = self.offset, self.tolerance
        return abs(first.at(offset) - second.at(offset)) <= tolerance.value and (
            not offset or abs(first.slope - second.slope) <= tolerance.slope
        )

    def idle_row(self, block: Block) -> int | None:
        """Return a row of the block's model whose jump is zero at every lambda, if there is one."""
        if not len(rows := block.steady_rows):
            return None
        return next(iter(rows[self._vanish(block.steady_jumps(self.loads))].tolist()), None)

    def _vanish(self, jumps: Floats) -> Bools:
        """Mark the columns that are zero at the offset, and away from the data also around it."""
        is_zero = np.abs(moved(jumps, self.offset)) <= self.tolerance.value
        return is_zero & (np.abs(jumps[1]) <= self.tolerance.slope) if self.offset else is_zero

    def children(self, block: Block, event: BoundaryEvent) -> tuple[Block, ...]:
        """Return the blocks that follow an event."""
        return block.after(event.row, event.sign)

    def scores(self, step: Step) -> Sequence[float]:
        """Return the step's score (see `Block.score`) for each load."""
        return [step.block.score(step.event.row, step.children, load) for load in self.loads]


class DualPath:
    """A solution path, computed only as far as it is asked for.

    Step 0 has an empty boundary, and step k follows the k-th knot.
    """

    def __init__(self, solver: Solver, root: Block | None = None) -> None:
        self.solver, self.n = solver, solver.penalty.n
        self.root = root or solver.penalty.root()
        self.steps: list[Step] = []
        self.events: dict[Block, BoundaryEvent] = {}
        self._unsolved = [self.root]
        self._queue: list[tuple[float, int, Block]] = []
        self._taken: set[object] = set()
        self._sizes = [self.root.size]
        self._scores: dict[int, float] = {}
        self._lock = RLock()
        self._midway = False

    def reach(self, step: int) -> bool:
        """Extend the path to `step`; return False if it ends first."""
        if step > len(self.steps):
            with self._lock:
                if self._midway:
                    self._recover()
                self._midway = True
                while step > len(self.steps) and self._advance():
                    pass
                self._midway = False
        return step <= len(self.steps)

    def retrace(self, count: int, known: Callable[[Block], Step | None]) -> None:
        """Take up to `count` steps of a path of single blocks, reusing those that are `known`."""
        steps, events, taken = self.steps, self.events, self._taken
        while len(steps) < count:
            block = self._unsolved[0]
            if (step := known(block)) is not None and block.key not in taken:
                steps.append(step)
                taken.add(block.key)
                events[block], self._unsolved[0] = step.event, step.children[0]
            elif not self._advance():
                return

    def knot(self, step: int) -> float:
        """Return the lambda at which a step begins, or 0 if the path ends first."""
        return self.steps[step - 1].event.time if self.reach(step) else 0.0

    def nullity(self, step: int) -> int:
        """Return the dimension of the space of fits at a step."""
        return self.steps[step - 1].nullity if step else self.root.nullity

    def growth(self, step: int) -> int:
        """Return the change of nullity at a step: 1, 0 or -1."""
        return self.nullity(step) - self.nullity(step - 1)

    def next_resizing(self, step: int, last: float) -> int:
        """Return the first step from one on that changes the nullity, or else the last at hand."""
        steps, nullity = self.steps, self.nullity(step - 1)
        last = min(last, len(steps))
        while step < last and steps[step - 1].nullity == nullity:
            step += 1
        return step

    def size(self, step: int) -> int:
        """Return the number of changepoints or clusters at a step."""
        with self._lock:
            for taken in self.steps[len(self._sizes) - 1 : step]:
                grown = sum(child.size for child in taken.children) - taken.block.size
                self._sizes.append(self._sizes[-1] + grown)
        return self._sizes[step]

    def score(self, step: int) -> float:
        """Return the score of a step that changes the nullity."""
        if step not in self._scores:
            value, *slope = self.solver.scores(self.steps[step - 1])
            self._scores[step] = value + self.solver.offset * sum(slope)
        return self._scores[step]

    def shares_knot(self, step: int) -> bool:
        """Say whether the next step is at the same knot."""
        if not self.reach(step + 1):
            return False
        (event, _, children, _), following = self.steps[step - 1 : step + 1]
        # A contradiction proves a tie that very unequal weights could blur.
        return self.solver.ties(event, following.event) or (
            self.growth(step) > 0 and children[0].contradicts(event.row)
        )

    def solution(self, step: int) -> Block:
        """Return the one block at a step, without the rows at which its fit never jumps."""
        block = self.steps[step - 1].children[0] if step else self.root
        while (row := self.solver.idle_row(block)) is not None:
            (block,) = self.solver.children(block, END._replace(row=row))
        return block

    def blocks(self, step: int) -> list[Block]:
        """Return the blocks alive at a step."""
        alive = {self.root: None}
        for taken in self.steps[:step]:
            del alive[taken.block]
            for child in taken.children:
                alive[child] = None
        return list(alive)

    def model(self, step: int) -> Model:
        """Return the model at a step."""
        return frozenset().union(*(block.model for block in self.blocks(step)))

    def boundary(self, step: int) -> dict[int, int]:
        """Return the boundary rows at a step, with their signs."""
        latest = {taken.event.row: taken.event.sign for taken in self.steps[:step]}
        return {row: sign for row, sign in latest.items() if sign}

    def waiting(self) -> list[BoundaryEvent]:
        """Return the events that are known but have not been taken."""
        return [self.events[block] for _, _, block in self._queue]

    def _recover(self) -> None:
        """Rebuild the work in hand from the finished steps: an interrupt can strike anywhere."""
        self._queue, self._unsolved = [], self.blocks(len(self.steps))
        self._taken = {step.block.key for step in self.steps}

    def _advance(self) -> bool:
        checkpoint()
        solver, queue = self.solver, self._queue
        while self._unsolved:
            block = self._unsolved[-1]
            event = self.events[block] = solver.event(block)
            if event is not END:
                heapq.heappush(queue, (-event.at(solver.offset), event.row, block))
            self._unsolved.pop()
        if not queue:
            return False
        block = self._first()
        event = self.events[block]
        # In exact arithmetic, no boundary set recurs and no knot rises.
        if block.key in self._taken:
            raise AccuracyLost("it cycles among knots that tie within rounding error")
        if self.steps and event.at(solver.offset) > (
            _RISE * self.steps[-1].event.at(solver.offset) + 100 * solver.tolerance.value
        ):
            raise AccuracyLost
        children = solver.children(block, event)
        self._drop(block)
        nullity = self.nullity(len(self.steps)) - block.nullity
        for child in children:
            nullity += child.nullity
        self._taken.add(block.key)
        self._unsolved.extend(children)
        self.steps.append(Step(event, block, children, nullity))
        return True

    def _first(self) -> Block:
        """Return the block with the largest knot, the lowest row of any that tie."""
        queue = self._queue
        cutoff = queue[0][0] + self.solver.tolerance.value
        if all(entry[0] > cutoff for entry in queue[1:3]):
            return queue[0][2]
        return min((row, block) for time, row, block in queue if time <= cutoff)[1]

    def _drop(self, block: Block) -> None:
        if self._queue[0][2] is block:
            heapq.heappop(self._queue)
        else:
            self._queue[:] = [entry for entry in self._queue if entry[2] is not block]
            heapq.heapify(self._queue)
