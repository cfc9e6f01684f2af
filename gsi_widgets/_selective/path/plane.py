"""Rerun stop rules at many points of a plane through the data.

A block is solved once, for the data and for the plane's two directions. The rules are run at
one point, and their outcome is shared by all the points that take the same steps with the same
verdicts.
"""

from collections.abc import Hashable, Sequence
from itertools import pairwise

import numpy as np

from ..._core.algebra.errors import AccuracyLost
from ..._core.rules.base import Sample
from ..._types import Bools, Floats
from .algorithm import DualPath, Solver, Step
from .batch_events import Events, next_events
from .events import END, BoundaryEvent, Tolerance
from .penalties.base import Block, Duals
from .rules import PathChoice
from .setup import path_of

_CHUNK = 20_000  # points times rows of D that are worked on together
_MOST_STORED = 1_000_000  # rows of solved blocks


class PlanePaths:
    """Says at which points ``y + move @ directions`` some stop rules keep their models."""

    def __init__(self, sample: Sample, directions: Floats, choices: Sequence[PathChoice]) -> None:
        observed = path_of(sample)
        self._root, self._choices = observed.root, choices
        self._solver = _PlaneSolver(observed.solver, directions)

    def holds(self, moves: Floats, sigmas: Floats) -> Bools:
        """Judge each move. `sigmas` has a row for each choice, with its sigma after each move."""
        size = max(1, _CHUNK // max(1, self._solver.penalty.rows))
        chunks = (slice(start, start + size) for start in range(0, len(moves), size))
        return np.concatenate([self._holds(moves[own], sigmas[:, own]) for own in chunks])

    def _holds(self, moves: Floats, sigmas: Floats) -> Bools:
        self._solver.take(moves)
        holds, pending = np.zeros(len(moves), bool), np.ones(len(moves), bool)
        while pending.any():
            point = int(pending.argmax())
            try:
                kept, alike = self._outcome(point, sigmas)
            except AccuracyLost:
                pending[point] = False  # Such data would have been given no model.
                continue
            alike[point] = True
            holds[alike & pending] = kept
            pending &= ~alike
        return holds

    def _outcome(self, point: int, sigmas: Floats) -> tuple[bool, Bools]:
        """Return whether the models hold at a point, and the points at which that must be so."""
        solver = self._solver
        solver.focus(point)
        path = DualPath(solver, self._root)
        kept, alike = True, np.ones(sigmas.shape[1], bool)
        for choice, own in zip(self._choices, sigmas, strict=True):
            stop = choice.rerun(path, float(own[point]))
            for steps, price, pays in stop.comparisons:
                falls = (
                    path.growth(at) * solver.all_scores(path.steps[at - 1]) ** 2 for at in steps
                )
                alike &= (sum(falls) >= price * (own / own[point]) ** 2) == pays
            kept = stop.model == choice.model
            if not kept:
                break
        return kept, alike & self._following(path)

    def _following(self, path: DualPath) -> Bools:
        """Return the points that surely take a path's steps. Blocks that tie leave a doubt."""
        events, noise, steps = self._solver.all_events, self._solver.noise, path.steps
        follow = np.ones(len(noise), bool)
        for step in steps:
            own = events(step.block)
            follow &= (own.rows == step.event.row) & (own.signs == step.event.sign)
        for earlier, later in pairwise(steps):
            if later.block not in earlier.children:
                follow &= events(earlier.block).times > events(later.block).times + noise
            if self._solver.penalty.joins_ties:
                tied = events(earlier.block).times <= events(later.block).times + noise
                follow &= tied == tied[self._solver.point]
        ended = not steps or steps[-1].children[0] in path.events
        for block in path.events.keys() - {step.block for step in steps}:
            if ended:
                follow &= events(block).rows == END.row
            else:
                follow &= events(steps[-1].block).times > events(block).times + noise
        return follow


class _PlaneSolver(Solver):
    """Works out its answers for a chunk of points, and gives those of the point in focus."""

    def __init__(self, observed: Solver, directions: Floats) -> None:
        super().__init__(observed.penalty, observed.loads[0])
        self.loads = [*self.loads, *map(self.penalty.load, directions)]
        self.point = 0
        self._forget()
        self.take(np.zeros((1, len(directions))))

    def take(self, moves: Floats) -> None:
        """Start on a chunk of points."""
        self._weights = np.column_stack([np.ones(len(moves)), moves])
        self.noise: Floats = np.abs(self._weights) @ [load.noise for load in self.loads]
        self._events: dict[Block, Events] = {}

    def focus(self, point: int) -> None:
        """Answer for one point of the chunk, on a new path."""
        if self._stored > _MOST_STORED:
            self._forget()
        self.point, penalty = point, self.penalty
        noise = float(self.noise[point])
        self.tolerance = Tolerance(noise, 0.0, penalty.precision, penalty.full_row_rank)

    def all_events(self, block: Block) -> Events:
        """Return what a block would do next at each point."""
        if block not in self._events:
            if all(block.ignores(load) for load in self.loads):
                found = Events.ends(len(self.noise))
            else:
                found = next_events(self._solved(block), self._weights, self.noise, self.penalty)
            self._events[block] = found
        return self._events[block]

    def all_scores(self, step: Step) -> Floats:
        """Return a step's score at each point."""
        key = step.block, step.event.row
        if key not in self._scores:
            self._scores[key] = np.array(super().scores(step))
        return self._weights @ self._scores[key]

    def event(self, block: Block) -> BoundaryEvent:
        return self.all_events(block).of(self.point)

    def scores(self, step: Step) -> Sequence[float]:
        return [float(self.all_scores(step)[self.point])]

    def _vanish(self, jumps: Floats) -> Bools:
        return np.abs(self._weights[self.point] @ jumps) <= self.tolerance.value

    def children(self, block: Block, event: BoundaryEvent) -> tuple[Block, ...]:
        key = block, event.row, event.sign
        if key not in self._children:
            fresh = block.after(event.row, event.sign)
            self._children[key] = tuple(self._blocks.setdefault(new.key, new) for new in fresh)
        return self._children[key]

    def _solved(self, block: Block) -> Duals:
        if block not in self._duals:
            duals = block.solve(self.loads)
            self._duals[block] = duals._replace(a=np.asarray(duals.a))
            self._stored += len(duals.b) + len(self.noise)
        return self._duals[block]

    def _forget(self) -> None:
        self._blocks: dict[Hashable, Block] = {}
        self._children: dict[tuple[Block, int, int], tuple[Block, ...]] = {}
        self._duals: dict[Block, Duals] = {}
        self._scores: dict[tuple[Block, int], Floats] = {}
        self._events, self._stored = {}, 0
