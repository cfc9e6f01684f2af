"""Files in the shapes of public reports give their right answer, by every way in."""

import json

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi
from gsi_widgets._app import page
from gsi_widgets._app.cli import main

from ..data.test_public_files import notes
from ..helpers import ROOT
from ..widget_state import settled

CASES = ROOT / "tests/data/cases"
MONTHS = pd.date_range("2020-01-01", periods=48, freq="MS")
LONG_TABLES = [("stacked_routes_weeks.csv", "Route", 3), ("long_by_country.csv", "Country", 2)]


@pytest.fixture
def detect(capsys):
    """Return the command's confirmed changes by place, and its sentences."""

    def detect(file, *flags):
        assert main(["detect", str(CASES / file), *flags, "--format", "json"]) == 0
        out, said = capsys.readouterr()
        rows = [row for row in json.loads(out) if row["confirmed"]]
        return {row["first_after"]: row for row in rows}, " ".join(said.split())

    return detect


@pytest.fixture
def refusal(capsys):
    def refusal(file, *flags):
        assert main(["detect", str(CASES / file), *flags]) == 1
        return capsys.readouterr().err

    return refusal


def opened(file, **options):
    app = page.App(str(CASES / file))
    app._jobs.wait()
    for name, value in options.items():
        app._reading.controls[name].value = value
        app._jobs.wait()
    return app


@pytest.mark.parametrize(("file", "column", "count"), LONG_TABLES)
def test_a_long_table_is_never_read_as_one_series(refusal, file, column, count):
    cause = f"separates {count} series"
    with pytest.raises(ValueError, match=f"'{column}' {cause}.*by='{column}' in read_frame"):
        gsi.read_series(CASES / file)
    said = refusal(file)
    assert f"'{column}' {cause}" in said and f"--by {column}" in said and "--repeats" not in said
    app = opened(file)
    assert app._reading.by.value == column and len(app._stage.children[0].selection) == count


def test_no_route_changes(detect):
    weeks = pd.read_csv(file := CASES / "stacked_routes_weeks.csv")["Week"].unique() + "-1"
    frame = gsi.read_frame(file, by="Route")
    assert list(frame.index) == list(pd.to_datetime(weeks, format="%G W%V-%u"))
    changes, said = detect(file, "--by", "Route")
    assert changes == {} and "No change confirmed in 3 series" in said


def test_aland_rises(detect):
    changes, _ = detect("long_by_country.csv", "--by", "Country")
    assert list(changes) == ["2017-07-01"] and changes["2017-07-01"]["series"] == "Aland"
    assert changes["2017-07-01"]["change"] == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    ("file", "flags"), [("serial_months.xlsx", []), ("thousands_points.xlsx", ["--decimal", ","])]
)
def test_admissions_rise(detect, file, flags):
    changes, _ = detect(file, *flags)
    assert list(changes) == ["2022-07-01"]
    assert changes["2022-07-01"]["change"] == pytest.approx(507.7, rel=0.05)


def test_serial_months_are_dates():
    y = gsi.read_series(CASES / "serial_months.xlsx")
    assert list(y.index) == list(MONTHS) and y.iloc[0] == 2323
    assert notes(y) == "Read 'month' as serial dates, in the 1900 date system."


def test_thousands_points_get_a_note_with_the_other_reading(detect):
    file = CASES / "thousands_points.xlsx"
    y, other = gsi.read_series(file), gsi.read_series(file, decimal=",")
    assert y.iloc[0] == 2.323 and "1,000 times larger: give decimal=','" in notes(y)
    assert other.tolist() == gsi.read_series(CASES / "serial_months.xlsx").tolist()
    assert notes(other) == ""
    assert "1,000 times larger: give --decimal ','" in detect(file)[1]


@pytest.mark.parametrize(("column", "position"), [("tmax", 2), ("rain", 5), ("sun", 6)])
def test_a_station_file_is_read_whole(column, position):
    lines = (CASES / "station_flags.txt").read_text().splitlines()[7:]
    cells = [line.split()[position].rstrip("*#").replace("---", "nan") for line in lines]
    y = gsi.read_series(CASES / "station_flags.txt", column)
    np.testing.assert_array_equal(y, list(map(float, cells)))
    assert list(y.index) == list(pd.period_range("2000-01", "2005-12", freq="M"))


def test_the_station_cools(detect):
    changes, said = detect("station_flags.txt", "--column", "tmax")
    assert list(changes) == ["2003-01"] and "2 numbers in 'tmax' without the flag" in said
    assert changes["2003-01"]["change"] == pytest.approx(-3, abs=1)


@pytest.mark.parametrize("flags", [[], ["--column", "Time"]])
def test_durations_fall_by_ten_minutes(detect, flags):
    changes, said = detect("durations.csv", *flags)
    assert list(changes) == [2000] and "durations in 'Time' as minutes" in said
    assert changes[2000]["change"] == pytest.approx(-10, abs=1)


def test_durations_are_minutes():
    expected = pd.to_timedelta(pd.read_csv(CASES / "durations.csv")["Time"]).dt.total_seconds() / 60
    assert gsi.read_series(CASES / "durations.csv", "Time").tolist() == expected.tolist()


def test_decimal_years_are_handed_over_unchanged():
    y = gsi.read_series(CASES / "decimal_years.csv")
    frame = pd.read_csv(CASES / "decimal_years.csv", converters={"time": float, "value": float})
    assert (y.index.name, y.index.tolist()) == ("time", frame["time"].tolist())
    assert y.tolist() == frame["value"].tolist()


@pytest.mark.parametrize("flags", [[], ["--season", "yearly"]])
def test_decimal_years_have_a_yearly_cycle(detect, flags):
    changes, said = detect("decimal_years.csv", *flags)
    assert list(changes) == [2010] and "a yearly cycle" in said
    assert changes[2010]["change"] == pytest.approx(-15, abs=2)


def test_one_incident_is_no_change(detect):
    changes, said = detect("one_incident.csv")
    assert changes == {} and "No change" in said


@pytest.mark.parametrize("flags", [[], ["--column", "date"]])
def test_event_dates_are_refused_with_a_way_to_count_them(refusal, flags):
    said = refusal("event_dates.csv", *flags)
    assert "the values of 'date' look like dates" in said and "give --count year" in said


def test_counted_events_fall(detect):
    years = pd.read_csv(CASES / "event_dates.csv")["date"].astype(int).tolist()
    y = gsi.read_series(CASES / "event_dates.csv", count="year")
    assert y.to_dict() == {year: years.count(year) for year in range(1900, 2007)}
    (fall,) = detect("event_dates.csv", "--count", "year", "--noise", "independent")[0].values()
    assert fall["first_after"] == pytest.approx(1939, abs=2)
    assert (fall["before"], fall["after"]) == pytest.approx((3.3, 0.9), abs=0.3)


def test_the_app_names_its_control_for_counting():
    assert "“By year” under Count events" in opened("event_dates.csv")._jobs._error.value


@pytest.mark.parametrize(
    ("file", "options", "location"),
    [
        ("serial_months.xlsx", {}, 30),
        ("thousands_points.xlsx", {"decimal": ","}, 30),
        ("station_flags.txt", {"column": "tmax"}, 36),
        ("durations.csv", {"column": "Time"}, 20),
        ("decimal_years.csv", {}, 120),
        ("event_dates.csv", {"count": "year"}, 38),
    ],
)
def test_the_app_shows_the_change(file, options, location):
    (explorer,) = opened(file, **options)._stage.children
    assert location in settled(explorer).results["location"].tolist()
