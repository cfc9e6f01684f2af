"""Find where the swing of the seasons and covariates changes its size.

The regression adds its changes to its seasons. On a scale where they do not add, as when a
constant load is fitted on logs, one event changes the swing, and the search can follow that only
by a change at every dawn and dusk. This is Tukey's one degree of freedom for non-additivity.
"""

import math
from itertools import pairwise

import numpy as np
import scipy

from ..._core.noise.model import Noise
from ..._core.noise.sigma import MAD_TO_SIGMA
from ..._search.levels import Levels
from ..._types import Floats, Ints
from ..criterion import price_of_another
from .regression import Fit

_SHORTEST_BLOCK = 7  # points
_FEWEST_BLOCKS = 8
_UNEXPLAINED = 1 / 9  # of the deviance, and so a third of a change of size


def block_length(opening: Fit) -> int:
    """Return the points in a turn of the longest season that has enough turns, or else 0."""
    longest = opening.observed.n // _FEWEST_BLOCKS
    periods = [round(own.period) for own in opening.description.seasons]
    periods += [1] * (len(opening.observed.covariates) > opening.observed.holidays)
    if not (period := max((own for own in periods if own <= longest), default=0)):
        return 0
    block = period * -(-_SHORTEST_BLOCK // period)
    return block if block <= longest else 0


class Swing:
    """Its size in each block, about that block's own line, in a fit that has sought no changes.

    So no change of level or slope enters a size, and their own scatter is the yardstick.
    """

    def __init__(self, opening: Fit, block: int) -> None:
        self._observed, self.block = opening.observed, block
        self._shape = opening.background
        self._turns = scipy.signal.detrend(self._in_blocks(self._shape))
        squares = (self._turns**2).sum(axis=1)
        self._squares = np.maximum(squares, 1e-9 * squares.max() + 1e-100)
        self._sizes, errors = self._sizes_in(self._observed.y), self._squares**-0.5
        steps = np.abs(np.diff(self._sizes)) / np.hypot(errors[1:], errors[:-1])
        self._errors = errors * max(MAD_TO_SIGMA * float(np.median(steps)), opening.sigma)

    def changes(self) -> Ints:
        """Return the first block of each new size."""
        scale = float(np.sqrt(np.mean(self._errors**2)))
        noise = Noise(scale, relative=self._errors / scale)
        search = Levels(noise, price_of_another(self._observed.n, 0), 1, most_exact=1_000)
        return search.find(_steadied(self._sizes)) + 1

    def changes_at(self, points: Ints) -> Ints:
        """Return the blocks at some jumps if its size changes there. That needs no search."""
        blocks = np.unique(np.round(points / self.block).astype(np.intp))
        blocks = blocks[(blocks > 0) & (blocks < len(self._sizes))]
        shows = self._gain(self._sizes, blocks) > math.log(self._observed.n) * len(blocks)
        return blocks if shows else blocks[:0]

    def is_explained(self, blocks: Ints, other: Fit) -> bool:
        """Say whether its changes at some blocks go once the trend of another scale is levelled."""
        observed, trend = other.observed, other.line + other.steps
        lifted = observed.centre + observed.y + trend.max() - trend
        left = self._sizes_in(
            self._observed.scale.forward(observed.scale.back(lifted, np.zeros(1)))
        )
        by_chance = 2 * len(blocks)  # as in AIC
        return self._gain(left, blocks) - by_chance < _UNEXPLAINED * self._gain(self._sizes, blocks)

    def is_steady(self, blocks: Ints) -> bool:
        """Say whether new sizes at some blocks would not pay their price."""
        return self._gain(self._sizes, blocks) < price_of_another(self._observed.n, 0) * len(blocks)

    def points(self, blocks: Ints) -> Ints:
        """Return the point, near each block, at which one level and swing give way to the next."""
        edges = [0, *(self.block * blocks).tolist(), self._observed.n]
        return np.unique([self._placed(*edges[at : at + 3]) for at in range(len(blocks))])

    def columns(self, points: Ints) -> Floats:
        """Return for each point a covariate that lets the swing change there."""
        return (np.arange(self._observed.n) >= points[:, None]) * self._shape

    def _in_blocks(self, values: Floats) -> Floats:
        return values[: len(values) // self.block * self.block].reshape(-1, self.block)

    def _sizes_in(self, values: Floats) -> Floats:
        return (self._turns * self._in_blocks(values)).sum(axis=1) / self._squares

    def _gain(self, sizes: Floats, blocks: Ints) -> float:
        starts, weights, sizes = np.append(0, blocks), self._errors**-2, _steadied(sizes)
        centred = sizes - np.average(sizes, weights=weights)
        sums, totals = (np.add.reduceat(own, starts) for own in (weights * centred, weights))
        return float(np.sum(sums**2 / totals))

    def _placed(self, start: int, point: int, stop: int) -> int:
        y, near, errors = self._observed.y, slice(point - self.block, point + self.block), []
        design = np.column_stack([np.ones(len(y)), self._shape])
        for side in (slice(*ends) for ends in pairwise((start, point, stop))):
            coefficients = np.linalg.lstsq(design[side], y[side])[0]
            errors.append((y[near] - design[near] @ coefficients) ** 2)
        return int(near.start + 1 + np.cumsum(errors[0] - errors[1])[:-1].argmin())


def _steadied(sizes: Floats) -> Floats:
    """Take a running median, since the block in which the level jumps is an outlier."""
    return np.asarray(scipy.ndimage.median_filter(sizes, 3, mode="mirror"))
