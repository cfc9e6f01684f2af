"""The outline that a person would draw through a series: a few lines, each flat or sloped."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._types import Floats, Ints
from .lines import Lines, grid
from .partition import best_partition

_OF_VARIATION = 0.2  # a break's price, in the series' variance times the root of its length
_OF_NOISE = 3.0  # its least price, in the noise's variance times log n
_SLOPE = 0.3  # the price of a slope, over that of a break
_SHORTEST = 3  # points in a line
_GRID, _MOST_HINTS = 500, 1_000  # places that are tried at first


class OutlinePiece(NamedTuple):
    """The values at a stretch's first and last points, and its slope per step."""

    first: float
    last: float
    slope: float


class Outliner:
    """Scores partitions of a series that has no season and no outliers.

    `noise` is the noise's long-run variance. Without `slopes`, every line is flat. What is
    `left_out` has been taken off y, and still counts in the series' variation.
    """

    def __init__(
        self,
        x: Floats,
        y: Floats,
        noise: float,
        *,
        slopes: bool = True,
        left_out: Floats | float = 0.0,
    ) -> None:
        self.x, self.y, self.n = x, y, len(y)
        self._lines = Lines(x, y, np.ones(len(y)))
        self.variation = float(np.var(y + left_out)) * len(y)
        least = _OF_NOISE * math.log(self.n) * noise
        self.price = max(_OF_VARIATION * self.variation / math.sqrt(self.n), least, 1e-300)
        self._slope_price = _SLOPE * self.price if slopes else math.inf
        self._least_slope = min(least, self._slope_price) if slopes else math.inf

    def breaks(self, hints: Ints) -> list[int]:
        """Return the first point of each line but the first. `hints` are likely places."""
        sizes = np.abs(self.y[hints] - self.y[hints - 1])
        places = np.union1d(grid(self.n, _GRID), hints[sizes.argsort()[::-1][:_MOST_HINTS]])
        return self.placed(self._best_among(places))

    def placed(self, breaks: list[int]) -> list[int]:
        """Move each break to its best place between its neighbours."""
        edges = [0, *breaks, self.n]
        for index in range(1, len(edges) - 1):
            start, stop = edges[index - 1], edges[index + 1]
            points = np.arange(start + _SHORTEST, stop - _SHORTEST + 1)
            edges[index] = int(points[self.gains(start, points, stop).argmax()])
        return edges[1:-1]

    def breaks_among(self, points: Ints) -> list[int]:
        """Return the best breaks, when only some points may be breaks."""
        sizes = np.abs(self.y[points] - self.y[points - 1])
        largest = points[sizes.argsort()[::-1][: 4 * _MOST_HINTS]]
        return self._best_among(np.union1d([0, self.n], largest))

    def gains(self, start: int, points: Ints, stop: int) -> Floats:
        """Return what a break at each of some points explains of a stretch, less any slopes."""
        first, last = np.array([start]), np.array([stop])
        return self._costs(first, last) - self._costs(first, points) - self._costs(points, last)

    def share(self, start: int, point: int, stop: int) -> float:
        """Return the part of the series' variation that a break accounts for."""
        means, slopes = self._lines.gains(
            np.array([start, point, start]), np.array([point, stop, stop])
        )
        sloped = slopes[:2] > self._slope_price
        gain = means[0] + means[1] - means[2] + slopes[:2] @ sloped - slopes[2] * sloped.any()
        return float(np.clip(gain / (self.variation or 1.0), 0.0, 1.0))

    def lines(self, breaks: list[int], *, fine: bool = False) -> list[OutlinePiece]:
        """Return the line through each stretch. If `fine`, a slope need only beat the noise."""
        edges = np.array([0, *breaks, self.n])
        starts, stops = edges[:-1], edges[1:]
        means, slopes, firsts = self._lines.line(starts, stops)
        price = self._least_slope if fine else self._slope_price
        sloped = self._lines.gains(starts, stops)[1] > price
        slopes, firsts = np.where(sloped, slopes, 0.0), np.where(sloped, firsts, means)
        lasts = firsts + slopes * (self.x[stops - 1] - self.x[starts])
        # A line through a curve overshoots, and would name a value that never occurred.
        ends = np.clip(
            [firsts, lasts],
            np.minimum.reduceat(self.y, starts),
            np.maximum.reduceat(self.y, starts),
        )
        return [OutlinePiece(*own) for own in zip(*ends.tolist(), slopes.tolist(), strict=True)]

    def moved_onto(self, breaks: list[int], points: Ints) -> list[int]:
        """Move each break onto one of some points, if it is close or that costs little."""
        edges = [0, *breaks, self.n]
        for index in range(1, len(edges) - 1):
            start, at, stop = edges[index - 1 : index + 2]
            reach = np.maximum([(at - start) // 3, (stop - at) // 3], _SHORTEST - 1)
            near = points[
                (points >= max(at - reach[0], start + 1)) & (points <= min(at + reach[1], stop - 1))
            ]
            losses = self.gains(start, np.array([at]), stop) - self.gains(start, near, stop)
            allowed = (losses < self.price / 2) | (np.abs(near - at) < _SHORTEST)
            if allowed.any():
                edges[index] = int(near[np.where(allowed, losses, np.inf).argmin()])
        return edges[1:-1]

    def worthwhile(self, breaks: list[int], share: float) -> list[int]:
        """Drop, the weakest first, the breaks that do not earn a share of their price."""
        edges = [0, *breaks, self.n]
        while len(edges) > 2:
            gains = [
                self.gains(start, np.array([at]), stop)[0]
                for (start, at), (_, stop) in pairwise(pairwise(edges))
            ]
            if min(gains) >= share * self.price:
                break
            del edges[1 + int(np.argmin(gains))]
        return edges[1:-1]

    def _best_among(self, places: Ints) -> list[int]:
        def costs(starts: Ints, stops: Ints) -> Floats:
            return self._costs(starts, stops[:, None])

        if self.n < 2 * _SHORTEST:
            return []
        return list(best_partition(costs, places, self.price, _SHORTEST).tolist())

    def _costs(self, starts: Ints, stops: Ints) -> Floats:
        mean, slope = self._lines.gains(starts, stops)
        return -mean - np.maximum(slope - self._slope_price, 0.0)


class Outline(NamedTuple):
    """The first point of each line but the first, and what measures them."""

    breaks: list[int]
    outliner: Outliner
