"""`detect` on series as they come: drift, seasons, outliers and wandering noise."""

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi
from benchmarks.detection.automatic import confirmed
from benchmarks.detection.noises import PLAIN, SHOCKS

from .. import signals


@pytest.mark.parametrize("kind", PLAIN)
def test_noise_is_no_change_and_a_jump_in_it_is(kind):
    rng, false, found = np.random.default_rng(0), 0, 0
    for _ in range(20):
        y = PLAIN[kind](rng, 200)
        false += bool(confirmed(gsi.detect(y)))
        jump = 8 * SHOCKS.get(kind, 1) * (np.arange(200) >= 120)
        found += signals.hits(confirmed(gsi.detect(y + jump)), [120], 2)
    assert false <= 3 and found >= 17


def test_a_walk_with_heavy_tails_is_no_string_of_changes():
    rng = np.random.default_rng(0)
    walks = [gsi.detect(rng.standard_t(3, 1_000).cumsum()) for _ in range(10)]
    assert sum(bool(confirmed(found)) for found in walks) <= 2


def test_a_walk_that_gets_wilder_has_no_change_but_shows_a_jump():
    rng, sizes = np.random.default_rng(0), np.repeat([1, 4, 1], 200)
    walks = [
        (sizes * rng.normal(size=600)).cumsum() + 12 * (np.arange(600) >= 500) for _ in range(10)
    ]
    assert sum(confirmed(gsi.detect(y)) == [500] for y in walks) >= 8


@pytest.mark.parametrize("mean", [0.1, 0.3])
def test_rare_counts_are_no_changes_and_no_outliers(mean):
    rng = np.random.default_rng(0)
    draws = [gsi.detect(rng.poisson(mean, 300)) for _ in range(15)]
    assert sum(bool(confirmed(found)) for found in draws) <= 1
    assert sum(len(found.outliers) for found in draws) <= 5


def traffic():
    rng, days = np.random.default_rng(1), pd.date_range("2021-01-04", periods=1_096)
    week = np.resize([0.1, 0.12, 0.1, 0.08, 0, -0.3, -0.35], len(days))
    y = (
        1_000
        * np.exp(week + 0.05 * rng.normal(size=len(days)))
        * (1 + 0.25 * (days >= "2022-06-15"))
    )
    y[[100, 500, 900]] *= 3
    return pd.Series(y, days).drop(days[[7, 300, 301, 302, 700]])


def test_traffic_gives_exactly_the_launch_in_percent():
    found = gsi.detect(y := traffic(), log=True)
    (row,) = found.summary().itertuples()
    assert (row.first_after, row.confirmed) == (pd.Timestamp("2022-06-15"), True)
    assert row.change_low < 25 < row.change_high < 30
    assert row.after / row.before == pytest.approx(1 + row.change / 100)
    tripled = y.nlargest(3).index
    assert tripled.isin(found.outliers.index).all() and len(found.outliers) < 0.005 * len(y)
    assert (y / found.fitted)[tripled].tolist() == pytest.approx([3] * 3, rel=0.15)
    said = " ".join(repr(found).split())
    assert "a weekly cycle" in said and "noise='independent'" not in said
    assert len(confirmed(gsi.detect(y, log=True, noise="independent"))) == 7


def test_the_blind_explorer_gets_the_same_noise():
    explorer = gsi.explore(gsi.detect(traffic()[450:600], log=True, guarantee="conditional"))
    (row,) = explorer.test_all().itertuples()
    assert row.guarantee == "conditional" and row.planned and row.change_low < 25 < row.change_high


def test_two_years_of_steps_are_no_yearly_cycle_and_a_real_one_is_kept():
    rng = np.random.default_rng(5)
    steps = np.repeat(rng.normal(size=13) * 2.5, rng.integers(15, 90, 13))
    y = pd.Series(
        steps + rng.normal(size=len(steps)), pd.date_range("2021-01-01", periods=len(steps))
    )
    assert "yearly" not in repr(gsi.detect(y)) + repr(gsi.detect(y, noise="independent"))
    assert "a yearly cycle" in repr(
        gsi.detect(y + 6 * np.sin(np.arange(len(y)) / 365.25 * 2 * np.pi))
    )


