"""What a change is from and to, and where else it could lie."""

import math

import numpy as np

from .._core.noise.fit import regression, sides
from .._core.noise.model import Noise
from .._core.noise.wander import Wander
from .._core.structures.base import Structure
from .._core.structures.series import SeriesStructure
from .._search.columns import Columns
from .._search.levels import standard
from .._search.sums import Sums, running
from .._types import Floats, Ints

_NEAR = 10  # points on each side, which show where a wandering level had got to


def location_slack(level: float) -> float:
    """Return the rise in deviance that bounds a change's place, with some confidence."""
    return -2 * math.log(1 - math.sqrt(level))


def levels_beside(
    structure: Structure, rows: Ints, noise: Noise, y: Floats
) -> tuple[Floats, Floats]:
    """Return the level just before each change and just after, with any drift up to there."""
    before, after = sides(structure, rows, noise, y)
    if not isinstance(structure, SeriesStructure) or structure.order or noise.diagonal:
        return before, after
    fit = regression(structure, rows, noise)
    coefficients, places, offset = fit.coefficients(y), rows + 1, np.zeros(len(rows))
    if noise.background is not None and noise.background.drifts:
        offset += coefficients[len(rows) + 1] * noise.background.columns[0, places]
    if isinstance(noise.correlation, Wander) and noise.correlation.dynamics.walks:
        total = running(y - np.add(*fit.parts(coefficients)))
        first, last = np.maximum(places - _NEAR, 0), np.minimum(places + _NEAR, len(y))
        offset += (total[last] - total[first]) / (last - first)
    return before + offset, after + offset


def location_bounds(
    structure: SeriesStructure, rows: Ints, noise: Noise, y: Floats, level: float
) -> tuple[Ints, Ints]:
    """Return the first and last point, between its neighbours, at which each change fits well."""
    if not len(rows):
        return rows, rows
    slack, edges = location_slack(level), structure.edges(rows)
    if noise.background is not None:
        fit = regression(structure, rows, noise)
        y = y - fit.parts(fit.coefficients(y))[1]
    if not structure.order and noise.correlation is None:
        return Sums(standard(y, noise), noise.weights).near_best(edges[:-2], edges[2:], slack)
    low, high = rows + 1, rows + 1
    for index, (start, stop) in enumerate(zip(edges[:-2], edges[2:], strict=True)):
        points = slice(start, min(stop + structure.order, structure.n))
        columns = Columns(structure, noise.window(points), points)
        gains = columns.gains(y[points] / noise.scale)
        low[index], high[index] = start + 1 + np.flatnonzero(gains >= gains.max() - slack)[[0, -1]]
    return low, high
