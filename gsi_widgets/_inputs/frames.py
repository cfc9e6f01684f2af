"""Take a wide frame or a pandas groupby apart into its series."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.typing import DataFrameGroupBy, SeriesGroupBy

from .._text import closed, listing
from .foreign import as_pandas
from .frame_times import folded, time_of
from .long_tables import separating_columns
from .series import DATE_INDEXES, INDEX_IS_TIME, READER_NOTES, as_dates

# The key of `DataFrame.attrs` under which a file reader lists the columns that are series.
CHOSEN_COLUMNS = "gsi_chosen_columns"

_ID = re.compile(r"(.*[ _.])?(id|code|key|zip|fips)|index|rows?|row_?names?|no\.?|#|unnamed: \d+")
_CALENDAR = re.compile(r"year|quarter|month|week|day|hour|weekday|day[ _]?of[ _]?(week|year)")
_NUMERIC = ("floating", "integer", "mixed-integer-float", "decimal")


class Member(NamedTuple):
    """One series of a table, with its own `covariates` and `exposure` among the `arguments`."""

    name: Hashable
    y: "pd.Series[Any]"
    arguments: dict[str, Any]


@dataclass(frozen=True)
class Members:
    """The series of a table, and what was skipped."""

    series: list[Member]
    notes: tuple[str, ...]
    grouped: bool


def is_table(given: Any) -> bool:
    """Say whether something may hold several series, or a series beside its dates."""
    if isinstance(given, DataFrameGroupBy | SeriesGroupBy):
        return True
    return isinstance(frame := as_pandas(given), pd.DataFrame) and frame.shape[1] > 1


def members_of(given: Any, covariates: Any = None, exposure: Any = None) -> Members:
    """Return the series. `covariates` and `exposure` name columns, or serve every series."""
    grouped = isinstance(given, DataFrameGroupBy | SeriesGroupBy)
    frame, groups, wanted = _ungrouped(given) if grouped else (as_pandas(given), {}, None)
    notes = [*frame.attrs.get(READER_NOTES, ())]
    if frame.columns.has_duplicates:
        twice = listing(frame.columns[frame.columns.duplicated()].unique())
        raise ValueError(f"The frame has several columns called {twice}. Give each its own name.")
    others = {"covariates": covariates, "exposure": exposure}
    named = {option: own for option, value in others.items() if (own := _named(frame, value))}
    taken = [name for own in named.values() for name in own]
    chosen = [*frame.attrs.get(CHOSEN_COLUMNS, ()), *(wanted or ())]
    if time := time_of(frame.drop(columns=[*taken, *chosen], errors="ignore")):
        frame = frame.drop(columns=time[0]).set_axis(time[1])
    is_dated = time is not None or isinstance(as_dates(frame.index), DATE_INDEXES)
    candidates = [name for name in wanted or frame.columns if name not in taken]
    columns, skipped = _measurements(frame, candidates, chosen, is_dated=is_dated)
    notes += [closed(f"Skipped the columns of {kind}: {listing(own)}") for kind, own in skipped]
    if not columns:
        raise ValueError(" ".join(["The frame has no column of numbers to analyse.", *notes]))
    if is_dated and not grouped:
        _refuse_long(frame)

    series = []
    for key, rows in groups.items() or [(None, slice(None))]:
        part = frame.iloc[rows]
        if grouped and not is_dated and part.index.name is None:
            part = part.reset_index(drop=True)  # A long table's row numbers are no measure of time.
        arguments = others | {option: part[own] for option, own in named.items()}
        if "exposure" in named:
            arguments["exposure"] = part[named["exposure"][0]]
        for column in columns:
            name = column if not grouped else key if len(columns) == 1 else (key, column)
            y = part[column].rename(name_text(name))
            y.attrs = {INDEX_IS_TIME: time is not None}
            series.append(Member(name, y, arguments))
    return Members(series, tuple(notes), grouped)


def name_text(name: Hashable) -> str:
    """Spell a series' name."""
    return ", ".join(map(name_text, name)) if isinstance(name, tuple) else listing([name])


def _ungrouped(given: Any) -> tuple[pd.DataFrame, dict[Hashable, Any], list[Hashable] | None]:
    """Return a groupby's frame without its keys, each group's rows, and any columns selected."""
    frame, keys = given.obj, given._grouper.names
    wanted = None
    if isinstance(frame, pd.Series):
        # The dates are in the frame that the column came from, which pandas does not make public.
        values, parent = frame, given._grouper.groupings[0].obj
        wanted = [0 if values.name is None else values.name]
        frame = parent.copy(deep=False) if isinstance(parent, pd.DataFrame) else pd.DataFrame()
        frame[wanted[0]] = values
    elif (selected := given._selection) is not None:
        wanted = [name for name in selected if frame[name].dtype.kind in "iuf"]
    groups = dict(sorted(given.indices.items(), key=lambda item: item[1][0]))
    if not groups:
        raise ValueError("The groupby has no groups.")
    groups = {key.item() if isinstance(key, np.generic) else key: at for key, at in groups.items()}
    unwanted = [key for key in keys if key not in (wanted or ())]
    return frame.drop(columns=unwanted, errors="ignore"), groups, wanted


def _named(frame: pd.DataFrame, value: Any) -> list[Hashable]:
    """Return the columns that an argument names, or none if it holds values."""
    names = value if isinstance(value, list) else [value]
    if not all(isinstance(name, str) for name in names):
        return []
    for name in names:
        if name not in frame.columns:
            raise ValueError(f"The frame has no column {name!r}. It has {listing(frame.columns)}.")
    return list(names)


def _measurements(
    frame: pd.DataFrame, names: list[Hashable], chosen: list[Hashable], *, is_dated: bool
) -> tuple[list[Hashable], Iterable[tuple[str, list[Hashable]]]]:
    """Return the columns that are series, and the others by kind."""
    kinds: dict[str, list[Hashable]] = {}
    for name in names:
        kind = "" if name in chosen else _other_kind(name, frame[name], is_dated=is_dated)
        kinds.setdefault(kind, []).append(name)
    return kinds.pop("", []), kinds.items()


def _other_kind(name: Hashable, column: pd.Series, *, is_dated: bool) -> str:
    """Say what a column holds, if that is no measurement."""
    if column.dtype.kind not in "iuf" and pd.api.types.infer_dtype(column) not in _NUMERIC:
        return "text, dates or flags"
    if is_id(name) and (column.dropna() % 1 == 0).all():
        return "ids"
    return "parts of the date" if is_dated and _CALENDAR.fullmatch(folded(name)) else ""


def is_id(name: Hashable) -> bool:
    """Say whether a column's name is that of a code, such as ``shop_id`` or ``shopId``."""
    return bool(_ID.fullmatch(folded(name)) or re.fullmatch(r".*[a-z]I[dD]", str(name)))


def _refuse_long(frame: pd.DataFrame) -> None:
    if not frame.index.has_duplicates:
        return
    labels = frame.select_dtypes(exclude="floating").reset_index(drop=True)
    if found := separating_columns(frame.index.to_frame(index=False), labels):
        key = found[0] if len(found) == 1 else found
        raise ValueError(
            f"This is a long table, in which {key!r} separates the series. "
            f"Pass frame.groupby({key!r})."
        )
