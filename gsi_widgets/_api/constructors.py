"""The functions that set up each kind of problem."""

from collections.abc import Hashable
from typing import Any

from .._inputs.checks import real_number
from .._inputs.graphs import as_graph, as_grid
from .._inputs.series import as_series
from .._structures.graph import GraphStructure
from .._structures.series import SeriesStructure
from .problem import Problem


def fused_lasso(y: Any, sparsity: float = 0.0) -> Problem:
    """Look for changes in the level of a series.

    Parameters
    ----------
    y : list, array or Series
        Missing values are skipped, and a date index is sorted; `Problem.notes` says so.
    sparsity : float, default 0
        The weight of a second penalty, which pulls levels to exactly zero.

    Returns
    -------
    Problem

    Examples
    --------
    >>> fused_lasso([0.1, -0.2, 0.0, 5.2, 4.9, 5.1]).select(sigma=0.2).changepoints
    [3]
    """
    sparsity = _sparsity(sparsity)
    values, axis = as_series(y)
    return Problem(
        SeriesStructure(axis, sparsity), values, _call("fused_lasso", "y", sparsity=sparsity)
    )


def graph_fused_lasso(
    y: Any, graph: Any, sparsity: float = 0.0, *, weight: Hashable | None = None, pos: Any = None
) -> Problem:
    """Look for clusters of neighbouring nodes that share a level.

    Parameters
    ----------
    y : mapping, Series, str or sequence
        A value for every node: keyed by node, the name of a node attribute, or in the
        order of ``graph.nodes``.
    graph : networkx.Graph
        Undirected, and not a multigraph. It need not be connected. Self-loops are ignored.
    sparsity : float, default 0
        As in `fused_lasso`.
    weight : str, optional
        The edge attribute that scales each edge's penalty. Zero means no edge.
    pos : mapping, optional
        Each node's ``(x, y)`` in the explorer. The default is the ``pos`` attribute, or
        else a seeded layout.

    Returns
    -------
    Problem

    Examples
    --------
    >>> import networkx as nx
    >>> y = {"a": 0.1, "b": -0.1, "c": 4.0, "d": 4.2}
    >>> selection = graph_fused_lasso(y, nx.cycle_graph("abcd")).select(sigma=0.2)
    >>> [sorted(cluster) for cluster in selection.clusters]
    [['a', 'b'], ['c', 'd']]
    """
    sparsity = _sparsity(sparsity)
    values, nodes = as_graph(y, graph, weight, pos)
    data = f"{y!r}, graph" if isinstance(y, str) else "y, graph"
    call = _call("graph_fused_lasso", data, sparsity=sparsity, weight=weight)
    return Problem(GraphStructure(nodes, sparsity), values, call)


def grid_fused_lasso(image: Any, sparsity: float = 0.0) -> Problem:
    """Look for patches of an image that share a level.

    Parameters
    ----------
    image : array_like, two-dimensional
        Each pixel is a node named ``(row, column)``, joined to its four neighbours.
    sparsity : float, default 0
        As in `fused_lasso`.

    Returns
    -------
    Problem

    Examples
    --------
    >>> selection = grid_fused_lasso([[5.1, 0.1], [4.9, -0.2]]).select(sigma=0.2)
    >>> sorted(selection.clusters[0])
    [(0, 0), (1, 0)]
    """
    sparsity = _sparsity(sparsity)
    values, nodes = as_grid(image)
    call = _call("grid_fused_lasso", "image", sparsity=sparsity)
    return Problem(GraphStructure(nodes, sparsity), values, call)


def _sparsity(value: object) -> float:
    return real_number(value, "sparsity", allow_zero=True)


def _call(function: str, arguments: str, **options: object) -> str:
    """Spell a call for generated code, leaving out options that are off."""
    given = "".join(f", {name}={value!r}" for name, value in options.items() if value)
    return f"gsi.{function}({arguments}{given})"
