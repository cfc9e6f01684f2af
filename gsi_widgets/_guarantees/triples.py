"""Estimates that are fixed by three positions, and so look at no point beyond them."""

import numpy as np

from .._core.noise.fit import is_steps, sides
from .._core.noise.model import Noise
from .._core.structures.series import SeriesStructure
from .._core.structures.trend import TrendStructure
from .._types import Floats, Ints


def between_neighbours(
    structure: SeriesStructure, rows: Ints, noise: Noise, y: Floats, *, spike: bool
) -> tuple[Floats, Floats, Floats]:
    """Return the level or slope before each change and after, and the variance of the difference.

    A `spike` reaches one point each way, and otherwise a change reaches its neighbours.
    """
    edges = structure.edges(rows)
    places = edges[1:-1]
    if is_steps(structure, noise) and not spike:
        weights = (
            np.diff(edges) if noise.weights is None else np.add.reduceat(noise.weights, edges[:-1])
        )
        return *sides(structure, rows, noise, y), 1 / weights[:-1] + 1 / weights[1:]
    starts, stops = (places - 1, places + 1) if spike else (edges[:-2], edges[2:])
    found = np.empty((3, len(rows)))
    for index, (start, place, stop) in enumerate(zip(starts, places, stops, strict=True)):
        # A bend's line runs through the next knot, which both sides share.
        points = slice(start, min(stop + structure.order, structure.n))
        design, levels = _design(structure, points, place - start)
        solved = noise.window(points).solve(design)
        covariance = np.linalg.inv(solved @ design.T)
        found[:2, index] = levels @ covariance @ (solved @ y[points])
        found[2, index] = (levels[1] - levels[0]) @ covariance @ (levels[1] - levels[0])
    return found[0], found[1], found[2]


def _design(structure: SeriesStructure, points: slice, before: int) -> tuple[Floats, Floats]:
    """Return the rows of a design, and the map from its coefficients to the two sides."""
    if not isinstance(structure, TrendStructure):
        after = np.arange(points.stop - points.start) >= before
        return np.array([~after, after], dtype=float), np.eye(2)
    x = structure.coordinates()[points]
    x = x - x[before]
    design = np.array([np.ones(len(x)), np.minimum(x, 0) / -x[0], np.maximum(x, 0) / x[-1]])
    return design, structure.rate * np.array([[0, -1 / x[0], 0], [0, 0, 1 / x[-1]]])
