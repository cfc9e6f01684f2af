"""Read a graph and a value for each node."""

from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import pandas as pd

from .._inputs.limits import MAX_NODES
from .._inputs.series import READER_NOTES
from .._text import counted
from .nodes import node_values
from .source import Codes, FilePath, Source, quoted
from .table import read_table

if TYPE_CHECKING:
    import networkx as nx

_T = TypeVar("_T")
# One setting for both files, or one for each.
PerFile: TypeAlias = _T | tuple[_T | None, _T | None] | None


def read_graph(
    path: FilePath,
    values: FilePath | None = None,
    column: str | int | None = None,
    *,
    node: str | int | None = None,
    weight: str | int | None = None,
    sheet: PerFile[str | int] = None,
    decimal: PerFile[str] = None,
    encoding: PerFile[str] = None,
    separator: PerFile[str] = None,
    header: PerFile[int] = None,
    comment: PerFile[str] = None,
    start: PerFile[int] = None,
    missing: Codes | None = None,
) -> tuple[pd.Series, "nx.Graph"]:
    """Read an edge list with a table of node values, or GraphML.

    Parameters
    ----------
    path : str or path
        GraphML, or an edge list in any format that `read_series` reads.
    values : str or path, optional
        The table of node values. An edge list needs it.
    column : str or int, optional
        The column or node attribute of values. The default is the only numeric one.
    node : str or int, optional
        The column or node attribute that names the nodes.
    weight : str or int, optional
        The column or edge attribute to store as the edge attribute ``"weight"``.
        `graph_fused_lasso` uses it when given ``weight="weight"``.
    sheet, decimal, encoding, separator, header, comment, start : optional
        As in `read_series`. Each is one setting for both files, or a pair for `path`
        and `values`.
    missing : str, float or list, optional
        Codes for a missing value, as in `read_series`. A node that has one is an error.

    Returns
    -------
    y : pandas.Series
        The value of each node, by its name as text.
    graph : networkx.Graph
        Undirected, with each pair of nodes joined at most once.

    Raises
    ------
    ValueError
        If a file is unreadable, ambiguous or too large, or a node has no value.
    FileNotFoundError
        If there is no such file.
    """
    # These load networkx, which only graphs should pay for.
    from .edges import read_edges
    from .graphml import GraphML, is_graphml

    options = (sheet, decimal, encoding, separator, header, comment, start)
    first, second = ([_for_file(option, file) for option in options] + [missing] for file in (0, 1))
    edges = table = Source(path, *first)
    graphml = GraphML(edges) if is_graphml(edges) else None
    if values is not None:
        table = Source(values, *second)
        table.notes = edges.notes
        y = node_values(read_table(table, several=True), column, node)
    elif graphml:
        y = graphml.values(column, node)
    else:
        raise edges.error("an edge list holds no node values. Give their table as ⟦values=⟧.")

    table.limit(len(y), MAX_NODES, "nodes")
    if len(absent := y.index[y.isna()]):
        nodes = f"{counted(len(absent), 'node')}: {quoted(absent)}"
        raise table.error(f"{y.name!r} has no value for {nodes}. Give them values, or remove them.")
    read = graphml.graph if graphml else partial(read_edges, edges)
    graph = read(y.index.tolist(), weight, table)
    y.attrs[READER_NOTES] = tuple(edges.notes)
    return y, graph


def _for_file(option: Any, position: int) -> Any:
    if not isinstance(option, tuple):
        return option
    if len(option) != 2:
        raise ValueError(f"Give one setting, or a pair for the edges and the values; got {option}.")
    return option[position]
