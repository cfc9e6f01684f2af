"""The interface between the path algorithm and a penalty matrix D.

With boundary set B and signs s, the dual solution on the other rows is
``a - lambda * b``, and the signed jumps of the fit on B are ``c - lambda * d``
(Tibshirani and Taylor, 2011). A penalty's job is to compute those four vectors.
"""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._types import Boundary, Floats, Ints, Model

_NO_ROWS = np.empty(0, dtype=np.intp)
_NO_VALUES = np.empty(0)


@dataclass(eq=False)
class Load:
    """A vector of observations (y, or a direction to move it in), prepared for solving.

    Attributes
    ----------
    values : ndarray
        The vector in the penalty's own form, free of any large part that D ignores.
    noise : float
        Dual values of this vector below this size are rounding error.
    """

    values: Floats
    noise: float


class Duals(NamedTuple):
    """A block's solution. `a` and `c` have one entry for each load.

    `rows` may include boundary rows, with ``a = b = 0``. `leavers` lists only the
    boundary rows with ``d < 0``, and `c` and `d` are scaled to the units of `a` and `b`.
    """

    rows: range | Ints
    a: Sequence[Floats] | Floats
    b: Floats
    leavers: Ints = _NO_ROWS
    c: Sequence[Floats] | Floats = ()
    d: Floats = _NO_VALUES

    def find(self, row: int) -> int | None:
        """Return the place of a row in `rows`, which are sorted, or None."""
        if isinstance(self.rows, range):
            return row - self.rows.start if row in self.rows else None
        index = int(self.rows.searchsorted(row))
        return index if index < len(self.rows) and self.rows[index] == row else None


class BlockOutline(NamedTuple):
    """A cheap summary of a long block, whose rows are taken in chunks.

    Attributes
    ----------
    samples : Duals
        The solution at a few real rows.
    corners : Duals
        Four made-up rows for each chunk, as arrays of shape ``(4, chunks)``. The chunk's real
        rows lie in their convex hull, so a linear constraint that they meet holds for all.
    solve : callable
        Takes a mask of chunks. Returns the solution for those, for the row asked for, and
        for the rows that no chunk's corners cover.
    """

    samples: Duals
    corners: Duals
    solve: Callable[[NDArray[np.bool_]], Duals]


class Block(ABC):
    """A part of the problem, at one boundary set, that can be solved on its own.

    Blocks never change and never depend on the data. Over the blocks alive at a
    step, `nullity` and `size` add up, and the `model` sets unite, to those of the step.
    """

    __slots__ = ()

    key: Hashable
    nullity: int

    @property
    @abstractmethod
    def model(self) -> Model:
        """The block's share of the model."""

    @property
    def size(self) -> int:
        """The block's share of the count that `Size` stops at."""
        return len(self.model)

    @abstractmethod
    def solve(self, loads: Sequence[Load]) -> Duals:
        """Return the dual solution for each load."""

    @abstractmethod
    def after(self, row: int, sign: int) -> tuple["Block", ...]:
        """Return the blocks that replace this one when `row` hits (sign ±1) or leaves (0)."""

    @abstractmethod
    def score(self, row: int, children: Sequence["Block"], load: Load) -> float:
        """Return the load's coordinate on the unit vector that a step adds or removes.

        Its square is the change in the residual sum of squares.
        """

    def outline(self, y: Load, direction: Load, row: int) -> BlockOutline | None:
        """Return an outline whose samples include `row`, or None if none would save time."""
        return None

    def contradicts(self, row: int) -> bool:
        """Say whether another boundary row forces the jump at `row` to go the other way.

        Both jumps are then zero, and the path leaves this boundary at the knot it came at.
        """
        return False

    @property
    def steady_rows(self) -> Ints:
        """The boundary rows at which the fit is free to jump, by an amount that lambda leaves."""
        return _NO_ROWS

    def steady_jumps(self, loads: Sequence[Load]) -> Floats:
        """Return the jumps at the `steady_rows` for each load, in the units of the dual."""
        return np.empty((len(loads), 0))

    def ignores(self, load: Load) -> bool:
        """Say whether the load is known, without solving, to give all zeros here."""
        return False


class Penalty(ABC):
    """A penalty matrix D, with any design matrix.

    Attributes
    ----------
    n : int
        The number of observations.
    rows : int
        The number of rows of D.
    full_row_rank : bool
    precision : float
        Relative differences below this are rounding error.
    most_steps : int
        A bound on the length of the path, whatever the data.
    """

    n: int
    rows: int
    full_row_rank: bool
    precision: float
    most_steps = sys.maxsize

    @property
    def joins_ties(self) -> bool:
        """Whether rules judge the steps at one knot together. It then has one block a step."""
        return not self.full_row_rank

    @abstractmethod
    def root(self) -> Block:
        """Return the block with an empty boundary."""

    @abstractmethod
    def load(self, vector: Floats) -> Load:
        """Prepare a vector of observations."""

    @abstractmethod
    def fit(self, boundary: Boundary, y: Floats, lam: float) -> Floats:
        """Return the coefficients at `lam`, for a boundary that is right there."""

    def null_fit(self, y: Floats) -> Floats:
        """Return the fitted values at step 0."""
        return self.fit({}, y, 0.0)

    def visited_range(
        self, model: Model, next_knot: Callable[[], float], y: Load, direction: Load
    ) -> tuple[float, float] | None:
        """Return the t for which ``y + t * direction`` has `model` at its present step.

        None means that there is no closed form, so the range must be walked.
        """
        return None
