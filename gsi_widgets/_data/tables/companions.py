"""Give each series of a table its own covariates, exposure and sigma."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._text import listing
from ..._types import Ints
from ..inputs.foreign import as_pandas
from .groups import Groups


@dataclass(frozen=True)
class Companion:
    """The value of an argument. If it `follows_rows`, it has an entry for each row of the table.

    `columns` are those of the table that it was taken from. It `matches_columns` if it has one
    for each series of a wide table.
    """

    value: Any
    follows_rows: bool = False
    columns: tuple[Hashable, ...] = ()
    matches_columns: bool = False

    def of(self, column: Hashable, rows: Ints, labels: pd.Index) -> Any:
        """Return the argument for the series in some rows of a column."""
        value = self.value
        if self.matches_columns:
            if column not in value:
                raise ValueError(f"{column!r} is not among the columns {listing(value.columns)}.")
            value = value[column]
        return value.iloc[rows].set_axis(labels) if self.follows_rows else value


def companion_of(option: str, given: Any, frame: pd.DataFrame, groups: Groups) -> Companion:
    """Match an argument to a table's rows. What cannot be is left for each series to match."""
    names = given if isinstance(given, list) else [given]
    are_names = 0 < len(names) != len(frame) and all(_names_column(own, frame) for own in names)
    # A sigma may be a number or a word of its own.
    if are_names and (option != "sigma" or (isinstance(given, str) and given in frame.columns)):
        if absent := [name for name in names if name not in frame.columns]:
            raise ValueError(
                f"The frame has no column {absent[0]!r}. It has {listing(frame.columns)}."
            )
        value = frame[names] if option == "covariates" else frame[names[0]]
        return Companion(value, True, tuple(names))
    value = as_pandas(given)
    by_column = option != "covariates" and isinstance(value, pd.DataFrame) and value.shape[1] > 1
    if not isinstance(given, pd.Series | pd.DataFrame):
        if np.ndim(value) and len(value) == len(frame):
            value = pd.Series(value) if np.ndim(value) == 1 else pd.DataFrame(value)
            return Companion(value, True, matches_columns=by_column)
        return Companion(given)
    if value.index.equals(frame.index):
        return Companion(value, True, matches_columns=by_column)
    if (
        value.index.is_unique
        and value.index.nlevels == frame.index.nlevels
        and frame.index.isin(value.index).all()
    ):
        return Companion(value.reindex(frame.index), True, matches_columns=by_column)
    if (
        groups
        and value.index.name is None
        and value.index.dtype.kind in "iu"
        and len(value) > max(map(len, groups.values()))
    ):
        raise ValueError(
            f"{option} has other row labels than the table, so its rows cannot be given to the "
            f"groups. Add it to the frame as a column, and name that: {option}='...'."
        )
    return Companion(value, matches_columns=by_column)


def _names_column(name: Any, frame: pd.DataFrame) -> bool:
    """Tell a name from a value. A list of numbers that are all columns' names has no other use."""
    return isinstance(name, str) or (isinstance(name, tuple | int) and name in frame.columns)
