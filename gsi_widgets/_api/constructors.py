"""The functions that set up each kind of problem."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from .._core.algebra.known import recognised
from .._core.structures.base import Structure
from .._core.structures.general import GeneralStructure
from .._core.structures.graph import GraphStructure
from .._core.structures.series import SeriesStructure
from .._core.structures.trend import TrendStructure
from .._core.structures.varying import VaryingStructure
from .._data.inputs.checks import real_number, whole_number
from .._data.inputs.clock import doubt_about, is_doubtful
from .._data.inputs.coordinates import coordinates
from .._data.inputs.graphs import as_graph, as_grid
from .._data.inputs.matrices import as_design, as_penalty_matrix
from .._data.inputs.series import as_series, with_packed_dates
from .._selective.path.setup import penalty_of
from .._types import Floats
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
    return _problem(
        SeriesStructure(axis, sparsity), values, _call("fused_lasso", "y", sparsity=sparsity)
    )


def trend_filter(y: Any, order: int = 1, sparsity: float = 0.0, x: Any = None) -> Problem:
    """Look for the knots of a piecewise polynomial trend.

    Parameters
    ----------
    y : list, array or Series
        As in `fused_lasso`.
    order : int, default 1
        The degree of the pieces: 1 finds changes of slope, and 0 is `fused_lasso`.
    sparsity : float, default 0
        As in `fused_lasso`.
    x : array_like of numbers or dates, optional
        Where each value lies, strictly increasing. The default is a numeric or date index,
        or else even spacing. A regular calendar frequency counts as even. Estimates are
        per unit of x, and for dates per year, day, hour or second, as the result says.

    Returns
    -------
    Problem

    Examples
    --------
    >>> selection = trend_filter([0, 0, 0, 0, 2, 4, 6]).select(sigma=0.1)
    >>> selection.changepoints, round(selection.test(3).change, 6)
    ([3], 2.0)
    """
    order, sparsity = whole_number(order, "order"), _sparsity(sparsity)
    if order == 0:
        return fused_lasso(y, sparsity)
    values, axis = as_series(y, least=order + 2)
    if x is None:
        axis = with_packed_dates(axis)
        if is_doubtful(axis.labels):
            axis = replace(axis, notes=(*axis.notes, doubt_about(axis.labels)))
    call = _call("trend_filter", "y" if x is None else "y, x=x", order=order, sparsity=sparsity)
    return _problem(TrendStructure(axis, sparsity, order, coordinates(axis, x)), values, call)


def graph_fused_lasso(
    y: Any, graph: Any, sparsity: float = 0.0, *, weight: Hashable | None = None, pos: Any = None
) -> Problem:
    """Look for clusters of neighbouring nodes that share a level.

    Parameters
    ----------
    y : mapping, Series, str or sequence
        The nodes' values: keyed by node, the name of a node attribute or of a map's column, or
        in the order of ``graph.nodes``. A node with no value is skipped, with a note.
    graph : networkx.Graph, GeoDataFrame, or anything with ``__geo_interface__``
        Undirected, and not a multigraph. It need not be connected. Self-loops are ignored.
        On a map, which needs shapely, polygons that share a border are neighbours.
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
    return _problem(GraphStructure(nodes, sparsity), values, call)


def grid_fused_lasso(image: Any, sparsity: float = 0.0) -> Problem:
    """Look for patches of an image that share a level.

    Parameters
    ----------
    image : array_like, two-dimensional
        Each pixel is a node named ``(row, column)``, joined to its four neighbours. One that
        is NaN is skipped.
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
    return _problem(GraphStructure(nodes, sparsity), values, call)


def varying_coefficients(y: Any, X: Any, ridge: float | None = None) -> Problem:
    """Look for changes in the coefficients of a regression over time.

    The mean of ``y[t]`` is ``X[t] @ beta[t]``, and each coefficient may jump.

    Parameters
    ----------
    y : list, array or Series
        As in `fused_lasso`.
    X : array or DataFrame
        A row for each entry of y. A frame's columns name the coefficients. Changes are
        penalised alike, so scale the columns alike. Add a column of ones for an intercept.
    ridge : float, optional
        The weight of a penalty on the squared coefficients, which makes the path unique.
        It affects which model is chosen, but no estimate. The default is 1e-4 times the
        smallest mean square of a column of X.

    Returns
    -------
    Problem

    Examples
    --------
    >>> X = [[1.0], [2.0], [1.0], [2.0], [1.0], [2.0]]
    >>> varying_coefficients([1, 2, 1, 6, 3, 6], X).select(sigma=0.1).changepoints
    [(0, 3)]
    """
    values, axis = as_series(y)
    design, names = as_design(X, axis.observations)
    powers = np.mean(design**2, axis=0)
    if not powers.all():
        raise ValueError(f"Column {names[int(powers.argmin())]!r} of X is all zeros. Drop it.")
    if ridge is None:
        ridge = 1e-4 * float(powers.min())
    ridge = real_number(ridge, "ridge", allow_zero=True)
    if (len(names) > 1 or not design.all()) and ridge < (least := 1e-8 * powers.min()):
        raise ValueError(
            f"ridge must be at least {least:.2g} for this X, or the path is not unique; got "
            f"{ridge:g}. Leave it out for the default."
        )
    call = f"gsi.varying_coefficients(y, X, ridge={ridge!r})"
    return _problem(VaryingStructure(axis, design, names, ridge), values, call)


def generalized_lasso(y: Any, D: Any, X: Any = None, ridge: float = 0.0) -> Problem:
    """Minimise ``|y - X b|^2 / 2 + lambda |D b|_1 + ridge |b|^2``, for any D.

    A test is named by its row of D. With no X and no ridge, a sparse D that is a graph's incidence
    matrix or a difference operator goes to the solver for that. Any other is made dense.

    Parameters
    ----------
    y : list, array or Series
        Its order is kept. Missing values are skipped if there is an X, and refused if not.
    D : array or sparse matrix
        Of any rank, with a column for each coefficient.
    X : array, sparse matrix or DataFrame, optional
        The default is the identity.
    ridge : float, default 0
        Must be positive if the columns of X are not independent.

    Returns
    -------
    Problem

    Examples
    --------
    >>> identity = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
    >>> generalized_lasso([0.2, -7.0, 0.4], identity).select(sigma=1).changepoints
    [1]
    """
    ridge = real_number(ridge, "ridge", allow_zero=True)
    values, axis = as_series(y, sort=False)
    if X is None:
        if axis.observed is not None:
            raise ValueError(
                "y has missing values, and D has a column for each entry. Fill them in, or pass "
                "X=numpy.eye(len(y)) with a small ridge."
            )
        known = None if ridge else recognised(D, len(values))
        design, matrix = None, known or as_penalty_matrix(D, len(values), "entry of y")
    else:
        design, _ = as_design(X, axis.observations)
        matrix = as_penalty_matrix(D, design.shape[1], "column of X")
    call = _call("generalized_lasso", "y, D" if X is None else "y, D, X", ridge=ridge)
    return _problem(GeneralStructure(axis, matrix, design, ridge), values, call)


def _problem(structure: Structure, y: Floats, recipe: str) -> Problem:
    problem = Problem(structure, y, recipe)
    penalty_of(problem._sample)  # A problem whose path would be inaccurate is refused at once.
    return problem


def _sparsity(value: object) -> float:
    return real_number(value, "sparsity", allow_zero=True)


def _call(function: str, arguments: str, **options: object) -> str:
    """Spell a call for generated code, leaving out options that are off."""
    given = "".join(f", {name}={value!r}" for name, value in options.items() if value)
    return f"gsi.{function}({arguments}{given})"
