"""The best partition of a series, by dynamic programming over the places allowed."""

from collections.abc import Callable

import numpy as np

from .._cancel import checkpoint
from .._types import Floats, Ints

# The cost of each segment, from starts and stops to a table with a row for each stop.
# Splitting a segment must never raise its cost.
Costs = Callable[[Ints, Ints], Floats]

_BLOCK = 64  # stops solved side by side


def solve(
    costs: Costs, places: Ints, known: Floats, price: float, min_size: int
) -> tuple[Floats, Ints]:
    """Return the least cost up to each place, and where its last segment starts, as an index.

    The costs up to the first places are `known`, and those have no start: -1. Each segment
    pays the price. A start that cannot win again is dropped, as in PELT.
    """
    count = len(places)
    values, previous = np.empty(count), np.full(count, -1)
    values[: len(known)] = known
    starts = np.arange(len(known))
    for first in range(len(known), count, _BLOCK):
        checkpoint()
        stops = np.arange(first, min(first + _BLOCK, count))
        old, lanes = len(starts), stops - first
        starts = np.concatenate([starts, stops])
        begin, end = places[starts], places[stops]
        with np.errstate(all="ignore"):  # Segments that run backwards are struck out below.
            table = costs(begin, end)
        near = begin.searchsorted(end[0] - min_size, "right")
        table[:, near:][begin[near:] > end[:, None] - min_size] = np.inf

        totals = table[:, :old] + values[starts[:old]]
        best = totals.argmin(axis=1)
        own = totals[lanes, best] + price
        # Each round allows one more change within the block.
        while True:
            totals = table[:, old:] + own
            inner = totals.argmin(axis=1)
            through = totals[lanes, inner] + price
            if not (better := through < own).any():
                break
            own[better], best[better] = through[better], inner[better] + old
        values[stops], previous[stops] = own, starts[best]

        # The place that beats a start must itself be able to start every later segment.
        judge = int(begin.searchsorted(end[-1] + 1 - min_size, "right")) - 1
        if judge > 0:
            earlier = begin[:judge]
            through = values[starts[:judge]] + costs(earlier, begin[judge : judge + 1])[0]
            keep = np.ones(len(starts), dtype=bool)
            keep[:judge] = through <= values[starts[judge]]
            starts = starts[keep]
    return values, previous


def trace_back(places: Ints, previous: Ints, last: int) -> Ints:
    """Return the edges of the best partition that ends at the place with index `last`."""
    chain = [last]
    while (before := previous[chain[-1]]) >= 0:
        chain.append(before)
    return places[chain[::-1]]


def best_partition(costs: Costs, places: Ints, price: float, min_size: int) -> Ints:
    """Return the best changes among `places`, which run from the start to the end."""
    previous = solve(costs, places, np.zeros(1), price, min_size)[1]
    return trace_back(places, previous, len(places) - 1)[1:-1]
