"""The products of sparse columns under the inverse of a matrix that has been factorised."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..._cancel import checkpoint
from ..._types import Ints
from .elimination import Elimination, Factors
from .stacks import Storage, padded_rows


class SparseColumns:
    """Columns B. With ``M = L D L'``, their products ``B' M^-1 B`` need only ``L^-1 B``.

    A column of that is zero but in the fronts that it touches and those above them. So many local
    columns together cost about as much as one solve.
    """

    def __init__(self, plan: Elimination, columns: sparse.coo_array) -> None:
        self._plan, self._count, self._values = plan, columns.shape[1], columns.data
        self._entries = plan.slots[columns.row], columns.col.astype(np.intp)
        self._needed = _needed(plan, *self._entries, self._count)
        self._storage = Storage(plan.stacks, self._needed, self._count)

    @property
    def numbers(self) -> int:
        """How many it takes to hold ``L^-1 B``."""
        return self._storage.size

    def products(self, factors: Factors) -> NDArray[Any]:
        """Return ``B' M^-1 B``."""
        (entries, updates), side = self._places, self._count + 1
        stored, products = (np.zeros(size, factors.dtype) for size in (self.numbers, side**2))
        stored[entries] = self._values
        stacks = self._needed, self._storage.blocks(stored), updates, factors.blocks
        for needed, own, targets, (inverses, multipliers) in zip(*stacks, strict=True):
            checkpoint()
            np.subtract.at(stored, targets, (multipliers.mT @ own).ravel())
            pairs = needed[:, :, None] * side + needed[:, None]
            np.add.at(products, pairs.ravel(), (own.mT @ (inverses @ own)).ravel())
        return products.reshape(side, side)[:-1, :-1]

    @cached_property
    def _places(self) -> tuple[Ints, list[Ints]]:
        """Those of B's entries, and those that each stack alters."""
        updates = [
            self._storage.places(stack.border[:, :, None], needed[:, None])
            for stack, needed in zip(self._plan.stacks, self._needed, strict=True)
        ]
        return self._storage.places(*self._entries), updates


def _needed(plan: Elimination, slots: Ints, columns: Ints, count: int) -> list[Ints]:
    """Return a table for each stack, of the columns that reach each front from some entries."""
    firsts = np.concatenate([stack.firsts for stack in plan.stacks] + [[plan.spare]])
    # A front's parent holds the first slot of its border. The spare slot is above every root.
    nearest = [stack.border.min(axis=1, initial=plan.spare) for stack in plan.stacks]
    parents = firsts.searchsorted(np.concatenate(nearest), "right") - 1
    fronts, is_reached = firsts.searchsorted(slots, "right") - 1, set[int]()
    above = parents.tolist()
    for pair in np.unique(fronts * count + columns).tolist():
        front, column = divmod(pair, count)
        while front < len(above) and (pair := front * count + column) not in is_reached:
            is_reached.add(pair)
            front = above[front]
    pairs = np.fromiter(is_reached, np.intp)
    pattern = sparse.csr_array(
        (np.ones(len(pairs)), np.divmod(pairs, count)), (len(parents), count)
    )
    ends = np.cumsum([len(stack.firsts) for stack in plan.stacks])
    return padded_rows(pattern, np.split(np.arange(len(parents)), ends[:-1]))
