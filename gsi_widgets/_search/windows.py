"""The search for trends, regressions and correlated noise, a few changes at a time."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from .._core.noise.fit import regression
from .._core.noise.model import Noise
from .._core.rules.direct import Finder
from .._core.structures.rows import RowStructure
from .._core.structures.series import SeriesStructure
from .._types import Floats, Ints
from .columns import Columns
from .levels import Levels
from .stepwise import Stepwise, TooMany
from .sums import Sums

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
        y = y / self._noise.scale
        try:
            return self._rows(self._search(self._whole, y, self._noise, 0))
        except TooMany:
            pass
        rest, places = y, None
        for _ in range(1 if self._noise.background is None else 3):
            if self._noise.background is not None:
                # A stretch is too short to fit the background, so the two take turns.
                rows = np.array(self._seeds(self._whole.unexplained(y), self._noise), np.intp)
                fit = regression(
                    self._structure, self._rows(places) if places else rows, self._noise
                )
                rest = y - fit.parts(fit.coefficients(y))[1]
            if self._steps and self._noise.correlation is None:
                places = [(row + 1, 0) for row in self._seeds(rest, self._noise)]
            else:
                places = self._reworked(rest, places or self._in_halves(rest, 0, len(y)))
        return self._rows(places or [])

    @cached_property
    def _whole(self) -> Columns:
        return Columns(self._structure, self._noise, slice(None))

    def _rows(self, places: list[_Place]) -> Ints:
        n = self._structure.n
        return np.array(sorted(track * (n - 1) + at - 1 for at, track in places), dtype=np.intp)

    def _within(
        self, y: Floats, start: int, stop: int, given: list[_Place] | None = None
    ) -> list[_Place]:
        if stop - start < (self._structure.order or 0) + 2:
            return []
        noise = self._noise.window(points := slice(start, stop))
        return self._search(Columns(self._structure, noise, points), y[points], noise, start, given)

    def _search(
        self,
        columns: Columns,
        y: Floats,
        noise: Noise,
        start: int,
        given: list[_Place] | None = None,
    ) -> list[_Place]:
        """Return the changes in a stretch, starting from those `given`, or else afresh."""
        width, most = columns.per_track, math.inf
        if given is None:
            most = max(4, min(_MOST_CHANGES, _MOST_NUMBERS // len(columns.lengths)))
            seeds = self._seeds(columns.unexplained(y), noise)
            if len(seeds) > 2 * most:
                raise TooMany
            starts = [[], seeds] if seeds else [[]]
        else:
            inside = ((at - start - 1, track) for at, track in given)
            starts = [[track * width + at for at, track in inside if 0 <= at < width]]
        found = Stepwise(columns, self._price, self._min_size, most).search(y, starts)
        return sorted((start + 1 + column % width, column // width) for column in found)

    def _seeds(self, y: Floats, noise: Noise) -> list[int]:
        """Return the steps of a plainer search, since adding one at a time misses short bumps."""
        if not self._steps:
            return []
        sigma = _sigma_at(noise, min(32, len(y) // 2))
        plain = Noise(sigma, relative=noise.sizes)
        rows = Levels(plain, self._price, self._min_size, most_exact=300).find(y)
        if noise.correlation is not None and len(rows):
            # Between long segments, wandering noise makes larger steps than that sigma allows for.
            edges = np.concatenate([[0], rows + 1, [len(y)]])
            steps, variances = Sums(y, plain.weights).difference(edges[:-2], edges[1:-1], edges[2:])
            scales = np.log2(np.minimum(np.diff(edges)[1:], np.diff(edges)[:-1])).astype(np.intp)
            sigmas = np.array([_sigma_at(noise, 2**scale) for scale in range(scales.max() + 1)])
            rows = rows[steps**2 / variances > self._price * sigmas[scales] ** 2]
        return list(rows.tolist())

    def _in_halves(self, y: Floats, start: int, stop: int) -> list[_Place]:
        middle, places = (start + stop) // 2, []
        for ends in ((start, middle), (middle, stop)):
            try:
                places += self._within(y, *ends)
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
            found = self._within(y, start, stop, places[first:last])
            finished = last >= len(places)
            places[first:last] = found
            if finished:
                return places
            first += max(len(found) - 2, 1 if len(found) >= _GROUP else 0)


def _sigma_at(noise: Noise, width: int) -> float:
    """Return the white noise under which two neighbouring means would differ as much."""
    if noise.correlation is None:
        return 1.0
    first, window = (
        replace(noise.window(slice(2 * width)), relative=None),
        np.repeat([-1.0, 1.0], width),
    )
    sizes = 1.0 if first.sizes is None else float(np.mean(first.sizes**2))
    return math.sqrt(window @ first.spread(window) / len(window) / sizes)
