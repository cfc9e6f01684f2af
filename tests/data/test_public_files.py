"""Files in the shapes that public agencies publish give their own numbers, or a clear refusal."""

import io
import json
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import gsi_widgets as gsi
from gsi_widgets._app.cli import main

from ..helpers import ROOT

DATA = ROOT / "tests/data/public"
NAN = np.nan
DAYS = pd.date_range("2021-01-13", periods=40)
WINTER = pd.date_range("2020-12-10", periods=40)
MONTHS = pd.period_range("2001-01", periods=48, freq="M")
EPOCHS = pd.date_range("2023-11-14 22:13:20", periods=40, tz="UTC")


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "y.txt").write_text(text, encoding="utf-8")
        return gsi.read_series(tmp_path / "y.txt", **options)

    return read


@pytest.fixture
def run(capsys):
    def run(file, *flags):
        status = main(["test", str(DATA / file), *map(str, flags)])
        out, error = capsys.readouterr()
        return error if status else out

    return run


def notes(y):
    return " ".join(y.attrs["gsi_notes"])


def field(name, position):
    """Read one field of the lines that hold a decimal number, without the readers."""
    lines = (DATA / name).read_text().splitlines()
    rows = [re.split(r"[,\s]+", line.strip()) for line in lines if re.search(r"\d\.\d|,M$", line)]
    return [NAN if row[position] in ("M", "-999.0") else float(row[position]) for row in rows]


@pytest.mark.parametrize(
    ("name", "options", "position", "labels"),
    [
        ("comment_header.txt", {"column": 3, "index": False}, 3, range(48)),
        ("prose_header.txt", {"column": 2}, 2, range(48)),
        ("prose_header.txt", {"column": 2, "index": (0, 1)}, 2, MONTHS),
        ("yyyymm.csv", {}, 1, MONTHS),
        ("missing_code.csv", {}, 1, MONTHS),
        ("last_row_stars.csv", {"column": "Jan"}, 1, range(1990, 2021)),
        ("ticker_row.csv", {"column": "Close"}, 1, DAYS),
        ("rdb.txt", {"column": "flow"}, 3, DAYS),
        ("percent_comments.txt", {"column": "2"}, 2, MONTHS),
        ("M_missing.csv", {}, 1, DAYS),
        ("repeated_header.txt", {"column": "North"}, 1, range(1980, 2020)),
        ("repeated_header.txt", {"column": "North", "index": False}, 1, range(40)),
        ("year_m_d.txt", {"column": "Level"}, 3, WINTER),
        ("year_m_d.txt", {}, 3, WINTER),
        ("year_doy.txt", {"column": "Level"}, 2, WINTER),
        ("unix_time.csv", {}, 1, EPOCHS),
    ],
)
def test_public_shapes(name, options, position, labels):
    y = gsi.read_series(DATA / name, **options)
    np.testing.assert_array_equal(y, field(name, position))
    assert list(y.index) == list(labels)


@pytest.mark.parametrize("name", ["comment_header.txt", "prose_header.txt"])
def test_prose_is_no_header(run, name):
    assert "one of 'column 0', 'column 1'" in run(name, "--column", "level", "--index", "none")


def test_a_comment_mark_is_no_name_even_in_a_given_header():
    with pytest.raises(ValueError, match="8 fields, not 7"):
        gsi.read_series(DATA / "comment_header.txt", "level", False, header=3)


def test_packed_months_give_the_slope_of_dated_ones(run):
    flags = ["--order", 1, "--declutter", 3, "--format", "json"]
    (row,), (same,) = (json.loads(run(f"yyyymm{end}.csv", *flags)) for end in ("", "_reference"))
    assert row == same
    assert (row["location"], round(row["change"], 2)) == (24, 12.03)


def test_a_stated_code_is_no_change(run):
    out = run("missing_code.csv")
    assert out.startswith("No change") and "3 coded cells in 'Value'" in out and "999" not in out


