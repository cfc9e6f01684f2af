"""Read a file as a table of series, where it holds several."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from .._api.detect_options import DetectOptions
from .._api.detect_table import detect_table
from .._api.many import Watcher
from .._data.files.events import check_counting
from .._data.files.frame import frame_of, value_columns
from .._data.files.series import open_series_table
from .._data.files.source import Source
from .._messages import Message
from .as_read import with_reading_line

_OF_ROWS = ("column", "index", "by", "dayfirst", "repeats", "count")
_OF_ONE = ("row", "node", "weight")


@dataclass(frozen=True, eq=False)
class TableData:
    """Several series. `source` is Python that loads them, and `columns` names any that explain."""

    frame: pd.DataFrame
    source: str
    columns: dict[str, Any]
    as_read: str

    def detected(self, progress: Watcher = True, **options: Any) -> Any:
        """Run `detect`."""
        return detect_table(self.frame, DetectOptions(**options | self.columns), None, progress)


def load_table(
    file: Path, options: Mapping[str, Any], covariates: list[str] | None, exposure: str | None
) -> TableData | None:
    """Return the file's series, or None if the file and the options point to just one."""
    asked, others = options.get("column"), [*(covariates or ()), *filter(None, [exposure])]
    several = "by" in options or isinstance(asked, list)
    if wrong := [name for name in _OF_ONE if name in options and several]:
        raise ValueError(Message(f"⟦{wrong[0]}=⟧ is not for a table of several series."))
    if not several and options.keys() & {"column", "count", *_OF_ONE}:
        return None
    if others and "by" in options:
        raise ValueError(Message("With ⟦by=⟧, leave out ⟦covariates=⟧ and ⟦exposure=⟧."))
    check_counting(options.get("count"), options.get("repeats"), options.get("index"))
    layout = {name: own for name, own in options.items() if name not in _OF_ROWS}
    table = open_series_table(Source(file, **layout), asked)
    explaining = [table.find(own, "covariates") for own in covariates or ()]
    per = [table.find(exposure, "exposure")] if exposure else []
    values = value_columns(table, options.get("index"), explaining + per)
    if not several and len(values) < 2:
        return None
    columns: dict[str, Any] = {}
    if others:
        names = [table.names[at] for at in (*explaining, *per)]
        chosen = [
            table.names[at] for at in [table.find(own, "column") for own in asked or ()] or values
        ]
        options = {**options, "column": [*(own for own in chosen if own not in names), *names]}
    frame = frame_of(table, **{name: options[name] for name in _OF_ROWS if name in options})
    if others:  # The columns that explain come last, and their names may have gained a unit.
        names = frame.columns[-len(others) :].tolist()
        columns = {"covariates": names[: len(explaining)] or None}
        columns["exposure"] = names[-1] if per else None
    spelled = "".join(f", {name}={value!r}" for name, value in options.items())
    source = f"table = gsi.read_frame({file.name!r}{spelled})"
    return TableData(frame, source, columns, with_reading_line(frame))
