"""First differences of a series. Each segment is a block, solved by a cumulative sum."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import cast

import numpy as np
from numpy.typing import NDArray

from ...._tolerances import CHAIN_PRECISION
from ...._types import Boundary, Floats, Ints, Model
from .base import Block, BlockOutline, Duals, Load, Penalty

_CHUNK = 512
_SHORTEST_OUTLINED = 16 * _CHUNK


@dataclass(eq=False)
class ChainLoad(Load):
    """A series with its running sums: ``sums[i]`` adds the first i values."""

    sums: Floats

    @cached_property
    def breaks(self) -> Ints:
        """The rows at which the value changes."""
        return np.flatnonzero(self.values[1:] != self.values[:-1])

    @cached_property
    def wobble(self) -> Floats:
        """The least and the most by which each chunk of `sums` departs from its chord."""
        ends = self.sums[::_CHUNK]
        departures = np.multiply.outer(-np.diff(ends) / _CHUNK, np.arange(_CHUNK))
        departures += self.sums[: departures.size].reshape(departures.shape)
        return np.array([departures.min(axis=1), departures.max(axis=1)]) - ends[:-1]

    def is_flat(self, start: int, stop: int) -> bool:
        """Say whether the values from `start` to `stop` are all equal."""
        if self.values[start] != self.values[stop - 1]:
            return False
        first, last = self.breaks.searchsorted((start, stop - 1))
        return bool(first == last)

    def mean(self, start: int, stop: int) -> float:
        """Return the mean of the values from `start` to `stop`."""
        return float(self.sums[stop] - self.sums[start]) / (stop - start)


def _including(rows: Ints, row: int) -> Ints:
    at = int(rows.searchsorted(row))
    return rows if row in rows[at : at + 1] else np.concatenate([rows[:at], [row], rows[at:]])


class Segment(Block):
    """The points from `start` to `stop`, with the signs of the changes at its ends."""

    __slots__ = ("key",)

    key: tuple[int, int, int, int]
    nullity = 1

    def __init__(self, start: int, stop: int, left: int, right: int) -> None:
        self.key = (start, stop, left, right)

    @property
    def model(self) -> Model:
        start, _, left, _ = self.key
        return frozenset({(start - 1, left)} if left else ())

    def solve(self, loads: Sequence[Load]) -> Duals:
        start, stop, _, _ = self.key
        return self._solve_rows(loads, range(start, stop - 1))

    def outline(self, y: Load, direction: Load, row: int) -> BlockOutline | None:
        assert isinstance(y, ChainLoad) and isinstance(direction, ChainLoad)
        start, stop, _, _ = self.key
        if stop - start < _SHORTEST_OUTLINED or len(direction.breaks) * _CHUNK > len(y.values):
            return None
        loads, first, last = (y, direction), start // _CHUNK + 1, (stop - 1) // _CHUNK
        posts = np.arange(first, last + 1) * _CHUNK - 1
        own = max(row, start)
        grid = self._solve_rows(loads, posts)

        def around(values: Floats) -> Floats:
            return np.array([values[:-1], values[:-1], values[1:], values[1:]])

        # Along a chunk b is linear, and so is the direction's dual unless it bends there.
        departures = np.tile(y.wobble[:, first:last], (2, 1))
        corners = Duals(posts, [around(grid.a[0]) - departures, around(grid.a[1])], around(grid.b))
        bends = (direction.breaks + 1) // _CHUNK - first
        bends = bends[(bends >= 0) & (bends < last - first)]

        def solve(chosen: NDArray[np.bool_]) -> Duals:
            chosen[bends] = True
            inside = np.add.outer(posts[:-1][chosen], np.arange(_CHUNK)).ravel()
            rows = np.concatenate(
                [np.arange(start, posts[0]), inside, np.arange(posts[-1], stop - 1)]
            )
            return self._solve_rows(loads, _including(rows, own))

        return BlockOutline(self._solve_rows(loads, _including(posts, own)), corners, solve)

    def _solve_rows(self, loads: Sequence[Load], rows: range | Ints) -> Duals:
        start, stop, left, right = self.key
        ends: slice | Ints
        if isinstance(rows, range):
            counts, ends = np.arange(1.0, stop - start), slice(start + 1, stop)
        else:
            counts, ends = rows + (1.0 - start), rows + 1
        a = []
        for load in cast(Sequence[ChainLoad], loads):
            dual = counts * load.mean(start, stop)
            dual += load.sums[start]
            dual -= load.sums[ends]
            a.append(dual)
        counts *= (left - right) / (stop - start)
        counts -= left
        return Duals(rows, a, counts)

    def after(self, row: int, sign: int) -> tuple[Block, ...]:
        start, stop, left, right = self.key
        return Segment(start, row + 1, left, sign), Segment(row + 1, stop, sign, right)

    def score(self, row: int, children: Sequence[Block], load: Load) -> float:
        start, stop, split = *self.key[:2], row + 1
        mean = cast(ChainLoad, load).mean
        jump = mean(split, stop) - mean(start, split)
        return jump / math.sqrt(1 / (split - start) + 1 / (stop - split))

    def ignores(self, load: Load) -> bool:
        return cast(ChainLoad, load).is_flat(*self.key[:2])


class ChainPenalty(Penalty):
    """Row i of D is ``beta[i + 1] - beta[i]``."""

    full_row_rank = True
    precision = CHAIN_PRECISION

    def __init__(self, n: int) -> None:
        self.n = n
        self.rows = self.most_steps = n - 1

    def root(self) -> Block:
        return Segment(0, self.n, 0, 0)

    def load(self, vector: Floats) -> Load:
        # Centring on one of the values, not on the mean, keeps sums of integers exact.
        sample = np.sort(vector[:: max(1, self.n // 101)])
        values = vector - sample[len(sample) // 2]
        sums = np.zeros(self.n + 1)
        np.cumsum(values, out=sums[1:])
        return ChainLoad(values, self.precision * float(max(sums.max(), -sums.min())), sums)

    def fit(self, boundary: Boundary, y: Floats, lam: float) -> Floats:
        edges, pulls = self._segments(boundary)
        lengths = np.diff(edges)
        return np.repeat((np.add.reduceat(y, edges[:-1]) - lam * pulls) / lengths, lengths)

    def visited_range(
        self, model: Model, next_knot: Callable[[], float], y: Load, direction: Load
    ) -> tuple[float, float] | None:
        # A direction that is flat on every segment cannot move the next knot. No row
        # ever leaves, so the model is visited just when its jumps there keep their signs.
        assert isinstance(y, ChainLoad) and isinstance(direction, ChainLoad)
        edges, pulls = self._segments(dict(model))
        if not all(direction.is_flat(start, stop) for start, stop in pairwise(edges)):
            return None
        signs = np.array([sign for _, sign in sorted(model)])
        levels = (np.diff(y.sums[edges]) - next_knot() * pulls) / np.diff(edges)
        jumps = np.maximum(signs * np.diff(levels), 0.0)
        rates = signs * np.diff(direction.values[edges[:-1]])
        rising, falling = rates > 0, rates < 0
        return (
            float((-jumps[rising] / rates[rising]).max(initial=-math.inf)),
            float((-jumps[falling] / rates[falling]).min(initial=math.inf)),
        )

    def _segments(self, boundary: Boundary) -> tuple[Ints, Ints]:
        """Return the segments' edges, and the sum of ``D_B' s`` over each."""
        rows = sorted(boundary)
        edges = np.array([0, *(row + 1 for row in rows), self.n])
        return edges, -np.diff([0, *(boundary[row] for row in rows), 0])
