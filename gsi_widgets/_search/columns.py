"""Every change that a regression could have, as columns that are never formed all at once."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from .._core.algebra.batches import batches
from .._core.noise.correlation import Correlation
from .._core.noise.model import Noise
from .._core.structures.rows import RowStructure
from .._core.structures.series import SeriesStructure
from .._core.structures.varying import VaryingStructure
from .._types import Floats

_MOST_CACHED = 2_000_000  # numbers


class ColumnSet(ABC):
    """Candidate columns on some tracks, under the noise's inner product, less some fixed ones.

    Attributes
    ----------
    per_track : int
        The number of columns on each track.
    lengths : ndarray
        The squared length of each.
    floor : ndarray
        A squared length below which what is left of each is rounding error.
    """

    per_track: int
    floor: Floats

    def __init__(self, fixed: Floats, noise: Noise | Correlation, whole_lengths: Floats) -> None:
        self._noise = noise
        self._fixed, self._solved = orthonormal(fixed, noise)
        self.lengths = whole_lengths.copy()
        for batch in batches(len(self._solved), len(whole_lengths)):
            self.lengths -= (self._products(self._solved[batch]) ** 2).sum(axis=0)
        self._cache: dict[int, Floats] = {}

    def scores(self, y: Floats) -> Floats:
        """Return the product of each column with some data, or with each row of them."""
        # The second pass takes out what rounding left of the first.
        return self._products(self._noise.solve(self.unexplained(self.unexplained(y))))

    def gains(self, y: Floats) -> Floats:
        """Return the sum of squares that each column would explain."""
        return self.scores(y) ** 2 / np.maximum(self.lengths, self.floor)

    def unexplained(self, y: Floats) -> Floats:
        """Return some data less their fit on the fixed columns."""
        return y - (y @ self._solved.T) @ self._fixed

    def products(self, columns: Sequence[int]) -> Floats:
        """Return a row for each of some columns, of its product with every column."""
        cache, width = self._cache, len(self.lengths)
        if len(cache) * width > _MOST_CACHED:
            cache.clear()
        missing = [column for column in columns if column not in cache]
        for batch in batches(len(missing), width):
            rows = np.array([self._column(*divmod(own, self.per_track)) for own in missing[batch]])
            cache.update(zip(missing[batch], self.scores(rows), strict=True))
        return np.array([cache[column] for column in columns]).reshape(-1, width)

    @abstractmethod
    def _column(self, track: int, place: int) -> Floats:
        """Form one column."""

    @abstractmethod
    def _products(self, rows: Floats) -> Floats:
        """Return the plain product of a vector, or of each row, with every column."""


class Columns(ColumnSet):
    """The changes that a structure could have in a stretch. Column c starts at point ``c + 1``.

    A change's column is zero before it, and from there on a combination of a few functions.
    So its product with any vector comes from sums that run back from the end. The noise is that
    of the stretch.
    """

    def __init__(self, structure: RowStructure, noise: Noise, points: slice) -> None:
        self._functions, self._mixes = functions, mixes = _families(structure, points)
        self.per_track, n = mixes.shape[1], functions.shape[2]
        fixed = functions.reshape(-1, n)
        if noise.background is not None:
            fixed = np.vstack([fixed, noise.background.columns])
        halves = noise.solve_half(functions.reshape(-1, n)).reshape(functions.shape)
        whole = 2 * sum(
            mix * self._mixed(functions[:, [power]] * halves) for power, mix in enumerate(mixes)
        )
        self.floor = 1e-11 * np.abs(np.ravel(whole)) + 1e-300
        super().__init__(fixed, noise, np.ravel(whole).astype(float))

    def _column(self, track: int, place: int) -> Floats:
        vector = self._mixes[:, place] @ self._functions[track]
        vector[: place + 1] = 0.0
        return vector

    def _products(self, rows: Floats) -> Floats:
        products = self._mixed(self._functions * rows[..., None, None, :])
        return products.reshape(*rows.shape[:-1], -1)

    def _mixed(self, terms: Floats) -> Floats:
        tails = terms[..., ::-1].cumsum(axis=-1)[..., -2::-1][..., : self.per_track]
        return tails[..., 0, :] if len(self._mixes) == 1 else (tails * self._mixes).sum(axis=-2)


def _families(structure: RowStructure, points: slice) -> tuple[Floats, Floats]:
    """Return each track's functions, and how each column mixes them."""
    if isinstance(structure, VaryingStructure):
        predictors = structure.design[points].T
        return predictors[:, None, :].copy(), np.ones((1, predictors.shape[1] - 1))
    assert isinstance(structure, SeriesStructure)
    x, order = structure.coordinates()[points], structure.order
    x = (x - x[-1]) / np.ptp(x)
    # A knot's column is the polynomial that is zero at the `order` points from its own.
    mixes = np.zeros((order + 1, len(x) - 1 - order))
    mixes[0] = 1.0
    for lag in range(1, order + 1):
        mixes = np.roll(mixes, 1, axis=0) - mixes * x[lag : lag + mixes.shape[1]]
    return np.vander(x, order + 1, increasing=True).T[None].copy(), mixes


def orthonormal(rows: Floats, noise: Noise | Correlation) -> tuple[Floats, Floats]:
    """Return orthonormal rows with the same span, and those times the inverse covariance."""
    for _ in range(2):  # The second pass mends the rounding of the first.
        gram = rows @ (solved := noise.solve(rows)).T
        sizes = np.sqrt(np.where(gram.diagonal() > 0, gram.diagonal(), 1.0))
        values, vectors = np.linalg.eigh(gram / sizes / sizes[:, None])
        sound = values > 1e-13 * max(values[-1], 1.0)
        mixes = (vectors[:, sound] / np.sqrt(values[sound])).T / sizes
        rows = mixes @ rows
    return rows, mixes @ solved
