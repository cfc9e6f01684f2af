"""Any penalty matrix: a test is named by its row."""

import numpy as np
import pandas as pd
from scipy import sparse

from ..._data.inputs.series import Axis
from ..._types import Floats, Ints, Model
from ..algebra.boundary import rows_of
from ..algebra.dense import DenseOperator, RegressionOperator
from ..algebra.errors import NotEstimable
from ..algebra.known import DifferenceOperator, GraphOperator
from ..algebra.least_squares import LeastSquares
from .base import Change
from .probes import window_probes
from .rows import RowStructure

_FEWEST_RESIDUALS = 5


class GeneralStructure(RowStructure):
    """The generalized lasso. Decluttering treats the rows of D as a sequence."""

    title = "generalized lasso"
    noun = "active row"
    columns = ("row",)
    order = None
    position_name = "row of D"
    searchable = False

    def __init__(
        self,
        axis: Axis,
        matrix: Floats | GraphOperator | DifferenceOperator,
        design: Floats | None,
        ridge: float,
    ) -> None:
        super().__init__(axis)
        self.operator: DenseOperator | GraphOperator | DifferenceOperator
        if not isinstance(matrix, np.ndarray):
            self.operator = matrix
        elif design is None and not ridge:
            self.operator = DenseOperator(matrix)
        else:
            full = np.eye(matrix.shape[1]) if design is None else design
            self.operator = RegressionOperator(matrix, full, ridge)
        self._matrix = sparse.csr_array(matrix if isinstance(matrix, np.ndarray) else matrix.matrix)
        self._design, self.labels = design, pd.RangeIndex(self._matrix.shape[0])
        self.sizes = range(len(self.labels) + 1)

    def place(self, row: int) -> tuple[int, int]:
        return 0, row

    def change(self, row: int, sign: int, kept: bool) -> Change:
        return Change(row, sign, f"the jump in row {row} of D", {"row": row}, kept)

    def refit(self, model: Model, y: Floats) -> Floats:
        return self.operator.refit(rows_of(model), y)

    def segment_contrast(self, rows: Ints, row: int) -> Floats:
        if not self.operator.frees(rows, row):
            raise NotEstimable(
                f"Row {row} cannot be estimated: without the rows that decluttering dropped, "
                "the other rows of D hold it at zero. Use a smaller radius."
            )
        return self.operator.contrast(rows, row)

    def spike_contrast(self, row: int) -> Floats:
        weights = self._matrix[[row]].toarray()[0]
        return weights if self._design is None else LeastSquares(self._design).contrast(weights)

    def probes(self) -> sparse.csr_array:
        if self._design is None:
            return self._matrix
        n, columns = self._design.shape
        if n >= columns + _FEWEST_RESIDUALS:
            width = min(n, 2 * columns + 100)
            return window_probes(self._design, width, stride=width)
        local = self.null_design()
        return window_probes(local, local.shape[1] + 1)

    def null_design(self) -> Floats:
        return self.operator.null_design()
