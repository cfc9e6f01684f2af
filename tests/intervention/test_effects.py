"""Coefficients and the effects of known dates, against statsmodels and against the truth."""

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi
from benchmarks.detection.real import load

from ..helpers import said, white
from ..regression_cases import NOISES, ar1, intervened

DAYS = pd.date_range("2024", periods=240)
PERIOD = ("2024-05", "2024-06")
INSIDE = (DAYS >= "2024-05") & (DAYS < "2024-07")
AFTER = DAYS >= "2024-05"


def shop(seed=0, noise=NOISES["White"]):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame({"price": 8 + ar1(rng, 240), "rain": 5 * rng.normal(size=240)}, DAYS)
    return 100 + 2 * table.price - 0.3 * table.rain + noise(rng, 240), table


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("known", "moved"), [("2024-05", AFTER), ([PERIOD], INSIDE)])
@pytest.mark.parametrize("noise", ["independent", "ar1"])
def test_a_stated_noise_gives_the_textbook_regression(noise, known, moved, seed):
    sm = pytest.importorskip("statsmodels.api")
    y, table = shop(seed, ar1 if noise == "ar1" else NOISES["White"])
    y = y - 6 * moved
    design = sm.add_constant(table.assign(effect=1.0 * moved))
    if noise == "ar1":
        theirs = sm.tsa.ARIMA(y, design, order=(1, 0, 0), trend="n").fit(cov_type="oim")
    else:
        theirs = sm.OLS(y, design).fit()
    found = gsi.detect(y, covariates=table, known=known, noise=noise)
    effects = found.effects.rename(columns={"effect": "estimate"}).assign(term="effect")
    ours = pd.concat([found.coefficients, effects]).set_index("term")
    assert ours.index.tolist() == ["price", "rain", "effect"]
    np.testing.assert_allclose(ours.estimate, theirs.params[ours.index], rtol=0.02)
    widths = np.ptp(theirs.conf_int().loc[ours.index].to_numpy(), axis=1)
    np.testing.assert_allclose(ours.high - ours.low, widths, rtol=0.1)


@pytest.mark.parametrize("options", [{}, {"log": True}, {"noise": "independent"}], ids=str)
def test_the_tables_agree_with_one_another(options):
    y, table = shop()
    y = (y - 6 * INSIDE).mask(DAYS == "2024-05-10")
    found = gsi.detect(y, covariates=table, known=[PERIOD], **options)
    (row,), expected = found.effects.itertuples(), found.expected
    assert (row.at, row.until) == (pd.Timestamp("2024-05-01"), pd.Timestamp("2024-06-30"))
    assert row.observed == pytest.approx(y[INSIDE].mean())
    assert row.expected == pytest.approx(expected.expected[INSIDE].mean())
    assert row.total == pytest.approx((y - expected.expected)[INSIDE].sum())
    assert row.percent == pytest.approx(100 * row.effect / row.expected)
    assert row.low < -6 < row.high and row.total_low == pytest.approx(60 * row.low)
    assert expected.index.equals(y.index) and expected.isna().any(axis=1).equals(y.isna())
    assert 0.9 < y[~INSIDE].between(expected.low[~INSIDE], expected.high[~INSIDE]).mean() < 0.99


@pytest.mark.slow
@pytest.mark.parametrize("noise", NOISES)
def test_intervals_cover_with_a_season_and_a_control(noise):
    covered = 0
    for seed in range(100):
        y, options, _ = intervened(np.random.default_rng(seed), noise, -3, ends=seed % 2)
        (row,) = gsi.detect(y, **options).effects.itertuples()
        covered += row.low <= -3 <= row.high
    assert covered >= 92


def test_the_seat_belt_law():
    if not (series := load("famous_events").get("uk_driver_deaths")):
        pytest.skip("The real series are not at hand.")
    y = pd.Series(series["y"], pd.to_datetime(series["dates"]))
    (row,) = gsi.detect(y, known="1983-02").effects.itertuples()
    assert -25 < row.percent < -15 and row.high < 0


