"""Factorise many sparse symmetric matrices of one pattern, by supernodal block elimination.

SuperLU works out the fill anew for each matrix, and solves for one column at a time. Here the
fill is worked out once, and the arithmetic is on stacks of dense matrices.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..._cancel import checkpoint
from ..._types import Ints
from .fronts import fronts_of
from .stacks import Storage, stacked


class Elimination:
    """The plan for a pattern. The matrices may be complex, and must need no pivoting."""

    def __init__(self, matrix: Any) -> None:
        self.slots, self.stacks = stacked(fronts_of(matrix))
        self.spare = int(self.stacks[-1].slots.stop)
        columns = [
            np.hstack([firsts[:, None] + np.arange(size), border])
            for firsts, size, border in self.stacks
        ]
        self._storage = storage = Storage(self.stacks, columns, self.spare)
        # Only the upper triangle is kept.
        rows, across = (self.slots[own] for own in _in_order(matrix).tocoo().coords)
        self._is_upper = rows <= across
        self._places = storage.places(rows[self._is_upper], across[self._is_upper])
        pads = np.delete(np.arange(self.spare), self.slots)
        self._pads = storage.places(pads, pads)
        self._updates = list[tuple[Ints, Ints]]()
        for _, _, border in self.stacks:
            checkpoint()
            rows, across = np.triu_indices(width := border.shape[1])
            targets = storage.places(border.take(rows, axis=1), border.take(across, axis=1))
            self._updates.append((rows * width + across, targets))

    def factorised(self, matrix: Any) -> "Factors":
        """Return the factors of a matrix with the plan's pattern."""
        stored = np.zeros(self._storage.size, matrix.dtype)
        stored[self._places], stored[self._pads] = _in_order(matrix).data[self._is_upper], 1.0
        log_determinant, blocks = 0.0, []
        for rows, (upper, targets) in zip(self._storage.blocks(stored), self._updates, strict=True):
            checkpoint()
            count, size, _ = rows.shape
            diagonal, beside = rows[..., :size], rows[..., size:]
            pivots = diagonal + diagonal.mT
            pivots.reshape(count, -1)[:, :: size + 1] /= 2
            log_determinant += float(np.linalg.slogdet(pivots)[1].sum())
            diagonal[:] = inverses = np.linalg.inv(pivots)
            multipliers = inverses @ beside
            update = (beside.mT @ multipliers).reshape(count, -1)
            np.subtract.at(stored, targets, update.take(upper, axis=1).ravel())
            beside[:] = multipliers
            blocks.append((diagonal, beside))
        return Factors(self, blocks, log_determinant)


class Factors(NamedTuple):
    """``L D L'``, and the log of its absolute determinant.

    For each stack, `blocks` has the inverses of D's blocks, and the blocks of L' beside them.
    """

    plan: Elimination
    blocks: list[tuple[NDArray[Any], NDArray[Any]]]
    log_determinant: float

    @property
    def dtype(self) -> np.dtype[Any]:
        """Real or complex."""
        return self.blocks[0][0].dtype

    def solve(self, vector: NDArray[Any]) -> NDArray[Any]:
        """Multiply by the inverse of the matrix."""
        checkpoint()
        x = np.zeros(self.plan.spare + 1, self.dtype)
        x[self.plan.slots] = vector
        steps = [
            (x[stack.slots].reshape(-1, stack.size, 1), stack.border, *blocks)
            for stack, blocks in zip(self.plan.stacks, self.blocks, strict=True)
        ]
        for own, border, _, multipliers in steps:
            np.subtract.at(x, border.ravel(), (multipliers.mT @ own).ravel())
        for own, border, inverses, multipliers in reversed(steps):
            own[:] = inverses @ own - multipliers @ x[border][..., None]
        return np.asarray(x[self.plan.slots])


def _in_order(matrix: Any) -> sparse.csc_array:
    (matrix := sparse.csc_array(matrix)).sort_indices()
    return matrix
