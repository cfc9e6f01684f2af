"""The sweep operator, which takes columns in and out of a regression held as a Gram matrix."""

import copy

import numpy as np

from ..._types import Bools, Floats, Ints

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
            self._take_in(column)
        return bool(self.inside[column])

    def coefficients(self) -> Floats:
        """Return that of each column, which is zero if it is out."""
        return np.where(self.inside, self._matrix[-1, :-1], 0.0)

    def _take_in(self, column: int) -> None:
        matrix = self._matrix
        pivot = matrix[column, column]
        own = matrix[column] / pivot
        matrix -= own[:, None] * matrix[column]
        matrix[column] = matrix[:, column] = own
        matrix[column, column] = -1 / pivot
        self.inside[column] = True


class Sweeps:
    """A stack of regressions on the same columns, swept side by side. Results have a row each."""

    def __init__(self, grams: Floats) -> None:
        self._matrices = np.array(grams)
        self._least = _SPANNED * np.abs(grams.diagonal(axis1=1, axis2=2)) + 1e-18
        self.inside = np.zeros((len(grams), grams.shape[1] - 1), dtype=bool)

    @property
    def errors(self) -> Floats:
        """The residual sums of squares."""
        return np.maximum(self._matrices[:, -1, -1], 0.0)

    def repeated(self, times: int) -> "Sweeps":
        """Return a stack that has each regression so many times over."""
        other = copy.copy(self)
        other._matrices, other._least, other.inside = (
            own.repeat(times, axis=0) for own in (self._matrices, self._least, self.inside)
        )
        return other

    def add(self, column: int, wanted: Bools | bool = True) -> Bools:
        """Take a column in, unless others span it. Return where it is in."""
        free = self._matrices[:, column, column] > self._least[:, column]
        which = np.flatnonzero(wanted & free & ~self.inside[:, column])
        self.toggle(which, np.full(len(which), column))
        return self.inside[:, column]

    def toggle(self, which: Ints, columns: Ints) -> None:
        """In each of some regressions, take one column out if it is in, and otherwise in."""
        matrices = self._matrices
        rows, pivots = matrices[which, columns], matrices[which, columns, columns]
        own = rows / pivots[:, None]
        every = slice(None) if len(which) == len(matrices) else which
        matrices[every] -= own[:, :, None] * rows[:, None, :]
        own[self.inside[which, columns]] *= -1
        matrices[which, columns] = matrices[which, :, columns] = own
        matrices[which, columns, columns] = -1 / pivots
        self.inside[which, columns] ^= True

    def estimates(self) -> tuple[Floats, Floats]:
        """Return each column's coefficient and its variance, as they are or would be if added."""
        pivots = self._matrices.diagonal(axis1=1, axis2=2)[:, :-1]
        products, free = self._matrices[:, -1, :-1], pivots > self._least[:, :-1]
        inverse = 1 / np.where(free, pivots, np.inf)
        variances = np.where(self.inside, np.abs(pivots), np.where(free, inverse, np.inf))
        return np.where(self.inside, products, products * inverse), variances

    def covariances(self, columns: Ints) -> Floats:
        """Return the covariance of some coefficients with each one that is in."""
        return np.where(self.inside[:, None], -self._matrices[:, columns, :-1], 0.0)
