"""The changes of model that a solution really makes as lambda falls.

The dual path may take several steps at one knot. On a graph it often splits a cluster and joins
it again, and tied data split several at once. The models between such steps are in no solution.
Nor is a border between two clusters that tied data keep at one level.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple, TypeGuard

from ..._types import Model
from .algorithm import DualPath
from .penalties.base import Block
from .primal.algorithm import PrimalPath


class Transition(NamedTuple):
    """All that happens at one knot, from its first step that changes the nullity.

    Attributes
    ----------
    resizings : tuple of int
        The steps that change the nullity.
    arrival : int
        The first of them with the model that holds below the knot.
    last : int
        The knot's last step.
    dimensions : tuple of int
        Those of the solution's space above the knot, and below it.
    tied : bool
        Whether it rests on a tie in the data.
    """

    resizings: tuple[int, ...]
    arrival: int
    last: int
    dimensions: tuple[int, int]
    tied: bool = False


def transitions(path: DualPath | PrimalPath, furthest: float = math.inf) -> Iterator[Transition]:
    """Yield those that begin by some step. A knot that ends as it began has none."""
    if isinstance(path, DualPath):
        yield from _of_dual(path, furthest)
        return
    step = 1
    while step <= furthest and path.reach(step):
        yield Transition((step,), step, step, (path.size(step - 1), path.size(step)))
        step += 1


def solution_at(path: DualPath | PrimalPath, step: int) -> Model:
    """Return the model that holds after a transition's `arrival`."""
    return path.solution(step).model if _joins_ties(path) else path.model(step)


def size_at(path: DualPath | PrimalPath, step: int) -> int:
    """Return that model's number of changepoints or clusters."""
    return path.solution(step).size if _joins_ties(path) else path.size(step)


def _joins_ties(path: DualPath | PrimalPath) -> TypeGuard[DualPath]:
    return isinstance(path, DualPath) and path.solver.penalty.joins_ties


def _of_dual(path: DualPath, furthest: float) -> Iterator[Transition]:
    step, above = 1, path.root
    while step <= furthest and path.reach(step):
        first = last = path.next_resizing(step, furthest)
        if path.growth(first) and not path.solver.penalty.joins_ties:
            yield Transition((first,), first, last, (path.nullity(first - 1), path.nullity(first)))
        elif path.growth(first):
            while path.shares_knot(last):
                last += 1
            below = path.solution(last)
            if not _is_same(above, below):
                resizings = tuple(filter(path.growth, range(first, last + 1)))
                arrival = next(own for own in resizings if _is_same(path.solution(own), below))
                tied = first < last or below.nullity < path.nullity(last)
                yield Transition(resizings, arrival, last, (above.nullity, below.nullity), tied)
            above = below
        step = last + 1


def _is_same(first: Block, second: Block) -> bool:
    return first is second or (first.nullity == second.nullity and first.model == second.model)
