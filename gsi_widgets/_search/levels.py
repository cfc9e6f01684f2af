"""Changes of level under independent noise."""

from collections.abc import Iterator

import numpy as np

from .._core.noise.model import Noise
from .._core.rules.base import Rerun
from .._core.rules.direct import Finder
from .._core.rules.holding import Holding
from .._core.rules.line import Line
from .._types import Floats, Ints
from .exact_set import Flanks, Rivals
from .long_series import good_partition
from .partition import best_partition
from .sums import Sums

MOST_EXACT, _MOST_QUICK = 5_000, 200  # points

# In sigmas. A jump this large is a change whatever its size, and more would cost precision.
_LARGEST_JUMP = 2e3


class Levels(Finder):
    """Finds the best partition of a series, or a good one if it has over `most_exact` points."""

    def __init__(
        self, noise: Noise, price: float, min_size: int, most_exact: int = MOST_EXACT
    ) -> None:
        self._noise, self._price, self._min_size = noise, price, min_size
        self._most_exact = most_exact
        self._flanks: tuple[Floats, Flanks] | None = None

    def find(self, y: Floats) -> Ints:
        if len(y) < 2 * self._min_size:
            return np.empty(0, np.intp)
        sums = Sums(standard(y, self._noise), self._noise.weights)
        if len(y) > self._most_exact:
            return good_partition(sums, self._price, self._min_size) - 1
        return best_partition(sums.costs, np.arange(len(y) + 1), self._price, self._min_size) - 1

    def along(
        self, line: Line, rows: Ints, limits: tuple[float, float]
    ) -> Rerun | Iterator[Holding]:
        y, noise = line.y, self._noise
        if not 2 * self._min_size <= len(y) <= self._most_exact or _excess(y, noise) is not None:
            return super().along(line, rows, limits)
        if self._flanks is None or self._flanks[0] is not y:
            self._flanks = y, Flanks(standard(y, noise), noise.weights, self._price, self._min_size)
        rivals = Rivals(self._flanks[1], line.direction / noise.scale, rows + 1)
        if rivals.fits_direction:
            return rivals.exact_set(*limits)
        return Rerun(rivals.holds, batch=8, quick=len(y) <= _MOST_QUICK)


def standard(y: Floats, noise: Noise) -> Floats:
    """Return a series centred and in sigmas, with any vast jump cut down."""
    if (excess := _excess(y, noise)) is not None:
        y = y - np.append(0.0, excess.cumsum())
    values = y - np.average(y, weights=noise.weights)
    values /= noise.scale
    return values


def _excess(y: Floats, noise: Noise) -> Floats | None:
    """Return the part of each step that is beyond the largest jump, if there is any."""
    sigma = noise.sigma
    if np.ptp(y) <= _LARGEST_JUMP * np.min(sigma):
        return None
    each = np.broadcast_to(sigma, y.shape)
    most, steps = _LARGEST_JUMP * np.maximum(each[1:], each[:-1]), np.diff(y)
    excess = steps - np.clip(steps, -most, most)
    return excess if excess.any() else None
