"""What every field on one graph shares: its Laplacian, and each node's share of white noise."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..._caching import Cached
from ..._types import Floats, Ints
from ..algebra.elimination import Elimination, Factors
from ..algebra.fronts import factorised
from ..algebra.network import Network
from ..algebra.sparse_columns import SparseColumns
from ..structures.graph import GraphStructure

# A factorisation costs about the cube of the graph's width, in nodes.
_WIDEST = 500
_PATCH = 1_000  # nodes


def grid_eigenvalues(shape: tuple[int, ...]) -> Floats:
    """Return those of an image's Laplacian, in the order of its cosine waves."""
    down, across = (np.sin(np.pi * np.arange(side) / (2 * side)) ** 2 for side in shape)
    return down[:, None] + across


class Terrain(Cached):
    """`variances` are those of the white noise, if they differ."""

    def __init__(self, structure: GraphStructure, variances: Floats | None) -> None:
        self._structure, self.variances = structure, variances
        self.n, self.shape = structure.n, structure.shape
        self.is_even_grid = self.shape is not None and variances is None
        used = structure.observations.used
        self.pixels: Ints | slice = slice(None) if used is None else used
        self._determinants: dict[float, float] = {}

    @cached_property
    def rank(self) -> Ints:
        """Each node's place in order of name."""
        return self._structure.node_order.argsort()

    @cached_property
    def weights(self) -> Floats:
        """The precision of each node's white noise."""
        return np.ones(self.n) if self.variances is None else 1 / self.variances

    @cached_property
    def root(self) -> sparse.csr_array:
        """The incidence matrix whose Gram matrix is the Laplacian over the mean degree."""
        edges = self._structure.edges.renumbered(self.rank)
        kept = _within_patches(edges)
        weights = edges.weights[kept] * self.n / (2 * edges.weights[kept].sum())
        incidence = Network(self.n, edges.tails[kept], edges.heads[kept], np.sqrt(weights))
        return incidence.incidence()[:, self.rank]

    def shifted(self, decay: float) -> sparse.csc_array:
        """Return the Laplacian plus a multiple of the identity."""
        return self._laplacian + decay * sparse.eye_array(self.n, format="csc")

    def log_determinant(self, decay: float) -> float:
        """Return that of `shifted`."""
        if decay not in self._determinants:
            self._determinants[decay] = self.factors(self.shifted(decay)).log_determinant
        return self._determinants[decay]

    def factors(self, system: Any) -> Factors:
        """Factorise a field's equations. All of one size have the same pattern."""
        if (size := system.shape[0]) not in self._plans:
            self._plans[size] = Elimination(system)
        return self._plans[size].factorised(system)

    def weighted_indicators(self, labels: Ints, plan: Elimination) -> SparseColumns:
        """Return those of some clusters. The fields that are tried on them share the latest."""
        if (found := self._latest.get(key := (labels.tobytes(), plan))) is None:
            self._latest.clear()
            columns = sparse.coo_array((self.weights, (np.arange(self.n), labels)))
            self._latest[key] = found = SparseColumns(plan, columns)
        return found

    @cached_property
    def _latest(self) -> dict[tuple[bytes, Elimination], SparseColumns]:
        return {}

    @cached_property
    def _plans(self) -> dict[int, Elimination]:
        return {}

    def padded(self, values: Floats) -> Floats:
        """Return an image with zero at its missing pixels."""
        assert self.shape is not None
        image = np.zeros(math.prod(self.shape))
        image[self.pixels] = values
        return image.reshape(self.shape)

    def filled(self, values: Floats) -> Floats:
        """Return an image whose holes are filled by harmonic interpolation."""
        image = self.padded(values)
        if self._holes is not None:
            missing, factors, rim = self._holes
            image.ravel()[missing] = factors.solve(rim @ values)
        return image

    def gathered(self, image: Floats) -> Floats:
        """Apply the transpose of `filled`."""
        values = image.ravel()[self.pixels]
        if self._holes is None:
            return values
        missing, factors, rim = self._holes
        return values + rim.T @ factors.solve(image.ravel()[missing])

    @cached_property
    def _laplacian(self) -> sparse.csc_array:
        return sparse.csc_array(self.root.T @ self.root).sorted_indices()

    @cached_property
    def _holes(self) -> tuple[Ints, Any, sparse.csr_array] | None:
        """The missing pixels, their Laplacian's factors, and their links to the others."""
        assert self.shape is not None
        if isinstance(self.pixels, slice):
            return None
        missing = np.delete(np.arange(math.prod(self.shape)), self.pixels)
        down, across = (
            csgraph.laplacian(sparse.diags_array([1.0, 1.0], offsets=[-1, 1], shape=(side, side)))
            if side > 1
            else sparse.csr_array((1, 1))
            for side in self.shape
        )
        rows = sparse.csr_array(sparse.kronsum(across, down))[missing]
        return missing, factorised(rows[:, missing]), -rows[:, self.pixels]


def _within_patches(edges: Network) -> Ints | slice:
    """Return the edges along which the field is smooth: all, unless the graph is too wide.

    A wide one is cut into patches. The field may jump between them, which only makes a border
    there harder to confirm.
    """
    n, links = edges.nodes, edges.links()
    if n <= 2 * _PATCH:
        return slice(None)
    rng = np.random.default_rng(0)
    hops = csgraph.dijkstra(links, indices=rng.choice(n, 3), unweighted=True)
    if max(np.bincount(own[np.isfinite(own)].astype(np.intp)).max() for own in hops) <= _WIDEST:
        return slice(None)
    centres = rng.choice(n, n // _PATCH + 1, replace=False)
    options = {"unweighted": True, "min_only": True, "return_predecessors": True}
    patches = csgraph.dijkstra(links, indices=centres, **options)[2]
    return np.flatnonzero(patches[edges.tails] == patches[edges.heads])
