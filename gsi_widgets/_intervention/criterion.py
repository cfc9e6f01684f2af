"""The prices in the criterion, which is the deviance plus the cost of describing the model."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from .._types import Floats

# For each coefficient of a change. The deviance adds about 1, since it loses a degree of freedom.
_SIZE = 3.5
_PAIRED = 3.0  # twice the log of the odds against a change being of both kinds
# With this saving, steps through AR(1) noise still lose to it in about 98% of draws.
FEW_JUMPS, _CROWDED = 3, 2.5
_SHARP, _ALIKE, _MOSTLY = 2.5, 1.5, 0.8  # sigmas, a ratio to the median size, and a share
HOLIDAY = 16.0  # twice the log of the number of runs of days that it could have been
_LEAST_SPIKE = 12.0  # squared sigmas, or a flood of cheap spikes would eat the noise
COLUMN = 2.0  # for each column of a season, on the same terms
_FIRST_SPLIT = 8.0  # off its price, which then matches the threshold of its test
IN_REACH = 25.0  # of the best score, for a rough one to be worth working out


def price_of_changes(n: int, count: int) -> float:
    """Charge twice the log of the number of ways to place them, so that many cost less each."""
    count = min(count, n // 2)
    ways = math.lgamma(n + 1) - math.lgamma(count + 1) - math.lgamma(n - count + 1)
    return 2 * ways + _SIZE * count


def price_of_splits(n: int, count: int) -> float:
    """Return that of some changes in a regression. Their columns are paid for as a season's are."""
    return price_of_changes(n, count) - _FIRST_SPLIT * bool(count)


def is_crowd(sizes: Floats, changes: int) -> bool:
    """Say whether most changes are sharp jumps of about one size. The `sizes` are in sigmas.

    Steps that are cut through a slow walk are faint, and those through a quick one are unlike.
    """
    usual = np.median(sizes := np.abs(sizes))
    alike = (sizes > usual / _ALIKE) & (sizes < usual * _ALIKE)
    return bool(usual > _SHARP and alike.sum() >= _MOSTLY * changes)


def saving_of_crowd(count: Any) -> Any:
    """Return what a crowd of jumps saves, since the first few say how large the rest are.

    It counts in the choice of a fit, and against AR(1) noise. The test of a break does without it.
    """
    return _CROWDED * np.maximum(count - FEW_JUMPS, 0)


def price_of_another(n: int, count: int) -> float:
    """Return the fall in deviance that one more change must bring."""
    return 2 * math.log(max(n - count, 1) / (count + 1)) + _SIZE + 1


def saving_at_one_place(n: int, count: int) -> float:
    """Return what a jump and a bend save by sharing a place, as they often do."""
    return max(2 * math.log(n / (count + 1)) - _PAIRED, 0.0)


def price_of_another_spike(n: int, count: int) -> float:
    """Return the same for an outlier. It is below a jump's, so that two are never a bump."""
    return max(price_of_another(n, count) - 1, _LEAST_SPIKE)


@lru_cache(maxsize=256)
def price_of_spikes(n: int, count: int) -> float:
    """Return the price of all the outliers."""
    return sum(price_of_another_spike(n, before) - 1 for before in range(count))


def price_of_drift(n: int) -> float:
    """Return the price of a slope from the start, as in BIC."""
    return math.log(n)


def price_of_scale(n: int) -> float:
    """Return the price of leaving the data's own scale."""
    return 2 * math.log(n)
