"""Read a series from a list, an array or pandas, skipping gaps and sorting dates."""

import re
from collections.abc import Mapping, Sized
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..._text import counted, listing
from ..._types import Bools, Floats, Ints
from ..dates.indexes import DATE_INDEXES, as_dates
from ..dates.names import DATE_WORDS, YEAR
from ..dates.packed import unpacked
from ..dates.written import Dates
from .checks import data_array
from .foreign import as_pandas
from .limits import MAX_POINTS, check_size
from .observations import Observations

# The key of `Series.attrs` under which a file reader leaves its notes.
READER_NOTES = "gsi_notes"
# The key that says a numeric index is time, whatever its name.
INDEX_IS_TIME = "gsi_index_is_time"
# The keys for the order in which the dates were written, and for the units of series by name.
DAY_FIRST, UNITS = "gsi_day_first", "gsi_units"

_TIME_NAME = re.compile(f"{YEAR}|{DATE_WORDS}|time|zeit|t", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Axis:
    """The rows of a series, without its values.

    A *location* counts rows, gaps included. A *point* counts the values analysed.

    Attributes
    ----------
    labels : pandas.Index
        The label of each row, after any sorting.
    observed : ndarray or None
        The location of each point; None if there are no gaps.
    dayfirst : bool or None
        The order of day and month in which the dates were written, if they had one.
    """

    labels: pd.Index
    observed: Ints | None
    observations: Observations
    name: str
    notes: tuple[str, ...]
    dayfirst: bool | None = None

    def location(self, point: int) -> int:
        """Return the row that holds a point."""
        return point if self.observed is None else int(self.observed[point])

    def locations(self) -> Ints:
        """Return the row of every point."""
        return np.arange(len(self.labels)) if self.observed is None else self.observed

    def sides(self, point: int) -> dict[str, Any]:
        """Return the table columns for a change whose first point is `point`."""
        return {
            "location": self.location(point),
            "last_before": self.label(point - 1),
            "first_after": self.label(point),
        }

    def all_sides(self, points: Ints) -> dict[str, Any]:
        """Return `sides` for many changes, as whole columns."""
        before, after = (self.located(each) for each in (points - 1, points))
        labels = {"last_before": self.labels[before], "first_after": self.labels[after]}
        return {"location": after, **labels}

    def located(self, points: Ints) -> Ints:
        """Return the rows that hold some points."""
        return points if self.observed is None else self.observed[points]

    def keeping(self, kept: Bools) -> "Axis":
        """Return this axis with some of its points turned into gaps."""
        observed = self.located(np.flatnonzero(kept))
        return replace(self, observed=observed, observations=self.observations.keeping(kept))

    def label(self, point: int) -> Any:
        """Return a point's label, as a plain Python value where there is one."""
        label = self.labels[self.location(point)]
        return label.item() if isinstance(label, np.generic) else label


def as_series(y: Any, least: int = 2, *, sort: bool = True) -> tuple[Floats, Axis]:
    """Return the observed values of `y` in order, and the rows that they came from."""
    if isinstance(y, Sized) and getattr(y, "shape", None) != ():
        check_size(len(y), MAX_POINTS, "points", "Average or split the series first.")
    y = _one_column(as_pandas(y))
    values = data_array(y, "y")
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0]
    if values.ndim != 1:
        raise ValueError(
            f"y must be one-dimensional; got shape {values.shape}. Pass one column, or use "
            "grid_fused_lasso for an image and scan for many series."
        )

    labelled = isinstance(y, pd.Series)
    given = y.index if labelled else pd.RangeIndex(len(values))
    attrs = y.attrs if labelled else {}
    timed = bool(attrs.get(INDEX_IS_TIME) or _TIME_NAME.fullmatch(str(given.name).strip()))
    (labels, dayfirst), read = _dated(given) if sort else (Dates(given), [])
    labels, used, ordered = _in_time_order(labels, timed) if sort else (labels, None, [])
    notes = [*attrs.get(READER_NOTES, ()), *ordered, *read]
    if used is not None:
        values = values[used]
    observed = None
    if (missing := np.isnan(values)).any():
        observed = np.flatnonzero(~missing)
        values = values[observed]
        used = observed if used is None else used[observed]
        notes.append(
            f"Skipped {counted(int(missing.sum()), 'missing value')}. "
            "Locations and labels still count those rows."
        )
    if len(values) < least:
        problem = "is empty" if not len(given) else f"has {counted(len(values), 'observed value')}"
        raise ValueError(f"y {problem}. Give at least {least} values, so that it can change.")
    name = str(y.name) if labelled and y.name is not None else ""
    if unit := attrs.get(UNITS, {}).get(name):
        name = f"{name} ({unit})"
    observations, dayfirst = Observations(given, used, labelled), attrs.get(DAY_FIRST, dayfirst)
    return values, Axis(labels, observed, observations, name, tuple(notes), dayfirst)


