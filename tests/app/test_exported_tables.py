"""Tables as statistics offices, dashboards and loggers export them, and what is said of them."""

import json
from html import escape

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi
from gsi_widgets._app.cli import main

from ..data.test_public_files import notes
from .test_case_files import CASES, opened


@pytest.fixture
def read(tmp_path):
    def read(text, reader=gsi.read_series, **options):
        (tmp_path / "y.csv").write_text(text, encoding="utf-8")
        return reader(tmp_path / "y.csv", **options)

    return read


@pytest.mark.parametrize(
    ("line", "series", "at", "said"),
    [
        ("cells_with_units.csv", "Latency (ms)", "2024-03-03 22:00:00", "(25%)"),
        ("destatis_months.csv --column Index", None, "2017-07", "114 monthly values"),
        ("year_by_month.csv", None, "2005-07", "'J-D'"),
        ("ons_years_quarters_months.csv", None, "2017-07", "Read 'Made-up index'"),
        ("bins.cnr --by chromosome --column log2 --index start", "chr2", 2550561, "1 of 3 series"),
        ("hobo.csv", None, "2023-11-09 08:30:00", "month first"),
        ("eurostat_flags.tsv --row NR,AA", None, 2007, "without the flag"),
        ("eurostat_flags.tsv", "NR,AA", 2007, "each row was read as a series"),
        ("ga4_snapshot.csv --header 9", None, 14, "Active users: 1 change"),
        ("day_first.csv --day-first --known 01/03/2024", None, "2024-03-01", "known in advance"),
        ("dotted_dates.csv --known 01.03.2024", None, "2024-03-01", "known in advance"),
    ],
)
def test_each_gives_its_change(capsys, line, series, at, said):
    file, *flags = line.split()
    assert main(["detect", str(CASES / file), *flags, "--events", "--format", "json"]) == 0
    out, sentences = capsys.readouterr()
    first = next(row for row in json.loads(out) if row["confirmed"])
    assert (first.get("series"), first["at"]) == (series, at)
    assert said in " ".join(sentences.split())


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("bins.cnr", "give --by chromosome"),
        ("ga4_snapshot.csv", "4 tables: line 9 ('Nth day', 'Active"),
    ],
)
def test_what_is_refused_has_advice(capsys, file, cause):
    assert main(["detect", str(CASES / file)]) == 1
    assert cause in capsys.readouterr().err


def test_a_column_picks_its_table():
    y = gsi.read_series(CASES / "ga4_snapshot.csv", "New users")
    assert (len(y), y.iloc[0]) == (28, 15)
    assert "7 days" in [name for name, _ in opened("ga4_snapshot.csv").column.options]


def test_tables_with_one_header_are_apart_if_their_times_start_again(read):
    rows = "".join(f"{year},{{0}}\n" for year in range(2000, 2008))
    text = f"North\nyear,v\n{rows.format(1)}\nSouth\nyear,v\n{rows.format(2)}"
    with pytest.raises(ValueError, match=r"2 tables: line 2 .*, line 13"):
        read(text)
    assert [read(text, header=line).tolist() for line in (2, 13)] == [[1] * 8, [2] * 8]


def test_merged_cells():
    frame = gsi.read_frame(file := CASES / "merged_header.xlsx")
    assert list(frame) == ["North sales", "North returns", "South sales", "South returns"]
    assert gsi.read_series(file, "sales").tolist() == frame["North sales"].tolist()
    months = gsi.read_series(CASES / "merged_year.xlsx").index
    assert months.equals(pd.period_range("2020-01", periods=36, freq="M"))


def test_a_header_of_two_rows_as_pandas_writes_it(read):
    text = ",a,a,b\ndate,x,y,x\n2024-01-13,1,2,3\n2024-01-14,4,5,6\n"
    assert read(text, gsi.read_frame).iloc[0].to_dict() == {"a x": 1, "a y": 2, "b x": 3}


@pytest.mark.parametrize("unit", [" ms", "ms", " °C", " kWh", " m³/s", " s", " µg/m3"])
def test_a_shared_unit_goes_to_the_name(read, unit):
    y = read(f"year,v\n2001,1.5{unit}\n2002,\n2003,-12{unit}\n")
    assert (y.name, y.dropna().tolist()) == (f"v ({unit.strip()})", [1.5, -12])


def test_a_sign_goes_to_the_axis(read):
    y = read("year,v\n" + "".join(f"{2000 + at},{at % 3}%\n" for at in range(20)))
    assert y.name == "v" and repr(gsi.detect(y)).startswith("v (%)")


def test_mixed_units_are_refused(read):
    with pytest.raises(ValueError, match=r"line 4: '1.2 s' in 'v' is not in ms"):
        read("year,v\n2001,900 ms\n2002,950 ms\n2003,1.2 s\n")


def test_a_flag_on_no_value(read):
    y = read("year,v\n2001,5 b\n2002,: c\n2003,7\n2004,8 ep\n")
    assert y.dropna().to_dict() == {2001: 5, 2003: 7, 2004: 8} and "flag" in notes(y)


def test_school_years_are_no_months(read):
    assert read("year,v\n2009/10,1\n2010/11,2\n2011/12,3\n").index[0] == "2009/10"


def test_every_front_end_says_what_was_read(capsys, tmp_path):
    hours = pd.date_range("2024-03-01", periods=120, freq="h")
    cells = {"Latency": [f"{100 + at % 7} ms" for at in range(120)], "Host <b>": "web"}
    pd.DataFrame(cells, hours).rename_axis("Time").to_csv(file := tmp_path / "latency.csv")
    line = (
        "Read 'Latency (ms)': 120 hourly values from 2024-03-01 to 2024-03-05 23:00:00. "
        "Skipped: 'Host <b>' (text)."
    )
    for command in (["detect", "--report", str(tmp_path / "r.html")], ["test", "--steps", "1"]):
        assert main([*command, str(file)]) == 0
        assert line in " ".join(capsys.readouterr().out.split())
    assert escape(line) in (tmp_path / "r.html").read_text(encoding="utf-8")
    app = opened(file)
    assert escape(line) in app._as_read.value and "<td>101</td>" in app._reading.first_rows.value
    app.mode.value = True
    app._jobs.wait()
    assert escape(line) in app._as_read.value and "101" not in app._as_read.value
    assert not app._reading.first_rows.value


YEARS = ",".join(map(str, range(2001, 2007)))


@pytest.mark.parametrize(
    "text",
    [
        f"Details,Values,,,,,\nshop,{YEARS}\na,1,2,3,4,5,6\nb,2,3,4,5,6,7\n",
        f"{YEARS},shop\n1,2,3,4,5,6,a\n2,3,4,5,6,7,b\n",
    ],
)
def test_a_run_of_years_is_the_header(read, text):
    assert read(text, gsi.read_frame).loc[2006].to_dict() == {"a": 6, "b": 7}


def test_months_may_be_spelt_in_several_ways_above_any_footer(read):
    months = pd.period_range("2001-01", periods=24, freq="M")
    rows = [
        f"{at * at},{own.strftime('%B' if at % 5 else '%b.')},{own.year}.0"
        for at, own in enumerate(months)
    ]
    y = read("\n".join(["sales,,", *rows, ",,Made-up office"]), header=1)
    assert y.to_dict() == dict(zip(months, np.arange(24) ** 2, strict=True))
