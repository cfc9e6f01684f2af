"""Changes in the slope, or a higher derivative, of a series."""

import numpy as np
from scipy import sparse

from ..._data.inputs.coordinates import Coordinates
from ..._data.inputs.series import Axis
from ..._types import Floats, Ints, Model
from ..algebra.boundary import rows_of
from ..algebra.splines import SplineBasis, difference_matrix, spacings
from .rows import Basis
from .series import SeriesStructure
from .units import Units

_HIGHEST_ORDER = 7


class TrendStructure(SeriesStructure):
    """Trend filtering. As for a level, row ``c - 1`` of D is named by point c."""

    noun = "knot"

    def __init__(self, axis: Axis, sparsity: float, order: int, places: Coordinates) -> None:
        if order > _HIGHEST_ORDER:
            raise ValueError(f"order must be at most {_HIGHEST_ORDER} to be accurate; got {order}.")
        self.order, self._x, self._scale = order, places.x, places.step**-order
        self.title = f"trend filter of order {order}"
        derivative = {1: "slope", 2: "curvature"}.get(order, f"derivative {order}")
        self.phrase = f"the change of {derivative} at"
        self.units = Units(f"per {places.unit}" + {1: "", 2: "²", 3: "³"}.get(order, f"^{order}"))
        super().__init__(axis, sparsity)
        self.notes = (*self.notes, f"Changes of {derivative} are {self.units.per}.")

    def refit(self, model: Model, y: Floats) -> Floats:
        return self._splines(rows_of(model)).fitted(y)

    def segment_contrast(self, rows: Ints, row: int) -> Floats:
        return self._splines(rows).contrast(1.0 * (rows == row)) * self._scale

    def basis(self, rows: Ints) -> Basis:
        columns, levels = self._splines(rows).matrices()
        return Basis(columns, levels * self._scale, np.arange(len(rows)))

    def spike_contrast(self, row: int) -> Floats:
        contrast, span = np.zeros(len(self._x)), slice(row, row + self.order + 2)
        contrast[span] = difference_matrix(self._x[span], self.order).toarray()[0] * self._scale
        return contrast

    def probes(self) -> sparse.csr_array:
        return difference_matrix(self._x, self.order)

    def null_design(self) -> Floats:
        return np.vander((self._x - self._x.mean()) / np.ptp(self._x), self.order + 1)

    def coordinates(self) -> Floats:
        return self._x

    @property
    def rate(self) -> float:
        """What turns a derivative in `coordinates` into one in `units`."""
        return self._scale

    def _splines(self, rows: Ints) -> SplineBasis:
        return SplineBasis(spacings(self._x, self.order), rows)
