"""Read values on a networkx graph or on an image."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._text import counted, listing
from .._types import Floats, Ints
from .checks import data_array, float_array
from .foreign import as_pandas
from .limits import MAX_EDGES, MAX_NODES, check_size
from .observations import Observations
from .series import READER_NOTES


@dataclass(frozen=True, eq=False)
class Nodes:
    """A graph without its values. An edge that is ignored joins a node to itself.

    Attributes
    ----------
    positions : ndarray or None
        A row of two coordinates for each node, if the user gave them.
    """

    observations: Observations
    tails: Ints
    heads: Ints
    weights: Floats
    positions: Floats | None = None
    name: str = ""
    notes: tuple[str, ...] = ()


def as_graph(y: Any, graph: Any, weight: Hashable | None, pos: Any) -> tuple[Floats, Nodes]:
    """Return a value for each of ``graph.nodes``, and the graph as arrays."""
    _check_kind(graph)
    nodes = list(graph)
    values, notes = _node_values(y, graph, nodes)
    number = {node: position for position, node in enumerate(nodes)}
    edges = list(graph.edges)
    tails, heads = np.array([(number[u], number[v]) for u, v in edges], np.intp).reshape(-1, 2).T
    if (loops := tails == heads).any():
        notes.append(f"Ignored the self-loops at {listing(nodes[i] for i in tails[loops])}.")
    weights = np.ones(len(edges)) if weight is None else _edge_weights(graph, edges, weight)
    if (absent := weights == 0).any():
        heads, weights = (
            np.where(absent, tails, heads),
            np.where(absent, weights.max() or 1, weights),
        )
        notes.append(f"Ignored {counted(int(absent.sum()), 'edge')} of weight zero.")

    index = pd.Index(nodes, dtype=object, tupleize_cols=False)
    name = y if isinstance(y, str) else getattr(y, "name", None)
    positions = None
    if pos is not None:
        positions = as_positions(pos, index)
    elif name != "pos":
        positions = _stored_positions(graph, index)
    return values, Nodes(
        Observations(index, keyed=True),
        *(tails.copy(), heads.copy(), weights, positions),
        name="" if name is None else str(name),
        notes=tuple(notes),
    )


def as_grid(image: Any) -> tuple[Floats, Nodes]:
    """Return an image's values by row, and its grid. Nodes are ``(row, column)``."""
    if hasattr(image, "shape"):
        check_size(int(np.prod(image.shape)), MAX_NODES, "pixels", "Crop or shrink the image.")
    values = data_array(image, "image")
    if values.ndim != 2:
        raise ValueError(
            f"image must be two-dimensional; got shape {values.shape}. Use fused_lasso for a "
            "series, and one channel of a colour image."
        )
    check_size(values.size, MAX_NODES, "pixels", "Crop or shrink the image.")
    if values.size < 2:
        raise ValueError(f"image has {counted(values.size, 'pixel')}. Give at least 2.")
    if (gaps := np.isnan(values)).any():
        raise ValueError(
            f"image has no value at {listing(map(tuple, np.argwhere(gaps).tolist()))}. Fill those "
            "in, or make a networkx grid graph without them, and analyse that."
        )
    height, width = values.shape
    # Each pixel's edge to the right, then its edge downwards.
    tails = np.repeat(np.arange(values.size), 2)
    heads = tails + np.tile([1, width], values.size)
    real = heads < values.size
    real[0::2] &= heads[0::2] % width > 0
    index = pd.MultiIndex.from_product([range(height), range(width)])
    observations = Observations(index, keyed=True, shape=values.shape)
    return values.ravel(), Nodes(observations, tails[real], heads[real], np.ones(real.sum()))


def as_positions(pos: Any, nodes: pd.Index) -> Floats:
    """Return two coordinates for each node, from a mapping."""
    if not isinstance(pos, Mapping):
        raise TypeError(f"pos must map each node to (x, y); got a {type(pos).__name__}.")
    if absent := [node for node in nodes if node not in pos]:
        raise ValueError(f"pos has no position for the nodes {listing(absent)}.")
    positions = float_array([pos[node] for node in nodes], "pos")
    if positions.shape != (len(nodes), 2) or np.isnan(positions).any():
        raise ValueError("pos must give each node two numbers, (x, y).")
    return positions


def _stored_positions(graph: Any, nodes: pd.Index) -> Floats | None:
    try:
        return as_positions(dict(graph.nodes(data="pos")), nodes)
    except ValueError:
        return None  # The attribute means something else, so the nodes get a layout.


def _check_kind(graph: Any) -> None:
    import networkx as nx  # Only graphs pay for this import.

    if not isinstance(graph, nx.Graph):
        raise TypeError(
            f"graph must be a networkx Graph; got a {type(graph).__name__}. "
            "networkx.Graph(edges) makes one from a list of pairs."
        )
    if graph.is_directed():
        raise ValueError(
            "The graph is directed, but an edge has no direction here. Pass graph.to_undirected()."
        )
    if graph.is_multigraph():
        raise ValueError(
            "The graph is a multigraph. Pass networkx.Graph(graph) to count each pair once, "
            "and use weight= for how strongly it is joined."
        )
    if len(graph) < 2:
        raise ValueError(f"The graph has {counted(len(graph), 'node')}. Give at least 2.")
    check_size(len(graph), MAX_NODES, "nodes", "Analyse a part of the graph.")
    check_size(graph.number_of_edges(), MAX_EDGES, "edges", "Keep the strongest edges.")


def _node_values(y: Any, graph: Any, nodes: list[Hashable]) -> tuple[Floats, list[str]]:
    notes, source, y = [], "y", as_pandas(y)
    if isinstance(y, pd.DataFrame) and y.shape[1] == 1:
        y = y.iloc[:, 0]
    if isinstance(y, str):
        y, source = dict(graph.nodes(data=y)), f"The attribute {y!r}"
    elif isinstance(y, pd.Series):
        if not y.index.is_unique:
            raise ValueError(f"y has several values for {listing(y.index[y.index.duplicated()])}.")
        notes.extend(y.attrs.get(READER_NOTES, ()))
        y = dict(y.items())
    if isinstance(y, Mapping):
        if extra := [key for key in y if key not in graph]:
            notes.append(f"Ignored the values of {listing(extra)}, which are not in the graph.")
        y = [y.get(node) for node in nodes]
    if np.shape(y) != (len(nodes),):
        raise ValueError(
            f"y must have one number for each of the {len(nodes):,} nodes; got shape {np.shape(y)}."
        )
    values = data_array(y, "y", nodes)
    if len(gaps := np.flatnonzero(np.isnan(values))):
        raise ValueError(
            f"{source} has no value for {counted(len(gaps), 'node')}: "
            f"{listing(nodes[gap] for gap in gaps)}. Give them values, or remove them."
        )
    return values, notes


def _edge_weights(graph: Any, edges: list[tuple[Hashable, Hashable]], weight: Hashable) -> Floats:
    given = [graph.edges[edge].get(weight) for edge in edges]
    weights = float_array(given, f"The edge attribute {weight!r}", edges)
    if len(bad := np.flatnonzero(~(weights >= 0))):
        raise ValueError(
            f"The edge attribute {weight!r} is missing or negative on "
            f"{listing(edges[i] for i in bad)}. Give every edge a weight of zero or more."
        )
    return weights