def test_the_trend_of_weekly_co2_follows_its_yearly_means():
    found = gsi.detect(y := gsi.datasets.co2())
    means = pd.DataFrame({"y": y, "trend": found.trend}).groupby(y.index.year).mean()[8:-1]
    assert (means["y"] - means["trend"]).abs().max() < 0.3 and "a yearly cycle" in repr(found)
    assert not found.summary()["confirmed"].any()


def test_a_covariate_explains_a_step_away():
    rng = np.random.default_rng(0)
    price = 1.0 * (np.arange(200) >= 60) + 0.3 * rng.normal(size=200)
    y = 6 * price + 4 * (np.arange(200) >= 140) + rng.normal(size=200)
    assert len(confirmed(gsi.detect(y))) == 2
    assert confirmed(gsi.detect(y, covariates=price)) == [140]


@pytest.mark.parametrize("places", [[0], [199], [50, 51], [50, 52, 53]])
def test_outliers_are_never_changes(places):
    y = np.random.default_rng(0).normal(size=200)
    y[places] += 15
    found = gsi.detect(y)
    assert confirmed(found) == [] and set(places) <= set(found.outliers.index)


def test_many_small_steps_are_pointed_to():
    y, *_ = signals.signal("stairs10", np.random.default_rng(0))
    count = len(confirmed(gsi.detect(y, noise="independent"))) - len(
        confirmed(found := gsi.detect(y))
    )
    assert count >= 12 and f"would confirm {count} more" in " ".join(found.notes)


def draw(seed=0, n=400):
    return np.random.default_rng(seed).normal(size=n)


STEPS = np.repeat([10.0, 40, 160, 20], 100)
WAVE = np.sin(np.arange(400) / 30)


@pytest.mark.parametrize(
    ("y", "assumed", "kinds"),
    [
        (STEPS * np.exp(0.1 * draw()), "a log scale", ["jump"] * 3),
        (draw() + 4 * np.sin(np.arange(400) * np.pi / 6), "a cycle of 12 points", []),
        (np.abs(np.arange(400) - 200) + draw() / 5, "a steady drift", ["bend"]),
        (draw() * np.repeat([1, 4], 200), "a spread that changes", ["spread"]),
        (20 * WAVE + draw() / 2, "wanders smoothly", []),
    ],
)
def test_it_tries_for_itself_and_says_what_it_chose(y, assumed, kinds):
    found = gsi.detect(y)
    assert assumed in " ".join(found.notes) and "!" not in repr(found)
    assert found.events.query("confirmed")["kind"].tolist() == kinds
    assert np.median(np.abs(y - found.fitted)) < np.mean(found.sigma)


def test_too_few_points_are_named_near_the_top():
    assert "too few" in repr(gsi.detect(draw(n=8))).splitlines()[1]


def test_a_smooth_image_is_named():
    image = 8 * np.outer(WAVE[:160:5], WAVE[:160:5]) + draw(n=1_024).reshape(32, 32) / 3
    terraced = gsi.detect(image, graph="grid", noise="independent")
    assert "vary smoothly" in repr(terraced) and "noise='auto'" in repr(terraced)
    found = gsi.detect(image, graph="grid")
    assert len(found.clusters) < len(terraced.clusters) / 4
    assert not (found.summary()["pvalue"] <= 0.05).any()


def test_many_segments_beside_a_season_agree_with_dense_least_squares():
    t = np.arange(6_000)
    y = 8 * (t // 10 % 2) + np.sin(np.pi * t / 3.5) + draw(n=6_000)
    found = gsi.detect(y, noise="independent", season=7, sigma=1).reselect(gsi.Given(t[10::10]))
    waves = [wave(2 * np.pi * t / 7) for wave in (np.sin, np.cos)]
    design = np.column_stack([*(t >= at for at in t[::10]), *waves])
    covariance, table = np.linalg.inv(design.T @ design), found.summary()
    np.testing.assert_allclose(table["change"], (covariance @ design.T @ y)[1:600], rtol=1e-6)
    np.testing.assert_allclose(table["std_error"] ** 2, covariance.diagonal()[1:600], rtol=1e-6)