@pytest.mark.parametrize("noise", ["auto", "independent"])
def test_a_change_inside_the_period_is_part_of_the_effect_and_a_later_one_is_not(noise):
    y, table = shop()
    effect = -4.0 * INSIDE - 10 * (INSIDE & (DAYS >= "2024-06"))
    later = 9 * (DAYS >= "2024-08")
    found = gsi.detect(y + effect + later, covariates=table, known=[PERIOD], noise=noise)
    assert found.effects.total.item() == pytest.approx(effect.sum(), rel=0.06)
    assert (found.expected.expected - y - later).abs().max() < 4.5


def test_several_dates_are_each_set_against_none_of_them():
    y, table = shop()
    y = y + 5 * AFTER + 3 * (DAYS >= "2024-07")
    effects = gsi.detect(y, covariates=table, known=["2024-07", "2024-05"]).effects
    assert effects.until.tolist() == [pd.Timestamp("2024-06-30"), DAYS[-1]]
    np.testing.assert_allclose(effects.effect, [5, 8], atol=0.4)


def test_an_outlier_in_the_period_counts_but_proves_nothing():
    y, table = shop()
    y["2024-05-20"] += 120
    found = gsi.detect(y, covariates=table, known=[PERIOD], log=False)
    (row,) = found.effects.itertuples()
    assert len(found.outliers) and row.low < 0 and row.total == pytest.approx(120, abs=20)
    assert row.pvalue > 0.05


def test_with_an_exposure_the_total_is_a_count():
    rng = np.random.default_rng(0)
    people = pd.Series(rng.integers(2_000, 20_000, 240), DAYS)
    cases = pd.Series(rng.poisson(people * np.where(INSIDE, 0.015, 0.01)), DAYS)
    (row,) = gsi.detect(cases, exposure=people, known=[PERIOD]).effects.itertuples()
    assert row.observed == pytest.approx(cases[INSIDE].sum() / people[INSIDE].sum())
    assert row.total_low < 0.005 * people[INSIDE].sum() < row.total_high


def test_a_drift_is_the_slope_and_is_carried_into_what_was_expected():
    y, table = shop()
    found = gsi.detect(y + 0.1 * np.arange(240) - 5 * AFTER, covariates=table, known="2024-05")
    slope = found.coefficients.set_index("term").loc["slope"]
    assert slope.low < 0.1 < slope.high and found.effects.effect.item() == pytest.approx(
        -5, abs=0.6
    )


@pytest.mark.parametrize("noise", ["auto", "independent"])
def test_changes_placed_by_hand_cannot_steer_an_effect(noise):
    y, table = shop()
    found = gsi.detect(y, covariates=table, known="2024-05", noise=noise)
    edited = found.reselect(gsi.Given([118, 124]))
    pd.testing.assert_frame_equal(edited.effects, found.effects)


def test_a_period_is_one_planned_row_and_hides_no_shock():
    y, table = shop()
    t = np.arange(240)
    y = y - 6 * INSIDE + 14 * (t >= 30) * 0.5 ** (np.abs(t - 30) / 5)
    found = gsi.detect(y, covariates=table, known=[PERIOD], log=False)
    rows = found.events[["kind", "planned", "confirmed"]].values.tolist()
    assert rows == [["shock", False, True], ["period", True, True]]
    assert found.test(found.events.iloc[1]).pvalue == found.events.pvalue[1]
    assert "It prevented about" in said(found) and "only if nothing else happened" in said(found)


