"""Any penalty matrix, with or without a design."""

from dataclasses import dataclass

from ...._core.algebra.boundary import sorted_boundary
from ...._core.algebra.dense import DenseOperator, RegressionOperator
from ...._types import Boundary, Floats, Ints
from .base import Load
from .null_space import NullSpacePenalty


class DensePenalty(NullSpacePenalty):
    """The path of a `DenseOperator`."""

    def __init__(self, operator: DenseOperator) -> None:
        self.matrix, self.space = operator.matrix, operator.space
        self.rows, self.n = self.matrix.shape
        self.structural = self.rows
        self.full_row_rank, self.precision = operator.full_row_rank, operator.precision


@dataclass(eq=False)
class _RegressionLoad(Load):
    observations: Floats


class RegressionPenalty(DensePenalty):
    """The path is followed in reduced coordinates, and scored on the observations."""

    def __init__(self, operator: RegressionOperator) -> None:
        super().__init__(operator)
        self._operator, self.ridge, self.n = operator, operator.ridge, len(operator.design)

    def fit(self, boundary: Boundary, y: Floats, lam: float) -> Floats:
        return self._operator.restored(super().fit(boundary, self._operator.reduced(y), lam))

    def null_fit(self, y: Floats) -> Floats:
        return self._operator.refit(sorted_boundary({})[0], y)

    def score(self, rows: Ints, row: int, load: Load) -> float:
        assert isinstance(load, _RegressionLoad)
        return self._operator.score(rows, row, load.observations)

    def _load(self, vector: Floats) -> Load:
        return _RegressionLoad(self._operator.reduced(vector), 0.0, vector)
