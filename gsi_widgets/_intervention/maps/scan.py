"""Find the regions that differ from the rest of a map: a spatial scan (Kulldorff, 1997).

Each connected neighbourhood gets a z-score from its nodes' normal scores. It passes if that is
beyond the largest on nearly all permuted maps. Those that pass overlap a great deal, so a few
are then picked by forward selection, at the price that `Search` pays for a cluster.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy
from scipy import sparse

from ..._caching import Cached
from ..._cancel import checkpoint
from ..._core.structures.graph import GraphStructure
from ..._types import Bools, Floats, Ints
from .neighbourhoods import Neighbourhoods, canonical_order
from .scan_null import ScanNull
from .scores import Counts, Measurements, normal_scores

_MOST_PICKED, _MOST_RIVALS = 12, 40
_FEWEST_LEFT = 8  # nodes, among which no order of the scores would be striking
# A large map affords fewer permutations, which makes its p-values rougher.
_MOST_DRAWS, _FEWEST_DRAWS, _DRAWN_SCORES = 999, 59, 4_000_000
_AT_ONCE = 500_000  # permuted scores
_SIDE_BY_SIDE = 16  # permuted maps at the least, whose terms for one node fill a cache line


class Patch(NamedTuple):
    """Some nodes that stand out by a signed z-score."""

    nodes: Ints
    z: float


class RegionScan(Cached):
    """It works on the nodes in a canonical order, and answers in the structure's."""

    def __init__(self, structure: GraphStructure, data: Measurements | Counts) -> None:
        self.structure, self.data = structure, data

    @cached_property
    def null(self) -> ScanNull:
        """The distribution of the largest z-score, which depends on the data only by weights."""
        n, rng = self.structure.n, np.random.default_rng(0)
        weights = self.data.scores(self._order).weights
        scales = _scales(self._neighbourhoods, weights, n).astype(np.float32)
        scores = normal_scores(n)
        draws = min(max(_DRAWN_SCORES // n, _FEWEST_DRAWS), _MOST_DRAWS)
        maxima, width = np.zeros(draws), max(_AT_ONCE // n, _SIDE_BY_SIDE)
        for batch in np.split(maxima, range(width, draws, width)):
            checkpoint()
            permuted = rng.permuted(np.tile(scores, (len(batch), 1)), axis=1).T.copy()
            permuted /= _roughness(self._links, permuted, permuted**2, np.ones(n))
            terms = _centred(permuted, weights[:, None]).astype(np.float32)
            batch[:] = self._neighbourhoods.largest(terms, scales)
        return ScanNull(np.sort(maxima)[::-1])

    def patches(self, aside: Sequence[Ints], level: float, min_size: int = 1) -> list[Patch]:
        """Return the regions that pass, from the surest, outside some that are set `aside`."""
        taken, found = np.zeros(self.structure.n, bool), list[Patch]()
        for nodes in aside:
            taken[nodes] = True
        taken, every = taken[self._order], self._neighbourhoods
        z = self._z_scores(every, taken)
        passes = (np.abs(z) >= self.null.margins(level)[0]) & (every.sizes >= min_size)
        passing = every.only(passes)
        tested = z = z[passes]
        for _ in range(_MOST_PICKED):
            gains = np.where(z * tested > 0, z**2 - self._price, 0.0)
            if gains.max(initial=0.0) <= 0:
                break
            picked = self._most_typical(passing, self._contest(passing, gains, np.sign(z)))
            nodes = passing.nodes(picked)
            found = self._joined(found, Patch(np.sort(self._order[nodes]), float(tested[picked])))
            taken[nodes] = True
            z = self._z_scores(passing, taken)
        return found

    def _contest(self, among: Neighbourhoods, gains: Floats, signs: Floats) -> Floats:
        """Keep the gains of the rival outlines of the best region, and set the rest to 0.

        If two separate parts of it gain more than the whole, the better part is the region.
        """
        best, sizes = _first_largest(gains), among.sizes
        shared = self._shared_with(among, best)
        rivals = np.where((shared > 0) & (signs == signs[best]), gains, 0.0)
        parts = rivals * ((2 * shared > sizes) & (2 * sizes <= sizes[best]))
        overlaps = self._shared_with(among, first := _first_largest(parts)) > 0
        second = parts[~overlaps].max(initial=0.0)
        return parts * overlaps if second > 0 and parts[first] + second > gains[best] else rivals

    def _most_typical(self, among: Neighbourhoods, gains: Floats) -> int:
        """Return the rival outline that shares most with the others, weighted by likelihood."""
        rivals = np.flatnonzero(gains)
        likeliest = rivals[np.argsort(-gains[rivals].round(6), kind="stable")[:_MOST_RIVALS]]
        weights, chances = scipy.special.softmax(gains[likeliest] / 2), np.zeros(self.structure.n)
        outlines = [among.nodes(number) for number in likeliest.tolist()]
        for nodes, weight in zip(outlines, weights, strict=True):
            chances[nodes] += weight
        shared = np.array([chances[nodes].sum() for nodes in outlines])
        jaccard = shared / (among.sizes[likeliest] + chances.sum() - shared)
        return int(likeliest[_first_largest(jaccard)])

    def _shared_with(self, among: Neighbourhoods, number: int) -> Floats:
        """Return how many nodes each neighbourhood has in common with one."""
        inside = np.zeros(self.structure.n, np.float32)
        inside[among.nodes(number)] = 1
        return among.totals(inside)

    def _z_scores(self, among: Neighbourhoods, taken: Bools) -> Floats:
        """Return each neighbourhood's on the map less some nodes, or 0 if it holds any of them."""
        left = np.flatnonzero(~taken)
        if len(left) < _FEWEST_LEFT:
            return np.zeros(len(among.sizes))
        scores, squares, weights = np.zeros((3, len(taken)))
        scores[left], squares[left], weights[left] = self.data.scores(self._order[left])
        scores /= _roughness(self._links, scores, squares, np.where(taken, 0.0, 1.0))
        # A node that is taken makes the sum of every neighbourhood that holds it NaN.
        z = among.totals(np.where(taken, np.nan, _centred(scores, weights)))
        z *= _scales(among, weights, len(left))
        z[np.isnan(z)] = 0.0
        return z

    def _joined(self, found: list[Patch], new: Patch) -> list[Patch]:
        """Add a patch, joined to any that it touches and that lie on the same side of the rest."""
        beside = self._order[self._links[self._rank[new.nodes]].indices]
        parts, rest = [new], list[Patch]()
        for own in found:
            joins = own.z * new.z > 0 and np.isin(own.nodes, beside).any()
            (parts if joins else rest).append(own)
        nodes = np.sort(np.concatenate([own.nodes for own in parts]))
        whole = Patch(nodes, max((own.z for own in parts), key=abs))
        return sorted([*rest, whole], key=lambda own: -abs(own.z))

    @property
    def _price(self) -> float:
        return 2 * math.log(self.structure.n)

    @cached_property
    def _order(self) -> Ints:
        return canonical_order(self.structure.edges, self.structure.node_order)

    @cached_property
    def _rank(self) -> Ints:
        return self._order.argsort()

    @cached_property
    def _links(self) -> sparse.csr_array:
        return self.structure.edges.renumbered(self._rank).links().sign()

    @cached_property
    def _neighbourhoods(self) -> Neighbourhoods:
        return Neighbourhoods(self._links)


def _first_largest(gains: Floats) -> int:
    """Return its position. Rounding makes the smallest of equals win on any machine."""
    return int(gains.round(6).argmax())


def _scales(among: Neighbourhoods, weights: Floats, n: int) -> Floats:
    """Return one over each sum's standard deviation, or 0 for more than half of n nodes."""
    shares = among.totals(weights**2)
    variances = np.maximum(shares * (1 - shares), 1e-9)
    return np.asarray((2 * among.sizes <= n) / np.sqrt(variances))


def _roughness(links: sparse.csr_array, scores: Floats, squares: Floats, left: Floats) -> Floats:
    """Return the scores' sigma as the steps between neighbours show it (Geary's ratio).

    Unlike their plain spread, it is hardly raised by the regions themselves. One step of the size
    that ranks should have is added, so that it is never zero. `left` is 1 at the nodes that count.
    At the others it is 0, as their scores and squares must be.
    """
    degrees = links @ left
    steps = degrees @ squares - np.einsum("i...,i...->...", scores, links @ scores)
    return np.asarray(np.sqrt((steps + 2) / (degrees @ left + 2)))


def _centred(scores: Floats, weights: Floats) -> Floats:
    """Return each node's term in a neighbourhood's sum, less the whole map's level."""
    terms = scores - weights * (weights.ravel() @ scores)
    terms *= weights
    return np.asarray(terms)
