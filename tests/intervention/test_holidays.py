"""Days that stand out in most years."""

import numpy as np
import pandas as pd

import gsi_widgets as gsi

from ..gauntlet import busy_weeks
from ..helpers import said, white

DAYS = pd.date_range("2018", "2023-12-31")
CHRISTMAS = (DAYS.month == 12) & (DAYS.day >= 24) & (DAYS.day <= 26)


def test_holidays_are_neither_outliers_nor_events():
    thanksgiving = (DAYS.month == 11) & (DAYS.day_of_week == 3) & ((DAYS.day - 1) // 7 == 3)
    mean = 100 + 5 * (DAYS >= "2021-05-01") - 20 * CHRISTMAS - 12 * thanksgiving
    found = gsi.detect(pd.Series(mean + white(len(DAYS)), DAYS))
    assert found.events["at"].tolist() == [pd.Timestamp("2021-05-01")]
    assert len(found.outliers) == 0 and "2 holidays a year" in said(found)
    assert np.abs(found.fitted - mean).max() < 1.5


def test_a_day_within_a_holiday_has_its_own_size():
    mean = 100 - 10 * CHRISTMAS - 20 * ((DAYS.month == 12) & (DAYS.day == 25))
    found = gsi.detect(pd.Series(mean + white(len(DAYS)), DAYS))
    assert found.events.empty and len(found.outliers) == 0
    assert np.abs(found.fitted - mean).max() < 1.5


def test_one_great_event_is_no_holiday():
    for seed in range(10):
        y = pd.Series(100 + white(len(DAYS), seed), DAYS)["2018":"2020"]
        y["2019-06-10":"2019-06-13"] += 40
        found = gsi.detect(y)
        assert "holiday" not in said(found)
        assert found.events.query("confirmed")["kind"].tolist() == ["surge"]


def test_the_waves_of_a_yearly_season_do_not_hide_a_holiday():
    found = gsi.detect(busy_weeks(60309).iloc[:519])
    assert "1 holiday a year" in said(found) and len(found.outliers) <= 1