@pytest.mark.parametrize(
    ("above", "cell", "options"),
    [
        ("# Missing values are -99.99.\n", "-99.990", {}),
        ("# -9999 = no data\n", "-9999", {}),
        ("_FillValue=1e+20\n", "1.0E20", {}),
        ("Missing: -1\n", "-1", {}),
        ("", "****", {}),
        ("", "-8", {"missing": -8}),
        ("", "T", {"missing": [-8, "T"]}),
    ],
)
def test_missing_codes(read, above, cell, options):
    y = read(f"{above}year,v\n2001,{cell}\n2002,3\n2003,-123\n2004,{cell}\n", **options)
    np.testing.assert_array_equal(y, [NAN, 3, -123, NAN])
    assert "2 coded cells" in notes(y)


def test_what_is_no_code(read):
    rows = "year,v\n2001,3\n2002,-999\n2003,4\n2004,5\n"
    assert read("Missing: 3 of 1999-2004\n" + rows).notna().all()
    assert read("Missing: -999\n" + rows, missing=[]).notna().all()
    assert "Give missing=" in notes(read(rows)) and read(rows)[2002] == -999
    assert read("v\n97\n99\n95\n98\n").attrs == {"gsi_notes": ()}
    assert read("M\n1\n2\n").name == "M"
    np.testing.assert_array_equal(read("v\nM\n1\n2\n"), [NAN, 1, 2])


def test_a_remark_does_not_drop_the_last_row(read):
    assert len(read("year,a,b\n2001,1,2\n2002,3,4\n2003,5,*late\n", column="a")) == 3
    assert list(read("v,year\n1.5,2001\n2.5,2002\n***,2003\n").index) == [2001, 2002, 2003]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("! a b\n! c\nyear v\n2001 5\n! 1 2\n2002 7\n", {}),
        ("// by hand, 2020\n// year,v\n2001,5.0\n2002,7.0\n", {}),
        ("year,v\n2001,5\n;2001,6\n2002,7\n", {"comment": ";"}),
        ("year,v\n2001,5\n#2001,6\n2002,7\n", {"comment": "#"}),
        ("year,v\nAD,flow\nint,float\n2001,5\n2002,7\n", {}),
        ("year,v\n1,2\n2001,5\n2002,7\n", {"header": 1, "start": 3}),
        ("year,v\n1,2\n2001,5.0\n2002,7.0\n", {"start": 3}),
    ],
)
def test_comments_and_extra_header_rows(read, text, options):
    y = read(text, **options)
    assert (y.name, y.to_dict()) == ("v", {2001: 5, 2002: 7})


def test_names_that_look_like_comments(read):
    assert read("% change\n1\n2\n").name == "% change"
    assert read("# t y\n# a remark below it\n3 1\n5 2\n", column="y").tolist() == [1, 2]
    assert read("# t y\n# (s) (m)\n3 1\n5 2\n", column="y").tolist() == [1, 2]
    assert read("# run 3\n# y\n1 5\n2 7\n", column="y").tolist() == [5, 7]
    assert read("# data of today\n5 1 4\n3 2 6\n", column=1).name == "column 1"


def test_a_header_of_three_rows(read):
    head = "Price,Close,Open\nTicker,ABC,ABC\nDate,,\n"
    text = head + "2021-01-13,5,1\n2021-01-14,7,2\n"
    assert read(text, column="Close").to_dict() == {DAYS[0]: 5, DAYS[1]: 7}


@pytest.mark.parametrize(
    ("text", "options", "labels"),
    [
        ("year,qtr,v\n2020,1,5\n2020,2,7", {}, ["2020Q1", "2020Q2"]),
        ("year,mon,v\n2020,Jan,5\n2020,Feb,7", {}, ["2020-01", "2020-02"]),
        ("year,month,day,v\n2020,1,15,5\n2020,2,15,7", {}, ["2020-01-15", "2020-02-15"]),
        ("year,doy,v\n2020,60,5\n2020,366,7", {}, ["2020-02-29", "2020-12-31"]),
        (
            "yr mo dy hr mi v\n2020 1 2 3 0 5\n2020 1 2 3 5 7",
            {},
            ["2020-01-02 03:00:00", "2020-01-02 03:05:00"],
        ),
        ("a,b,c,v\n2020,1,2,5\n2020,1,3,7", {"index": "a, b,c"}, ["2020-01-02", "2020-01-03"]),
        (
            "day,h,v\n2020-01-02,3,5\n2020-01-02,4,7",
            {"index": ["day", "h"]},
            ["2020-01-02 03:00:00", "2020-01-02 04:00:00"],
        ),
        ('"a,b",v\n1,5\n2,7', {"index": "a,b"}, ["1", "2"]),
        ("200112,5\n200201,7", {"index": 0, "separator": ","}, ["2001-12", "2002-01"]),
        ("date,v\n2020010203,5\n2020010204,7", {}, ["2020-01-02 03:00:00", "2020-01-02 04:00:00"]),
        (
            "timestamp,v\n1700000000000,5\n1700000001000,7",
            {},
            ["2023-11-14 22:13:20+00:00", "2023-11-14 22:13:21+00:00"],
        ),
        ("id,v\n1700000000,5\n1700000001,7", {}, ["1700000000", "1700000001"]),
        ("year,month,v\n1659,1,5\n1659,2,7", {}, ["1659-01", "1659-02"]),
    ],
)
def test_dates_in_parts_and_as_numbers(read, text, options, labels):
    y = read(text, **options)
    assert ([*map(str, y.index.astype(str))], y.tolist()) == (labels, [5, 7])


