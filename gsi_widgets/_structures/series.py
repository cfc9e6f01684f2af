"""Changes in the level of a series."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from scipy import sparse

from .._inputs.limits import MAX_NODES, check_size
from .._inputs.series import Axis
from .._penalties.base import Penalty
from .._penalties.chain import ChainPenalty
from .._penalties.graph import GraphPenalty
from .._penalties.network import Network
from .._text import label_text
from .._types import Floats, Ints, Model
from .base import Change
from .rows import RowStructure


class SeriesStructure(RowStructure):
    """The fused lasso. Row ``c - 1`` of D is the change whose first point is point c."""

    title = "fused lasso"
    noun = "changepoint"
    columns: tuple[str, ...] = ("location", "last_before", "first_after")
    phrase = "the change at"

    def __init__(self, axis: Axis, sparsity: float) -> None:
        super().__init__(axis)
        self._sparsity, every = sparsity, np.arange(axis.observations.count)
        self.smooth = self._penalty(every, 0.0)
        self.penalty = self._penalty(every, sparsity) if sparsity else self.smooth
        self.sizes = range(self.smooth.rows + 1)
        if sparsity:
            self.title = f"sparse {self.title}"

    def _penalty(self, points: Ints, sparsity: float) -> Penalty:
        n = len(points)
        if not sparsity:
            return ChainPenalty(n)
        check_size(n, MAX_NODES, "points with sparsity", "Analyse a part of the series.")
        chain = Network(n, np.arange(n - 1), np.arange(1, n), np.ones(n - 1))
        return GraphPenalty(chain, sparsity, counts_clusters=False)

    def place(self, row: int) -> tuple[int, int]:
        return 0, self.axis.location(row + 1)

    def change(self, row: int, sign: int, kept: bool) -> Change:
        columns = self.axis.sides(row + 1)
        name = f"{self.phrase} {label_text(columns['first_after'])}"
        return Change(columns["location"], sign, name, columns, kept)

    def spike_contrast(self, row: int) -> Floats:
        contrast = np.zeros(self.penalty.n)
        contrast[row : row + 2] = -1.0, 1.0
        return contrast

    def probes(self) -> sparse.csr_array:
        n = self.penalty.n
        return sparse.csr_array(sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(n - 1, n)))

    def coordinates(self) -> Floats:
        """Return each point's place along the series."""
        return self.times().astype(float)

    def thinned(self, points: Ints) -> Penalty:
        """Return the penalty on some of the points."""
        return self._penalty(points, self._sparsity)

    def find(self, model: Model, label: Any) -> Hashable:
        return self._labelled(sorted(row for row, _ in model), label)

    def _offer(self, targets: list[Hashable], asked: Any) -> str:
        offer = super()._offer(targets, asked)
        if targets and self.observations.keyed and isinstance(asked, int | np.integer):
            return f"{offer} Those are positions; for an index label, use test(label={asked})."
        return offer
