"""Long tables, weeks, serial dates, remarks, durations and events, each beside its lookalikes."""

from datetime import date, time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

import gsi_widgets as gsi
from gsi_widgets._data.inputs.long_tables import separating_columns

from . import test_public_files

NAN = np.nan
read, notes = test_public_files.read, test_public_files.notes


def table(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows])


def labels(y):
    return [*map(str, y.index.astype(str))]


DAYS = [f"2021-01-{day}" for day in range(13, 19)]
STEPS = [*range(1, 7)]
VALUES = [i % 5 + 0.5 for i in range(12)]
STACKED, INTERLEAVED = [*"aaaaaabbbbbb"], [*"ab" * 6]
LONG = table("date,site,v", DAYS * 2, STACKED, VALUES)


@pytest.mark.parametrize(
    "text",
    [
        LONG,
        table("date,site,v", np.repeat(DAYS, 2), INTERLEAVED, VALUES),
        table("date,site,v", DAYS * 2, [7] * 6 + [9] * 6, VALUES),
        table("date,site,v", DAYS * 2, ["a", *[""] * 5, "b", *[""] * 5], VALUES),
        table("date,site,v", DAYS * 2, [""] * 6 + ["b"] * 6, VALUES),
        table("date,unit,site,v", DAYS * 2, "m" * 12, STACKED, VALUES),
        table("year,site,v", [*range(2001, 2007), *range(2005, 2011)], STACKED, VALUES),
        table("year,month,site,v", [2020] * 12, STEPS * 2, STACKED, VALUES),
        table("id,week,site,v", range(12), STEPS * 2, STACKED, VALUES),
        table("site,step,v", INTERLEAVED, np.repeat(STEPS, 2), VALUES),
        table("period,site,v", [f"P{i}" for i in STEPS] * 2, STACKED, VALUES),
        table("month,site,v", [44197 + 31 * i for i in STEPS] * 2, STACKED, VALUES),
    ],
    ids=lambda text: text[:30],
)
def test_long_tables_are_refused(read, text):
    with pytest.raises(ValueError, match="long table, in which 'site' separates 2 series"):
        read(text, column="v")


def test_several_columns_may_separate_the_series(read):
    with pytest.raises(ValueError, match=r"'site' and 'sex' separate 4 series \('a, f', 'a, m'"):
        read(table("date,site,sex,v", DAYS[:3] * 4, STACKED, "fffmmm" * 2, VALUES))


@pytest.mark.parametrize("options", [{"index": False}, {"repeats": "keep"}, {"repeats": "mean"}])
def test_options_may_insist_on_one_series(read, options):
    assert "'site' separates 2 series, which were read as one" in notes(read(LONG, **options))


@pytest.mark.parametrize(
    "text",
    [
        table("date,phase,v", pd.date_range("2021", periods=12).date, STACKED, VALUES),
        table("week,part,v", np.repeat(STEPS, 2), ["Sat", "Sun"] * 6, VALUES),
        table("day,hour,v", np.repeat(STEPS, 2), [0, 12] * 6, VALUES),
        table("month,season,v", STEPS * 2, ["FY19"] * 6 + ["FY20"] * 6, VALUES),
        table("v,flag", VALUES, "aabaaaabaaaa"),
    ],
    ids=lambda text: text[:14],
)
def test_one_series_is_no_long_table(read, text):
    y = read(text, column="v")
    assert y.tolist() == VALUES and "series" not in notes(y)


def test_blocks_without_times_get_a_note(read):
    y = read(table("site,v", STACKED, VALUES))
    assert y.tolist() == VALUES and "'site' divides the rows into 2 blocks" in notes(y)


def test_a_measurement_separates_nothing():
    times = pd.DataFrame({"day": STEPS * 2})
    others = pd.DataFrame({"count": range(12), "site": STACKED, "code": STACKED})
    assert separating_columns(times, others) == ["site"]
    assert separating_columns(times, others[["count"]]) == []
    assert separating_columns(others[["count"]], others[["site"]]) == []


