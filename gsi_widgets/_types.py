"""Type names that every stage uses."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Bools: TypeAlias = NDArray[np.bool_]

# Row of D -> sign, for the rows whose dual value is on the boundary.
Boundary: TypeAlias = Mapping[int, int]

# The (row, sign) pairs of the boundary at which the fit can really change.
Model: TypeAlias = frozenset[tuple[int, int]]
