"""A set of rows of D with signs, as arrays."""

from collections.abc import Iterable

import numpy as np

from ..._types import Boundary, Floats, Ints


def sorted_boundary(boundary: Boundary) -> tuple[Ints, Floats]:
    """Return a boundary's rows in order, and their signs."""
    rows = sorted(boundary)
    return np.array(rows, dtype=np.intp), np.array([boundary[row] for row in rows], dtype=float)


def rows_of(model: Iterable[tuple[int, int]]) -> Ints:
    """Return a model's rows in order."""
    return np.array(sorted(row for row, _ in model), dtype=np.intp)
