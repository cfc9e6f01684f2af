"""Read a graph and a value for each node."""

from functools import partial
from typing import Any, TypeAlias, TypeVar

from ..._status import status
from ..inputs.limits import MAX_NODES
from ..inputs.series import READER_NOTES
from .geojson import GeoJSON, is_geojson
from .nodes import node_values
from .source import Codes, FilePath, Source
from .table import read_table

_T = TypeVar("_T")
# One setting for both files, or one for each.
PerFile: TypeAlias = _T | tuple[_T | None, _T | None] | None


@status("Reading")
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
) -> Any:
    """Read an edge list with a table of node values, GraphML, or a GeoJSON map.

    Parameters
    ----------
    path : str or path
        GeoJSON, GraphML, or an edge list in any format that `read_series` reads.
    values : str or path, optional
        The table of node values. An edge list needs it. A map is joined to it by whichever
        property matches its names best.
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
        Codes for a missing value, as in `read_series`. A node that has one is skipped.

    Returns
    -------
    y : pandas.Series
        The value of each node, by its name as text. For a map with neither `column` nor
        `values` there is none, and the graph alone is returned.
    graph : networkx.Graph
        Undirected, with each pair of nodes joined at most once. A map's nodes have their
        properties as attributes, and their polygons as ``geometry``.

    Raises
    ------
    ValueError
        If a file is unreadable, ambiguous or too large, or an edge names an unknown node.
    ImportError
        For a map, if shapely is not installed.
    FileNotFoundError
        If there is no such file.
    """
    # These load networkx, which only graphs should pay for.
    from .edges import read_edges
    from .graphml import GraphML, is_graphml

    options = (sheet, decimal, encoding, separator, header, comment, start)
    first, second = ([_for_file(option, file) for option in options] + [missing] for file in (0, 1))
    edges = table = Source(path, *first)
    if values is not None:
        table = Source(values, *second)
        table.notes = edges.notes
    if is_geojson(edges):
        if weight is not None:
            raise edges.error("the borders of a map have no weights. Leave ⟦weight=⟧ out.")
        return _read_map(edges, None if values is None else table, column, node)
    graphml = GraphML(edges) if is_graphml(edges) else None
    if values is not None:
        y = node_values(read_table(table, several=True), column, node)
    elif graphml:
        y = graphml.values(column, node)
    else:
        raise edges.error("an edge list holds no node values. Give their table as ⟦values=⟧.")

    table.limit(len(y), MAX_NODES, "nodes")
    read = graphml.graph if graphml else partial(read_edges, edges)
    graph = read(y.index.tolist(), weight, table)
    y.attrs[READER_NOTES] = tuple(edges.notes)
    return y, graph


def _read_map(
    source: Source, table: Source | None, column: str | int | None, node: str | int | None
) -> Any:
    """Return the graph, after the values if any are asked for."""
    polygons = GeoJSON(source)
    if table is not None:
        y = node_values(read_table(table, several=True), column, node)
        graph = polygons.graph(None, y.index)
    elif column is not None:
        y = polygons.values(column, list(graph := polygons.graph(node)))
    else:
        return polygons.graph(node)
    y.attrs[READER_NOTES] = tuple(source.notes)
    return y, graph


def _for_file(option: Any, position: int) -> Any:
    if not isinstance(option, tuple):
        return option
    if len(option) != 2:
        raise ValueError(f"Give one setting, or a pair for the edges and the values; got {option}.")
    return option[position]
