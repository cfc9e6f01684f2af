"""Fronts of one height and size as a stack of dense matrices, and where their entries are kept."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..._types import Ints
from .fronts import Fronts, front_cost

_ALIKE = 1.2  # the ratio within which two sizes are always padded to one
_STACK_COST = 100_000  # nanoseconds of calls to NumPy, whatever its size


class Stack(NamedTuple):
    """Fronts that are padded to one shape. Each unknown, and each pad, has a slot.

    Attributes
    ----------
    firsts : ndarray
        Each front's first slot. It has `size` in a row, and the next front's follow.
    border : ndarray
        A row for each front, of the later slots that it alters. One spare slot pads them all.
    """

    firsts: Ints
    size: int
    border: Ints

    @property
    def slots(self) -> slice:
        """Those that it eliminates."""
        return slice(self.firsts[0], self.firsts[-1] + self.size)


def stacked(fronts: Fronts) -> tuple[Ints, list[Stack]]:
    """Return each unknown's slot, and the stacks in the order of their elimination."""
    of_unknown, borders, heights = fronts
    sizes, widths = np.bincount(of_unknown), np.diff(borders.indptr)
    order = np.concatenate(alike := _alike(sizes, widths, heights))
    padded = np.concatenate([np.full(len(own), sizes[own].max()) for own in alike])
    firsts = (padded.cumsum() - padded)[order.argsort()]
    slots = np.empty(len(of_unknown), np.intp)
    shifts = (firsts - sizes.cumsum() + sizes).repeat(sizes)
    slots[of_unknown.argsort(kind="stable")] = np.arange(len(slots)) + shifts
    later = sparse.csr_array(
        (borders.data, slots[borders.indices], borders.indptr), (len(sizes), padded.sum())
    )
    tables = padded_rows(later, alike)
    return slots, [
        Stack(firsts[own], int(sizes[own].max()), table)
        for own, table in zip(alike, tables, strict=True)
    ]


def _alike(sizes: Ints, widths: Ints, heights: Ints) -> list[Ints]:
    """Group the fronts, from the lowest. Unlike ones share a stack if padding them costs less."""

    def cost(fronts: Ints) -> float:
        each = front_cost(int(sizes[fronts].max()), int(widths[fronts].max()))
        return _STACK_COST + len(fronts) * each

    classes = np.log([widths + 1, sizes]) // np.log(_ALIKE)
    order = np.lexsort(kinds := np.vstack([classes, heights]))
    first, *others = np.split(order, np.flatnonzero(np.diff(kinds[:, order]).any(axis=0)) + 1)
    groups = [first]
    for own in others:
        both = np.append(last := groups[-1], own)
        if heights[last[0]] == heights[own[0]] and cost(both) < cost(last) + cost(own):
            groups[-1] = both
        else:
            groups.append(own)
    return groups


def padded_rows(pattern: sparse.csr_array, groups: Sequence[Ints]) -> list[Ints]:
    """Return a table of sorted columns for each group of rows, padded with one past the last."""
    listed, counts = np.append(pattern.indices, pattern.shape[1]), np.diff(pattern.indptr)
    tables = []
    for rows in groups:
        across = np.arange(counts[rows].max())
        places = np.where(across < counts[rows, None], pattern.indptr[rows, None] + across, -1)
        tables.append(np.sort(listed[places]).astype(np.intp))
    return tables


class Storage:
    """Keeps a matrix in one array. Each slot has a row, with only the columns that its front needs.

    Each stack has a table of those `columns`, with a sorted row for each front, padded by `spare`.
    """

    def __init__(self, stacks: Sequence[Stack], columns: Sequence[Ints], spare: int) -> None:
        self._spare, self._blocks = spare, list[tuple[slice, tuple[int, int, int]]]()
        keys, row_keys, offsets, self.size, listed = [], [], [], 0, 0
        for (firsts, size, _), table in zip(stacks, columns, strict=True):
            count, width = table.shape
            # A front is known by its first slot, so these keys are sorted.
            keys.append((firsts[:, None] * (spare + 1) + table).ravel())
            row_keys.append(firsts.repeat(size) * (spare + 1))
            starts = self.size + width * np.arange(count * size)
            offsets.append(starts - (listed + width * np.arange(count)).repeat(size))
            entries = slice(self.size, self.size + size * table.size)
            self._blocks.append((entries, (count, size, width)))
            self.size, listed = entries.stop, listed + table.size
        self._keys = np.concatenate(keys)
        self._row_keys, self._offsets = (np.concatenate([*own, [0]]) for own in (row_keys, offsets))

    def places(self, slots: Ints, columns: Ints) -> Ints:
        """Return those of some entries, flat. A spare one is zero, and may be added anywhere."""
        found = self._offsets[slots] + self._keys.searchsorted(self._row_keys[slots] + columns)
        is_spare = (columns == self._spare) | (slots == len(self._offsets) - 1)
        return np.where(is_spare, 0, found).ravel()

    def blocks(self, stored: NDArray[Any]) -> list[NDArray[Any]]:
        """Return a view for each stack, by front, slot and column."""
        return [stored[entries].reshape(shape) for entries, shape in self._blocks]
