"""`Selection.events`, `trend` and `known`: what happened, and whether it is more than noise."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi
from benchmarks.detection.events import judged
from gsi_widgets._app.cli import main

from ..event_cases import CASES
from ..helpers import said

COLUMNS = [
    *("at", "location", "kind", "before", "after", "change", "low", "high", "percent", "pvalue"),
    *("confirmed", "main", "share", "earliest", "latest", "episode", "planned"),
    *("verdict", "shift_pvalue", "half_life", "length", "term"),
]
T = np.arange(300)
DAYS = pd.date_range("2022-01-03", periods=300)


def noise(seed=0):
    return np.random.default_rng(seed).normal(size=300)


def test_the_nile_agrees_with_its_summary_and_with_plain_means():
    found = gsi.detect(y := gsi.datasets.nile())
    (event,), (row,) = found.events.itertuples(), found.summary().itertuples()
    before, after = y[:28].mean(), y[28:].mean()
    assert list(found.events) == COLUMNS
    assert (event.at, event.location, event.kind, event.episode) == (1899, 28, "jump", 1)
    assert (event.before, event.after) == pytest.approx((before, after))
    assert event.percent == pytest.approx(100 * (after / before - 1))
    assert event.share == pytest.approx(
        28 * 72 / 100 * (after - before) ** 2 / (100 * y.var(ddof=0))
    )
    assert (event.low, event.high, event.pvalue) == (row.change_low, row.change_high, row.pvalue)
    assert event.main and event.confirmed and event.earliest <= 1899 <= event.latest


@pytest.mark.parametrize("y", [noise(), np.ones(50), [1.0, 2.0], pd.Series(noise(), DAYS)])
def test_no_event_is_an_empty_table_with_every_column(y):
    events = gsi.detect(y).events
    assert events.empty and list(events) == COLUMNS and events["confirmed"].dtype == bool


@pytest.mark.parametrize("name", CASES)
def test_a_plain_story_is_told(name):
    make, check = CASES[name]
    assert check(gsi.detect(make(np.random.default_rng(0))))


def test_mixed_series():
    table = pd.DataFrame(map(judged, range(60)))
    assert table["listed"].mean() >= 0.95 and table["confirmed"].mean() >= 0.9
    assert table["false"].mean() <= 0.07


@pytest.mark.parametrize("change", ["level", "slope"])
def test_every_kind_from_one_call_and_the_summary_keeps_to_its_own(change):
    mean = 20 * (T >= 70) + 0.5 * np.maximum(T - 150, 0)
    y = pd.Series(mean + noise() * np.where(T >= 230, 5, 1), DAYS)
    found = gsi.detect(y.drop(DAYS[[10, 11]]), change=change, log=False)
    jump, bend, spread = found.events.query("confirmed").itertuples()
    assert (jump.kind, jump.at, bend.kind, spread.kind) == ("jump", DAYS[70], "bend", "spread")
    assert jump.low < 20 < jump.high and bend.low < 0.5 < bend.high and spread.low < 4 < spread.high
    assert bend.earliest <= DAYS[150] <= bend.latest and np.isnan(bend.percent)
    assert spread.earliest <= DAYS[230] <= spread.latest
    assert found.changepoints == [(jump if change == "level" else bend).location]


def test_a_small_change_is_confirmed_and_not_main():
    steps = np.repeat([0, 100, 104, 100, 104, 100, 104, 100], [300, 60, 60, 60, 60, 60, 60, 60])
    found = gsi.detect(steps + np.random.default_rng(0).normal(0, 0.5, len(steps)))
    assert found.events["confirmed"].all() and found.events["main"].tolist() == [True] + [False] * 6
    assert found.events["share"][0] > 0.99 and "At 300: up 100" in said(found)


def test_a_walk_is_described_and_not_confirmed():
    found = gsi.detect(y := noise(3).cumsum())
    events = found.events
    assert events["main"].all() and len(events) and not events["confirmed"].any()
    assert ((events["low"] <= events["change"]) & (events["change"] <= events["high"])).all()
    assert "could do that by chance" in said(found) and "No change found" not in said(found)
    assert np.abs(found.trend - y).max() < 3


def test_a_dip_and_its_recovery_are_told_once():
    found = gsi.detect(50 - 20 * ((T >= 150) & (T < 170)) + noise())
    assert found.events["episode"].tolist() == [1, 1]
    assert said(found).count("Fell from") == 1 and "at 150, then rose to" in said(found)


def test_no_more_than_eight_episodes_are_told():
    levels = np.cumsum(np.resize([10, 10, 10, -10, -10, -10], 24))
    found = gsi.detect(np.repeat(levels, 100) + np.random.default_rng(0).normal(size=2_400))
    assert found.events["confirmed"].sum() == 23
    assert repr(found).count("\n  - ") <= 9 and "smaller confirmed changes, at" in said(found)


@pytest.mark.parametrize(
    "options", [{}, {"noise": "independent"}, {"guarantee": "conditional"}, {"guarantee": "split"}]
)
def test_the_trend_leaves_out_seasons_and_covariates(options):
    price, mean = noise(1), 50 + 8 * (T >= 120)
    y = pd.Series(mean + 6 * np.cos(2 * np.pi * T / 7) + 3 * price + noise() / 2, DAYS)
    y.iloc[40] = np.nan
    found = gsi.detect(y, covariates=price, **options)
    assert found.trend.index.equals(DAYS) and found.trend.isna().sum() == 1
    assert (found.trend - mean - 3 * price.mean()).abs().max() < 0.4
    assert found.events.query("main and confirmed")["at"].tolist() == [DAYS[120]]


def test_a_chosen_log_scale_reports_in_the_units_of_the_data():
    y = np.where(T >= 150, 300, 100) * np.exp(0.3 * noise())
    chosen, asked = gsi.detect(y), gsi.detect(y, log=True)
    (event,), (row,) = chosen.events.itertuples(), asked.summary().itertuples()
    assert "a log scale" in said(chosen) and event.low < 209 < event.high
    assert event.change == pytest.approx(y[150:].mean() - y[:150].mean(), rel=0.02)
    assert event.percent == pytest.approx(row.change, rel=0.01)
    with pytest.raises(ValueError, match="True, False or 'auto'"):
        gsi.detect(y, log="yes")


def test_a_known_date_is_a_two_sample_t_test():
    from scipy import stats

    y = pd.Series(noise() + 0.5 * (T >= 150), DAYS)
    found = gsi.detect(y, known=["2022-06-02"], noise="independent", season=None)
    (event,) = found.events.itertuples()
    assert event.planned and event.confirmed and event.at == event.earliest == DAYS[150]
    assert event.pvalue == pytest.approx(stats.ttest_ind(y[150:], y[:150]).pvalue, rel=0.05)
    assert found.summary()["planned"].tolist() == [True] and "known in advance" in said(found)
    assert not gsi.detect(y, noise="independent").events["confirmed"].any()


@pytest.mark.parametrize("guarantee", ["simultaneous", "conditional", "split"])
@pytest.mark.parametrize("change", ["level", "slope"])
def test_a_known_date_always_has_a_row(change, guarantee):
    found = gsi.detect(
        pd.Series(noise(), DAYS), known="2022-03", change=change, guarantee=guarantee
    )
    (event,) = found.events.itertuples()
    assert (event.at, event.planned, event.confirmed) == (pd.Timestamp("2022-03-01"), True, False)
    assert event.kind == {"level": "jump", "slope": "bend"}[change] and event.low < 0 < event.high


def test_known_dates_are_adjusted_for_one_another():
    y = noise() + 0.5 * (T >= 100)
    one, two = (
        gsi.detect(y, known=own, sigma=1, noise="independent") for own in ([100], [100, 299])
    )
    assert two.test(100).pvalue == pytest.approx(2 * two.test(100).naive_pvalue)
    assert one.test(100).pvalue == pytest.approx(one.test(100).naive_pvalue)


@pytest.mark.parametrize("known", ["2031", "2022-01-03", "soon", [None]])
def test_a_known_date_outside_the_series_is_refused(known):
    with pytest.raises(ValueError, match="known has"):
        gsi.detect(pd.Series(noise(), DAYS), known=known)


def test_the_papers_clusters_have_no_events():
    with pytest.raises(AttributeError, match="for a series"):
        _ = gsi.graph_fused_lasso(noise()[:30], nx.path_graph(30)).select().events


def test_the_command_gives_events_on_request(tmp_path, capsys):
    file, y = tmp_path / "sales.csv", 50 + 0.3 * np.maximum(T - 150, 0) + noise()
    pd.Series(y, DAYS.rename("date"), name="sales").to_csv(file)
    arguments = ["detect", str(file), "--format", "json", "--no-log", "--known", "2022-03-01"]
    assert main(arguments) == 0
    assert [row["first_after"] for row in json.loads(capsys.readouterr().out)] == ["2022-03-01"]
    assert main([*arguments, "--events"]) == 0
    rows = json.loads(capsys.readouterr().out)
    assert [(row["kind"], row["planned"]) for row in rows] == [("jump", True), ("bend", False)]


def test_a_drift_after_a_jump_does_not_spread_the_jump_over_time():
    t = np.arange(300)
    y = np.random.default_rng(0).normal(size=300) - 0.03 * t - 15 * ((t >= 150) & (t < 175))
    assert "at 150, then rose to" in said(gsi.detect(y))
