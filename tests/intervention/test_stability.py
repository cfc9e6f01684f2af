"""Answers that one more point must not overturn."""

import numpy as np
import pytest

import gsi_widgets as gsi

from ..gauntlet import busy_weeks
from ..helpers import said, white


def rows_near(y, location):
    events = gsi.detect(y).events
    return events[(events["location"] - location).abs() <= 5]


@pytest.mark.parametrize("length", [518, 519, 520])
def test_a_shock_is_found_although_its_first_point_would_pass_for_an_outlier(length):
    assert rows_near(busy_weeks(7065).iloc[:length], 411)["location"].tolist() == [411]


@pytest.mark.parametrize("length", [518, 519, 520])
def test_a_plain_jump_stays_a_break_when_the_fit_gives_it_a_weak_neighbour(length):
    assert rows_near(busy_weeks(7115).iloc[:length], 268)["verdict"].tolist() == ["break"]


def test_a_shock_replaces_the_bump_that_traced_it():
    assert rows_near(busy_weeks(41175).iloc[:518], 413)["kind"].tolist() == ["shock"]


def test_a_holiday_that_one_scale_shows_plainly_is_kept_on_the_others():
    found = gsi.detect(busy_weeks(41103).iloc[:519])
    assert "1 holiday a year" in said(found) and len(found.events) == 3


def test_a_shock_that_barely_beats_an_outlier_is_not_sure():
    """Its first point is six sigmas out, and says nothing of a trail."""
    lags, pvalues = np.arange(300) - 150, []
    for seed in range(30):
        y = white(300, seed) + 6 * (lags == 0) + 2.2 * (lags > 0) * 0.5 ** (np.abs(lags) / 2)
        pvalues += gsi.detect(y).events.query("kind == 'shock'")["pvalue"].tolist()
    assert pvalues and min(pvalues) > 1e-3


def test_a_shock_just_after_another_keeps_its_verdict():
    lags = np.arange(300) - 150
    y = white(300) + 15 * (lags >= 0) * 0.5 ** (np.abs(lags) / 8)
    y += 150 * (lags >= 1) * 0.5 ** (np.abs(lags - 1) / 8)
    assert gsi.detect(y).events.set_index("location").loc[151, "pvalue"] < 1e-10


@pytest.mark.parametrize(
    ("seed", "length", "kinds"),
    [
        (60023, 518, {267: "jump", 334: "jump", 407: "shock"}),
        (60134, 515, {213: "jump", 300: "jump", 407: "shock"}),
        (60461, 518, {243: "jump", 345: "jump", 383: "shock"}),
        (120025, 517, {81: "jump", 100: "jump", 429: "shock"}),
    ],
    ids=[
        "a bump for a shock",
        "a long shock for two jumps",
        "an outlier on a jump",
        "an outlier for a shock",
    ],
)
def test_the_search_leaves_an_optimum_that_no_single_move_improves(seed, length, kinds):
    events = gsi.detect(busy_weeks(seed).iloc[:length]).events
    assert events["kind"].tolist() == list(kinds.values())
    assert events["location"].tolist() == pytest.approx(list(kinds), abs=5)


def test_the_end_of_a_bump_is_not_sure_if_a_shock_fits_as_well():
    """With one point less, the best fit has a shock at 101 and nothing near 145."""
    y = busy_weeks(60657)
    assert rows_near(y.iloc[:517], 145).empty
    pvalues = gsi.detect(y.iloc[:518]).events.set_index("location")["pvalue"]
    assert pvalues[145] > 0.01 and pvalues[101] < 1e-10
