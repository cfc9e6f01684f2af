"""Place a series' rows on a horizontal axis."""

from typing import Any

import bqplot as bq
import numpy as np
import pandas as pd

from .._types import Floats, Ints
from .style import axis

_MOST_POINTS = 2_000  # a browser takes seconds to draw many more


class Timeline:
    """The scale for an index: its own dates or numbers where they increase, else positions."""

    def __init__(self, labels: pd.Index, name: str = "position") -> None:
        index = labels.to_timestamp() if isinstance(labels, pd.PeriodIndex) else labels
        self._dates = isinstance(index, pd.DatetimeIndex)
        if isinstance(index, pd.DatetimeIndex):
            # bqplot would show a zoned date in UTC.
            index, name = index.tz_localize(None), ""
        elif not (pd.api.types.is_numeric_dtype(index) and index.is_monotonic_increasing):
            index = pd.RangeIndex(len(labels))
        self._index = index
        self.name = name if index.name is None else str(index.name)
        first, last = self.at(np.array([0, len(index) - 1]))
        if self._dates:
            self.scale = bq.DateScale(min=first.item(), max=last.item())
        else:
            self.scale = bq.LinearScale(min=float(first), max=float(last))

    def at(self, locations: Ints) -> Any:
        """Return the coordinates of rows, as dates or floats: integers would wrap."""
        return self._index[locations].to_numpy("datetime64[ms]" if self._dates else float)

    def axis(self) -> bq.Axis:
        """Return a new axis for this scale."""
        plain = {} if self._dates else {"tick_format": ".12~g"}
        return axis(self.scale, self.name, label_offset="34px", **plain)


def thin(values: Floats) -> Ints:
    """Return few enough positions to draw, keeping the extremes of every stretch."""
    n = len(values)
    if n <= _MOST_POINTS:
        return np.arange(n)
    width = -(-2 * n // _MOST_POINTS)
    starts = np.arange(0, n - width + 1, width)
    stretches = values[: len(starts) * width].reshape(-1, width)
    extremes = (starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1))
    tail = np.arange(starts[-1] + width - 1, n)
    ends = [0, n - 1, tail[values[tail].argmin()], tail[values[tail].argmax()]]
    return np.unique(np.concatenate([*extremes, ends]))
