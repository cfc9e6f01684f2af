"""A least-squares fit that is updated a column at a time, with what each candidate would add."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._core.algebra.nested import NestedFits
from .._types import Floats, Ints
from .columns import ColumnSet

_SPARE_ROWS = 8


class _Products:
    """Those of the columns lately chosen with every column, in one table that no fit copies."""

    def __init__(self, columns: ColumnSet) -> None:
        self._columns, self._rows = columns, dict[int, int]()
        self._table = np.empty((0, len(columns.lengths)))

    def among(self, chosen: list[int], column: int | None = None) -> Floats:
        """Return those of some columns with one another, or with one column."""
        rows = self._rows_of(chosen)
        return self._table[rows[:, None], chosen] if column is None else self._table[rows, column]

    def combined(self, weights: Floats, chosen: list[int]) -> Floats:
        """Return those of a weighted sum of some columns, or of one for each row of weights."""
        rows = self._rows_of(chosen)
        padded = np.zeros((*weights.shape[:-1], len(self._rows)))
        padded[..., rows] = weights
        return padded @ self._table[: len(self._rows)]

    def _rows_of(self, chosen: list[int]) -> Ints:
        rows = self._rows
        if missing := [column for column in chosen if column not in rows]:
            if len(rows) + len(missing) > len(self._table):
                rows.clear()
                missing = chosen
                self._table = np.empty((3 * len(chosen) // 2 + _SPARE_ROWS, self._table.shape[1]))
            first, last = len(rows), len(rows) + len(missing)
            self._table[first:last] = self._columns.products(missing)
            rows.update(zip(missing, range(first, last), strict=True))
        return np.array([rows[column] for column in chosen], np.intp)


class Freed(NamedTuple):
    """A chosen column that is let go. `part` is the direction in the span that only it has."""

    position: int
    part: Floats
    explained: float
    scores: Floats
    lengths: Floats


@dataclass(eq=False)
class Projection:
    """Some columns, with orthonormal axes for their span.

    Attributes
    ----------
    whitener : ndarray
        Its rows combine the chosen columns into the axes. Only it is rotated, since it is small.
    fit : ndarray
        Each axis's product with the data.
    scores, lengths : ndarray
        Those of every column, once the span is taken out of it.
    """

    products: _Products
    chosen: list[int]
    whitener: Floats
    fit: Floats
    scores: Floats
    lengths: Floats
    criterion: float | None = None

    @classmethod
    def of(cls, columns: ColumnSet, start: list[int], scores: Floats) -> "Projection":
        """Take in some columns at once, less any that the earlier ones span."""
        products, every = _Products(columns), np.arange(len(start))
        gram = products.among(start)
        gram[every, every] = columns.lengths[start]
        fits = NestedFits(gram, scores[start], columns.floor[start], every)
        chosen = [start[at] for at in fits.kept]
        axes = products.combined(fits.whitener, chosen)
        return cls(
            products,
            chosen,
            fits.whitener,
            fits.coordinates,
            scores - fits.coordinates @ axes,
            columns.lengths - np.einsum("ij,ij->j", axes, axes),
        )

    def along(self, directions: Floats) -> Floats:
        """Return every column's product with a combination of the axes, or with each of some."""
        return self.products.combined(directions @ self.whitener, self.chosen)

    def alone(self) -> Floats:
        """Return what each chosen column explains that no other does."""
        return (self.fit @ self.whitener) ** 2 / (self.whitener**2).sum(axis=0)

    def adding(self, column: int) -> "Projection":
        """Return this with one more column."""
        length, count = math.sqrt(self.lengths[column]), len(self.chosen)
        shared = self.products.among(chosen := [*self.chosen, column], column)[:-1]
        whitener = np.zeros((count + 1, count + 1))
        whitener[:-1, :-1], whitener[-1, -1] = self.whitener, 1 / length
        whitener[-1, :-1] = self.whitener @ shared @ self.whitener / -length
        axis, size = self.products.combined(whitener[-1], chosen), self.scores[column] / length
        return Projection(
            self.products,
            chosen,
            whitener,
            np.concatenate([self.fit, [size]]),
            self.scores - size * axis,
            self.lengths - axis * axis,
        )

    def freed(self, index: int) -> Freed:
        """Return what becomes of the candidates without one chosen column."""
        part = self.whitener[:, index]
        part = part / math.sqrt(part @ part)
        axis, size = self.along(part), float(part @ self.fit)
        return Freed(index, part, size * size, self.scores + size * axis, self.lengths + axis**2)

    def dropping(self, freed: Freed) -> "Projection":
        """Return this without a column."""
        # Reflect the axes so that the last is the one to drop (Householder).
        mirror = freed.part.copy()
        mirror[-1] += math.copysign(1.0, mirror[-1])
        pull = mirror[:-1] / abs(mirror[-1])
        others = [at for at in range(len(self.chosen)) if at != freed.position]
        return Projection(
            self.products,
            [self.chosen[at] for at in others],
            (self.whitener[:-1] - pull[:, None] * (mirror @ self.whitener)).take(others, axis=1),
            self.fit[:-1] - pull * (mirror @ self.fit),
            freed.scores,
            freed.lengths,
        )
