"""Clusters on a graph: cut it into too many pieces, merge them, and tidy the borders."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from numpy.polynomial import polynomial
from scipy import sparse

from .._cancel import checkpoint
from .._core.algebra.network import Network
from .._core.noise.fit import means
from .._core.noise.model import Noise
from .._core.rules.base import Rerun
from .._core.rules.direct import Finder
from .._core.rules.holding import Holding
from .._core.rules.line import Line
from .._core.structures.graph import GraphStructure
from .._types import Bools, Floats, Ints
from .borders import Prices
from .merging import Merging
from .moves import LEAST_GAIN, Moves

# Both are divided by the mean degree.
_SMOOTHING = 3.3  # the fused lasso's lambda, in sigmas
_BORDER = 5.5  # the price of an edge between clusters

_DUAL_STEPS, _MOST_ROUNDS = 150, 4
_SIDE_BY_SIDE = 32_000  # edges, in all the reruns that are made at once


class Clusters(Finder):
    """Finds a local optimum. It works in a fixed order of nodes and edges, whatever was given."""

    def __init__(
        self, structure: GraphStructure, noise: Noise, penalty: float, min_size: int
    ) -> None:
        self._given, self._scale, self._min_size = structure.edges, noise.scale, min_size
        self._order, n = structure.node_order, structure.n
        self._rank = self._order.argsort()
        self._edges = edges = structure.edges.renumbered(self._rank)
        weights = noise.weights
        self._weights = np.ones(n) if weights is None else weights[self._order]
        degree = max(2 * edges.weights.sum() / n, 1e-300)
        # More edges cross a denser graph's borders.
        border = _BORDER / degree * min(1.0, math.sqrt(4 / degree))
        self.prices = Prices(penalty * 2 * math.log(n), penalty * border)
        typical = math.sqrt(float(np.median(self._weights)) * min(penalty, 1.0))
        self._bounds = _SMOOTHING * typical / degree * edges.weights

    def find(self, y: Floats) -> Ints:
        return self._given.between(self.labels(y))

    def labels(self, y: Floats) -> Ints:
        """Return each node's cluster."""
        return self._labels(y[None])[0]

    def along(
        self, line: Line, rows: Ints, limits: tuple[float, float]
    ) -> Rerun | Iterator[Holding]:
        def holds(offsets: Floats) -> Bools:
            found = self._labels(line.at(offsets))
            return np.array([np.array_equal(self._given.between(each), rows) for each in found])

        batch = max(1, min(64, _SIDE_BY_SIDE // (len(self._given.tails) + 1)))
        # A least size is enforced last, and leaves borders untidy as a rule.
        admits = self._as_tidy(line, rows) if self._min_size == 1 else None
        return Rerun(holds, batch, admits=admits)

    def _as_tidy(self, line: Line, rows: Ints) -> Callable[[Floats], Bools]:
        """Return a check that the clusters are locally optimal just if they are so in the data.

        The search nearly always ends where no node gains by moving. So conditioning on that too
        loses nothing, and rules out most of the line with no rerun.
        """
        moves = Moves(self._edges, self._weights, self.prices.edge)
        labels = self._given.components(rows)[self._order]
        below, at, above = (
            moves.gains(y, labels, means(labels, y, self._weights))[2]
            for y in self._standard(line.at(np.array([-1.0, 0.0, 1.0])))
        )
        # Each gain is quadratic along the line.
        terms = np.array([at, (above - below) / 2, (above + below) / 2 - at])

        def is_tidy(offsets: Floats) -> Bools:
            gains = (polynomial.polyval(offset, terms) for offset in offsets)
            return np.array([own.max(initial=0.0) <= LEAST_GAIN for own in gains])

        observed = is_tidy(np.zeros(1))[0]
        return lambda offsets: is_tidy(offsets) == observed

    def _standard(self, data: Floats) -> Floats:
        """Return rows of data in the fixed order, centred and in sigmas."""
        data = data[:, self._order]
        return (data - np.median(data, axis=1, keepdims=True)) / self._scale

    def _labels(self, data: Floats) -> Ints:
        """Return a row of labels for each row of data.

        The rows are solved as one graph of separate copies, which saves on small ones.
        """
        copies, n = data.shape
        y = (data := self._standard(data)).ravel()
        edges, weights = self._edges.copies(copies), np.tile(self._weights, copies)
        labels = edges.components(self._fused_cuts(data))
        moves = Moves(edges, weights, self.prices.edge)
        merging = Merging(edges, y, weights, *self.prices)
        labels = merging.merged(labels, 1)
        for _ in range(_MOST_ROUNDS):
            moved = moves.tidied(y, labels)
            if moved is labels:
                break
            labels = merging.merged(edges.components(edges.between(moved)), 1)
        if self._min_size > 1:
            labels = merging.merged(labels, self._min_size)
        return labels.reshape(copies, n)[:, self._rank]

    def _fused_cuts(self, data: Floats) -> Ints:
        """Return the edges of the copies that a rough fused lasso cuts.

        It takes accelerated steps on the dual, with a column for each row of data.
        """
        forward, back = self._dual_operators
        y = data[0] if len(data) == 1 else np.ascontiguousarray(data.T)
        upper = self._bounds if len(data) == 1 else self._bounds[:, None].repeat(len(data), axis=1)
        dual, ahead, lower = np.zeros_like(upper), np.zeros_like(upper), -upper
        for step in range(_DUAL_STEPS):
            checkpoint()
            new = forward @ (y - back @ ahead)
            new += ahead
            np.maximum(np.minimum(new, upper, out=new), lower, out=new)
            np.subtract(new, dual, out=ahead)
            ahead *= step / (step + 3)
            ahead += new
            dual = new
        return np.flatnonzero((np.abs(dual) >= upper).T)

    @cached_property
    def _dual_operators(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """The matrices from nodes to edges and back, with the sizes of the steps in them."""
        tails, heads, nodes = self._edges.tails, self._edges.heads, self._edges.nodes
        difference = Network(nodes, tails, heads, np.ones(len(tails))).incidence()
        # The steps are bound by memory, so narrow indices make them quicker.
        narrow = (own.astype(np.int32) for own in (difference.indices, difference.indptr))
        difference = sparse.csr_array((difference.data, *narrow), difference.shape)
        crowding = np.bincount(np.concatenate([tails, heads]), minlength=nodes) / self._weights
        forward = sparse.diags_array(1 / (crowding[tails] + crowding[heads])) @ difference
        return forward, sparse.csr_array(sparse.diags_array(1 / self._weights) @ difference.T)