def test_weeks_are_not_taken_for_months_in_silence(read):
    assert "plain numbers" in notes(read("year,v\n200112,5\n200113,7"))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("year,doy,v\n2021,365,5\n2021,366,7", {}, "line 3: .*not a valid date"),
        ("year,M,F\n2020,5,6\n2021,7,8", {}, "column= one of 'M', 'F'"),
        ("t,v\n2023-10-25 02:00,5\n2023-10-25 02:00,7", {}, "repeats='keep'"),
        ("t,v\n2023-10-29,5\n2023-10-29,7", {}, "repeats='keep'"),
        ("v\n1\n2", {"repeats": "first"}, "repeats='keep'"),
        ("v\n1\n2", {"header": 2, "start": 2}, "start="),
        ("v\n1\n2", {"comment": " "}, "comment="),
        ("v\n1\n2", {"row": 0}, "years or dates in the header"),
        ("name,2001,2002\na,1,2\na,3,4", {"row": "a"}, "positions 0, 1"),
        ("name,2001,2002\na,1,2\nb,3", {"row": "b"}, "line 3: .*2 fields"),
    ],
)
def test_refusals(read, text, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, **options)


def test_a_clock_change_is_analysed_in_file_order(run):
    y = gsi.read_series(DATA / "repeated_hour.csv")
    assert y.tolist() == field("repeated_hour.csv", -1) and "clocks go back" in notes(y)
    assert list(y.index[20:22]) == ["2023-10-29 02:00:00", "2023-10-29 02:00:00 (2)"]
    assert gsi.fused_lasso(y).select().changepoints == [20]
    labelled, plain = (gsi.trend_filter(z).select().summary() for z in (y, y.to_numpy()))
    assert len(plain) and list(labelled["pvalue"]) == list(plain["pvalue"])
    assert "clocks go back" in run("repeated_hour.csv")


def test_a_whole_hour_repeats_in_a_log_that_is_newest_first(read):
    times = pd.date_range("2023-10-28 23:00Z", periods=16, freq="15min").tz_convert("Europe/Berlin")
    rows = [f"{time:%Y-%m-%d %H:%M},{i}" for i, time in enumerate(times)]
    y = read("\n".join(["time,v", *rows[::-1]]))
    assert gsi.fused_lasso(y).select(gsi.Steps(1), 1.0).summary()["change"].tolist() == [8]
    assert y.tolist() == list(range(16))


def test_other_repeats_are_kept_or_averaged(read):
    text = "year,v\n2001,1\n2002,2\n2002,4\n"
    assert read(text, repeats="keep").to_dict() == {"2001": 1, "2002": 2, "2002 (2)": 4}
    assert read(text, repeats="mean").to_dict() == {2001: 1, 2002: 3}


@pytest.mark.parametrize("row", ["Northland", "nor", 0])
def test_a_row_of_years(row):
    y = gsi.read_series(DATA / "years_across.csv", row=row)
    expected = pd.read_csv(DATA / "years_across.csv", skiprows=2).iloc[0, 2:42]
    assert (y.name, list(y.index), y.tolist()) == ("Northland", [*range(1980, 2020)], [*expected])


def test_a_row_of_dates(read):
    y = read("place,lat,1/13/21,1/14/21\na,50.5,1,2\nb,40.5,5,7\n", row="b")
    assert y.to_dict() == {DAYS[0]: 5, DAYS[1]: 7}


