"""The optimal partition of a series into straight lines."""

import numpy as np

from .._types import Floats, Ints
from .partition import best_partition
from .sums import running

_FEWEST_PLACES, _MOST_PLACES = 300, 1_500
_SHORTEST = 3  # points


class Lines:
    """Running sums, from which any stretch's weighted line costs a few operations."""

    def __init__(self, x: Floats, y: Floats, weights: Floats) -> None:
        self.n, self._x = len(y), x - x.mean()
        self._offset = float(np.average(y, weights=weights))
        x, y = self._x, y - self._offset
        self._sums = [running(weights * each) for each in (1.0, x, y, x * x, x * y)]

    def gains(self, starts: Ints, stops: Ints) -> tuple[Floats, Floats]:
        """Return the sum of squares that each stretch's mean explains, and then its slope."""
        weight, _, mean, spread, moment = self._moments(starts, stops)
        return weight * mean * mean, moment * moment / spread

    def line(self, starts: Ints, stops: Ints) -> tuple[Floats, Floats, Floats]:
        """Return each stretch's mean, its slope, and the line's value at its first point."""
        _, centre, mean, spread, moment = self._moments(starts, stops)
        mean, slope = mean + self._offset, moment / spread
        return mean, slope, mean + slope * (self._x[starts] - centre)

    def _moments(self, starts: Ints, stops: Ints) -> tuple[Floats, ...]:
        weight, x, y, xx, xy = (each[stops] - each[starts] for each in self._sums)
        weight = np.maximum(weight, 1e-300)
        centre, mean = x / weight, y / weight
        spread = xx - centre * x
        # Rounding leaves a single point some spread, but it has no slope.
        spread = np.where(spread > 1e-13 * self._sums[3][-1] + 1e-9, spread, np.inf)
        return weight, centre, mean, spread, xy - centre * y


def grid(n: int, most: int) -> Ints:
    """Return evenly spaced places from 0 to n."""
    return np.linspace(0, n, min(most, n) + 1).round().astype(np.intp)


def partition_into_lines(x: Floats, y: Floats, weights: Floats, price: float) -> Ints:
    """Return the first point of each line but the first, on a grid if the series is long."""
    lines = Lines(x, y, weights)

    def costs(starts: Ints, stops: Ints) -> Floats:
        return -np.add(*lines.gains(starts, stops[:, None]))

    return best_partition(
        costs, grid(len(y), min(max(_FEWEST_PLACES, len(y) // 50), _MOST_PLACES)), price, _SHORTEST
    )
