"""Read a graph and its attributes from GraphML."""

import re
import warnings
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from ..cells import STORED, TEXT, tidy
from ..inputs.limits import MAX_EDGES, MAX_NODES
from .edges import match_nodes, simple_graph
from .nodes import Names, node_values
from .source import Source
from .table import Table

# What drawing programs add to each node.
_DRAWING = {"x", "y", "z", "r", "g", "b", "size", "label", "id"}


def is_graphml(source: Source) -> bool:
    """Tell by the file's name or its start."""
    start = source.read(4_096).replace(b"\0", b"")
    return b"<graphml" in start or Path(source.path).suffix.lower() == ".graphml"


class GraphML:
    """A GraphML file, with its attributes as tables. The last column holds the ids."""

    def __init__(self, source: Source) -> None:
        self._source = source
        data = source.read()
        source.limit(data.count(b"<node "), MAX_NODES, "nodes")
        source.limit(data.count(b"<edge "), MAX_EDGES, "edges")
        if len(re.findall(rb"<graph[\s>]", data)) > 1:
            raise source.error("the file holds several or nested graphs. Save one flat graph.")
        reader = nx.GraphMLReader(force_multigraph=True)
        data = data.replace(b"<graphml>", f'<graphml xmlns="{reader.NS_GRAPHML}">'.encode())
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="networkx")  # About ports and key types.
                self._graph: Any = next(reader(string=data.lstrip()), None)
                keys, defaults = reader.find_graphml_keys(reader.xml)
        except (SyntaxError, nx.NetworkXError, ValueError, LookupError, TypeError) as error:
            raise source.error(f"the file is not valid GraphML ({error}).") from None
        if not self._graph:
            raise source.error("the graph has no nodes.")
        # networkx leaves out the defaults of keys that are for every kind of element.
        shared = [key for key in defaults if keys[key]["for"] in ("all", None)]
        self._shared = {keys[key]["name"]: defaults[key] for key in shared}
        self._nodes = self._table("node", list(self._graph.nodes(data=True)))

    def values(self, column: str | int | None, node: str | int | None) -> pd.Series:
        """Return an attribute by node, with NaN where it is missing."""
        table, names = self._nodes, self._nodes.heading
        if column is None:
            ignored = {"", *_DRAWING} if {"x", "y"} <= set(names) else {""}
            numeric = [i for i in table.of_kind("number") if names[i] not in ignored]
            if not numeric:
                raise table.source.error("nodes hold no numbers. Give ⟦column=⟧ or ⟦values=⟧.")
            column = table.only(numeric, "numeric values", "column")
        y = node_values(table, column, len(names) - 1 if node is None else node)
        return y.rename_axis(None)

    def graph(self, nodes: list[str], weight: str | int | None, values: Source) -> nx.Graph:
        """Return the simple graph on the nodes that `values`, this file or another, names."""
        own = nodes
        if values is not self._source:
            (own,) = match_nodes([self._nodes.column(-1)], Names(nodes), values)
        name, edges = dict(zip(self._graph, own, strict=True)), self._graph.edges(data=True)
        table = self._table("edge", [("", self._shared | data) for _, _, data in edges])
        return simple_graph(table, nodes, [(name[u], name[v]) for u, v, _ in edges], weight)

    def _table(self, owner: str, rows: list[tuple[str, dict[str, Any]]]) -> Table:
        own = self._graph.graph.get(f"{owner}_default", {})
        keys = dict.fromkeys([*own, *(key for _, data in rows for key in data)])
        defaults = self._shared | own
        texts = [[*(_text(data.get(k, defaults.get(k))) for k in keys), id_] for id_, data in rows]
        cells, zeros = np.array(texts, TEXT).reshape(-1, len(keys) + 1), np.zeros(len(rows), int)
        return Table(self._source, [*map(tidy, keys), ""], cells, zeros, zeros, "")


def _text(value: object) -> str:
    if isinstance(value, float) and np.isfinite(value):
        return f"{value!r}{STORED}"
    return "" if value is None else str(value).strip()
