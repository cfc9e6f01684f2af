"""Read values on a networkx graph, a map or an image."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._text import closed, counted, listing
from ..._types import Bools, Floats, Ints
from .checks import data_array, float_array
from .foreign import as_pandas
from .limits import MAX_EDGES, MAX_NODES, check_size
from .observations import Observations
from .place_names import place_names
from .polygons import FLAWED_IDS, GEOMETRY, POLYGONAL, is_map, map_graph, numbering_note
from .series import READER_NOTES


class MapPlaces(NamedTuple):
    """A map's polygons, their names if the nodes' own will not do, and the noun for one.

    They are those of every entry, with a value or not.
    """

    shapes: list[Any]
    names: list[str] | None
    noun: str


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
    places: MapPlaces | None = None

    def keeping(self, kept: Bools, note: str) -> "Nodes":
        """Return the graph among some of the nodes."""
        if kept.all():
            return self
        number, joined = kept.cumsum() - 1, kept[self.tails] & kept[self.heads]
        return replace(
            self,
            observations=self.observations.keeping(kept),
            tails=number[self.tails[joined]],
            heads=number[self.heads[joined]],
            weights=self.weights[joined],
            positions=None if self.positions is None else self.positions[kept],
            notes=(*self.notes, note),
        )


def networkx_graph(given: Any) -> Any:
    """Return a graph as it is, or that of a map's polygons."""
    graph = map_graph(given) if is_map(given) else given
    _check_kind(graph)
    return graph


def as_graph(y: Any, graph: Any, weight: Hashable | None, pos: Any) -> tuple[Floats, Nodes]:
    """Return the values of ``graph.nodes``, and the graph among those that have one, as arrays."""
    nodes = list(graph := networkx_graph(graph))
    values, notes = node_values(y, graph, "y")
    notes += graph.graph.get(READER_NOTES, ())
    number = {node: position for position, node in enumerate(nodes)}
    edges = list(iter(graph.edges))  # Given the view, `list` would walk it once for its length.
    tails, heads = (
        np.array([number[end] for edge in edges for end in edge], np.intp).reshape(-1, 2).T
    )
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
    positions, places = None, _places(graph, nodes)
    if pos is not None:
        positions = as_positions(pos, index)
    elif name != "pos" and places is None:
        positions = _stored_positions(graph, index)
    whole = Nodes(
        Observations(index, keyed=True),
        *(tails.copy(), heads.copy(), weights, positions),
        name="" if name is None else str(name),
        notes=tuple(notes),
        places=places,
    )
    if places is None:
        return _with_values(values, whole, "node", "no value")
    values[[shape is None for shape in places.shapes]] = np.nan
    lack = "no value or no polygon" if None in places.shapes else "no value"
    return _with_values(values, whole, places.noun, lack)


def _with_values(values: Floats, whole: Nodes, noun: str, lack: str) -> tuple[Floats, Nodes]:
    """Skip the nodes that have no value, with a note."""
    kept, names = ~np.isnan(values), whole.observations.index
    if kept.sum() < 2:
        raise ValueError(
            f"y has a value for {counted(int(kept.sum()), noun)} of {len(values):,}. Give at least "
            f"2, under the graph's own names: {listing(map(repr, names), 3)}"
        )
    if whole.places and whole.places.names:
        names = pd.Index(whole.places.names)
    skipped = f"{counted(int((~kept).sum()), noun)} with {lack}"
    return values[kept], whole.keeping(kept, closed(f"Skipped {skipped}: {listing(names[~kept])}"))


def _places(graph: Any, nodes: list[Hashable]) -> MapPlaces | None:
    """Return the nodes' polygons, if they have them."""
    shapes = [shape for _, shape in graph.nodes(data=GEOMETRY)]
    kinds = {getattr(shape, "geom_type", "other") for shape in shapes if shape is not None}
    return (
        MapPlaces(shapes, *place_names(graph, nodes)) if kinds and kinds <= {*POLYGONAL} else None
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
    height, width = values.shape
    # Each pixel's edge to the right, then its edge downwards.
    tails = np.repeat(np.arange(values.size), 2)
    heads = tails + np.tile([1, width], values.size)
    real = heads < values.size
    real[0::2] &= heads[0::2] % width > 0
    index = pd.MultiIndex.from_product([range(height), range(width)])
    observations = Observations(index, keyed=True, shape=values.shape)
    whole = Nodes(observations, tails[real], heads[real], np.ones(real.sum()))
    return _with_values(values.ravel(), whole, "pixel", "no value")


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
    if any(own is None for _, own in graph.nodes(data="pos")):
        return None
    try:
        return as_positions(dict(graph.nodes(data="pos")), nodes)
    except ValueError:
        return None  # The attribute means something else, so the nodes get a layout.


def _check_kind(graph: Any) -> None:
    import networkx as nx  # Only graphs pay for this import.

    if not isinstance(graph, nx.Graph):
        raise TypeError(
            f"graph must be a networkx Graph or a map of polygons; got a {type(graph).__name__}. "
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


def node_values(y: Any, graph: Any, name: str) -> tuple[Floats, list[str]]:
    """Return a number or NaN for each node, and notes. `name` is the argument's."""
    nodes, notes, y = list(graph), list[str](), as_pandas(y)
    if isinstance(y, pd.DataFrame) and y.shape[1] == 1:
        y = y.iloc[:, 0]
    if flaw := graph.graph.get(FLAWED_IDS):
        notes += _numbering_notes(y, flaw, name)
    if isinstance(y, str):
        known = dict.fromkeys(key for _, own in graph.nodes(data=True) for key in own)
        if y not in known:
            others = listing((repr(key) for key in known if key != GEOMETRY), 20) or "none"
            raise ValueError(closed(f"The attribute {y!r} is on no node. They have: {others}"))
        y = dict(graph.nodes(data=y))
    elif isinstance(y, pd.Series):
        if not y.index.is_unique:
            repeated = listing(y.index[y.index.duplicated()])
            raise ValueError(f"{name} has several values for {repeated}.")
        notes.extend(y.attrs.get(READER_NOTES, ()))
        y = dict(y.items())
    if isinstance(y, Mapping):
        if extra := [key for key in y if key not in graph]:
            notes.append(f"Ignored the values of {listing(extra)}, which are not in the graph.")
        y = [y.get(node) for node in nodes]
    if np.shape(y) != (len(nodes),):
        raise ValueError(
            f"{name} must have one number for each of the {len(nodes):,} nodes; got shape "
            f"{np.shape(y)}."
        )
    return data_array(y, name, nodes), notes


def _numbering_notes(y: Any, flaw: str, name: str) -> list[str]:
    """Refuse labelled values on a map with flawed ids, since the labels would find positions."""
    note = numbering_note(flaw)
    if not isinstance(y, pd.Series | Mapping):
        return [note]
    if note in getattr(y, "attrs", {}).get(READER_NOTES, ()):
        return []  # They were read with the map, and numbered alike.
    raise ValueError(
        f"{flaw}, so {name} cannot be matched to them by its labels. Give each polygon an id of "
        f"its own, or give {name} as the name of a property, or as an array in the polygons' order."
    )


def _edge_weights(graph: Any, edges: list[tuple[Hashable, Hashable]], weight: Hashable) -> Floats:
    given = [graph.edges[edge].get(weight) for edge in edges]
    weights = float_array(given, f"The edge attribute {weight!r}", edges)
    if len(bad := np.flatnonzero(~(weights >= 0))):
        raise ValueError(
            f"The edge attribute {weight!r} is missing or negative on "
            f"{listing(edges[i] for i in bad)}. Give every edge a weight of zero or more."
        )
    return weights
