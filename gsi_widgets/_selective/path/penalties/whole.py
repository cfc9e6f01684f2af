"""Shared parts of penalties that are solved all at once, as a single block."""

from abc import abstractmethod
from collections.abc import Sequence
from hashlib import blake2b

import numpy as np

from ...._core.algebra.boundary import sorted_boundary
from ...._types import Floats, Ints, Model
from .base import Block, Duals, Load, Penalty

# What is left of a vector, once the part that D ignores is removed, is rounding error
# if it is this much smaller.
_NOTHING_LEFT = 1e-13


def _fingerprint(row: int, sign: float) -> int:
    return int.from_bytes(blake2b(b"%d" % ((row + 1) * sign), digest_size=16).digest())


class WholeBlock(Block):
    """The whole problem at one boundary set: sorted `rows`, and their `signs`.

    The key is a 128-bit fingerprint of the set, so that it is updated in constant time
    and is the same whichever way the set was reached.
    """

    key: int

    def __init__(self, precision: float) -> None:
        self.precision, self.key = precision, 0
        self.rows, self.signs = sorted_boundary({})
        self._model: Model | None = None

    @property
    def model(self) -> Model:
        if self._model is None:
            real = self._can_change()
            signs = self.signs[real].astype(int)
            self._model = frozenset(zip(self.rows[real].tolist(), signs.tolist(), strict=True))
        return self._model

    def after(self, row: int, sign: int) -> tuple[Block, ...]:
        child = object.__new__(type(self))
        child.__dict__.update(self.__dict__)
        rows, signs, at = self.rows, self.signs, int(self.rows.searchsorted(row))
        if sign:
            child.rows = np.concatenate((rows[:at], [row], rows[at:]))
            child.signs = np.concatenate((signs[:at], [sign], signs[at:]))
        else:
            child.rows = np.concatenate((rows[:at], rows[at + 1 :]))
            child.signs = np.concatenate((signs[:at], signs[at + 1 :]))
        child.key = self.key ^ _fingerprint(row, sign or signs[at])
        child._model = None
        child._update(row, sign)
        return (child,)

    def score(self, row: int, children: Sequence[Block], load: Load) -> float:
        child = children[0]
        assert isinstance(child, WholeBlock)
        return (child if child.nullity > self.nullity else self)._score(row, load)

    def _duals(self, duals: Floats, jumps: Floats) -> Duals:
        """Package a solution. The last row of each array is for ``D_B' s``, not for a load."""
        duals[:, self.rows] = 0.0
        jumps = jumps * self.signs
        falling = jumps[-1] < -self.precision
        jumps = jumps[:, falling]
        return Duals(
            range(duals.shape[1]), duals[:-1], duals[-1], self.rows[falling], jumps[:-1], jumps[-1]
        )

    def _can_change(self) -> Ints | slice:
        """Return the places in `rows` that are part of the model."""
        return slice(None)

    @abstractmethod
    def _update(self, row: int, sign: int) -> None:
        """Finish a copy of the parent, whose `rows` and `signs` are already its own."""

    @abstractmethod
    def _score(self, row: int, load: Load) -> float:
        """Return the standardised least squares estimate of the jump at a boundary row."""


class WholePenalty(Penalty):
    """A penalty with one `WholeBlock` at each step."""

    ridge = 0.0

    def load(self, vector: Floats) -> Load:
        # The path ignores the fit at step 0, unless a ridge shrinks that too.
        centred = vector if self.ridge else vector - self.null_fit(vector)
        if np.abs(centred).max() <= _NOTHING_LEFT * np.abs(vector).max():
            centred = np.zeros_like(vector)
        load = self._load(centred)
        load.noise = self.precision * float(np.abs(self.root().solve([load]).a[0]).max(initial=0))
        return load

    def _load(self, vector: Floats) -> Load:
        """Put a vector of observations in the form that the blocks solve for."""
        return Load(vector, 0.0)
