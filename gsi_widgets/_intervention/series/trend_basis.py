"""Least squares on a level and some changes. No matrix is dense in many changes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from ..._core.noise.sparse_gram import gram_solver
from ..._core.noise.wander import Wander
from ..._types import Floats, Ints
from .kinds import BEND, JUMP
from .model import Change, Description, columns_of

_MOST_DENSE, _MOST_NUMBERS = 40, 100_000  # columns, and entries in them
_FEW = 4  # columns, which are quicker dense however long they are


class TrendBasis:
    """Local columns, with the span of a level and the changes.

    They are B-splines, a hat for each piece of the broken line and a box for each later segment,
    and then the changes that pass, each as far as it reaches. The `drift` is the hat that a
    slope from the start would add.
    """

    def __init__(self, x: Floats, description: Description, noise: Wander) -> None:
        jumps, bends = (description.points(kind) for kind in (JUMP, BEND))
        first, share, self._hats = _hats(x, bends)
        self.drift = np.minimum(x - x[bends[0] if len(bends) else -1], 0.0) / (x[-1] - x[0])
        self._lasting = count = self._hats + len(jumps)
        n = len(x)
        self._solve: Callable[[Floats], Floats]
        self._columns: Any
        width = count + len(description.passing)
        if width <= _FEW or (width <= _MOST_DENSE and width * n <= _MOST_NUMBERS):
            rows, every = np.zeros((count + 1, n)), np.arange(n)
            rows[first, every], rows[first + 1, every] = 1 - share, share
            rows[self._hats : count] = (
                jumps.searchsorted(every, "right") == np.arange(1, len(jumps) + 1)[:, None]
            )
            rows = np.vstack([rows[:count], *columns_of(description.passing, x, 0)])
            self._columns = rows.T
            self._solve = _dense_solver(noise.solve(rows) @ self._columns)
        else:
            self._columns = _sparse_columns(first, share, self._hats, jumps)
            if description.passing:
                passing = _passing_columns(x, description.passing)
                self._columns = sparse.hstack([self._columns, passing], format="csc")
            self._solve = gram_solver(self._columns, noise)

    def moments(self, solved: Floats) -> Floats:
        """Return a column of products with the basis for each row."""
        return np.asarray(self._columns.T @ solved.T)

    def coefficients(self, moments: Floats) -> Floats:
        """Solve the normal equations."""
        return self._solve(moments)

    def parts(self, coefficients: Floats, drift: float) -> tuple[Floats, Floats, Floats]:
        """Return the broken line, the steps, and the changes that pass."""
        columns, count = self._columns, len(coefficients)
        line, steps, passing = np.zeros((3, count))
        line[: self._hats] = coefficients[: self._hats]
        steps[self._hats : self._lasting] = coefficients[self._hats : self._lasting]
        passing[self._lasting :] = coefficients[self._lasting :]
        return (
            columns @ line + drift * self.drift,
            columns @ steps,
            # Most fits have none, and a long series would pay for its zeros.
            columns @ passing if count > self._lasting else np.broadcast_to(0.0, len(self.drift)),
        )


def _hats(x: Floats, bends: Ints) -> tuple[Ints, Floats, int]:
    """Return the first hat over each point, the share of the next there, and their number."""
    knots = np.concatenate([x[bends], x[-1:]])
    place = np.interp(x, knots, np.arange(len(knots)))
    first = place.astype(np.intp)
    return first, place - first, len(knots)


def _sparse_columns(first: Ints, share: Floats, hats: int, jumps: Ints) -> sparse.csc_array:
    """Return the hats and then the boxes. Each covers one run of points."""
    n, pieces = len(first), first.searchsorted(np.arange(hats + 1))
    starts = np.concatenate([[0], pieces[: hats - 1], jumps])
    stops = np.concatenate([pieces[1:], np.append(jumps, n)[1:]])
    ends = np.append(0, np.cumsum(stops - starts))
    points = np.arange(ends[-1]) + (starts - ends[:-1]).repeat(stops - starts)
    entries, under = np.ones(len(points)), points[: ends[hats]]
    falling = first[under] == np.arange(hats).repeat(np.diff(ends[: hats + 1]))
    entries[: len(under)] = np.where(falling, 1 - share[under], share[under])
    return sparse.csc_array((entries, points, ends), (n, len(starts)))


def _passing_columns(x: Floats, changes: list[Change]) -> sparse.csc_array:
    entries = [kind.passage(x, at) for at, kind in changes]
    runs = [at + np.arange(len(own)) for own, (at, _) in zip(entries, changes, strict=True)]
    ends = np.cumsum([0, *map(len, runs)])
    return sparse.csc_array(
        (np.concatenate(entries), np.concatenate(runs), ends), (len(x), len(runs))
    )


def _dense_solver(gram: Floats) -> Callable[[Floats], Floats]:
    sizes = np.sqrt(np.maximum(gram.diagonal(), 1e-300))[:, None]
    scaled = gram / sizes / sizes.T + 1e-12 * np.eye(len(gram))
    return lambda moments: lapack.dgesv(scaled, moments / sizes)[2] / sizes
