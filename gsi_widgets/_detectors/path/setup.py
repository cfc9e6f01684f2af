"""The penalty and the path that go with each kind of problem."""

import numpy as np

from ..._algebra.dense import RegressionOperator
from ..._algebra.network import Network
from ..._inputs.limits import MAX_NODES, check_size
from ..._structures.general import GeneralStructure
from ..._structures.graph import GraphStructure
from ..._structures.series import SeriesStructure
from ..._structures.varying import VaryingStructure
from ..._types import Floats
from ..base import Sample
from .algorithm import DualPath, Solver
from .penalties.base import Penalty
from .penalties.chain import ChainPenalty
from .penalties.dense import DensePenalty, RegressionPenalty
from .penalties.graph import GraphPenalty
from .penalties.sparse_trend import SparseTrendPenalty
from .penalties.trend import TrendPenalty
from .penalties.varying import VaryingPenalty

# The most points at which each order's path is known to be accurate; see docs/limits.md.
MOST_POINTS = {1: 120_000, 2: 20_000, 3: 10_000, 4: 2_000, 5: 300, 6: 100, 7: 60}


def penalty_of(sample: Sample) -> Penalty:
    """Return the sample's penalty, or raise if its path could not be followed accurately."""
    return sample.cached(_penalty)


def path_of(sample: Sample) -> DualPath:
    """Return the sample's path, as far as it has been computed."""
    return sample.cached(_path)


def series_penalty(structure: SeriesStructure, x: Floats | None = None) -> Penalty:
    """Return the penalty of a series or trend, or of those of its points that lie at `x`."""
    n, order, sparsity = structure.n if x is None else len(x), structure.order, structure.sparsity
    if order:
        remedy = "Use a lower order, or average neighbouring points."
        check_size(
            n, MOST_POINTS[order], f"points, for an accurate trend of order {order},", remedy
        )
        x = structure.coordinates() if x is None else x
        return SparseTrendPenalty(x, order, sparsity) if sparsity else TrendPenalty(x, order)
    if not sparsity:
        return ChainPenalty(n)
    check_size(n, MAX_NODES, "points with sparsity", "Analyse a part of the series.")
    chain = Network(n, np.arange(n - 1), np.arange(1, n), np.ones(n - 1))
    return GraphPenalty(chain, sparsity, counts_clusters=False)


def _penalty(sample: Sample) -> Penalty:
    structure = sample.structure
    if isinstance(structure, SeriesStructure):
        return series_penalty(structure)
    if isinstance(structure, GraphStructure):
        return GraphPenalty(structure.edges, structure.sparsity, counts_clusters=True)
    if isinstance(structure, VaryingStructure):
        return VaryingPenalty(structure.design, structure.ridge)
    assert isinstance(structure, GeneralStructure)
    if isinstance(structure.operator, RegressionOperator):
        return RegressionPenalty(structure.operator)
    return DensePenalty(structure.operator)


def _path(sample: Sample) -> DualPath:
    penalty = penalty_of(sample)
    return DualPath(Solver(penalty, penalty.load(sample.y)))
