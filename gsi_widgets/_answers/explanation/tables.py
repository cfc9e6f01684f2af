"""`coefficients`, `effects` and `expected`, as frames."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..._core.results.explanation import Coefficient, Effect, Expected
from ..._data.inputs.series import Axis

_OF_EFFECTS = (
    *("observed", "expected", "effect", "low", "high"),
    *("percent", "percent_low", "percent_high", "pvalue", "total", "total_low", "total_high"),
)


def coefficients_frame(found: Sequence[Coefficient], axis: Axis, *, dated: bool) -> pd.DataFrame:
    """Return a row for each. If they are `dated`, it has the labels of its segment's ends."""
    frame = pd.DataFrame({"term": pd.Series([own.term for own in found], dtype=object)})
    for name in ("estimate", "low", "high", "pvalue"):
        frame[name] = np.array([getattr(own, name) for own in found], float)
    if dated:
        frame["start"], frame["end"] = _end_labels(found, axis)
    return frame


def effects_frame(effects: Sequence[Effect], axis: Axis, *, is_positive: bool) -> pd.DataFrame:
    """Return a row for each. Only data that are never negative have percentages."""
    rows = []
    for own in effects:
        percents = percents_of(own) if is_positive else [math.nan] * 3
        totals = (own.weight * size for size in own.sizes)
        rows.append((own.observed, own.expected, *own.sizes, *percents, own.pvalue, *totals))
    frame = pd.DataFrame(rows, columns=_OF_EFFECTS, dtype=float)
    for place, labels in enumerate(_end_labels(effects, axis)):
        frame.insert(place, ("at", "until")[place], labels)
    return frame


def percents_of(effect: Effect) -> list[float]:
    """Return an effect and the ends of its interval, each in percent of what was expected."""
    if effect.expected <= 0:
        return [math.nan] * 3
    bases = effect.expected, effect.most, effect.least
    return [100 * (effect.observed / own - 1) if own > 0 else math.inf for own in bases]


def expected_frame(expected: Expected, axis: Axis) -> pd.DataFrame:
    """Return a row for each label of y, with NaN where y is missing."""
    observations = axis.observations
    columns = zip(("expected", "low", "high"), expected, strict=True)
    return pd.DataFrame(
        {name: observations.spread_out(own) for name, own in columns}, observations.index
    )


def _end_labels(rows: Sequence[Coefficient] | Sequence[Effect], axis: Axis) -> list[pd.Index]:
    ends = np.array([(own.first, own.last) for own in rows], np.intp).reshape(-1, 2)
    return [axis.labels[axis.located(points)] for points in ends.T]
