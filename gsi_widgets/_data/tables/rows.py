"""Rows with keys, times, values and companions, which every table becomes before it is analysed."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd
from pandas.api.typing import DataFrameGroupBy, SeriesGroupBy

from ..._text import closed, listing
from ..dates.indexes import DATE_INDEXES, as_dates
from ..dates.names import PERIOD, YEAR
from ..inputs.columns import CHOSEN_COLUMNS, is_id, name_text
from ..inputs.foreign import as_pandas
from ..inputs.long_tables import restarting_column, separating_columns
from ..inputs.series import DAY_FIRST, INDEX_IS_TIME, READER_NOTES, UNITS
from .companions import Companion, companion_of
from .groups import Groups, groups_by, ungrouped
from .times import TIME, Times, is_coordinate, spelt, times_of, with_time_down

_CALENDAR = re.compile(rf"{YEAR}|{PERIOD}|hour|weekday|day[ _]?of[ _]?(week|year)")
_NUMERIC = ("floating", "integer", "mixed-integer-float", "decimal")


class Member(NamedTuple):
    """One series of a table, with its own covariates, exposure and sigma among the `arguments`."""

    name: Hashable
    y: "pd.Series[Any]"
    arguments: dict[str, Any]


@dataclass(frozen=True)
class Rows:
    """A table whose parts are known.

    Attributes
    ----------
    values : pandas.DataFrame
        The columns that are series, on the rows' times or labels.
    groups : dict
        The rows of each key. It is empty for a wide table.
    attrs : dict
        What each series is told of its labels and units.
    """

    values: pd.DataFrame
    groups: Groups
    companions: dict[str, Companion]
    notes: tuple[str, ...]
    attrs: dict[str, Any] = field(default_factory=dict)

    def members(self) -> list[Member]:
        """Return the series."""
        members, columns = [], self.values.columns
        for key, rows in self.groups.items() or [(None, np.arange(len(self.values)))]:
            part = self.values.iloc[rows] if self.groups else self.values
            if self.groups and _numbers_rows(part.index) and not self.attrs[INDEX_IS_TIME]:
                part = part.reset_index(drop=True)  # A long table's row numbers measure no time.
            for column in columns:
                name = column if not self.groups else key if len(columns) == 1 else (key, column)
                y = part[column].rename(name_text(name))
                y.attrs = dict(self.attrs)
                arguments = {
                    option: own.of(column, rows, y.index) for option, own in self.companions.items()
                }
                members.append(Member(name, y, arguments))
        return members


def is_table(given: Any) -> bool:
    """Say whether something may hold several series, or a series beside its dates."""
    if isinstance(given, DataFrameGroupBy | SeriesGroupBy):
        return True
    if not isinstance(frame := as_pandas(given), pd.DataFrame | pd.Series):
        return False
    return isinstance(frame.index, pd.MultiIndex) or (frame.ndim == 2 and frame.shape[1] > 1)


def table_rows(
    given: Any,
    companions: Mapping[str, Any],
    *,
    by: Any = None,
    wanted: Sequence[Hashable] | None = None,
    index: Hashable | None = None,
    scans: bool = False,
) -> Rows:
    """Find the parts of a frame or a groupby. Each companion names columns, or holds values.

    `by`, `wanted` and `index` name the keys, the values and the times. A caller that `scans` takes
    every column, and does without times that do not label each row.
    """
    if isinstance(given, DataFrameGroupBy | SeriesGroupBy):
        frame, groups, wanted, notes = ungrouped(given)
    else:
        frame, groups, notes = pd.DataFrame(given := as_pandas(given)), Groups(), []
        frame.attrs = given.attrs
        if frame.columns.has_duplicates:
            twice = listing(frame.columns[frame.columns.duplicated()].unique())
            raise ValueError(
                f"The frame has several columns called {twice}. Give each its own name."
            )
        if by is not None:
            frame, groups = groups_by(frame, by)
        elif wanted is None and index is None and CHOSEN_COLUMNS not in frame.attrs:
            frame = with_time_down(frame)
    parts = {
        option: companion_of(option, own, frame, groups)
        for option, own in companions.items()
        if own is not None
    }
    taken = [name for own in parts.values() for name in own.columns]
    chosen = [*frame.attrs.get(CHOSEN_COLUMNS, ()), *(wanted or ())]
    free = frame.drop(columns=[*taken, *chosen], errors="ignore")
    if index is not None:
        times: Times | None = Times(pd.Index(frame[index]), [index])
    elif isinstance(frame.index, pd.MultiIndex):
        times, groups = _from_levels(frame, free, groups)
    else:
        times = _from_index(frame.index) or times_of(free)
    if times is not None and not groups and index is None:
        _refuse_long(times, free.drop(columns=times.columns, errors="ignore"), scans=scans)
    if (
        scans
        and index is None
        and times is not None
        and times.columns
        and not _labels_each(times, groups)
    ):
        times = None

    used = [*taken, *(times.columns if times else ())]
    candidates = [name for name in wanted or frame.columns if name not in used]
    kinds: dict[str, list[Hashable]] = {}
    for name in candidates:
        is_series = scans or name in chosen
        kind = "" if is_series else _other_kind(name, frame[name], is_dated=times is not None)
        kinds.setdefault(kind, []).append(name)
    columns = kinds.pop("", [])
    notes = [*frame.attrs.get(READER_NOTES, ()), *notes, *(times.notes if times else ())]
    notes += [
        closed(f"Skipped the columns of {kind}: {listing(own)}") for kind, own in kinds.items()
    ]
    if not columns:
        raise ValueError(" ".join(["The frame has no column of numbers to analyse.", *notes]))
    attrs = {key: frame.attrs[key] for key in (DAY_FIRST, UNITS) if key in frame.attrs}
    attrs |= {DAY_FIRST: times.dayfirst} if times and times.dayfirst is not None else {}
    values = frame[columns].set_axis(times.index) if times else frame[columns]
    return Rows(values, groups, parts, tuple(notes), attrs | {INDEX_IS_TIME: times is not None})


def _numbers_rows(index: pd.Index) -> bool:
    return index.name is None and index.dtype.kind in "iu"


def _from_index(index: pd.Index) -> Times | None:
    try:
        dates, dayfirst = as_dates(index, notes := list[str]())
    except ValueError:  # Each series will say why its labels stay text.
        return None
    is_named = index.dtype.kind in "iuf" and TIME.fullmatch(spelt(index.name))
    return (
        Times(dates, [], dayfirst, notes) if is_named or isinstance(dates, DATE_INDEXES) else None
    )


def _from_levels(
    frame: pd.DataFrame, free: pd.DataFrame, groups: Groups
) -> tuple[Times | None, Groups]:
    """Take the times from a MultiIndex or the columns. Its other levels may separate series."""
    levels = frame.index.to_frame(index=False, allow_duplicates=True)
    levels.columns = [
        f"level {at}" if own is None else own for at, own in enumerate(frame.index.names)
    ]
    if (times := times_of(levels)) is not None:
        keys, times = levels.drop(columns=times.columns), times._replace(columns=[])
        if keys.columns.empty and frame.index.is_monotonic_increasing and levels.shape[1] > 1:
            return None, groups  # The parts of a date label the rows as they are.
    else:
        keys, times = levels, times_of(free)
    if times is None or _labels_each(times, groups):
        return times, groups
    keys = keys.loc[:, keys.nunique(dropna=False) < len(keys)]
    if keys.columns.empty:
        return times, groups
    finer = Groups()
    for key, rows in groups.items() or [((), np.arange(len(keys)))]:
        lead = key if isinstance(key, tuple) else (key,)
        for rest, own in groups_by(keys.iloc[rows], [*keys.columns])[1].items():
            name = (*lead, *cast(tuple[Hashable, ...], rest))
            finer[name[0] if len(name) == 1 else name] = rows[own]
    return times, finer


def _labels_each(times: Times, groups: Groups) -> bool:
    parts = (times.index[rows] for rows in groups.values()) if groups else [times.index]
    return not times.index.hasnans and all(own.is_unique for own in parts)


def _refuse_long(times: Times, others: pd.DataFrame, *, scans: bool) -> None:
    labels = others.select_dtypes(exclude="floating").reset_index(drop=True)
    found = []
    if times.index.has_duplicates:
        found = separating_columns(times.index.to_frame(index=False), labels)
    if (
        not found
        and times.index.dtype.kind in "iuf"
        and is_coordinate(times.index.name, times.index.to_series())
    ):
        found = restarting_column(times.index, labels)
    if found:
        key = found[0] if len(found) == 1 else found
        remedy = f"Give by={key!r}." if scans else f"Pass frame.groupby({key!r})."
        raise ValueError(f"This is a long table, in which {key!r} separates the series. {remedy}")


def _other_kind(name: Hashable, column: pd.Series, *, is_dated: bool) -> str:
    """Say what a column holds, if that is no measurement."""
    if column.dtype.kind not in "iuf" and pd.api.types.infer_dtype(column) not in _NUMERIC:
        return "text, dates or flags"
    if is_id(name) and (column.dropna() % 1 == 0).all():
        return "ids"
    if is_coordinate(name, column):
        return "coordinates"
    return "parts of the date" if is_dated and _CALENDAR.fullmatch(spelt(name)) else ""
