"""The scale that suits the noise must not turn one change into many, or misstate its size."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi

HALF_HOURS = pd.date_range("2023-03-12", periods=48 * 28, freq="30min")
LATE = np.arange(len(HALF_HOURS)) >= 816


def meter(seed):
    """Quiet nights, and days whose use is skewed, so that logs suit the noise."""
    rng, hours = np.random.default_rng(seed), HALF_HOURS.hour
    busy = 0.2 * hours.isin(range(7, 23)) + 0.4 * hours.isin(range(17, 21))
    use = rng.normal(0.04, 0.004, len(hours)) + busy * rng.lognormal(0, 0.8, len(hours))
    return pd.Series(use, HALF_HOURS)


@pytest.mark.parametrize(
    ("load", "change"), [(0.15 * LATE, 0.15), (0.15 * ~LATE, -0.15), (0.03 * LATE, 0.03)]
)
@pytest.mark.parametrize("seed", [0, 1])
def test_a_constant_load_is_one_change_of_that_size(load, change, seed):
    (row,) = gsi.detect(meter(seed) + load).events.query("confirmed").itertuples()
    assert abs(row.location - 816) <= 6 and row.change == pytest.approx(change, rel=0.1)


def test_a_ratio_stays_on_logs():
    found = gsi.detect(meter(0) * (1 + LATE))
    (row,) = found.events.query("confirmed").itertuples()
    assert row.percent == pytest.approx(100, abs=15) and "a log scale" in repr(found)


@pytest.mark.parametrize("seed", [0, 1])
def test_a_ratio_is_one_change_where_zeros_rule_out_logs(seed):
    hours = pd.date_range("2023-03-12", periods=24 * 28, freq="h")
    rates = 30 * hours.hour.isin(range(9, 18)) * np.where(hours >= "2023-03-29", 1.6, 1)
    found = gsi.detect(pd.Series(np.random.default_rng(seed).poisson(rates), hours))
    (row,) = found.events.query("confirmed and kind != 'spread'").itertuples()
    assert row.earliest <= hours[408] <= row.latest and abs(row.location - 408) < 24
    assert (row.before, row.after) == pytest.approx((30 * 9 / 24, 48 * 9 / 24), rel=0.08)
