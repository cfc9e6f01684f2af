"""Say in one line what was read from a file, and show its first rows as they were read."""

from html import escape

import numpy as np
import pandas as pd

from .._data.dates.indexes import DATE_INDEXES
from .._data.files.series import SKIPPED_COLUMNS
from .._data.files.source import SKIPPED
from .._data.inputs.coordinates import elapsed_seconds
from .._data.inputs.series import READER_NOTES, UNITS
from .._text import closed, counted, label_text, listing

_DAY = 86_400
# The least and the most seconds between values.
_SPACINGS = {
    "hourly": (3_600, 3_600),
    "daily": (0.95 * _DAY, 1.05 * _DAY),
    "weekly": (6.9 * _DAY, 7.1 * _DAY),
    "monthly": (28 * _DAY, 31 * _DAY),
    "quarterly": (89 * _DAY, 92 * _DAY),
    "yearly": (365 * _DAY, 366 * _DAY),
}
_MOST_NAMES, _MOST_ROWS, _MOST_COLUMNS = 4, 4, 6


def reading_line(data: pd.Series | pd.DataFrame, *, on_graph: bool = False) -> str:
    """Name the series, their extent and what was skipped. It quotes no value, so it is blind."""
    frame = pd.DataFrame(data)
    names = listing((repr(name) for name in _names(frame, data)), _MOST_NAMES)
    if frame.shape[1] > 1:
        names, count = (
            f"{frame.shape[1]:,} series ({names})",
            counted(len(frame), f"{_spacing(frame.index)}row"),
        )
    else:
        count = counted(int(frame.count().iloc[0]), f"{_spacing(frame.index)}value")
    first, last = (label_text(frame.index[at]) for at in (0, -1))
    if on_graph:
        extent = ", one for each node"
    elif isinstance(frame.index, pd.RangeIndex) and frame.index.name is None:
        extent = ", with no dates, in the file's order"
    else:
        by = (
            ""
            if isinstance(frame.index, DATE_INDEXES) or not frame.index.name
            else f" by {frame.index.name!r}"
        )
        extent = f"{by} from {first} to {last}"
    skipped = (f"{name!r} ({why})" for name, why in data.attrs.get(SKIPPED_COLUMNS, {}).items())
    return f"Read {names}: {count}{extent}." + (
        f" {closed(f'Skipped: {text}')}" if (text := listing(skipped)) else ""
    )


def with_reading_line(data: pd.Series | pd.DataFrame, *, on_graph: bool = False) -> str:
    """Put the line first among the data's notes, which reach every answer and report."""
    line = reading_line(data, on_graph=on_graph)
    others = (note for note in data.attrs.get(READER_NOTES, ()) if not note.startswith(SKIPPED))
    data.attrs[READER_NOTES] = (line, *others)
    return line


def first_rows_html(data: pd.Series | pd.DataFrame) -> str:
    """Return the first rows as a table."""
    whole = pd.DataFrame(data)
    frame = whole.iloc[:_MOST_ROWS, :_MOST_COLUMNS]
    more = ["…"] * (whole.shape[1] > _MOST_COLUMNS)
    heading = [str(frame.index.name or "row"), *_names(frame, data), *more]
    rows = (
        [label_text(label), *("" if np.isnan(own) else f"{own:.8g}" for own in values), *more]
        for label, values in zip(frame.index, frame.to_numpy(float), strict=True)
    )
    lines = [_row(heading, "th"), *(_row(own, "td") for own in rows)]
    return f'<table class="gsi-as-read">{"".join(lines)}</table>'


def _row(cells: list[str], tag: str) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"


def _names(frame: pd.DataFrame, data: pd.Series | pd.DataFrame) -> list[str]:
    units = data.attrs.get(UNITS, {})
    return [f"{name} ({units[name]})" if name in units else str(name) for name in frame.columns]


def _spacing(index: pd.Index) -> str:
    if not isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) or len(index) < 2:
        return ""
    stamps = index.to_timestamp() if isinstance(index, pd.PeriodIndex) else index
    usual = np.median(np.diff(elapsed_seconds(stamps)))
    return next((f"{name} " for name, (low, high) in _SPACINGS.items() if low <= usual <= high), "")
