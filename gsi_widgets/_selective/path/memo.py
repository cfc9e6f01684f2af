"""A solver that remembers, so that a walk redoes only the steps that change."""

import copy
import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from .algorithm import DualPath, Solver, Step
from .events import BoundaryEvent, next_event
from .line import LoadedLine
from .penalties.base import Block, Duals
from .window import Window

# Solutions of blocks with more rows than this are recomputed, not stored.
_STORED_ROWS = 2_000


@dataclass(slots=True)
class _Solved:
    """A block's next event, and the offsets between which it stays the next."""

    event: BoundaryEvent
    low: float
    high: float
    duals: Duals | None = None
    step: Step | None = None  # once a path has taken the event


class MemoSolver(Solver):
    """Solves a block again only when the offset leaves the range of its last answer.

    When two steps swap, the path soon rejoins boundary sets that were solved before, so a
    new piece of a walk costs one or two solves however long the path is.
    """

    def __init__(self, line: LoadedLine, observed: DualPath, steps: int) -> None:
        super().__init__(line.penalty, line.y, line.direction)
        self._observed = observed
        self._blocks: dict[Hashable, Block] = {}
        self._children: dict[tuple[Block, int, int], tuple[Block, ...]] = {}
        self._scores: dict[tuple[Block, int], Sequence[float]] = {}
        self.solved: dict[Block, _Solved] = {}
        self.steps_seen = 0  # by the rules, at the last offset
        self._remember(observed.steps[:steps])

    def event(self, block: Block) -> BoundaryEvent:
        known = self.solved.get(block)
        if known is None or not known.low <= self.offset <= known.high:
            known = self.solved[block] = self._solve(block, known.duals if known else None)
        return known.event

    def known_step(self, block: Block) -> Step | None:
        """Return the step that a path took from a block, if it would take the same here."""
        known = self.solved.get(block)
        return known.step if known and known.low <= self.offset <= known.high else None

    def learn(self, path: DualPath) -> tuple[float, float]:
        """Note a path's steps, and return the range of offsets in which its events hold."""
        solved = self.solved
        for step in path.steps:
            solved[step.block].step = step
        used = [solved[block] for block in path.events]
        lows, highs = [own.low for own in used], [own.high for own in used]
        return max(lows, default=-math.inf), min(highs, default=math.inf)

    def children(self, block: Block, event: BoundaryEvent) -> tuple[Block, ...]:
        key = (block, event.row, event.sign)
        if key not in self._children:
            fresh = block.after(event.row, event.sign)
            self._children[key] = tuple(self._blocks.setdefault(new.key, new) for new in fresh)
        return self._children[key]

    def scores(self, step: Step) -> Sequence[float]:
        key = (step.block, step.event.row)
        if key not in self._scores:
            self._scores[key] = super().scores(step)
        return self._scores[key]

    def copy(self) -> "MemoSolver":
        """Return a solver that starts from what this one knows, to walk the other way."""
        twin = copy.copy(self)
        twin.solved = dict(self.solved)
        return twin

    def forget_all_but(self, path: DualPath) -> None:
        """Bound the memory of a long walk, once it is several paths' worth."""
        if len(self._blocks) > 4 * len(path.events) + 500:
            self.solved = {block: self.solved[block] for block in path.events}
            self._blocks, self._children, self._scores = {}, {}, {}
            self._remember(path.steps)

    def _remember(self, steps: Sequence[Step]) -> None:
        for event, block, children, _ in steps:
            self._children[block, event.row, event.sign] = children
            self._blocks.update((child.key, child) for child in children)

    def _solve(self, block: Block, duals: Duals | None) -> _Solved:
        if duals is None:
            if block.ignores(self.loads[1]):
                event = self._observed.events.get(block) or self._observed.solver.event(block)
                return _Solved(event, -math.inf, math.inf)
            duals = block.solve(self.loads)
        event = next_event(duals, self.offset, self.tolerance)
        window = Window(self)
        window.keep_hits_behind(duals, event)
        window.keep_leaves_behind(duals, event)
        stored = duals if len(duals.rows) <= _STORED_ROWS else None
        return _Solved(event, window.low, window.high, stored)
