"""Changes in the level of a series."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from scipy import sparse

from ..._data.inputs.models import locations
from ..._data.inputs.series import Axis
from ..._text import label_text
from ..._types import Floats, Ints, Model
from ..algebra.boundary import rows_of
from ..algebra.segments import segment_basis
from .base import Change, Declutter
from .rows import Basis, RowStructure


class SeriesStructure(RowStructure):
    """The fused lasso. Row ``c - 1`` of D is the change whose first point is point c."""

    title = "fused lasso"
    noun = "changepoint"
    columns: tuple[str, ...] = ("location", "last_before", "first_after")
    order: int = 0
    phrase = "the change at"

    def __init__(self, axis: Axis, sparsity: float) -> None:
        super().__init__(axis)
        self.sparsity, self.sizes = sparsity, range(self.n - self.order)
        if sparsity:
            self.title = f"sparse {self.title}"

    def place(self, row: int) -> tuple[int, int]:
        return 0, self.axis.location(row + 1)

    def change(self, row: int, sign: int, kept: bool) -> Change:
        columns = self.axis.sides(row + 1)
        name = f"{self.phrase} {label_text(columns['first_after'])}"
        return Change(columns["location"], sign, name, columns, kept)

    def edges(self, rows: Ints) -> Ints:
        """Return the first point of each segment, and then n."""
        return np.concatenate(([0], rows + 1, [self.n]))

    def kept_rows(self, model: Model, declutter: Declutter) -> tuple[Ints, Ints]:
        """Return the rows that decluttering keeps, and their signs."""
        if declutter.radius:
            kept = set(self.survivors(model, declutter).values())
            model = frozenset(pair for pair in model if pair[0] in kept)
        rows, signs = np.array(sorted(model), dtype=np.intp).reshape(-1, 2).T
        return rows.copy(), signs

    def refit(self, model: Model, y: Floats) -> Floats:
        edges = self.edges(rows_of(model))
        lengths = np.diff(edges)
        return np.repeat(np.add.reduceat(y, edges[:-1]) / lengths, lengths)

    def segment_contrast(self, rows: Ints, row: int) -> Floats:
        at = int(rows.searchsorted(row))
        start = rows[at - 1] + 1 if at else 0
        stop = rows[at + 1] + 1 if at + 1 < len(rows) else self.n
        contrast = np.zeros(self.n)
        contrast[start : row + 1] = -1 / (row + 1 - start)
        contrast[row + 1 : stop] = 1 / (stop - row - 1)
        return contrast

    def basis(self, rows: Ints) -> Basis:
        return Basis(*segment_basis(np.ones((1, self.n)), rows))

    def rows_from(self, answer: Any, source: str) -> Ints:
        return locations(answer, source, self.n, self.n - 1 - self.order) - 1

    def spike_contrast(self, row: int) -> Floats:
        contrast = np.zeros(self.n)
        contrast[row : row + 2] = -1.0, 1.0
        return contrast

    def probes(self) -> sparse.csr_array:
        n = self.n
        return sparse.csr_array(sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(n - 1, n)))

    def coordinates(self) -> Floats:
        """Return each point's place along the series."""
        return self.times().astype(float)

    def find(self, model: Model, label: Any) -> Hashable:
        return self._labelled(sorted(row for row, _ in model), label)

    def _offer(self, targets: list[Hashable], asked: Any) -> str:
        offer = super()._offer(targets, asked)
        if targets and self.observations.keyed and isinstance(asked, int | np.integer):
            return f"{offer} Those are positions; for an index label, use test(label={asked})."
        return offer