def test_the_flags(run, tmp_path):
    assert re.search("--row .*--column", run("years_across.csv"))
    assert "1999" in run("years_across.csv", "--row", "Northland")
    assert "--row is for series" in run("values.csv", "--values", DATA / "values.csv", "--row", 0)
    (file := tmp_path / "y.csv").write_text(
        "a,b,v\n0,0,0\n2020,1,0\n;2020,1,7\n2020,2,-8\n2020,3,x\n2020,4,0\n2020,5,8\n2020,5,10\n"
    )
    flags = "--start 3 --comment ; --missing -8 --missing x --index a,b --repeats mean"
    (row,) = json.loads(run(file, *flags.split(), "--sigma=1", "--steps=1", "--format=json"))
    assert (row["first_after"], row["change"]) == ("2020-05", pytest.approx(9))


def test_gal_is_named(run):
    assert "GAL is not read. Save an edge list" in run("ring.gal", "--values", DATA / "values.csv")


def test_graphs_take_the_options(tmp_path):
    (edges := tmp_path / "edges.txt").write_text("source target\n;0 2\n0 1\n")
    (values := tmp_path / "values.csv").write_text("id,v\n7,7\n0,5\n1,-8\n")
    y, graph = gsi.read_graph(edges, values, comment=";", start=(None, 3))
    assert (y.to_dict(), list(graph.edges)) == ({"0": 5, "1": -8}, [("0", "1")])
    assert y.attrs == {"gsi_notes": ()}
    y, _ = gsi.read_graph(edges, values, comment=";", missing=-8)
    assert y.isna().to_dict() == {"7": False, "0": False, "1": True}


@pytest.mark.parametrize("scope", ['for="all"', ""])
def test_a_graphml_default_for_every_element(tmp_path, scope):
    key = '<key id="{0}" {1} attr.name="{0}" attr.type="double"><default>{2}</default></key>'
    (file := tmp_path / "g.graphml").write_text(
        f"<graphml>{key.format('level', scope, 2.5)}{key.format('w', scope, 3)}<graph>"
        '<node id="a"><data key="level">1</data></node><node id="b"/>'
        '<edge source="a" target="b"/></graph></graphml>'
    )
    y, graph = gsi.read_graph(file, weight="w")
    assert (y.to_dict(), graph["a"]["b"]["weight"]) == ({"a": 1, "b": 2.5}, 3)


@pytest.fixture
def workbook(tmp_path):
    def write(rows, changes=(), epoch=None):
        book, file = openpyxl.Workbook(), tmp_path / "y.xlsx"
        book.epoch = epoch or book.epoch
        for row in rows:
            book.active.append(row)
        book.save(saved := io.BytesIO())
        with zipfile.ZipFile(saved) as old, zipfile.ZipFile(file, "w") as new:
            for name in old.namelist():
                text = old.read(name).decode()
                for pattern, replacement in changes:
                    text = re.sub(pattern, replacement, text)
                new.writestr(name, text)
        return file

    return write


def test_placeholder_results(workbook):
    rows, zero = [["v"], [1], [2], ["=5*6"]], (r"</f><v ?(/>|></v>)", "</f><v>0</v>")
    with pytest.raises(ValueError, match="Open the workbook in a spreadsheet and save it"):
        gsi.read_series(workbook(rows, [zero, ('OnLoad="1"', 'OnLoad="true"')]))
    calculated = workbook(rows, [zero, ('OnLoad="1"', 'OnLoad="false"')])
    assert gsi.read_series(calculated).tolist() == [1, 2, 0]


def test_serial_dates_from_1904(workbook):
    y = gsi.read_series(workbook([["date", "v"], [42381, 5], [42382, 7]], epoch=CALENDAR_MAC_1904))
    assert y.index[0] == pd.Timestamp("2020-01-13") and "1904" in notes(y)


def test_strict_open_xml_is_named(workbook):
    strict = (r"schemas.openxmlformats.org/(spreadsheetml)/2006", r"purl.oclc.org/ooxml/\1")
    with pytest.raises(ValueError, match=r"Strict Open XML.*Save it as"):
        gsi.read_series(workbook([["v"], [1], [2]], [strict]))
