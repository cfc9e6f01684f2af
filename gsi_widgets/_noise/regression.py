"""Generalised least squares on a model's basis. It forms no n by n matrix."""

import numpy as np
from scipy import sparse

from .._algebra.errors import NotEstimable
from .._structures.rows import Basis
from .._types import Floats
from .model import Noise

_MOST_NUMBERS = 2_000_000  # columns are made dense only this many entries at a time


class Regression:
    """The best linear estimates of a model's jumps, under some noise."""

    def __init__(self, basis: Basis, noise: Noise) -> None:
        self._columns, self._jumps, self._noise = *basis, noise
        gram = _gram(basis.columns, noise)
        sizes = np.sqrt(np.where(gram.diagonal() > 0, gram.diagonal(), 1.0))
        values, vectors = np.linalg.eigh(gram / np.outer(sizes, sizes))
        sound = values > 1e-12 * values[-1]
        # Its product with its own transpose is the inverse of the Gram matrix.
        self._root = vectors[:, sound] / np.sqrt(values[sound]) / sizes[:, None]
        self._complete = bool(sound.all())

    def fitted(self, y: Floats) -> Floats:
        """Return the fit."""
        return self._columns @ self._coefficients(y)

    def jumps(self, y: Floats) -> Floats:
        """Return the estimate of each jump."""
        return self._jumps @ self._coefficients(y)

    def contrast(self, index: int) -> Floats:
        """Return v such that v'y is one of `jumps`."""
        if not self._complete:
            raise NotEstimable(
                "The contrast cannot be estimated: this model's changes are too close together "
                "for the data to tell them apart. Declutter, or choose a smaller model."
            )
        weights = self._jumps[[index]].toarray()[0]
        return self._noise.solve(self._columns @ (self._root @ (weights @ self._root)))

    def _coefficients(self, y: Floats) -> Floats:
        return self._root @ (self._columns.T @ self._noise.solve(y) @ self._root)


def _gram(columns: sparse.csc_array, noise: Noise) -> Floats:
    n, count = columns.shape
    if noise.correlation is None:
        weighted = columns if noise.weights is None else columns * noise.weights[:, None]
        return np.asarray((columns.T @ weighted).toarray())
    width = max(1, _MOST_NUMBERS // n)
    blocks = (columns[:, at : at + width].toarray().T for at in range(0, count, width))
    return np.vstack([noise.solve(block) @ columns for block in blocks])
