"""When a cluster splits.

The data are a weighted sum of a few *loads*: y, and the directions in which a test moves it. A
*point* has those weights. A *time* is a vector whose product with a point gives a lambda.

Let a and g be the data and each node's pull, both centred in the cluster. It stays whole while
``sum(a[S] - lambda * g[S]) <= lambda * cut(S)`` for every set S. Each S thus gives a time that is
linear in the point, and the pairs of lambda and a point at which it is whole form a convex set.
"""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ...._core.algebra.network import Network
from ...._tolerances import DEFICIENT_PRECISION
from ...._types import Bools, Floats, Ints
from .min_cut import MinCut

_SAME_POINT = 2e-6  # in standard errors; the walk looks for the next piece within this
_REMEMBERED = 4  # points at which it was found whole


class Unsure(Exception):
    """Two things happen at one knot, within rounding error. Only the dual path can settle that."""


class Cluster:
    """Some `nodes`, each with its `pull`: the weight of its edges down, less that of those up.

    Attributes
    ----------
    means, pull
        Its level is ``means @ point - lambda * pull``.
    sets, times
        The ways to split that are known so far, as the nodes that would rise, and a time for each.
    """

    def __init__(self, whole: Network, loads: Floats, nodes: Ints, pulls: Floats) -> None:
        self._whole, self.nodes, own = whole, nodes, loads[:, nodes]
        self.means, self.pull = own.mean(axis=1), float(pulls.mean())
        self._data, self._pulls = own - self.means[:, None], pulls - self.pull
        self.sets: list[Bools] = []
        self.times: Floats = np.empty((0, len(loads)))
        self._whole_at: list[tuple[Floats, float]] = []
        # On most clusters a test's moves only scale the data, and one answer serves every point.
        first, noise = self._data[0], 1e-13 * np.abs(own).max(axis=1, keepdims=True)
        ratios = self._data @ first / (first @ first or 1.0)
        is_scaled = (np.abs(self._data - np.outer(ratios, first)) <= noise).all()
        self._ratios: Floats | None = ratios if is_scaled else None

    @cached_property
    def edges(self) -> Network:
        """The edges within it, between positions in `nodes`."""
        whole, places = self._whole, np.full(self._whole.nodes, -1)
        places[self.nodes] = np.arange(len(self.nodes))
        tails, heads = places[whole.tails], places[whole.heads]
        inside = (tails >= 0) & (heads >= 0) & (tails != heads)
        return Network(len(self.nodes), tails[inside], heads[inside], whole.weights[inside])

    def inherit(self, observed: "Cluster") -> None:
        """Take over what is known of the same cluster with y as its only load."""
        at_data = np.eye(len(self._data))[0]
        self._whole_at = [(at_data, lam) for _, lam in observed._whole_at[-1:]]
        for rising in observed.sets[-1:]:
            self._learn(rising, at_data, 0.0)

    def bound(self, point: Floats) -> float:
        """Return a lambda down to which it is known to be whole, without further work."""
        if len(self.nodes) == 1:
            return 0.0
        least, ratios = math.inf, self._ratios
        for other, lam in self._whole_at:
            if ratios is not None and (ratios @ point) * (ratios @ other) > 0:
                least = min(least, lam * float(ratios @ point / (ratios @ other)))
            elif np.abs(point - other).max() <= _SAME_POINT:
                # Here it would be off by the move, so it is measured against its first split.
                least = min(least, self._first(point) + max(lam - self._first(other), 0.0))
        return least

    def settle(self, point: Floats, floor: float = 0.0, hints: Iterable[Bools] = ()) -> bool:
        """Find its first split above a `floor`, by Dinkelbach's iteration. Say if that is news.

        `hints` mark sets of the whole graph's nodes, from which to start.
        """
        if self.bound(point) <= max(floor, self._first(point)) * (1 + DEFICIENT_PRECISION):
            return False
        floor, count = floor * (self._ratios is None), len(self.sets)
        data = point @ self._data
        if not self._whole_at:
            self._start(point, data, [own[self.nodes] for own in hints])
        lam = max(floor, self._first(point))
        while True:
            rising = self._min_cut.worst_set(data - lam * self._pulls, lam)
            if not self._learn(rising, point, lam):
                break
            lam = self._first(point)
        self._whole_at = [*self._whole_at[1 - _REMEMBERED :], (point, lam)]
        return len(self.sets) > count

    def _first(self, point: Floats) -> float:
        return float((self.times @ point).max(initial=0.0))

    def _start(self, point: Floats, data: Floats, hints: list[Bools]) -> None:
        """Try the hints, and the likeliest single node each way."""
        edges, places = self.edges, np.arange(len(data))
        ends = np.append(edges.tails, edges.heads)
        degrees = np.bincount(ends, np.tile(edges.weights, 2), len(data))
        for way in (1, -1):
            ratios = way * data / np.maximum(degrees + way * self._pulls, 1e-9 * degrees)
            hints.append(places == ratios.argmax())
        for rising in (own for hint in reversed(hints) for own in (hint, ~hint)):
            self._learn(rising, point, self._first(point))

    def _learn(self, rising: Bools, point: Floats, lam: float) -> bool:
        """Measure a set in floating point, and keep it if it would split off above `lam`."""
        edges = self.edges
        cut = float(edges.weights @ (rising[edges.tails] != rising[edges.heads]))
        resistance, excess = cut + float(self._pulls @ rising), self._data @ rising
        if not cut or excess @ point - lam * resistance <= DEFICIENT_PRECISION / 10 * lam * cut:
            return False
        if resistance <= DEFICIENT_PRECISION * cut:
            raise Unsure  # It could not have been whole at any larger lambda either.
        # One statement, since an interrupt can strike between any two.
        self.sets, self.times = [*self.sets, rising], np.vstack([self.times, excess / resistance])
        return True

    @cached_property
    def _min_cut(self) -> MinCut:
        return MinCut(self.edges)