def _one_column(y: Any) -> Any:
    if hasattr(type(y), "is_multigraph"):
        raise TypeError(
            "y is a graph, not values. Use graph_fused_lasso(values, graph), or "
            "explore(values, graph=graph)."
        )
    if isinstance(y, Mapping):
        return pd.Series(y)
    if not isinstance(y, pd.DataFrame):
        return y
    if y.shape[1] != 1:
        raise ValueError(
            f"y must be one column, but the frame has {y.shape[1]}: {listing(y.columns)}. "
            "Pass frame[column], or use detect or scan for all of them."
        )
    return y.iloc[:, 0]


def with_packed_dates(axis: Axis) -> Axis:
    """Read labels such as 20240131 as dates, which as numbers would leap at each year's end."""
    labels, notes = unpacked(axis.labels)
    return replace(axis, labels=labels, notes=(*axis.notes, *notes)) if notes else axis


def _dated(index: pd.Index) -> tuple[Dates, list[str]]:
    """Return an index as dates if it holds them, with notes. Doubtful text stays text."""
    if isinstance(index, pd.MultiIndex):
        _refuse_long(index)
        return Dates(index.to_flat_index()), []
    notes: list[str] = []
    try:
        dates = as_dates(index, notes)
    except ValueError as error:
        return Dates(index), [f"The labels were kept as text, in the order given: {error}"]
    # A month's name may label each of its days.
    names_several = dates.index is not index and index.has_duplicates and not _is_iso(index)
    return (Dates(index), []) if names_several else (dates, notes)


def _is_iso(index: pd.Index) -> bool:
    return bool(index.astype(str).str.match(r"\d{4}-\d\d").all())


def _refuse_long(index: pd.MultiIndex) -> None:
    """Refuse dates that start again, since each join would pass for a change."""
    levels = [index.get_level_values(at) for at in range(index.nlevels)]
    for at, dates in enumerate(levels):
        one_way = dates.is_monotonic_increasing or dates.is_monotonic_decreasing
        if isinstance(dates, DATE_INDEXES) and dates.has_duplicates and not one_way:
            others = [own.name for own in levels[:at] + levels[at + 1 :]]
            raise ValueError(
                f"y holds several series, which the index separates by {listing(others)}. Pick one "
                "with y.xs(...), or pass them all to detect."
            )


def _in_time_order(index: pd.Index, timed: bool) -> tuple[pd.Index, Ints | None, list[str]]:
    """Return the labels to use, the order that sorts them (if any), and notes."""
    numeric = pd.api.types.is_numeric_dtype(index)
    # Other numbers may be row numbers left by an earlier sort, which must not be undone.
    if not isinstance(index, DATE_INDEXES) and not (numeric and timed):
        if numeric and not index.is_monotonic_increasing:
            return (
                index,
                None,
                [
                    "The index does not increase, and the rows were kept in the order given. "
                    "Use y.sort_index() if the index is time."
                ],
            )
        return index, None, []
    if index.hasnans:
        rows = listing(np.flatnonzero(index.isna()))
        raise ValueError(f"The index has no date at position {rows}. Fill in or drop those rows.")
    if not index.is_unique:
        raise ValueError(
            f"The index has duplicate dates: {listing(index[index.duplicated()].unique())}. "
            "Keep one row for each, or average them with y.groupby(level=0).mean()."
        )
    order, notes = time_order(index, "date")
    return index if order is None else index[order], order, notes


def time_order(index: pd.Index, by: str) -> tuple[Ints | None, list[str]]:
    """Return the order that sorts an index, or None if it is sorted, and the note to give."""
    if index.is_monotonic_increasing:
        return None, []
    was = "newest first" if index.is_monotonic_decreasing else "out of order"
    note = f"The rows were {was} and have been sorted by {by}. Locations count the sorted rows."
    return index.argsort(), [note]
