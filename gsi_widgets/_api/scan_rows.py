"""The summaries of many series, as one table."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._core.results.outcome import FINDINGS, result_table
from .._core.results.summary import LOCATIONS, Summary
from .._core.structures.series import SeriesStructure
from .._types import Floats
from .inquiry import Inquiry
from .many import Failure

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


def detected_rows(found: Inquiry) -> Rows:
    """Return the rows for an answer of `detect`, which has changed only if that is confirmed."""
    summary, notes = found.tested().summary, " ".join(found.notes)
    changed = any(own.confirmed for own in summary.outcomes)
    return [row | {"notes": notes} for row in series_rows(found, summary, changed=changed)]


def series_rows(found: Inquiry, summary: Summary, *, changed: bool) -> Rows:
    """Return a series' rows, of which there is always one."""
    shared = {
        "status": "change" if changed else "no change",
        "reason": "",
        "sigma": found.guarantee.tested_noise.scale,
        "guarantee": summary.guarantee,
    }
    rows = summary.frame().to_dict("records") or [{"notes": " ".join(found.notes)}]
    return [shared | row for row in rows]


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
