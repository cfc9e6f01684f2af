"""Find the columns that separate the series of a long table."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from ..._types import Floats

# A few rows of a long table may be entered twice.
_MOST_LEFT = 0.05
# Series need not all overlap, but a column with many more values than that is a measurement.
_GROUPS_PER_OVERLAP = 3
_RISING = 0.9  # the share of steps


def separating_columns(times: pd.DataFrame, others: pd.DataFrame) -> list[Hashable]:
    """Return the columns of `others` within whose groups no row of `times` repeats.

    The list is empty if no time repeats, or if no columns account for the repeats. Of two columns
    that do equally well, the earlier is taken.
    """
    key = _row_codes(times)
    if not (repeats := _repeats(key)):
        return []
    most_groups = min(_GROUPS_PER_OVERLAP * key.value_counts().max(), len(key) / 2)
    candidates = [name for name in others if others[name].nunique() <= most_groups]
    found: list[Hashable] = []
    left = repeats
    while left > _MOST_LEFT * repeats:
        keys = {name: _row_codes(pd.concat([key, others[name]], axis=1)) for name in candidates}
        best = min(keys, key=lambda name: _repeats(keys[name]), default=None)
        if best is None or _repeats(keys[best]) == left:
            return []
        key, left = keys[best], _repeats(keys[best])
        found.append(best)
    return found if _row_codes(others[found]).nunique() <= most_groups else []


def are_coordinates(numbers: Floats) -> bool:
    """Tell whether numbers nearly always rise, as places do that start again on each chromosome."""
    return len(numbers) > 2 and bool(np.mean(np.diff(numbers) > 0) >= _RISING)


def restarting_column(places: pd.Index, others: pd.DataFrame) -> list[Hashable]:
    """Return the column with the fewest names, of those that change wherever the places fall."""
    if not len(falls := np.flatnonzero(np.diff(places.to_numpy(float)) < 0)):
        return []
    cells = {name: own.to_numpy() for name, own in others.items() if 2 * own.nunique() <= len(own)}
    found = [name for name, own in cells.items() if (own[falls] != own[falls + 1]).all()]
    return sorted(found, key=lambda name: others[name].nunique())[:1]


def _row_codes(frame: pd.DataFrame) -> pd.Series:
    """Return a number for each row, which equal rows share."""
    columns = [column for _, column in frame.items()]
    return frame.groupby(columns, sort=False, dropna=False).ngroup()


def _repeats(key: pd.Series) -> int:
    return len(key) - key.nunique()
