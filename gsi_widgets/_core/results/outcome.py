"""The figures of one test at one level: a row of a summary."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..structures.units import Units


class Outcome(NamedTuple):
    """The fields are the columns of `Selection.summary`. A test that failed has NaN in them."""

    sign: int
    estimate: float = math.nan
    std_error: float = math.nan
    pvalue: float = math.nan
    adjusted_pvalue: float = math.nan
    naive_pvalue: float = math.nan
    ci_low: float = math.nan
    ci_high: float = math.nan
    change: float = math.nan
    change_low: float = math.nan
    change_high: float = math.nan
    is_bound: bool = False
    notes: str = ""
    confirmed: bool = False
    before: float = math.nan
    after: float = math.nan

    @classmethod
    def of(
        cls, sign: int, estimate: float, std_error: float, margins: Sequence[float], units: Units
    ) -> "Outcome":
        """Return the sizes of an estimate that points the way of `sign`, and of its interval."""
        low, high = estimate - margins[0] * std_error, estimate + margins[1] * std_error
        sizes = (-estimate, -high, -low) if sign < 0 else (estimate, low, high)
        change, change_low, change_high = units.change(np.array(sizes)).tolist()
        return cls(
            sign,
            estimate,
            std_error,
            ci_low=low,
            ci_high=high,
            change=change,
            change_low=change_low,
            change_high=change_high,
        )


# Tables that have columns of their own put them between these two.
MEASURES, FINDINGS = Outcome._fields[:-3], Outcome._fields[-3:]


def result_table(
    rows: Sequence[dict[str, Any]], leading: Sequence[str], trailing: Sequence[str] = ()
) -> pd.DataFrame:
    """Gather outcomes, each with other cells around it. An empty table still has its columns."""
    names = (*leading, *MEASURES, *trailing)
    return pd.DataFrame({name: [row.get(name, math.nan) for row in rows] for name in names})