@pytest.mark.parametrize(
    "form",
    ["{}-W{:02}", "{}W{:02}", "{} w{}", "{} week {}", "W{1:02} {0}", "KW {1}/{0}", "{}{:02}"],
)
def test_iso_weeks_are_their_mondays(read, form):
    mondays = pd.date_range("1998-01-05", "2027-01-04", freq="7D")
    cells = [form.format(*day.isocalendar()) for day in mondays]
    y = read(table("week,v", cells[::-1], [0.5] * len(cells)))
    assert list(y.index) == list(mondays) and "ISO weeks" in notes(y)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("when,v\n2020-W53-7,5\n2021W011,7", ["2021-01-03", "2021-01-04"]),
        ("year,week,v\n2021,1,5\n2021,2,7", ["2021-01-04", "2021-01-11"]),
        ("week,date,v\n2021-W01,2021-01-06,5\n2021-W02,2021-01-13,7", ["2021-01-06", "2021-01-13"]),
        ("week,v\n2021-W53,5\n2022-W00,7", ["2021-W53", "2022-W00"]),
    ],
)
def test_other_weeks(read, text, expected):
    y = read(text)
    assert (labels(y), y.tolist()) == (expected, [5, 7])


@pytest.mark.parametrize(
    ("name", "step"),
    [("Month", "MS"), ("Week ending", "7D"), ("period", "QS"), ("time", "6h"), ("Tag", "D")],
)
@pytest.mark.parametrize("first", [True, False])
def test_serial_dates_under_any_name_of_a_time(read, name, step, first):
    dates = pd.date_range("2020-01-01", periods=12, freq=step)
    serials = (dates - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)
    y = read(table(f"{name},v", serials, VALUES) if first else table(f"v,{name}", VALUES, serials))
    assert (list(y.index), y.tolist()) == (list(dates), VALUES)


@pytest.mark.parametrize(
    ("name", "start", "step"),
    [("time", 40_000, 100), ("time (s)", 40_000, 1), ("month", 24_240, 1), ("day", 58_849, 1)],
)
def test_counters_are_no_serial_dates(read, name, start, step):
    numbers = [start + step * i for i in range(12)]
    assert read(table(f"{name},v", numbers, VALUES)).index.tolist() == numbers


def test_rounded_decimal_years_are_the_index(read):
    years = [round(2000 + month / 12, 3) for month in range(12)]
    assert read(table("rownames,time,v", range(1, 13), years, VALUES)).index.tolist() == years


def test_a_doubtful_mark_names_the_other_reading(read):
    assert "1,000 times larger: give decimal=','" in notes(read("v\n2.323\n2.357"))
    assert "1,000 times smaller: give decimal=','" in notes(read('t,v\n1,"1,234"\n2,987'))
    assert notes(read("v\n2.323\n0.357")) == notes(read("v\n2.323\n2.35")) == ""


@pytest.mark.parametrize("flag", ["*", "#", "**", " †", "E", " p", " (r)", "[e]"])
def test_flags_are_dropped_with_a_note(read, flag):
    y = read(f"year,v\n2001,1.5{flag}\n2002,3\n2003,4\n2004*,-2{flag}")
    assert y.to_dict() == {2001: 1.5, 2002: 3, 2003: 4, 2004: -2}
    assert "line 2: kept 2 numbers in 'v' without the flag" in notes(y)


@pytest.mark.parametrize(
    "text",
    [
        "year v\n2001 5 Provisional\n2002 7 Provisional\n2003 9 Provisional",
        "year,v\n2001,5\n2002,7\n2003,9,estimated",
        "year v\n2001 5\n2002 7 moved 30 m north\n2003 9\nSite closed in 2004",
        "Data from the old site\nyear v\n2001 5*\n2002 7*\n2003 9*",
        "1941 is the first year of the record\nyear v\n2001 5\n2002 7\n2003 9",
        "yyyy v\n2001 5 Provisional\n2002 7 Provisional\n2003 9 Provisional",
    ],
)
def test_words_around_the_values_are_skipped(read, text):
    y = read(text)
    assert (y.name, y.to_dict()) == ("v", {2001: 5, 2002: 7, 2003: 9}) and "skipped" in notes(y)


@pytest.mark.parametrize(
    ("cells", "minutes"),
    [
        (["2:28:30", "102:00:00", "NA"], [148.5, 6120, NAN]),
        (["59:30", "1:01:15*", "-0:00:30"], [59.5, 61.25, -0.5]),
        (["3:07.5", "3:45.0"], [3.125, 3.75]),
        (["0 days 02:00:00", '"1 day, 0:30:00"', "-1 days +23:00:00"], [120, 1470, -60]),
    ],
)
def test_durations(read, cells, minutes):
    y = read(table("year,lap", range(2001, 2001 + len(cells)), cells))
    np.testing.assert_array_equal(y, minutes)
    assert notes(y).endswith("Read the durations in 'lap' as minutes.")


