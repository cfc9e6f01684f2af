"""The functions that set up each kind of problem."""

from typing import Any

from .._inputs.series import as_series
from .._penalties.chain import ChainPenalty
from .._structures.series import SeriesStructure
from .problem import Problem


def fused_lasso(y: Any, sparsity: float = 0.0) -> Problem:
    values, axis = as_series(y)
    chain = ChainPenalty(len(values))
    return Problem(SeriesStructure(axis, chain, chain), values, "gsi.fused_lasso(y)")
