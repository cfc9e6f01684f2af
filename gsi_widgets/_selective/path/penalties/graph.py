"""Differences across the edges of a graph, with optional sparsity.

The dual solution is an electrical flow. A sparsity row is an edge to one extra node, the
ground, whose value is fixed at zero.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...._core.algebra.boundary import sorted_boundary
from ...._core.algebra.network import Network
from ...._tolerances import DEFICIENT_PRECISION, MOST_WEIGHT_RATIO
from ...._types import Boundary, Floats, Ints
from .base import Block, Duals, Load
from .laplacian import Laplacian, RankOneTerms
from .whole import WholeBlock, WholePenalty


class _Partition:
    """Each node's component, and one anchor node in each. The ground anchors its own."""

    def __init__(self, labels: Ints, anchors: Ints, ground: int | None) -> None:
        self.labels, self.anchors, self.ground = labels, anchors, ground
        # The weight of a node in its component's fit: zero where that is pinned to zero.
        self.shares = 1 / np.bincount(labels)
        if ground is not None:
            self.shares[labels[ground]] = 0.0

    @classmethod
    def of(cls, network: Network, cut: Ints, ground: int | None) -> "_Partition":
        labels = network.components(cut)
        anchors = np.zeros(labels.max() + 1, dtype=np.intp)
        np.maximum.at(anchors, labels, np.arange(len(labels)))
        return cls(labels, anchors, ground)

    def levels(self, vector: Floats) -> Floats:
        return np.bincount(self.labels, vector) * self.shares

    def split(self, side: Ints, tail: int, head: int) -> "_Partition":
        """Give a new label and anchor to the part, `side` or the rest, that has no anchor."""
        labels, old, new = self.labels.copy(), self.labels[tail], len(self.anchors)
        labels[side] = new
        if labels[self.anchors[old]] == new:
            labels[self.labels == old] = new
            labels[side] = old
        anchor = tail if labels[tail] == new else head
        return _Partition(labels, np.append(self.anchors, anchor), self.ground)

    def merge(self, tail: int, head: int) -> tuple["_Partition", int]:
        """Join two nodes' components. Also return the anchor that is dropped."""
        dropped, kept = sorted(self.labels[[tail, head]], key=lambda label: self.anchors[label])
        labels = np.where(self.labels == dropped, kept, self.labels)
        labels -= labels > dropped
        merged = _Partition(labels, np.delete(self.anchors, dropped), self.ground)
        return merged, int(self.anchors[dropped])


