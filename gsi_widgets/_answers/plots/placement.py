"""Positions for a graph's nodes, from its edges alone."""

import numpy as np
from scipy.sparse import csgraph

from ..._core.algebra.network import Network
from ..._types import Floats

_MOST_SPRUNG = 400  # a spring layout costs the square of the number of nodes
_PIVOTS = 30


def place_nodes(edges: Network) -> Floats:
    """Return a seeded layout, lying along its longer axis."""
    if edges.nodes <= _MOST_SPRUNG:
        import networkx as nx  # Only graphs pay for this import.

        graph = nx.empty_graph(edges.nodes)
        graph.add_edges_from(zip(edges.tails.tolist(), edges.heads.tolist(), strict=True))
        # Unjoined components would fly apart, so tie each to an invisible hub.
        if len(parts := list(nx.connected_components(graph))) > 1:
            graph.add_edges_from(("hub", min(part)) for part in parts)
        layout = nx.spring_layout(graph, seed=0, iterations=150)
        points = np.array([layout[node] for node in range(edges.nodes)])
    else:
        points = _distances_to_pivots(edges)
    left, sizes, _ = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    return np.asarray(left[:, :2] * sizes[:2])


def _distances_to_pivots(edges: Network) -> Floats:
    """Return centred squared distances to a few nodes, whose main components make a map."""
    rng = np.random.default_rng(0)
    pivots = rng.choice(edges.nodes, _PIVOTS, replace=False)
    hops = csgraph.dijkstra(edges.links(), unweighted=True, indices=pivots).T
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    # A little jitter parts nodes that are alike as seen from every pivot.
    squares = (hops + rng.uniform(-0.3, 0.3, hops.shape)) ** 2
    return np.asarray(squares - squares.mean(axis=1, keepdims=True))


def nearest_to_centre(points: Floats) -> int:
    """Return the index of the point nearest to the mean of all."""
    return int(((points - points.mean(axis=0)) ** 2).sum(axis=1).argmin())
