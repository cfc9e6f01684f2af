"""What the numbers of the releases mean under ``noise="auto"``. A better fit may move them.

Each is compared with the truth behind the data, within a few of its standard errors.
"""

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi

from . import inputs


def the_confirmed_change(found):
    (row,) = found.summary().query("confirmed").itertuples()
    assert row.change_low < row.change < row.change_high
    assert row.location_low <= row.location <= row.location_high
    assert row.pvalue <= row.adjusted_pvalue <= 0.05
    assert dict(zip(found.changepoints, found.signs, strict=True))[row.location] == row.sign
    return row


@pytest.mark.parametrize("arguments", [{}, {"log": False}, {"sigma": 130}], ids=repr)
def test_the_nile_falls_in_1899_in_its_own_units(arguments):
    found = gsi.detect(y := gsi.datasets.nile(), **arguments)
    row = the_confirmed_change(found)
    assert (row.location, row.last_before, row.first_after, row.sign) == (28, 1898, 1899, -1)
    assert (row.before, row.after, row.change) == pytest.approx((1098, 850, -248), abs=50)
    assert row.change == pytest.approx(row.after - row.before)
    assert found.test(label=1899).change == pytest.approx(row.change)
    assert found.fitted.index.equals(y.index)
    assert found.fitted.loc[1899:].mean() == pytest.approx(850, abs=50)
    segment = found.segments.set_index("start").loc[28]
    assert segment["first"] == 1899 and segment["level"] == pytest.approx(850, abs=50)


def test_sigma_is_in_the_units_of_the_data():
    assert gsi.detect(40 * inputs.steps(), log=False).sigma == pytest.approx(40, rel=0.25)


def test_with_log_the_change_is_in_percent_and_the_levels_are_not():
    found = gsi.detect(inputs.growth(), log=True)
    row = the_confirmed_change(found)
    assert row.location == 40 and row.change == pytest.approx(50, abs=6)
    assert (row.before, row.after) == pytest.approx((200, 300), rel=0.04)
    assert row.estimate == pytest.approx(np.log1p(row.change / 100))
    assert found.sigma == pytest.approx(0.05, rel=0.25)


def test_without_log_the_change_is_in_the_units_of_the_data():
    row = the_confirmed_change(gsi.detect(inputs.growth()))
    assert (row.before, row.after, row.change) == pytest.approx((200, 300, 100), abs=12)


def test_the_slope_of_a_few_months_is_per_day():
    row = the_confirmed_change(gsi.detect(inputs.dated_bend(), change="slope"))
    assert abs(row.location - 60) <= 3
    assert (row.before, row.after, row.change) == pytest.approx((0.5, -0.25, -0.75), abs=0.05)


def test_locations_count_the_sorted_rows_with_the_missing_ones():
    y = inputs.dated()
    y[y.index >= "2020-03-01"] += 12
    table = gsi.detect(y).summary().set_index("location")
    assert table.loc[60, "first_after"] == pd.Timestamp("2020-03-01") and table.loc[60, "sign"] == 1


def test_outliers_are_the_values_by_label():
    y = inputs.wide()["flat"].copy()
    y[1950] = 25.0
    assert gsi.detect(y).outliers.to_dict() == {1950: pytest.approx(25)}


def test_the_clusters_of_an_image_are_sets_of_pixels():
    found = gsi.detect(inputs.patch(), graph="grid")
    row = found.summary().query("confirmed").iloc[0]
    assert {(i, j) for i in range(2, 6) for j in range(3, 7)} in found.clusters
    assert abs(row["change"]) == pytest.approx(6, abs=2)


def test_events_are_in_the_units_of_the_data_whatever_scale_is_fitted():
    (row,) = gsi.detect(inputs.growth()).events.itertuples()
    assert (row.before, row.after, row.change) == pytest.approx((200, 300, 100), abs=12)
    assert row.low < row.change < row.high and row.percent == pytest.approx(50, abs=6)
    assert row.earliest <= row.at == 40 <= row.latest and row.main and 0.8 < row.share <= 1


def test_the_trend_has_no_season():
    trend = gsi.detect(inputs.monthly()).trend
    assert trend.to_numpy() == pytest.approx(np.repeat([20, 24], [54, 42]), abs=0.6)


def test_with_an_exposure_the_levels_are_rates():
    clinic = inputs.clinic()
    row = the_confirmed_change(gsi.detect(clinic["cases"], exposure=clinic["people"]))
    assert (row.before, row.after) == pytest.approx((0.01, 0.02), rel=0.1)


@pytest.mark.parametrize(
    ("y", "exposure", "levels"), [("score", None, (6, 0)), ("cases", "people", (0.03, 0.01))]
)
def test_a_map_has_levels_in_the_units_of_the_data(y, exposure, levels):
    pytest.importorskip("shapely")
    found = gsi.detect(y, graph=inputs.districts(), exposure=exposure)
    (row,), step = found.summary().itertuples(), levels[0] - levels[1]
    assert (row.before, row.after) == pytest.approx(levels, abs=step / 4)
    assert row.change == pytest.approx(row.after - row.before) == -row.estimate
    assert list(found.segments["level"]) == pytest.approx(levels, abs=step / 8)
