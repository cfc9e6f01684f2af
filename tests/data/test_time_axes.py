"""Labels as people have them: packed into integers, held in Arrow, or with rows left out."""

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi

from ..helpers import confirmed, said, white


def packed(years, parts, scale):
    return [scale * year + part for year in years for part in parts]


@pytest.mark.parametrize(
    ("labels", "reading"),
    [
        (packed(range(2018, 2023), range(1, 53), 100), "years and weeks"),
        (packed(range(2018, 2023), range(1, 54), 100), "years and weeks"),
        (packed(range(2018, 2023), range(53), 100), "years and weeks"),
        (packed(range(1980, 2020), range(1, 5), 10), "years and quarters"),
        (packed(range(1980, 2020), range(1, 5), 100), "years and quarters"),
        (packed(range(2021, 2023), range(1, 366), 1000), "dates"),
        (pd.date_range("2020", periods=200, freq="h").strftime("%Y%m%d%H").astype(int), "dates"),
    ],
)
def test_a_line_on_packed_labels_has_no_change(labels, reading):
    y = pd.Series(0.2 * np.arange(len(labels)) + white(len(labels)), labels)
    found = gsi.detect(y)
    assert confirmed(found) == [] and f"as {reading}." in said(found)
    knots = [gsi.trend_filter(own).select(gsi.Search()).changepoints for own in (y, y.to_numpy())]
    assert knots[0] == knots[1]


def test_a_packed_label_still_names_its_change():
    labels = packed(range(2018, 2020), range(1, 53), 100)
    found = gsi.detect(pd.Series(white(104) + 9 * (np.arange(104) >= 60), labels))
    assert found.test(label=201909).target == found.test(label="2019-02-25").target == 60


@pytest.mark.parametrize("labels", [range(20_000, 20_200), range(200_000, 210_000, 50)])
def test_plain_numbers_are_no_dates(labels):
    assert "Read the index" not in said(gsi.detect(pd.Series(white(200), list(labels))))


def test_row_numbers_are_named_where_they_change_the_answer():
    rows = np.r_[0:200:2, 200:800:6]
    line = pd.Series(0.2 * np.arange(200) + white(200), rows)
    assert "! The index (0, 2, 4, ..., 794)" in said(gsi.detect(line, change="slope"))
    assert "The index (0, 2" in " ".join(gsi.trend_filter(line).notes)
    assert confirmed(gsi.detect(line.reset_index(drop=True), change="slope")) == []
    assert "The index" not in said(gsi.detect(line.rename_axis("day"), change="slope"))
    assert "The index" not in said(gsi.detect(pd.Series(white(200), rows)))


@pytest.mark.parametrize("kind", ["timestamp", "zoned", "date", "duration", "category"])
def test_newest_first_dates_are_sorted_however_they_are_held(kind):
    pa = pytest.importorskip("pyarrow")
    days = pd.date_range("2023", periods=60)
    held = {"zoned": days.tz_localize("Asia/Tokyo"), "date": days.date, "duration": days - days[0]}
    array = pd.arrays.ArrowExtensionArray(pa.array(held.get(kind, days)))
    index = pd.CategoricalIndex(days.astype(str)) if kind == "category" else pd.Index(array)
    y = pd.Series(5 * (np.arange(60) >= 20) + white(60), index)[::-1]
    for selection in (gsi.detect(y), gsi.fused_lasso(y).select()):
        assert (selection.changepoints, selection.signs) == ([20], [1])


OPENING_HOURS = pd.date_range("2023-03-01", periods=24 * 38, freq="h", tz="Europe/Berlin")


@pytest.mark.parametrize("noise", ["auto", "independent"])
@pytest.mark.parametrize(
    ("index", "period", "absent"),
    [
        (pd.bdate_range("2023-01-02", periods=300), 5, [100]),
        (pd.date_range("2023-01-02", periods=300, tz="Europe/Berlin"), 7, [100, 101]),
        (pd.date_range("2023-03-20", periods=300, freq="h", tz="Europe/Berlin"), 24, []),
        (pd.date_range("2023-10-22", periods=300, freq="h", tz="Europe/Berlin"), 24, [40]),
        (OPENING_HOURS[OPENING_HOURS.hour.isin(range(9, 17))][:300], 8, [70]),
        (pd.to_datetime(np.exp(white(300, 1)).cumsum(), unit="D"), 5, []),
    ],
    ids=["holiday", "days", "spring", "autumn", "opening hours", "no timetable"],
)
def test_a_numeric_season_counts_points(index, period, absent, noise):
    t = np.arange(300)
    y = pd.Series(6 * np.cos(2 * np.pi * t / period) + 2 * (t >= 150) + white(300), index)
    found = gsi.detect(y.drop(index[absent]), season=period, noise=noise)
    (place,) = confirmed(found)
    assert abs(place - 150) <= 4 and found.sigma < 1.15


@pytest.mark.parametrize("change", ["level", "slope"])
def test_three_centuries_in_nanoseconds(change):
    years = pd.date_range("1700", periods=309, freq="YS", unit="ns")
    mean = 9 * (np.arange(309) >= 200)
    y = pd.Series((mean if change == "level" else mean.cumsum()) + white(309), years)
    found = gsi.detect(y.drop(years[7]), change=change)
    assert found.summary()["change"].tolist() == pytest.approx([9], abs=0.5)
    assert "<svg" in found.to_html()


@pytest.mark.parametrize("season", ["auto", "yearly"])
def test_decimal_years_have_a_yearly_cycle(season):
    t = np.arange(180)
    y = 15 * np.cos(np.pi * t / 6) - 15 * (t >= 120) + 4 * white(180)
    found = gsi.detect(pd.Series(y, np.round(2000 + t / 12, 3)), season=season)
    assert confirmed(found) == [120] and "a yearly cycle" in said(found)
