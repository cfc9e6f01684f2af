"""A small problem of every kind, each with a mean that really changes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
from scipy import linalg, signal

import gsi_widgets as gsi

from .simulation import Floats, generator, step_mean


@dataclass(frozen=True, eq=False)
class Kind:
    """A problem, its rule and its noise.

    Attributes
    ----------
    mean : ndarray
        The mean with real changes. The null mean is zero.
    change : callable
        Takes a selection, a target and a vector, and returns the signed change in that
        vector. It is written apart from the package's contrasts.
    """

    build: Callable[[Floats], gsi.Problem]
    stop: gsi.Steps | gsi.BIC
    mean: Floats
    change: Callable[[gsi.Selection, Any, Floats], float]
    sigma: float | Floats = 1.0
    correlation: float | None = None

    def noise(self, rng: np.random.Generator) -> Floats:
        unit = ar1_noise(self.mean.size, self.correlation or 0.0, rng)
        return self.sigma * unit.reshape(self.mean.shape)


def ar1_noise(n: int, coefficient: float, rng: np.random.Generator) -> Floats:
    """Return stationary AR(1) noise with unit variance."""
    shocks = rng.normal(size=n)
    shocks[1:] *= np.sqrt(1 - coefficient**2)
    return signal.lfilter([1], [1, -coefficient], shocks)


def first_target(selection: gsi.Selection) -> Any:
    """Return the first two clusters or the first changepoint, or None if there is no change."""
    if hasattr(selection, "clusters"):
        return (0, 1) if len(selection.clusters) > 1 else None
    return next(iter(selection.changepoints), None)


def _differences(n: int, order: int) -> Floats:
    return np.diff(np.eye(n), order + 1, axis=0)


def _refitted(D: Floats, X: Floats, rows: list[int], row: int, values: Floats) -> float:
    """Return a row of D times the least squares fit in which only `rows` may be nonzero."""
    basis = linalg.null_space(np.delete(D, rows, axis=0))
    return float(D[row] @ basis @ np.linalg.lstsq(X @ basis, values)[0])


def _row_change(
    D: Floats, offset: int, selection: gsi.Selection, target: int, values: Floats
) -> float:
    rows = [location - offset for location in selection.changepoints]
    return _refitted(D, np.eye(len(values)), rows, target - offset, values)


def _coefficient_change(
    X: Floats, selection: gsi.Selection, target: tuple[int, int], values: Floats
) -> float:
    n, columns = X.shape
    rows = {pair: pair[0] * (n - 1) + pair[1] - 1 for pair in selection.changepoints}
    D = linalg.block_diag(*[_differences(n, 0)] * columns)
    design = np.hstack([np.diag(column) for column in X.T])
    return _refitted(D, design, list(rows.values()), rows[target], values)


def _cluster_change(selection: gsi.Selection, target: tuple[int, int], values: Any) -> float:
    first, second = (np.mean([values[node] for node in selection.clusters[i]]) for i in target)
    return float(second - first)


def _trend(
    order: int, stop: gsi.Steps | gsi.BIC, mean: Floats, sparsity: float = 0.0, **noise: Any
) -> Kind:
    build = partial(gsi.trend_filter, order=order, sparsity=sparsity)
    return Kind(build, stop, mean, partial(_row_change, _differences(len(mean), order), 1), **noise)


def _graph(steps: int, sparsity: float) -> Kind:
    # Two triangles joined by two edges. Each node has an earlier neighbour, so the first two
    # clusters are adjacent.
    graph = nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5), (1, 4)])
    build = partial(gsi.graph_fused_lasso, graph=graph, sparsity=sparsity)
    return Kind(build, gsi.Steps(steps), step_mean(6, 2), _cluster_change)


def _kinds() -> dict[str, Kind]:
    jump, ramp = step_mean(30, 1.5), np.maximum(np.arange(16.0) - 8, 0)
    X = generator("predictors").normal(size=(12, 2))
    # First and second differences together: 13 rows, of rank 7.
    D = np.vstack([_differences(8, 0), 0.5 * _differences(8, 1)])
    return {
        "Series": _trend(0, gsi.Steps(2), jump),
        "Series under BIC": _trend(0, gsi.BIC(), jump),
        "Sparse series": _trend(0, gsi.Steps(7), step_mean(8, 2), sparsity=0.5),
        "Linear trend": _trend(1, gsi.Steps(2), ramp / 2),
        "Quadratic trend": _trend(2, gsi.Steps(2), ramp**2 / 8),
        "Sparse trend": _trend(1, gsi.Steps(5), ramp[5:12], sparsity=0.3),
        "Graph": _graph(4, 0.0),
        "Grid": Kind(
            gsi.grid_fused_lasso,
            gsi.Steps(6),
            np.pad(np.full((2, 2), 2.0), (0, 1)),
            _cluster_change,
        ),
        "Sparse graph": _graph(8, 0.5),
        "Varying coefficients": Kind(
            partial(gsi.varying_coefficients, X=X),
            gsi.Steps(2),
            X[:, 0] * step_mean(12, 2) + X[:, 1],
            partial(_coefficient_change, X),
        ),
        "Rank-deficient D": Kind(
            partial(gsi.generalized_lasso, D=D),
            gsi.Steps(6),
            step_mean(8, 2),
            partial(_row_change, D, 0),
        ),
        "A sigma for each point": _trend(0, gsi.Steps(2), jump, sigma=np.linspace(0.5, 2, 30)),
        "Known AR(1) of 0.6": _trend(0, gsi.Steps(2), jump, correlation=0.6),
    }


KINDS = _kinds()
