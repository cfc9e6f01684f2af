"""Find the set of nodes whose supply most exceeds what its border can carry away."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ...._cancel import checkpoint
from ...._core.algebra.network import Network
from ...._types import Bools, Floats

# SciPy's flows are 32-bit integers, and an edge's residual may be twice its capacity.
_LARGEST = 2.0**29


class MinCut:
    """A network with a source and a sink that are joined to every node."""

    def __init__(self, edges: Network) -> None:
        n, nodes = edges.nodes, np.arange(edges.nodes)
        self._source, self._sink = n, n + 1
        tails = np.concatenate([edges.tails, np.full(n, n), nodes]).astype(np.int32)
        heads = np.concatenate([edges.heads, nodes, np.full(n, n + 1)]).astype(np.int32)
        weights = np.append(edges.weights, np.ones(2 * n))
        ends = np.append(tails, heads), np.append(heads, tails)
        self._pattern = links = sparse.csr_array((np.tile(weights, 2), ends), shape=(n + 2, n + 2))
        links.sort_indices()
        owners = np.arange(n + 2).repeat(np.diff(links.indptr))
        self._inner = np.where((owners < n) & (links.indices < n), links.data, 0.0)
        self._from_source = np.flatnonzero(owners == self._source)
        self._to_sink = np.flatnonzero(links.indices == self._sink)

    def worst_set(self, supply: Floats, capacity: float) -> Bools:
        """Return the S that maximises ``supply[S].sum() - capacity * cut(S)``, up to rounding."""
        checkpoint()
        sizes = capacity * self._inner
        sizes[self._from_source], sizes[self._to_sink] = supply.clip(0), (-supply).clip(0)
        sizes *= _LARGEST / (sizes.max() or 1.0)
        links = self._pattern.copy()
        links.data = sizes.round().astype(np.int32)
        spare = links - csgraph.maximum_flow(links, self._source, self._sink).flow
        spare.eliminate_zeros()
        reached = csgraph.breadth_first_order(spare, self._source, return_predecessors=False)
        is_reached = np.zeros(len(supply) + 2, dtype=bool)
        is_reached[reached] = True
        return is_reached[:-2]