def test_durations_of_two_parts_name_both_units(read):
    y = read("2:30\n3:15")
    assert y.tolist() == [2.5, 3.25] and "the unit is hours" in notes(y)


def test_a_workbooks_durations(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["day", "lap"],
        [date(2021, 1, 1), time(2, 30)],
        [date(2021, 1, 2), timedelta(1.5)],
    ):
        book.active.append(row)
    book.save(tmp_path / "y.xlsx")
    assert gsi.read_series(tmp_path / "y.xlsx").tolist() == [150, 2160]


EVENTS = ["2021-03-01", "2019-01-15", "2019-01-15", "2019-12-31", "2021-12-31"]


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(EVENTS),
        table("when,kind", EVENTS, "abcde"),
        table("id,date", range(1, 6), EVENTS),
        table("occurred", [f"{day} 23:30" for day in EVENTS]),
        table("week", ["2019 W03", "2019 W03", "2019 W50", "2021 W09", "2021 W40"]),
        table("date,time", EVENTS, ["23:30"] * 5),
        table("date", [f"{day}T23:30-05:00" for day in EVENTS]),
        table("date", [day.replace("-", "") for day in EVENTS]),
        table("date", [44256, 43480, 43480, 43830, 44561]),
        table("year", [day[:4] for day in EVENTS]),
        table("time", [2019.0, 2019.04, 2019.9999, 2021.2, 2021.5]),
    ],
    ids=lambda text: text[:18],
)
def test_events_are_refused_and_then_counted(read, text):
    with pytest.raises(ValueError, match=r"look like dates.*count='year'"):
        read(text)
    assert read(text, count="year").to_dict() == {2019: 3, 2020: 0, 2021: 2}


@pytest.mark.parametrize(
    ("period", "expected"),
    [
        ("quarter", {"2021Q1": 2, "2021Q2": 1}),
        ("month", {"2021-03": 2, "2021-04": 1}),
        ("week", {"2021-03-29": 3}),
        ("day", {"2021-03-30": 2, "2021-03-31": 0, "2021-04-01": 1}),
    ],
)
def test_counts_by_shorter_periods(read, period, expected):
    y = read("date,size\n2021-03-30,5\n2021-03-30,6\n2021-04-01,7", count=period)
    assert dict(zip(labels(y), y, strict=True)) == expected


def test_numbers_that_only_resemble_dates_are_values(read):
    assert read("time\n1950\n1900\n2010").tolist() == [1950, 1900, 2010]
    assert read("sales to date\n40000\n41000").tolist() == [40000, 41000]
    assert read("year\n1950\n1900", index=False).tolist() == [1950, 1900]
    assert read(table("date,v", DAYS, STEPS)).tolist() == STEPS
    assert "may be years" in notes(read(table("v", np.linspace(1900, 1950, 21))))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("year,v\n2001,5\n2002,7k\n2003,9", {}, "line 3: '7k' .*not a number"),
        ("year v\n2001 5\n2002 7 million\n2003 9", {}, "line 3: .*3 fields"),
        ("year a v\n2001 5 1\n2002 7 * 2\n2003 9 3", {"column": "v"}, "line 3: .*4 fields"),
        ("year,v\n2001,1:00:00\n2002,1:61:00", {}, "line 3: .*more than 59"),
        (
            "year,v\n2001,1:00:00\n2002,1:01:00\n2003,62",
            {"column": "v"},
            "line 4: .*not a duration",
        ),
        ("date\n2021-01-13", {"count": "hour"}, "count= takes one of 'year'"),
        ("date\n2021-01-13", {"count": "year", "repeats": "mean"}, "takes no"),
        ("year\n2001\n2003", {"count": "month"}, "only the year"),
        ("week\n2021-W01\n2021-W03", {"count": "day"}, "only the week"),
        ("month\n43831\n43862\n43891", {}, "'month' look like dates"),
        ("month,v\n43831,5\n,6\n43862,7\n43891,8", {}, "line 3: .*is no label"),
        ("v\n1\n2", {"count": "year"}, "'v' does not hold dates"),
    ],
)
def test_refusals(read, text, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, **options)