class GraphBlock(WholeBlock):
    """A graph with some edges cut."""

    def __init__(self, penalty: "GraphPenalty") -> None:
        super().__init__(penalty.precision)
        self._penalty, self._network = penalty, penalty.network
        self._parts = _Partition.of(self._network, self.rows, penalty.ground)
        self._laplacian = Laplacian.factored(
            RankOneTerms(self._network), self.rows, self._parts.anchors
        )
        self.nullity = len(self._parts.anchors) - (penalty.ground is not None)
        self._steady: Ints | None = None

    @property
    def size(self) -> int:
        penalty = self._penalty
        if not penalty.counts_clusters:
            return len(self.model)
        if penalty.ground is None:
            return self.nullity
        return int(penalty.edges.components(self.rows[self._can_change()]).max()) + 1

    def solve(self, loads: Sequence[Load]) -> Duals:
        network, parts = self._network, self._parts
        tails, heads = self._sides()
        # Set apart the new cuts inside components. What is left of each right-hand side
        # then changes only when a component splits or merges.
        fresh = self.rows.searchsorted(self._laplacian.cut_since_factored())
        fresh = fresh[tails[fresh] == heads[fresh]]
        extra = dict(zip(self.rows[fresh].tolist(), self.signs[fresh].tolist(), strict=True))
        signs = self.signs.copy()
        signs[fresh] = 0.0
        older = ((self.rows + 1) * signs)[signs != 0].tobytes()

        vectors = np.array([*(load.values for load in loads), network.pull(self.rows, signs)])
        levels = np.array([parts.levels(vector) for vector in vectors])
        vectors -= levels.take(parts.labels, axis=1)
        potentials = self._laplacian.solve(
            vectors, [(parts, name) for name in (*loads, older)], extra
        )
        flows = potentials.take(network.heads, axis=1)
        flows -= potentials.take(network.tails, axis=1)
        flows *= network.weights
        return self._duals(flows, self._jumps(levels))

    @property
    def steady_rows(self) -> Ints:
        if self._steady is None:
            tails, heads = self._sides()
            rates = self._jumps(self._parts.levels(self._network.pull(self.rows, self.signs)))
            self._steady = self.rows[(tails != heads) & (np.abs(rates) <= self.precision)]
        return self._steady

    def steady_jumps(self, loads: Sequence[Load]) -> Floats:
        levels = np.array([self._parts.levels(load.values) for load in loads])
        return self._jumps(levels)[:, self.rows.searchsorted(self.steady_rows)]

    def _jumps(self, levels: Floats) -> Floats:
        """Return the step across each boundary row between the components' levels."""
        (tails, heads), shares = self._sides(), self._parts.shares
        norms = self._network.weights[self.rows] * (shares[tails] + shares[heads])
        jumps = levels.take(heads, axis=-1) - levels.take(tails, axis=-1)
        return jumps / np.where(norms, norms, 1.0)

    def contradicts(self, row: int) -> bool:
        tails, heads = self._sides()
        lower, upper = np.where(self.signs > 0, (tails, heads), (heads, tails))
        own = self.rows.searchsorted(row)
        return bool(np.any((lower == upper[own]) & (upper == lower[own])))

    def _sides(self) -> tuple[Ints, Ints]:
        labels, network = self._parts.labels, self._network
        return labels[network.tails[self.rows]], labels[network.heads[self.rows]]

    def _can_change(self) -> Ints:
        tails, heads = self._sides()
        return np.flatnonzero((tails != heads) & (self.rows < len(self._penalty.edges.tails)))

    def _update(self, row: int, sign: int) -> None:
        network, parts = self._network, self._parts
        tail, head, first_anchor = (
            int(network.tails[row]),
            int(network.heads[row]),
            self._penalty.rows,
        )
        changes, self._steady = {row: -1.0 if sign else 1.0}, None
        if sign and (side := network.cut_off(row, self.rows)) is not None:
            self._parts = parts.split(side, tail, head)
            changes[first_anchor + int(self._parts.anchors[-1])] = 1.0
            self.nullity += 1
        elif not sign and parts.labels[tail] != parts.labels[head]:
            self._parts, dropped = parts.merge(tail, head)
            changes[first_anchor + dropped] = -1.0
            self.nullity -= 1
        self._laplacian = self._laplacian.updated(changes, self.rows, self._parts.anchors)

    def _score(self, row: int, load: Load) -> float:
        parts = self._parts
        tail, head = parts.labels[[self._network.tails[row], self._network.heads[row]]]
        levels = parts.levels(load.values)
        return float(levels[head] - levels[tail]) / math.sqrt(
            parts.shares[tail] + parts.shares[head]
        )


class GraphPenalty(WholePenalty):
    """D has a row for each edge, then with sparsity a row for each node."""

    precision = DEFICIENT_PRECISION

    def __init__(self, edges: Network, sparsity: float, *, counts_clusters: bool) -> None:
        self.edges, self.counts_clusters = edges, counts_clusters
        self.network = edges.grounded(sparsity) if sparsity else edges
        self.ground = edges.nodes if sparsity else None
        self.n, self.rows = edges.nodes, len(self.network.tails)
        weights = self.network.weights[self.network.tails != self.network.heads]
        if len(weights) and weights.max() > MOST_WEIGHT_RATIO * weights.min():
            raise ValueError(
                f"The edge weights{' and sparsity' if sparsity else ''} run from {weights.min():g} "
                f"to {weights.max():g}. Past a ratio of {MOST_WEIGHT_RATIO:g} the path is not "
                "accurate: set the smallest to zero, or bring them closer."
            )
        self._root = GraphBlock(self)
        self.full_row_rank = len(weights) == self.n - self._root.nullity

    @property
    def joins_ties(self) -> bool:
        return self.counts_clusters or super().joins_ties

    def root(self) -> Block:
        return self._root

    def fit(self, boundary: Boundary, y: Floats, lam: float) -> Floats:
        rows, signs = sorted_boundary(boundary)
        parts = _Partition.of(self.network, rows, self.ground) if boundary else self._root._parts
        levels = parts.levels(self._padded(y) - lam * self.network.pull(rows, signs))
        return levels[parts.labels[: self.n]]

    def _load(self, vector: Floats) -> Load:
        return Load(self._padded(vector), 0.0)

    def _padded(self, vector: Floats) -> Floats:
        return vector if self.ground is None else np.append(vector, 0.0)
