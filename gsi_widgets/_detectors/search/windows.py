"""The search for trends, regressions and correlated noise, a few changes at a time."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..._noise.model import Noise
from ..._structures.rows import RowStructure
from ..._structures.series import SeriesStructure
from ..._types import Floats, Ints
from ..direct import Finder
from .columns import Columns
from .levels import Levels
from .stepwise import Stepwise, TooMany

# One search costs its points times its changes, in memory and for each step.
_MOST_CHANGES, _MOST_NUMBERS = 40, 6_000_000
_GROUP = 8  # changes reworked together, where a series has too many for one search

# A change's first point, and its track.
_Place = tuple[int, int]


class Windowed(Finder):
    """Searches the whole series if it has few changes, and otherwise overlapping stretches."""

    def __init__(self, structure: RowStructure, noise: Noise, price: float, min_size: int) -> None:
        self._structure, self._noise = structure, noise
        self._price, self._min_size = price, min_size
        self._steps = isinstance(structure, SeriesStructure) and not structure.order

    def find(self, y: Floats) -> Ints:
        n = len(y)
        y = y / self._noise.scale
        try:
            places = self._search(y, 0, n)
        except TooMany:
            places = self._reworked(y, self._in_halves(y, 0, n))
        return np.array(sorted(track * (n - 1) + at - 1 for at, track in places), dtype=np.intp)

    @cached_property
    def _whole(self) -> Columns:
        return Columns(self._structure, self._noise, slice(None))

    def _search(
        self, y: Floats, start: int, stop: int, given: list[_Place] | None = None
    ) -> list[_Place]:
        """Return the changes in a stretch, starting from those `given`, or else afresh."""
        points, count = slice(start, stop), stop - start
        if count < max((self._structure.order or 0) + 2, 2 * self._min_size):
            return []
        columns = self._whole if count == len(y) else Columns(self._structure, self._noise, points)
        width, most = columns.per_track, math.inf
        if given is None:
            most = max(4, min(_MOST_CHANGES, _MOST_NUMBERS // len(columns.lengths)))
            seeds = self._seeds(y[points], self._noise.window(points))
            if len(seeds) > 2 * most:
                raise TooMany
            starts = [[], seeds] if seeds else [[]]
        else:
            inside = ((at - start - 1, track) for at, track in given)
            starts = [[track * width + at for at, track in inside if 0 <= at < width]]
        found = Stepwise(columns, self._price, self._min_size, most).search(y[points], starts)
        return sorted((start + 1 + column % width, column // width) for column in found)

    def _seeds(self, y: Floats, noise: Noise) -> list[int]:
        """Return the steps of a plainer search, since adding one at a time misses short bumps."""
        if not self._steps:
            return []
        sigma, width = 1.0, min(32, len(y) // 2)
        if noise.correlation is not None:
            window = np.repeat([-1.0, 1.0], width)
            spread = noise.correlation.window(slice(2 * width)).multiply(window)
            sigma = math.sqrt(window @ spread / len(window))
        plain = replace(noise, scale=sigma, correlation=None)
        return list(Levels(plain, self._price, self._min_size, most_exact=300).find(y).tolist())

    def _in_halves(self, y: Floats, start: int, stop: int) -> list[_Place]:
        middle, places = (start + stop) // 2, []
        for ends in ((start, middle), (middle, stop)):
            try:
                places += self._search(y, *ends)
            except TooMany:
                places += self._in_halves(y, *ends)
        return places

    def _reworked(self, y: Floats, places: list[_Place]) -> list[_Place]:
        """Search again between every few changes, which finds those that the halving cut."""
        first = 0
        while True:
            last = first + _GROUP
            start = places[first - 1][0] if first else 0
            stop = places[last][0] if last < len(places) else len(y)
            found = self._search(y, start, stop, places[first:last])
            finished = last >= len(places)
            places[first:last] = found
            if finished:
                return places
            first += max(len(found) - 2, 1 if len(found) >= _GROUP else 0)
