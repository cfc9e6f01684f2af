"""Solve with a graph's Laplacian as its edges are cut: one sparse LU, then low-rank updates."""

from collections import deque
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ...._core.algebra.network import Network
from ...._types import Floats, Ints

_MOST_UPDATES = 64
# Updates are stacked this many at a time, so that a step copies few of them.
_GROUP = 8
# Factors are dropped, oldest first, once they cover this many nodes in all.
_NODES_KEPT = 200_000


class _Factor:
    """The LU factors of one anchored Laplacian, and its solutions for single terms."""

    def __init__(self, terms: "RankOneTerms", cut: Ints, anchors: Ints) -> None:
        self._terms, self._cut, self._anchors = terms, cut, anchors
        self.release()

    def release(self) -> None:
        self._lu: Any = None
        self._columns: dict[tuple[int, ...], Floats] = {}
        self._recent: dict[Hashable, Floats] = {}

    def solve(self, right: Floats) -> Floats:
        """Solve for one vector."""
        if (lu := self._lu) is None:
            lu = self._lu = splu(
                self._terms.matrix(self._cut, self._anchors),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=0.0,
                # Wide panels suit denser matrices; without them this takes half the time.
                relax=1,
                panel_size=1,
                options={"SymmetricMode": True},
            )
            self._terms.retain(self)
        # The matrix is symmetric, and the transposed solve is the quicker for one vector.
        return lu.solve(right, "T")

    def solve_named(self, name: Hashable, right: Floats) -> Floats:
        """Solve for one vector, unless one of the same name was solved just before."""
        if (solution := self._recent.get(name)) is None:
            if len(self._recent) >= 8:
                self._recent = {}
            solution = self._recent[name] = self.solve(right)
        return solution

    def columns(self, terms: tuple[int, ...]) -> Floats:
        """Return the solution for each term's vector, as rows."""
        if (columns := self._columns.get(terms)) is None:
            if len(terms) == 1:
                columns = self.solve(self._terms.vector(terms[0]))[None]
            else:
                columns = np.concatenate([self.columns((term,)) for term in terms])
            if len(self._columns) > 2 * _MOST_UPDATES:
                self._columns = {}
            if len(terms) in (1, _GROUP):
                self._columns[terms] = columns
        return columns


class RankOneTerms:
    """The rank-one terms of a Laplacian: one for each edge, then an anchor for each node.

    An anchor ties a node to zero. With one in each component, the matrix is invertible.
    """

    def __init__(self, network: Network) -> None:
        self.nodes, self.edges = network.nodes, len(network.tails)
        every = np.arange(self.nodes)
        anchor = np.median(network.weights) if self.edges else 1.0
        self.heads = np.concatenate([network.heads, every])
        self.tails = np.concatenate([network.tails, every])
        self.head_weights = np.concatenate([network.weights, np.full(self.nodes, anchor)])
        self.tail_weights = np.concatenate([network.weights, np.zeros(self.nodes)])
        self._retained: deque[_Factor] = deque()

    def vector(self, term: int) -> Floats:
        """Return u, for the term ``u u'``."""
        vector = np.zeros(self.nodes)
        vector[self.heads[term]] = self.head_weights[term]
        vector[self.tails[term]] -= self.tail_weights[term]
        return vector

    def apply(self, terms: Ints, vectors: Floats) -> Floats:
        """Return u'x for each row x of `vectors` and each of the terms."""
        at_heads: Floats = vectors.take(self.heads[terms], axis=1) * self.head_weights[terms]
        at_heads -= vectors.take(self.tails[terms], axis=1) * self.tail_weights[terms]
        return at_heads

    def matrix(self, cut: Ints, anchors: Ints) -> sparse.csc_array:
        """Add up the anchors, and the edges that are not cut."""
        used = np.concatenate([np.delete(np.arange(self.edges), cut), self.edges + anchors])
        i, j = self.heads[used], self.tails[used]
        u, w = self.head_weights[used], self.tail_weights[used]
        places = np.concatenate([i, j, i, j]), np.concatenate([i, j, j, i])
        entries = np.concatenate([u * u, w * w, -u * w, -u * w])
        return sparse.csc_array((entries, places), shape=(self.nodes, self.nodes))

    def retain(self, factor: _Factor) -> None:
        """Note a new factorisation, and release old ones to bound the memory."""
        self._retained.append(factor)
        if len(self._retained) > max(2, min(64, _NODES_KEPT // self.nodes)):
            self._retained.popleft().release()


class Laplacian:
    """An anchored Laplacian, held as a factored one plus or minus a few terms.

    Each solve starts again from the factors, so errors never build up along a path.
    """

    def __init__(self, terms: RankOneTerms, factor: _Factor, updates: dict[int, float]) -> None:
        self._terms, self._factor, self._updates = terms, factor, updates

    @classmethod
    def factored(cls, terms: RankOneTerms, cut: Ints, anchors: Ints) -> "Laplacian":
        """Return the Laplacian without the `cut` edges, to be factored when first used."""
        return cls(terms, _Factor(terms, cut, anchors), {})

    def updated(self, changes: dict[int, float], cut: Ints, anchors: Ints) -> "Laplacian":
        """Add (1) or remove (-1) terms, which leads to the given cut edges and anchors."""
        updates = dict(self._updates)
        for term, way in changes.items():
            if updates.pop(term, None) is None:
                updates[term] = way
        if len(updates) > _MOST_UPDATES:
            return self.factored(self._terms, cut, anchors)
        return Laplacian(self._terms, self._factor, updates)

    def cut_since_factored(self) -> Ints:
        """Return the edges that are removed by updates."""
        edges = self._terms.edges
        return np.array([t for t, way in self._updates.items() if way < 0 and t < edges], np.intp)

    def solve(self, right: Floats, names: Sequence[Hashable], extra: dict[int, float]) -> Floats:
        """Solve for each row of `right`, by Woodbury's identity.

        Rows have the same name only if they are equal, which saves most sparse solves. The
        last row also gets the vector of each `extra` edge, from `cut_since_factored`, times
        a weight: their solutions are at hand already.
        """
        solution = np.array(list(map(self._factor.solve_named, names, right)))
        if not self._updates:
            return solution
        listed = tuple(self._updates)
        terms, starts = np.array(listed), range(0, len(listed), _GROUP)
        groups = [self._factor.columns(listed[start : start + _GROUP]) for start in starts]
        capacitance = np.concatenate([self._terms.apply(terms, group) for group in groups])
        capacitance.flat[:: len(terms) + 1] += list(self._updates.values())
        moments = self._terms.apply(terms, solution)
        moments[-1] += [extra.get(term, 0.0) for term in listed]
        weights = np.linalg.solve(capacitance, moments.T).T
        for start, group in zip(starts, groups, strict=True):
            solution -= weights[:, start : start + _GROUP] @ group
        return solution
