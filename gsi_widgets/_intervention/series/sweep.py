"""The sweep operator, which takes columns in and out of a regression held as a Gram matrix."""

import copy

import numpy as np

from ..._types import Bools, Floats, Ints

SPANNED = 1e-9  # the share of a column's square that is left, once others explain it


class Sweep:
    """A stack of regressions on the same columns, swept side by side. Results have a row each.

    The last row and column of each of `grams` are those of the data.
    """

    def __init__(self, grams: Floats) -> None:
        squares = grams.diagonal(axis1=1, axis2=2)
        self._matrices, self._least = np.array(grams), SPANNED * np.abs(squares) + 1e-18
        self.inside = np.zeros((len(grams), grams.shape[1] - 1), dtype=bool)

    @property
    def errors(self) -> Floats:
        """The residual sums of squares."""
        return np.maximum(self._matrices[:, -1, -1], 0.0)

    def copy(self, times: int = 1) -> "Sweep":
        """Return a stack that has each regression so many times over, to be swept apart."""
        other = copy.copy(self)
        other._matrices, other._least, other.inside = (
            own.repeat(times, axis=0) for own in (self._matrices, self._least, self.inside)
        )
        return other

    def add(self, column: int, wanted: Bools | bool = True) -> Bools:
        """Take a column in, unless others span it. Return where it is in."""
        free = self._matrices[:, column, column] > self._least[:, column]
        free &= wanted & ~self.inside[:, column]
        if free.all():  # Slices are much quicker than lists of positions.
            self.toggle(slice(None), column)
        else:
            self.toggle(np.flatnonzero(free), column)
        return self.inside[:, column]

    def toggle(self, which: Ints | slice, columns: Ints | int) -> None:
        """In each of some regressions, take one column out if it is in, and otherwise in."""
        matrices = self._matrices
        rows, pivots = matrices[which, columns].copy(), matrices[which, columns, columns].copy()
        own = rows / pivots[:, None]
        matrices[which] -= own[:, :, None] * rows[:, None, :]
        own[self.inside[which, columns]] *= -1
        matrices[which, columns] = matrices[which, :, columns] = own
        matrices[which, columns, columns] = -1 / pivots
        self.inside[which, columns] ^= True

    def coefficients(self) -> Floats:
        """Return that of each column, which is zero if it is out."""
        return np.where(self.inside, self._matrices[:, -1, :-1], 0.0)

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
