"""The penalty and the path that go with each kind of problem."""

import numpy as np

from ..._core.algebra.dense import RegressionOperator
from ..._core.algebra.known import DifferenceOperator, GraphOperator
from ..._core.algebra.network import Network
from ..._core.rules.base import Sample
from ..._core.structures.general import GeneralStructure
from ..._core.structures.graph import GraphStructure
from ..._core.structures.series import SeriesStructure
from ..._core.structures.varying import VaryingStructure
from ..._data.inputs.limits import MAX_NODES, check_size
from ..._tolerances import MOST_POINTS
from ..._types import Floats
from .algorithm import DualPath, Solver
from .penalties.base import Penalty
from .penalties.chain import ChainPenalty
from .penalties.dense import DensePenalty, RegressionPenalty
from .penalties.graph import GraphPenalty
from .penalties.sparse_trend import SparseTrendPenalty
from .penalties.trend import TrendPenalty
from .penalties.varying import VaryingPenalty
from .primal.algorithm import PrimalPath
from .primal.clusterings import Clusterings


def penalty_of(sample: Sample) -> Penalty:
    """Return the sample's penalty, or raise if its path could not be followed accurately."""
    return sample.cached(_penalty)


def path_of(sample: Sample) -> DualPath:
    """Return the sample's path, as far as it has been computed."""
    return sample.cached(_path)


def has_cuts(sample: Sample) -> bool:
    """Say whether minimum cuts give the sample's models."""
    structure = sample.structure
    return isinstance(structure, GraphStructure) and not structure.sparsity


def clusterings_of(sample: Sample, *directions: Floats) -> Clusterings:
    """Return a fresh store of a graph's clusterings, for its data moved in some directions."""
    assert isinstance(sample.structure, GraphStructure)
    observed = primal_path_of(sample).clusterings if directions else None
    return Clusterings(sample.structure.edges, np.array([sample.y, *directions]), observed)


def primal_path_of(sample: Sample) -> PrimalPath:
    """Return a graph's sequence of clusterings, as far as it has been computed."""
    return sample.cached(_primal_path)


def _primal_path(sample: Sample) -> PrimalPath:
    return PrimalPath(clusterings_of(sample), np.ones(1))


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
    operator = structure.operator
    if isinstance(operator, GraphOperator):
        if operator.is_chain:
            return ChainPenalty(structure.n)
        return GraphPenalty(operator.edges, 0.0, counts_clusters=False)
    if isinstance(operator, DifferenceOperator):
        return TrendPenalty(operator.x, operator.order)
    return (
        RegressionPenalty(operator)
        if isinstance(operator, RegressionOperator)
        else DensePenalty(operator)
    )


def _path(sample: Sample) -> DualPath:
    penalty = penalty_of(sample)
    return DualPath(Solver(penalty, penalty.load(sample.y)))
