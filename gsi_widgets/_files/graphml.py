"""Read a graph and its attributes from GraphML."""

import io
import re
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from .._inputs.limits import MAX_EDGES, MAX_NODES
from .cells import STORED, TEXT, Column, tidy
from .edges import as_weights, match_nodes, simple_graph
from .kinds import kind_of, usual_kind
from .nodes import Names
from .numbers import as_numbers
from .source import Source, quoted
from .table import find_name

# What drawing programs add to each node.
_DRAWING = {"x", "y", "z", "r", "g", "b", "size", "label", "id"}


def is_graphml(source: Source) -> bool:
    """Tell by the file's name or its start."""
    start = source.read(4_096).replace(b"\0", b"")
    return b"<graphml" in start or Path(source.path).suffix.lower() == ".graphml"


class GraphML:
    """A GraphML file, with its attributes as columns."""

    def __init__(self, source: Source) -> None:
        self._source = source
        data = source.read()
        source.limit(data.count(b"<node "), MAX_NODES, "nodes")
        source.limit(data.count(b"<edge "), MAX_EDGES, "edges")
        if len(re.findall(rb"<graph[\s>]", data)) > 1:
            raise source.error("the file holds several or nested graphs. Save one flat graph.")
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="networkx")  # About ports and key types.
                self._graph = nx.read_graphml(io.BytesIO(data.lstrip()), force_multigraph=True)
        except (SyntaxError, nx.NetworkXError, ValueError, LookupError, TypeError) as error:
            raise source.error(f"the file is not valid GraphML ({error}).") from None
        if not self._graph:
            raise source.error("the graph has no nodes.")

    def values(self, column: str | int | None, node: str | int | None) -> pd.Series:
        """Return an attribute by node, with NaN where it is missing."""
        columns = self._columns("node", [data for _, data in self._graph.nodes(data=True)])
        if column is None:
            numeric = [
                name
                for name, found in columns.items()
                if usual_kind(map(kind_of, found.cells[:1_000].tolist())) == "number"
            ]
            drawn = {"x", "y"} <= columns.keys()
            numeric = [name for name in numeric if not drawn or name not in _DRAWING]
            if len(numeric) != 1:
                raise self._source.error(
                    f"several attributes hold numbers. Give column= one of {quoted(numeric)}."
                    if numeric
                    else "no node attribute holds numeric values. Give column=, or a table as "
                    "values=."
                )
            column = numeric[0]
        chosen = self._find(columns, column, "column")
        names = self._ids().names() if node is None else self._find(columns, node, "node").names()
        index = pd.Index(names)
        if (bad := index.duplicated() | (index == "")).any():
            raise self._source.error(
                f"the node names {quoted(index[bad].unique())} are empty or shared. Check node=."
            )
        return pd.Series(as_numbers(chosen, ", or check column="), index, name=chosen.name)

    def matched(self, nodes: list[str], values: Source) -> list[str]:
        """Return each node's name in a table of values."""
        return match_nodes([self._ids()], Names(nodes), values)[0]

    def graph(self, names: list[str], nodes: list[str], weight: str | int | None) -> nx.Graph:
        """Return the simple graph on `nodes`, where `names` are those of the file's own."""
        name = dict(zip(self._graph, names, strict=True))
        edges = list(self._graph.edges(data=True))
        weights = None
        if weight is not None:
            columns = self._columns("edge", [data for _, _, data in edges])
            weights = as_weights(self._find(columns, weight, "weight"))
        return simple_graph(self._source, nodes, ((name[u], name[v]) for u, v, _ in edges), weights)

    def _ids(self) -> Column:
        return self._column("id", self._graph)

    def _columns(self, owner: str, rows: list[dict[str, Any]]) -> dict[str, Column]:
        defaults = self._graph.graph.get(f"{owner}_default", {})
        keys = dict.fromkeys(key for row in (defaults, *rows) for key in row)
        return {
            tidy(key): self._column(tidy(key), (row.get(key, defaults.get(key)) for row in rows))
            for key in keys
        }

    def _column(self, name: str, values: Iterable[object]) -> Column:
        return Column(self._source, name, np.array([_text(value) for value in values], TEXT), None)

    def _find(self, columns: dict[str, Column], wanted: str | int, option: str) -> Column:
        if not columns:
            raise self._source.error(f"there is no attribute {wanted!r}. Leave out {option}=.")
        return list(columns.values())[find_name(self._source, list(columns), wanted, option)]


def _text(value: object) -> str:
    if isinstance(value, float) and np.isfinite(value):
        return f"{value!r}{STORED}"
    return "" if value is None else str(value).strip()
