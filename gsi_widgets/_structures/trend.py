"""Changes in the slope, or a higher derivative, of a series."""

import numpy as np
from scipy import sparse

from .._inputs.coordinates import Coordinates
from .._inputs.limits import check_size
from .._inputs.series import Axis
from .._penalties.base import Penalty
from .._penalties.sparse_trend import SparseTrendPenalty
from .._penalties.trend import TrendPenalty, difference_matrix
from .._types import Floats, Ints
from .series import SeriesStructure

# The most points at which each order's path is known to be accurate; see docs/limits.md.
MOST_POINTS = {1: 120_000, 2: 20_000, 3: 10_000, 4: 2_000, 5: 300, 6: 100, 7: 60}


class TrendStructure(SeriesStructure):
    """Trend filtering. As for a level, row ``c - 1`` of D is named by point c."""

    noun = "knot"
    order: int

    def __init__(self, axis: Axis, sparsity: float, order: int, places: Coordinates) -> None:
        if order not in MOST_POINTS:
            raise ValueError(
                f"order must be at most {max(MOST_POINTS)} to be accurate; got {order}."
            )
        check_size(
            len(places.x),
            MOST_POINTS[order],
            f"points, for an accurate trend of order {order},",
            "Use a lower order, or average neighbouring points.",
        )
        self.order, self._x, self._scale = order, places.x, places.step**-order
        self.title = f"trend filter of order {order}"
        derivative = {1: "slope", 2: "curvature"}.get(order, f"derivative {order}")
        self.phrase = f"the change of {derivative} at"
        self.unit = f"per {places.unit}" + {1: "", 2: "²", 3: "³"}.get(order, f"^{order}")
        super().__init__(axis, sparsity)
        self.notes = (*self.notes, f"Changes of {derivative} are {self.unit}.")

    def segment_contrast(self, kept: dict[int, int], row: int) -> Floats:
        return super().segment_contrast(kept, row) * self._scale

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

    def _penalty(self, points: Ints, sparsity: float) -> Penalty:
        if sparsity:
            return SparseTrendPenalty(self._x[points], self.order, sparsity)
        return TrendPenalty(self._x[points], self.order)