@pytest.mark.parametrize(
    ("index", "period", "points"),
    [
        (pd.date_range("2024", periods=120, freq="6h"), ("2024-01-10", "2024-01-11"), 8),
        (pd.date_range("2024", periods=120, freq="6h"), ("2024-01-10", "2024-01-11 00:00"), 5),
        (pd.date_range("2024", periods=120, tz="Europe/Paris"), ("2024-02", "2024-02"), 29),
        (pd.period_range("2010", periods=120, freq="M"), ("2015", "2016"), 24),
        (pd.Index(range(1900, 2020)), (1950, 1959), 10),
        (pd.RangeIndex(120), [100, 500], 20),
    ],
)
def test_a_period_runs_through_its_last_label(index, period, points):
    y = pd.Series(np.random.default_rng(0).normal(size=120), index)
    (row,) = gsi.detect(y, known=[period]).effects.itertuples()
    assert row.total / row.effect == pytest.approx(points)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"known": [("2024-06", "2024-05")]}, "reversed"),
        ({"known": [("2024-05-03", "2024-05-02")]}, "reversed"),
        ({"known": [PERIOD, ("2024-06-30", "2024-07-09")]}, "overlap"),
        ({"known": [PERIOD, "2024-06"]}, "overlap"),
        ({"known": [("2030-01", "2030-02")]}, "outside the data"),
        ({"known": [("2020-01", "2020-02")]}, "outside the data"),
        ({"known": [("2024-01", "2024-12")]}, "nothing before it to compare with"),
        ({"known": [("2024-05-02 06:00", "2024-05-02 09:00")]}, "no values in it"),
        ({"known": [("2024-05", "2024-06", "2024-07")]}, "is a pair"),
        ({"known": [("2024-05", "soon")]}, "no label of y"),
        ({"known": [PERIOD], "change": "slope"}, "moves the level"),
        ({"known": [PERIOD], "guarantee": "split"}, "needs guarantee='simultaneous'"),
    ],
)
def test_a_bad_period_is_refused_with_its_cause(options, cause):
    with pytest.raises(ValueError, match=cause):
        gsi.detect(shop()[0], **options)


def test_a_table_gives_each_series_its_effects_and_refuses_a_period():
    table = pd.DataFrame({"a": shop(0)[0] + 9 * AFTER, "b": shop(1)[0]})
    found = gsi.detect(table, known="2024-05")
    assert [found[name].effects.pvalue.item() < 0.05 for name in "ab"] == [True, False]
    with pytest.raises(ValueError, match="period is for one series"):
        gsi.detect(table, known=[PERIOD])


def test_what_cannot_be_estimated_is_refused_and_the_answer_still_prints():
    y, table = shop()
    collinear = gsi.detect(y, covariates=table.assign(both=table.price + table.rain))
    assert "No change" in said(collinear)
    with pytest.raises(ValueError, match="collinear: both follows from price and rain"):
        _ = collinear.coefficients
    marked = gsi.detect(y, covariates=table.assign(law=1.0 * AFTER), known="2024-05")
    assert "was expected" not in said(marked)
    with pytest.raises(ValueError, match="Leave out the covariate that marks it"):
        _ = marked.effects
    with pytest.raises(ValueError, match="For effects, use guarantee='simultaneous'"):
        _ = gsi.detect(y, known="2024-05", guarantee="split").effects
    assert not hasattr(gsi.detect(np.eye(8), graph="grid"), "effects")


def test_with_no_known_date_nothing_was_changed():
    found = gsi.detect(shop()[0])
    assert found.effects.empty and "total_high" in found.effects
    np.testing.assert_allclose(found.expected.expected, found.fitted)


def test_a_slope_that_begins_at_a_known_date_is_its_effect():
    """Dated a little earlier, it would be carried on as what was expected."""
    rise = 0.1 * np.maximum(np.arange(200) - 120, 0)
    effects = pd.concat(
        gsi.detect(rise + white(200, seed), known=120).effects for seed in range(20)
    )
    covered = (effects["low"] < rise[120:].mean()) & (rise[120:].mean() < effects["high"])
    assert covered.sum() >= 18 and (effects["effect"] > 0).all()
