"""What any right fit of real noise does, seen through the public interface alone."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import gsi_widgets as gsi


def noise(n, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def confirmed(found):
    return found.summary().query("confirmed")


@pytest.mark.slow
def test_short_walks_get_few_false_bends():
    """So few points leave the kind of noise in doubt, and a test has to allow for that doubt."""
    draws = 300
    walks = (noise(20, seed).cumsum() for seed in range(draws))
    false = sum(not confirmed(gsi.detect(y, change="slope")).empty for y in walks)
    # A test that errs in 5% of series stays within this 99 times in 100.
    assert false <= stats.binom.ppf(0.99, draws, 0.05)


@pytest.mark.parametrize(("drift", "place"), [(0.1, 60), (0.1, 240), (-0.1, 240)])
def test_before_and_after_are_the_levels_beside_a_jump_in_a_drift(drift, place):
    t = np.arange(300)
    mean = 100 + drift * t + 10 * (t >= place)
    tables = [confirmed(gsi.detect(mean + noise(300, seed))) for seed in range(5)]
    levels = [table.set_index("location").loc[place, ["before", "after"]] for table in tables]
    # The median, since a search may fairly propose a short segment beside the jump.
    np.testing.assert_allclose(
        np.median(np.array(levels, float), 0), mean[[place - 1, place]], atol=1
    )


@pytest.mark.parametrize("change", ["level", "slope"])
def test_the_fit_follows_the_season_at_outliers_and_around_them(change):
    days, t = pd.date_range("2023-01-02", periods=210), np.arange(210)
    event = 8 * (t >= 120) if change == "level" else 0.2 * np.maximum(t - 120, 0)
    mean = 100 + np.resize([0, 6, 9, 6, 0, -9, -12], 210) + event
    y, outliers = pd.Series(mean + noise(210), days), [30, 75, 167]
    y.iloc[outliers] += 40
    found = gsi.detect(y, change=change)
    assert set(days[outliers]) <= set(found.outliers.index)
    np.testing.assert_allclose(found.fitted, mean, atol=1.5)


@pytest.mark.parametrize("kind", ["auto", "independent"])
@pytest.mark.parametrize(
    ("zone", "start"), [("Europe/Berlin", "2023-03-12"), ("America/New_York", "2023-10-22")]
)
def test_a_daily_cycle_follows_the_wall_clock_when_the_clocks_change(zone, start, kind):
    hours = pd.date_range(start, periods=672, freq="h", tz=zone)
    assert hours[0].utcoffset() != hours[-1].utcoffset()
    # An hour's slip in this cycle is up to 5 sigmas.
    mean = 100 + 20 * np.sin(2 * np.pi * hours.hour.to_numpy() / 24) + 3 * (np.arange(672) >= 500)
    found = gsi.detect(pd.Series(mean + noise(672), hours), noise=kind)
    assert confirmed(found)["location"].tolist() == pytest.approx([500], abs=2)
    assert found.sigma == pytest.approx(1, abs=0.15)
    assert np.sqrt(np.mean((found.fitted - mean) ** 2)) < 0.5
