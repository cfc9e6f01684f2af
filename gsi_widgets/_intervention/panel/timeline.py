"""One time axis for all the series of a table."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._data.dates.indexes import DATE_INDEXES
from ..._data.inputs.clock import clock
from ..._data.inputs.observations import Observations
from ..._data.inputs.series import Axis
from ..._types import Floats, Ints


class Timeline(NamedTuple):
    """`places` has, for each series, the position in `labels` of each of its rows."""

    labels: pd.Index
    places: list[Ints]

    def times(self) -> Floats:
        """Return each label's time, in the usual spacing."""
        return clock(Axis(self.labels, None, Observations(self.labels), "", ())).steps


def timeline_of(indexes: Sequence[pd.Index]) -> Timeline:
    """Return the union of the series' labels, or their row numbers if those cannot be matched."""
    first, *others = indexes
    if not (others := [own for own in others if not own.equals(first)]):
        return Timeline(first, [np.arange(len(first))] * len(indexes))
    union = first.append(others).unique()
    if isinstance(union, DATE_INDEXES) or pd.api.types.is_numeric_dtype(union):
        union = union.sort_values()
    places = [union.get_indexer(own) for own in indexes]
    if all((np.diff(own) > 0).all() for own in places):
        return Timeline(union, places)
    longest = max(map(len, indexes))
    return Timeline(pd.RangeIndex(longest), [np.arange(len(own)) for own in indexes])
