"""The stepwise search among changes of several kinds, each at its own price."""

from itertools import permutations

import numpy as np

from ..._search.stepwise import Stepwise
from ..._types import Floats
from .candidates import Candidates

_SPIKE_REACH = 10  # points, within which a change is moved again when a spike comes or goes


class Priced(Stepwise):
    """Each column has its own price, and all tracks share one time.

    Changes of different kinds save some of it by sharing a point, which two of one kind cannot.
    """

    def __init__(
        self, candidates: Candidates, prices: Floats, shared: float, min_size: int, most: int
    ) -> None:
        super().__init__(candidates, float(prices[np.isfinite(prices)].max()), min_size, most)
        self._alone, self._shared = self._price - prices, shared
        # For each track, the offsets to the same point on those of other kinds, and of its own.
        count, names = candidates.per_track, [kind.name for kind in candidates.kinds]
        self._partners: list[list[int]] = [[] for _ in range(len(names) + 1)]
        self._twins: list[list[int]] = [[] for _ in range(len(names) + 1)]
        for track, other in permutations(range(len(names)), 2):
            offsets = self._twins if names[track] == names[other] else self._partners
            offsets[track].append((other - track) * count)

    def _discounts(self, chosen: list[int]) -> Floats:
        if not chosen:
            return self._alone
        discounts = self._alone.copy()
        discounts[self._level_with(chosen, self._partners)] += self._shared
        if twins := self._level_with(chosen, self._twins):
            discounts[twins] = -np.inf
        return discounts

    def _total_discount(self, chosen: list[int]) -> float:
        count = self._columns.per_track
        points = [column % count for column in chosen if self._partners[column // count]]
        return float(self._alone[chosen].sum()) + self._shared * (len(points) - len(set(points)))

    def _level_with(self, chosen: list[int], offsets: list[list[int]]) -> list[int]:
        count = self._columns.per_track
        return [column + offset for column in chosen for offset in offsets[column // count]]

    def _beside(self, column: int, others: list[int]) -> list[int]:
        count = self._columns.per_track
        ordered = sorted([*others, column], key=lambda each: each % count)
        at = ordered.index(column)
        nearest = ordered[max(at - 2, 0) : at] + ordered[at + 1 : at + 3]
        if self._partners[column // count]:
            return nearest
        # One point hardly moves a change that is not next to it.
        return [own for own in nearest if abs(own % count - column % count) <= _SPIKE_REACH]
