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
from .._text import label_text, listing
from .._types import Floats, Ints, Model
from .base import Change
from .rows import RowStructure


class SeriesStructure(RowStructure):
    """The fused lasso. Row ``c - 1`` of D is the change whose first point is point c."""

    title = "fused lasso"
    noun = "changepoint"
    columns: tuple[str, ...] = ("location", "last_before", "first_after")
    phrase = "the change at"
    cross_validates = True

    def __init__(self, axis: Axis, sparsity: float) -> None:
        self.axis, self.observations, self.notes = axis, axis.observations, axis.notes
        self.labels, self.name = axis.labels, axis.name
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
        location, before, after = self.sides(row + 1)
        columns = {"location": location, "last_before": before, "first_after": after}
        return Change(location, sign, f"{self.phrase} {label_text(after)}", columns, kept)

    def sides(self, point: int) -> tuple[int, Any, Any]:
        """Return a point's location, the label of the point before, and its own."""
        return self.axis.location(point), self.axis.label(point - 1), self.axis.label(point)

    def spike_contrast(self, row: int) -> Floats:
        contrast = np.zeros(self.penalty.n)
        contrast[row : row + 2] = -1.0, 1.0
        return contrast

    def probes(self) -> sparse.csr_array:
        n = self.penalty.n
        return sparse.csr_array(sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(n - 1, n)))

    def times(self) -> Ints:
        return self.axis.locations()

    def thinned(self, points: Ints) -> tuple[Penalty, Floats]:
        return self._penalty(points, self._sparsity), self.axis.locations().astype(float)

    def find(self, model: Model, label: Any) -> Hashable:
        rows = sorted(row for row, _ in model)
        labels = self.axis.labels[[self.place(row)[1] for row in rows]]
        try:
            found = np.atleast_1d(np.arange(len(rows))[labels.get_loc(label)]).tolist()
        except (KeyError, TypeError, ValueError):
            found = [i for i, own in enumerate(labels) if label_text(own) == label_text(label)]
        if len(found) == 1:
            return self.target(rows[found[0]])
        if found:
            raise ValueError(
                f"The label {label!r} fits several {self.noun}s. Name one of "
                f"{listing(self.target(rows[i]) for i in found)} by position."
            )
        offer = f"Their labels are {listing(labels, 20)}." if rows else "It has none."
        raise ValueError(f"No {self.noun} of the model has the label {label!r}. {offer}")

    def _offer(self, targets: list[Hashable], asked: Any) -> str:
        offer = super()._offer(targets, asked)
        if targets and self.observations.keyed and isinstance(asked, int | np.integer):
            return f"{offer} Those are positions; for an index label, use test(label={asked})."
        return offer
