"""The sweep operator, which takes columns in and out of a regression held as a Gram matrix."""

import copy

import numpy as np

from .._types import Floats, Ints

_SPANNED = 1e-9  # the share of a column's square that is left, once others explain it


class Sweep:
    """The last row and column of `gram` are those of the data.

    `squares` are the columns' own, if something has been taken out of `gram` already.
    """

    def __init__(self, gram: Floats, squares: Floats | None = None) -> None:
        squares = gram.diagonal() if squares is None else squares
        self._matrix, self._least = np.array(gram), _SPANNED * np.abs(squares) + 1e-18
        self.inside = np.zeros(len(gram) - 1, dtype=bool)

    @property
    def error(self) -> float:
        """The residual sum of squares."""
        return max(float(self._matrix[-1, -1]), 0.0)

    def copy(self) -> "Sweep":
        """Return one that can be swept apart from this."""
        other = copy.copy(self)
        other._matrix, other.inside = self._matrix.copy(), self.inside.copy()
        return other

    def add(self, column: int) -> bool:
        """Take a column in, unless others span it. Return whether it is in."""
        if not self.inside[column] and self._matrix[column, column] > self._least[column]:
            self._toggle(column)
        return bool(self.inside[column])

    def drop(self, column: int) -> None:
        """Take a column out."""
        if self.inside[column]:
            self._toggle(column)

    def estimates(self) -> tuple[Floats, Floats]:
        """Return each column's coefficient and its variance, as they are or would be if added."""
        pivots, products = self._matrix.diagonal()[:-1], self._matrix[-1, :-1]
        free = pivots > self._least[:-1]
        inverse = 1 / np.where(free, pivots, np.inf)
        variances = np.where(self.inside, np.abs(pivots), np.where(free, inverse, np.inf))
        return np.where(self.inside, products, products * inverse), variances

    def covariances(self, columns: Ints) -> Floats:
        """Return the covariance of some coefficients with each one that is in."""
        return np.where(self.inside, -self._matrix[columns, :-1], 0.0)

    def _toggle(self, column: int) -> None:
        matrix = self._matrix
        pivot = matrix[column, column]
        own = matrix[column] / pivot
        matrix -= own[:, None] * matrix[column]
        matrix[column] = matrix[:, column] = -own if self.inside[column] else own
        matrix[column, column] = -1 / pivot
        self.inside[column] = not self.inside[column]
