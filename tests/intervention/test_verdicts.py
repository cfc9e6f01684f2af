"""Breaks, shifts and unclear changes: their rates, their intervals and their words."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import gsi_widgets as gsi
from gsi_widgets._app.cli import main

from .. import signals
from ..event_cases import warming
from ..helpers import ar1_noise, said, white
from ..widget_state import page_text, settled

LATE = np.arange(200) >= 100
GRADUAL = "may have been gradual"
NOISES = {
    "white": lambda rng: rng.normal(size=120),
    "heavy-tailed": lambda rng: rng.standard_t(3, 120),
    "skewed": lambda rng: rng.exponential(size=120),
    "counts": lambda rng: rng.poisson(3, 120),
    "AR(1)": lambda rng: ar1_noise(rng, 120, 0.9),
}


def real(y, **options):
    return gsi.detect(y, **options).events.query("verdict != 'unclear'")


def shifted():
    return white(200, 1) + 0.85 * LATE


@pytest.mark.parametrize("noise", NOISES)
def test_noise_that_returns_to_its_level_has_no_shift(noise):
    rng = np.random.default_rng(0)
    assert sum(len(real(NOISES[noise](rng))) > 0 for _ in range(50)) <= 3


def test_a_jump_of_one_sigma_is_mostly_a_shift_and_seldom_a_break():
    every = pd.concat([real(white(200, seed) + LATE) for seed in range(40)])
    assert len(every) >= 28 and every.confirmed.sum() <= 20
    assert (every.shift_pvalue <= np.minimum(every.pvalue, 0.05)).all()
    assert every.confirmed.equals(every.verdict == "break")


def test_a_shift_is_no_surer_than_a_test_that_knew_the_date_and_the_noise():
    y = shifted()
    (row,) = real(y).itertuples()
    planned = stats.ttest_ind(y[: row.location], y[row.location :]).pvalue
    assert row.verdict == "shift" and 100 * planned < row.shift_pvalue


def test_warming_and_gentle_bends_are_real():
    rng = np.random.default_rng(0)
    assert sum(len(real(warming(rng))) > 0 for _ in range(10)) >= 7
    found = (real(signals.bends(rng)).location for _ in range(10))
    assert sum(signals.hits(own, signals.BENDS, 10) for own in found) >= 25


@pytest.mark.parametrize("pattern", ["alternating", "random", "rising"])
def test_close_jumps_are_mostly_not_taken_for_wandering(pattern):
    rng = np.random.default_rng(0)
    draws = [signals.close_jumps(pattern, rng) for _ in range(20)]
    # A draw gives nearly all of its 13 jumps, or else it is read as wandering and gives few.
    assert sum(signals.hits(real(y).location, *truth) >= 11 for y, *truth in draws) >= 14


def test_stating_ar1_noise_makes_a_shift_a_break():
    found = gsi.detect(shifted(), noise="ar1")
    assert found.events.verdict.tolist() == ["break"] and found.summary().confirmed.all()
    assert found.events.pvalue.item() == pytest.approx(real(shifted()).shift_pvalue.item(), rel=0.1)
    assert "wanders" not in said(found)


@pytest.mark.parametrize("known", [None, 100])
def test_stated_ar1_noise_keeps_its_error_rate_with_gaps(known):
    rng, claims = np.random.default_rng(0), 0
    for _ in range(50):
        y = pd.Series(ar1_noise(rng, 200, 0.6)).drop(range(30, 45))
        claims += len(real(y, noise="ar1", known=known)) > 0
    assert claims <= 5


def test_a_shift_reaches_every_view(tmp_path, capsys):
    found = gsi.detect(shifted())
    assert said(found).startswith(f"1 real change, which {GRADUAL}")
    assert GRADUAL in found.to_html() and GRADUAL in page_text(settled(gsi.explore(found)))
    legend = found.plot(Figure().add_subplot()).get_legend_handles_labels()[1]
    assert "real, maybe gradual" in legend and "confirmed" not in legend
    table = pd.DataFrame({"flat": white(200), "moved": shifted()})
    assert "gradual" in said(gsi.detect(table))
    table[["moved"]].to_csv(tmp_path / "moved.csv", index=False)
    for noise, words in (("auto", GRADUAL), ("ar1", "1 change confirmed")):
        main(["detect", str(tmp_path / "moved.csv"), "--noise", noise])
        assert words in " ".join(capsys.readouterr().out.split())


def test_the_interval_of_a_plain_jump_is_the_usual_one_unless_it_was_placed_by_hand():
    y = white(200) + 8 * LATE
    found, usual = gsi.detect(y), stats.ttest_ind(y[100:], y[:100]).confidence_interval()
    (row,) = found.events.itertuples()
    width = row.high - row.low
    assert row.low <= usual.low + 0.01 and usual.high - 0.01 <= row.high
    assert width < 1.5 * (usual.high - usual.low)
    (placed,) = found.reselect(gsi.Given([100, 150])).events.query("confirmed").itertuples()
    assert placed.high - placed.low > 2 * width


def test_intervals_cover_jumps_that_were_only_just_confirmed():
    rows = pd.concat([gsi.detect(white(200, seed) + 1.2 * LATE).events for seed in range(80)])
    sure = rows.query("confirmed")
    assert len(sure) > 30 and (sure.low > 0).all()
    assert ((sure.low < 1.2) & (sure.high > 1.2)).mean() >= 0.92


def test_the_interval_of_a_bend_allows_for_not_knowing_its_place():
    ramp = 0.2 * np.maximum(np.arange(200) - 100, 0)
    rows = pd.concat([real(white(200, seed) + ramp) for seed in range(40)]).query("kind == 'bend'")
    assert len(rows) >= 36
    assert ((rows.low < 0.2) & (rows.high > 0.2)).mean() >= 0.92


def test_an_interval_on_logs_allows_for_the_noise_of_the_higher_level():
    means = np.where(np.arange(200) >= 160, 1_000, 100)
    draws = (means * np.exp(0.3 * white(200, seed) - 0.045) for seed in range(30))
    rows = pd.concat([real(y).query("location == 160") for y in draws])
    assert ((rows.low < 900) & (rows.high > 900)).sum() >= 27
