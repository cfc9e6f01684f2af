"""Read penalty and design matrices."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..._text import listing
from ..._types import Floats
from .checks import float_array
from .foreign import as_pandas
from .limits import MAX_DENSE_SIDE, MAX_DESIGN_ENTRIES, check_size
from .observations import Observations


def as_penalty_matrix(given: Any, columns: int, source: str) -> Floats:
    """Return D as a dense array with the columns that `source` calls for."""
    remedy = "Use fused_lasso, trend_filter or graph_fused_lasso, which need no dense matrix."
    for side in given.shape if hasattr(given, "shape") else ():
        check_size(side, MAX_DENSE_SIDE, "rows or columns of D", remedy)
    matrix = float_array(given.toarray() if sparse.issparse(given) else given, "D")
    if matrix.ndim != 2 or matrix.shape[1] != columns or not len(matrix):
        raise ValueError(
            f"D must be a matrix with {columns:,} columns, one for each {source}; "
            f"got shape {matrix.shape}."
        )
    check_size(max(matrix.shape), MAX_DENSE_SIDE, "rows or columns of D", remedy)
    if np.isnan(matrix).any() or not matrix.any():
        raise ValueError("D must have no missing values, and some entry that is not zero.")
    return matrix


def as_design(
    given: Any, observations: Observations, what: str = "X"
) -> tuple[Floats, list[Hashable]]:
    """Return the rows of a design that go with the observed y, and the names of its columns."""
    if hasattr(given, "shape"):
        check_size(
            int(np.prod(given.shape)), MAX_DESIGN_ENTRIES, f"entries of {what}", "Use fewer."
        )
    if not isinstance(given, pd.DataFrame) and isinstance(given := as_pandas(given), pd.DataFrame):
        observations = replace(observations, keyed=False)  # Other frames have no index to match.
    if isinstance(given, pd.Series):
        given = given.to_frame()
    if not isinstance(given, pd.DataFrame):
        array = float_array(given.toarray() if sparse.issparse(given) else given, what)
        if array.ndim > 2:
            raise ValueError(
                f"{what} must be a matrix with a row for each y; got shape {array.shape}."
            )
        given, observations = pd.DataFrame(array), replace(observations, keyed=False)
    if not given.shape[1] or not given.columns.is_unique:
        raise ValueError(
            f"{what} needs columns with different names; got [{listing(given.columns)}]."
        )
    columns = [
        observations.align(column, f"Column {name!r} of {what}") for name, column in given.items()
    ]
    return np.column_stack(columns), given.columns.tolist()
