"""Find the rows of each series of a long table."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from ..._text import closed, counted, listing
from ..._types import Ints

# The positions of each key's rows, in order of first appearance.
Groups = dict[Hashable, Ints]


def groups_by(frame: pd.DataFrame, by: Any) -> tuple[pd.DataFrame, Groups]:
    """Return a frame without its keys, and its groups. A missing key names a group too."""
    rows = pd.Series(np.arange(len(frame)), frame.index)
    columns = [frame[name] for name in by] if isinstance(by, list) else frame[by]
    grouped = rows.groupby(columns, sort=False, dropna=False, observed=True)
    return frame.drop(columns=by), {_plain(key): own.to_numpy() for key, own in grouped}


def ungrouped(given: Any) -> tuple[pd.DataFrame, Groups, list[Hashable] | None, list[str]]:
    """Return a groupby's frame without its keys, its groups, any columns selected, and notes."""
    frame, wanted, notes = given.obj, None, []
    sizes = given.size()
    keys = sizes.index.names if given.as_index else list(sizes.columns[:-1])
    if isinstance(frame, pd.Series):
        values, parent = frame, _parent_of(given)
        wanted = [0 if values.name is None else values.name]
        frame = parent.copy(deep=False) if isinstance(parent, pd.DataFrame) else pd.DataFrame()
        frame[wanted[0]] = values
    elif not (selected := given.head(0).columns).equals(frame.columns):
        wanted = [name for name in selected if frame[name].dtype.kind in "iuf"]
        if others := [name for name in selected if name not in wanted]:
            notes.append(closed(f"Skipped the columns of text, dates or flags: {listing(others)}"))
    found = {_plain(key): rows for key, rows in given.indices.items()}
    groups = dict(
        sorted(((key, rows) for key, rows in found.items() if len(rows)), key=lambda own: own[1][0])
    )
    if not groups:
        raise ValueError("The groupby has no groups.")
    if unused := [key for key in found if key not in groups]:
        notes.append(closed(f"Skipped the categories with no rows: {listing(unused)}"))
    if keyless := len(frame) - sum(map(len, groups.values())):
        notes.append(
            f"Skipped {counted(keyless, 'row')} with no key. To keep them, group with dropna=False."
        )
    if isinstance(frame.index, pd.MultiIndex):
        levels = [name for name in keys if name is not None and name in frame.index.names]
        frame = (
            frame.droplevel(levels)
            if len(levels) < frame.index.nlevels
            else frame.reset_index(drop=True)
        )
    elif frame.index.name is not None and frame.index.name in keys:
        frame = frame.reset_index(drop=True)
    unwanted = [key for key in keys if key not in (wanted or ())]
    return frame.drop(columns=unwanted, errors="ignore"), groups, wanted, notes


def _parent_of(given: Any) -> Any:
    """Return the frame that a grouped column came from, which may hold its dates.

    pandas has no public way to it. Going on without it would put the changes at the wrong labels.
    """
    try:
        return given._grouper.groupings[0].obj
    except AttributeError:
        raise TypeError(
            "With this version of pandas, the dates of a grouped column are out of reach. Select "
            'the column with two brackets, as in frame.groupby("shop")[["sales"]].'
        ) from None


def _plain(key: Hashable) -> Hashable:
    return key.item() if isinstance(key, np.generic) else key
