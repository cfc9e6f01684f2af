"""Strong seasons, overfitted models, rare events, and options that must be heeded."""

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi

from .. import snooping
from ..helpers import confirmed, said, white


@pytest.mark.parametrize("noise", ["auto", "independent"])
def test_quiet_weekends(noise):
    days = pd.date_range("2023-01-01", periods=365)
    y = np.where(days.day_of_week >= 5, 100, 1000) + 60 * (np.arange(365) >= 200) + 10 * white(365)
    found = gsi.detect(pd.Series(y, days), noise=noise)
    assert found.changepoints == confirmed(found) == [200] and found.sigma < 12


@pytest.mark.parametrize("noise", ["auto", "independent"])
def test_a_sparse_covariate(noise):
    promotion = np.isin(np.arange(365), [40, 100, 170, 250, 320]) * 1.0
    y = 100 + 30 * promotion + 3 * (np.arange(365) >= 200) + white(365)
    assert confirmed(gsi.detect(y, covariates=promotion, noise=noise)) == [200]


def test_ten_decembers_are_a_cycle_and_no_outliers():
    months = pd.date_range("2010", periods=120, freq="MS")
    y = 100 + 60 * (months.month == 12) + 5 * (np.arange(120) >= 66) + white(120)
    found = gsi.detect(pd.Series(y, months))
    assert found.outliers.empty and confirmed(found) == [66]


@pytest.mark.parametrize(("noise", "draws"), [("independent", 200), ("auto", 40)])
@pytest.mark.parametrize("penalty", [0.1, 0.25])
def test_a_low_penalty_does_not_loosen_the_tests(penalty, noise, draws):
    found = (gsi.detect(white(100, seed), penalty=penalty, noise=noise) for seed in range(draws))
    assert np.mean([bool(confirmed(each)) for each in found]) <= 0.06
    step = white(100) + 12 * (np.arange(100) >= 50)
    assert confirmed(gsi.detect(step, penalty=penalty, noise=noise)) == [50]


def test_changes_added_by_hand_do_not_shrink_sigma():
    fooled = 0
    for seed in range(200):
        y = white(60, seed)
        _, first, middle, last = snooping.striking_step(y)
        others = gsi.fused_lasso(y).select(gsi.Search(0.25), sigma=1).changepoints
        places = [first, middle, last, *(at for at in others if not first < at < last)]
        selection = gsi.fused_lasso(y).select(gsi.Given(places), guarantee="simultaneous")
        fooled += bool(confirmed(selection))
    assert fooled <= 12


def test_a_change_held_off_by_min_size_is_not_misplaced():
    y = white(300)
    y[60:66] += 30
    found = gsi.detect(y, min_size=10)
    table = found.summary()
    assert "misplaced" not in said(found) and len(table)
    assert table["location"].between(table["location_low"], table["location_high"]).all()


def test_one_test_prints_the_interval_of_the_selections_level():
    found = gsi.detect(3 * (np.arange(300) >= 150) + white(300), level=0.8)
    low = found.summary()["change_low"][0]
    for result in (found.test(150), gsi.explore(found).test(150)):
        assert f"80% interval up {low:.2f}" in said(result) and "80%" in result._repr_html_()


@pytest.mark.parametrize("noise", ["auto", "independent"])
@pytest.mark.parametrize("events", [[100], [0], [30, 200]])
@pytest.mark.parametrize("index", [None, pd.date_range("2023", periods=242, freq="h")])
def test_zeros_with_an_event_or_two_have_no_change(index, events, noise):
    found = gsi.detect(pd.Series(np.isin(np.arange(242), events) * 1.0, index), noise=noise)
    assert confirmed(found) == [] and said(found).startswith("No change")
