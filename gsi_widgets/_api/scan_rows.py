"""The summaries of many series, as one table."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._core.results.result import FINDINGS, result_table
from .._core.structures.series import SeriesStructure
from .._types import Floats
from .many import Failure
from .selection import Selection
from .tables import LOCATIONS

# A selection, its summary, and whether the series counts as changed.
Summarised = tuple[Selection, pd.DataFrame, bool]
Rows = list[dict[str, Any]]


def scan_table(names: Sequence[Hashable], outcomes: Sequence[Rows | Failure]) -> pd.DataFrame:
    """Return the table of `scan`, from each series' rows or its failure."""
    groups = [
        [{"status": "error", "reason": own.reason, "notes": ""}]
        if isinstance(own, Failure)
        else own
        for own in outcomes
    ]
    rows = [
        {"series": name, "series_qvalue": qvalue} | row
        for own, qvalue, name in zip(groups, _qvalues(groups), names, strict=True)
        for row in own
    ]
    leading = ("series", "status", "reason", "sigma", *SeriesStructure.columns)
    table = result_table(rows, leading, (*FINDINGS, *LOCATIONS, "guarantee", "series_qvalue"))
    # Rows with no change would turn whole numbers into floats.
    for name in (*SeriesStructure.columns, "sign", "is_bound", *LOCATIONS):
        table[name] = pd.Series([row.get(name) for row in rows], dtype=object).convert_dtypes()
    return table.assign(confirmed=table["confirmed"].eq(True))


def summarised(found: Selection) -> Summarised:
    """Return what `rows_of` takes, for an answer of `detect`."""
    table = found._table.assign(notes=" ".join(found.notes))
    return found, table, bool(table["confirmed"].any())


def rows_of(selection: Selection, table: pd.DataFrame, changed: bool) -> Rows:
    """Return a series' rows, of which there is always one."""
    shared = {
        "status": "change" if changed else "no change",
        "reason": "",
        "sigma": selection._guarantee.tested_noise.scale,
        "guarantee": selection.guarantee,
    }
    return [
        shared | row for row in table.to_dict("records") or [{"notes": " ".join(selection.notes)}]
    ]


def _qvalues(groups: list[list[dict[str, Any]]]) -> Floats:
    """Adjust each series' least adjusted p-value across the series. With no test, that is 1."""
    from scipy.stats import false_discovery_control  # A slow import, which only this needs.

    least = np.array(
        [np.fmin.reduce([1.0, *(row.get("adjusted_pvalue", 1) for row in own)]) for own in groups]
    )
    tested = np.array([own[0]["status"] != "error" for own in groups], dtype=bool)
    qvalues = np.full(len(groups), np.nan)
    qvalues[tested] = false_discovery_control(least[tested])
    return qvalues
