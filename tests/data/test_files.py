"""Text files and workbooks give the clean file's series, or a message with the cause."""

import gzip
import re
import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from gsi_widgets._data.files import delimited, source, workbook
from gsi_widgets._data.files.series import column_names, read_series
from gsi_widgets._data.inputs.series import READER_NOTES, as_series

from ..helpers import ROOT

NAN = np.nan
CLEAN = "date,débit\n2021-01-05,1234.5\n2021-01-20,-2.25\n2021-02-03,30\n"
DATES = [datetime(2021, 1, 5), datetime(2021, 1, 20), datetime(2021, 2, 3)]
VALUES = [1234.5, -2.25, 30.0]
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
ROWS = [["date", "débit"], *map(list, zip(DATES, VALUES, strict=True))]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "y.csv"


@pytest.fixture
def read(path):
    def read(content, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_series(path, **options)

    return read


@pytest.fixture
def book(tmp_path):
    def book(**sheets):
        made = openpyxl.Workbook()
        made.remove(made.active)
        for title, rows in sheets.items():
            sheet = made.create_sheet(title)
            for row in rows:
                sheet.append(row)
        made.save(tmp_path / "y.xlsx")
        return tmp_path / "y.xlsx"

    return book


def notes(y):
    return " ".join(y.attrs.get(READER_NOTES, ()))


def assert_clean(y):
    assert (y.name, y.index.name, y.dtype) == ("débit", "date", np.float64)
    assert (list(y.index), y.tolist()) == (DATES, VALUES)


def column_of(cells, separator=";"):
    return f"year{separator}v\n" + "".join(
        f'{2000 + i}{separator}"{cell}"\n' for i, cell in enumerate(cells)
    )


def dated(cells):
    return "when;v\n" + "".join(f"{cell};{i}.5\n" for i, cell in enumerate(cells))


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, change(data))


@pytest.mark.parametrize("name", ["nile", "co2"])
def test_the_bundled_files_need_no_options(name):
    file = ROOT / f"gsi_widgets/datasets/{name}.csv"
    y, expected = read_series(file), pd.read_csv(file, index_col=0).iloc[:, 0]
    np.testing.assert_array_equal(y, expected)
    assert list(y.index.astype(str)) == list(expected.index.astype(str))
    assert (y.name, y.index.name, y.attrs) == (
        expected.name,
        expected.index.name,
        {READER_NOTES: ()},
    )


def test_a_header_of_years():
    y = read_series(ROOT / "gsi_widgets/datasets/us_income.csv", "1929", "state")
    assert (y["Alabama"], len(y)) == (323, 48)


SAME = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "cp1252": CLEAN.encode("cp1252"),
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",\n", "\n\n")},
    **{repr(gap): CLEAN.replace(",", gap) for gap in (";", "\t", "|", "   ", " , ", ",\t")},
    "decimal commas": SEMICOLONS,
    "decimal commas and spaces": SEMICOLONS.replace(";", " "),
    "thousands": SEMICOLONS.replace("1234", "1.234"),
    "sep line": "sep=;\n" + SEMICOLONS,
    "title": "River report, 2021\n\n" + CLEAN,
    "title of the same width": "River,Nile\n" + CLEAN,
    "details": "Station,42\nExported,2024-01-01\n\n" + CLEAN,
    "comments": "# a, b, c\n# d\n" + CLEAN.replace("\n2021-02", "\n# moved\n2021-02"),
    "commented header": "# made by numpy\n# " + CLEAN.replace(",", " "),
    "units": CLEAN.replace("débit\n", "débit\n,m3/s\n"),
    "no units": CLEAN.replace("débit\n", "débit\n,-\n"),
    "total": CLEAN + "\nTotal,1262.25\nSource: the agency\n",
    "empty rows": CLEAN.replace("\n2021-02", "\n,\n  \n2021-02") + ",\n,\n",
    "newest first": "date,débit\n" + "\n".join(CLEAN.splitlines()[:0:-1]),
    "reversed columns": "\n".join(",".join(row.split(",")[::-1]) for row in CLEAN.splitlines()),
    "row numbers": "".join(f"{i or ''},{row}\n" for i, row in enumerate(CLEAN.splitlines())),
    "serial dates": "date,débit\n44201,1234.5\n44216,-2.25\n44230,30",
    "compact dates": CLEAN.replace("-0", "0").replace("-20", "20"),
}


@pytest.mark.parametrize("form", SAME)
def test_saved_forms_give_the_clean_series(read, form):
    y = read(SAME[form])
    assert_clean(y)
    assert not re.search("1234|1262|2.25", notes(y))


def test_the_detector_finds_other_code_pages(read):
    y = read(CLEAN.replace("date,débit", "Дата измерения,Расход воды в реке").encode("cp1251"))
    assert y.name == "Расход воды в реке" and "cp1251" in notes(y)
    assert read("cena zł\n1\n2".encode("cp1250"), encoding="cp1250").name == "cena zł"


@pytest.mark.parametrize(
    ("text", "name", "values"),
    [
        ("1.234\n2.345\n3.456", "column 0", [1.234, 2.345, 3.456]),
        ("flow\n1,5\n2,25\n3,5", "flow", [1.5, 2.25, 3.5]),
        ("1,5\n2\n3,5", "column 0", [1.5, 2, 3.5]),
        ("Daily flow\n1 234\n987\n1 100", "Daily flow", [1234, 987, 1100]),
        ("Flow, m3/s\n1.5\n2.5", "Flow, m3/s", [1.5, 2.5]),
        ("flow\n\n1\n\n3\n\n\n", "flow", [NAN, 1, NAN, 3]),
        ("NA\n1\n2", "column 0", [NAN, 1, 2]),
        ("\n1\n2", "column 0", [1, 2]),
        ("time\n3\n1\n2", "time", [3, 1, 2]),
    ],
)
def test_one_column(read, text, name, values):
    y = read(text)
    np.testing.assert_array_equal(y, values)
    assert y.name == name and isinstance(y.index, pd.RangeIndex)


def test_a_file_without_a_header_keeps_its_first_row(read):
    assert read(CLEAN.partition("\n")[2]).tolist() == VALUES
    assert read(SEMICOLONS.partition("\n")[2]).tolist() == VALUES
    y = read("1871,1120\n1872,1160\n1873,963\n1874,1210\n1875,1160")
    assert (y[1871], len(y)) == (1120, 5)


def test_gaps_keep_their_rows_and_notes_reach_the_analysis(read):
    y = read("date,v\n2021-01-04,4\n2021-01-03,#DIV/0!\n\n2021-01-02,\n2021-01-01,1")
    np.testing.assert_array_equal(y, [1, NAN, NAN, 4])
    said = " ".join(as_series(y)[1].notes)
    assert all(words in said for words in ("1 empty row", "newest first", "Spreadsheet errors"))
    assert "line 3: kept 1 empty row as missing" in notes(read("v\n1\n\n2"))
    assert "line 6: this is the sum" in notes(read("v\n1\n2\n4\n5\n12"))


@pytest.mark.parametrize(
    ("cells", "separator", "values"),
    [
        (["1.234", "987"], ",", [1.234, 987]),
        (["1,234", "987"], ",", [1234, 987]),
        (["1,234", "2,345"], ";", [1.234, 2.345]),
        (["1.234", "0.345"], ";", [1.234, 0.345]),
        (["1.234", "1.234.567"], ";", [1234, 1234567]),
        (["1,234", "12,34,567.5", "1'000"], ",", [1234, 1234567.5, 1000]),
        (["1\u00a0234,5", "1,5E-3"], ";", [1234.5, 0.0015]),
        (["\u22121.5", "(2.5)", "3.5-", "\uff14", "+.5"], ",", [-1.5, -2.5, -3.5, 4, 0.5]),
        (["$1,200.50", "-$3", "($4)", "5"], ",", [1200.5, -3, -4, 5]),
        (["1,5 EUR", "2 EUR"], ";", [1.5, 2]),
        (["5%", "n/a", "7.5 %", "-"], ",", [5, NAN, 7.5, NAN]),
        (["0.30000000000000004", "1e-300"], ",", [0.1 + 0.2, 1e-300]),
    ],
)
def test_numbers(read, cells, separator, values):
    np.testing.assert_array_equal(read(column_of(cells, separator)), values)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["5/1/2021", "20/01/2021"], ["2021-01-05", "2021-01-20"]),
        (["1/5/21", "1/20/21"], ["2021-01-05", "2021-01-20"]),
        (["05.01.2021", "06.01.2021"], ["2021-01-05", "2021-01-06"]),
        (["2021/1/5", "2021年1月6日"], ["2021-01-05", "2021-01-06"]),
        (["5-JAN-21", "Wed, January 6th, 2021"], ["2021-01-05", "2021-01-06"]),
        (["5. März 2021", "6 août 2021"], ["2021-03-05", "2021-08-06"]),
        (["31/12/55", "31/12/90", "31/12/15"], ["1955-12-31", "1990-12-31", "2015-12-31"]),
        (["1/20/2021 12:30 AM", "1/20/2021 1:05 pm"], ["2021-01-20 00:30", "2021-01-20 13:05"]),
        (["2021-01-05", "2021-01-05T01:02:03.25"], ["2021-01-05", "2021-01-05 01:02:03.25"]),
        (["2021-01-05 01:00-03:30"], ["2021-01-05 04:30Z"]),
        (
            ["2021-10-31T02:30+02:00", "2021-10-31T02:30+01:00"],
            ["2021-10-31 00:30Z", "2021-10-31 01:30Z"],
        ),
    ],
)
def test_dates(read, cells, expected):
    assert list(read(dated(cells)).index) == [pd.Timestamp(text) for text in expected]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["2020-02", "2020M01"], ["2020-01", "2020-02"]),
        (["Jan 2020", "02/2020"], ["2020-01", "2020-02"]),
        (["Dec-19", "Jan-20"], ["2019-12", "2020-01"]),
        (["2020Q1", "Q2 2020", "2020-q3"], ["2020Q1", "2020Q2", "2020Q3"]),
    ],
)
def test_periods(read, cells, expected):
    index = read(dated(cells)).index
    assert isinstance(index, pd.PeriodIndex) and list(index.astype(str)) == expected


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("year,month,v\n2020,2,7\n2020,1,5", ["2020-01", "2020-02"]),
        (
            "date,time,v\n2020-01-01,9:00,5\n2020-01-01,10:00,7",
            ["2020-01-01 09:00:00", "2020-01-01 10:00:00"],
        ),
        ("t,v\n0.5,5\n1.5,7", ["0.5", "1.5"]),
        ("site,v\nNA,5\n007,7\nb,\nc,\nd,", ["NA", "007", "b", "c", "d"]),
        (",v\n9,5\n2,7\n4,", ["0", "1", "2"]),
        (",0\n0,5\n1,7", ["0", "1"]),
        ('"","x"\n"1",5\n"2",7', ["1", "2"]),
        ('"v"\n"a" 5\n"b" 7', ["a", "b"]),
        ("date,v\n210105,5\n210106,7", ["210105", "210106"]),
        ("Report\nMade in 2020\nvalue\n5\n7", ["0", "1"]),
        ("v,flag\n5,ok\n7,ok", ["0", "1"]),
    ],
)
def test_evident_indexes(read, text, labels):
    y = read(text)
    assert (list(y.index.astype(str)), y.dropna().tolist()) == (labels, [5, 7])


@pytest.mark.parametrize(
    ("text", "cause", "options", "values"),
    [
        ("a,b\n5,1\n3,2", "column= one of 'a', 'b'", {"column": " B "}, [1, 2]),
        ("a,b\n5,1\n3,2", "column=", {"index": "0"}, [2, 1]),
        (dated(["01/02/2021", "02/01/2021"]), "dayfirst=True", {"dayfirst": True}, [1.5, 0.5]),
        (dated(["01/02/2021", "02/01/2021"]), "line 2", {"dayfirst": False}, [0.5, 1.5]),
        (dated(["21-01-05", "21-01-09"]), "start with the year", {"dayfirst": True}, [0.5, 1.5]),
        (column_of(["1.234", "987"]), "decimal=','", {"decimal": ","}, [1234, 987]),
        ("v\n1,234\n2,345", "decimal='.'", {"decimal": "."}, [1234, 2345]),
        ("1,5\n7,25", "decimal=','", {"decimal": ","}, [1.5, 7.25]),
        ("1,5\n7,25", "separator=','", {"separator": ",", "column": 1}, [5, 25]),
        ("Flow, m3/s\n1,5\n7,25", "decimal=','", {"decimal": ","}, [1.5, 7.25]),
        ("site,2020\na,1\nb,2", "header=1", {"header": 1}, [1, 2]),
        ("0\n1.5\n2.5", "header=1", {"header": 1}, [1.5, 2.5]),
        ("0\n1.5\n2.5", "header=False", {"header": False}, [0, 1.5, 2.5]),
        ("year,v\n2001,1\n2001,2", "line 3: .*duplicates: 2001", {"index": False}, [1, 2]),
        (
            "a,b,v\n2020-01-01,2020-03-01,1\n2020-01-02,2020-02-01,2",
            "index= one of 'a', 'b'",
            {"index": "b"},
            [2, 1],
        ),
    ],
)
def test_the_named_option_settles_an_ambiguity(read, text, cause, options, values):
    with pytest.raises(ValueError, match=cause):
        read(text)
    assert read(text, **options).tolist() == values


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("", {}, "empty"),
        (" \n\n", {}, "empty"),
        ("date,v\n", {}, "no rows"),
        ("year,v\n2001,\n2002,", {}, "no column of numeric values"),
        (bytes(range(256)) * 4, {}, "binary"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), {}, r"old \.xls"),
        (gzip.compress(b"1\n2", mtime=0), {}, "compressed"),
        (b"PK\x03\x04" + bytes(99), {}, "damaged"),
        ('{"v": [1, 2]}', {}, "JSON"),
        (CLEAN.encode() + b"\xe9\n", {}, "line 5: .*encoding="),
        (CLEAN, {"encoding": "nonesuch"}, "unknown"),
        (CLEAN, {"column": "flow"}, "column= one of 'date', 'débit'"),
        (CLEAN, {"header": 9}, "header="),
        (CLEAN, {"decimal": ","}, "line 2: .*decimal=','"),
        (CLEAN.replace("-2.25", "-2,25"), {}, "line 3: .*3 fields"),
        (CLEAN.replace(".", ","), {}, "line 2: .*3 fields"),
        ("date\tv\n2021-01-05\t1\t2\n2021-01-06\t3\t4", {"column": "v"}, "line 2: .*3 fields"),
        (CLEAN.replace(",-2.25", ""), {}, "line 3: .*1 field"),
        (CLEAN.replace("-2.25", '"-2.25'), {}, "line 3: .*quote"),
        (CLEAN.replace("1234.5", "about 5"), {}, "line 2: 'about 5' .*not a number"),
        ("v\nabout 5\n1\n2", {}, "line 2: .*not a number"),
        ("flow\nlost\n1\n2", {"header": 1}, "line 2: .*not a number"),
        (CLEAN.replace("30", "-inf"), {}, "line 4: .*infinite"),
        (CLEAN.replace("30", "1e999"), {}, "line 4: .*too large"),
        (CLEAN.replace("02-03", "02-30"), {}, "line 4: .*not a valid date"),
        (CLEAN.replace("2021-02-03", ""), {}, "line 4: .*not a date"),
        (CLEAN.replace("2021-02-03", "2021-02"), {}, "line 4: .*is a month"),
        (dated(["20/01/2021", "01/21/2021"]), {}, "line 3: .*swaps"),
        (dated(["Jan-30", "Jan-31", "Feb-01"]), {}, "a day or a year"),
        (column_of(["1.5", "2,5"]), {}, "line 3: .*decimal mark"),
        (column_of(["5%", "0.05"]), {}, "line 3: .*unit"),
    ],
    ids=lambda value: repr(value)[-25:],
)
def test_bad_files_get_one_line_with_the_cause(read, path, content, options, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        read(content, **options)
    message = str(caught.value)
    assert message.startswith("y.csv") and "\n" not in message and str(path.parent) not in message


def test_paths_that_are_no_file(path):
    with pytest.raises(FileNotFoundError, match=r"^y\.csv"):
        read_series(path)
    with pytest.raises(ValueError, match="folder"):
        read_series(path.parent)


def test_every_listed_name_is_accepted(path):
    path.write_text("Report\n,a,a, A ,1\nx,1,2,3,4\ny,5,6,7,8")
    names = column_names(path, header=2)
    assert names == ["column 0", "a", "a (column 2)", "A", "1"]
    firsts = [read_series(path, name, names[0], header=2)["x"] for name in names[1:]]
    assert firsts == [1, 2, 3, 4]


def test_a_long_file_is_decided_by_all_of_it(read):
    dates = pd.date_range("2021-01-01", periods=110_000, freq="10s")
    cells = [f"{text[8:10]}/01/2021 {text[11:]};1.234" for text in dates.astype(str)]
    y = read("\n".join(["date;v", *cells]) + ",5")
    assert (y.index == dates).all() and (y.iloc[:-1] == 1234).all() and y.iloc[-1] == 1234.5


@pytest.mark.parametrize(
    ("module", "limit", "what"),
    [
        (source, "MAX_BYTES", "bytes"),
        (delimited, "MAX_LINES", "lines"),
        (delimited, "MAX_CELLS", "cells"),
    ],
)
def test_limits(read, monkeypatch, module, limit, what):
    monkeypatch.setattr(module, limit, 3)
    with pytest.raises(ValueError, match=f"{what} in y.csv is above the limit of 3"):
        read(CLEAN)


def test_a_workbook_is_measured_before_it_is_unzipped(book, monkeypatch):
    rewrite(file := book(data=ROWS), lambda data: data + b" " * 100_000)
    monkeypatch.setattr(workbook, "MAX_BYTES", 10 * file.stat().st_size)
    with pytest.raises(ValueError, match="unzipped bytes"):
        read_series(file)


@pytest.mark.parametrize(
    "sheets",
    [
        {"data": ROWS},
        {"notes": [["About"], ["From the agency"]], "data": ROWS, "empty": []},
        {"data": [["Report"], [], *([None, *row] for row in ROWS), [None, "Total", "=SUM(C4:C6)"]]},
        {"data": [ROWS[0], ["05.01.2021", 1234.5], ["20.01.2021", " -2,25"], [DATES[2], "30"]]},
    ],
)
def test_workbooks(book, sheets):
    assert_clean(read_series(file := book(**sheets)))
    assert column_names(file)[-2:] == ["date", "débit"]


def test_several_sheets(book):
    file = book(first=[["v"], [1], [2]], Second=ROWS)
    with pytest.raises(ValueError, match="sheet= one of 'first', 'Second'"):
        read_series(file)
    for sheet in ("second", 1, "1"):
        assert_clean(read_series(file, sheet=sheet))


def test_formulas_need_their_results(book):
    file = book(data=[*ROWS[:3], [DATES[2], "=5*6"]])
    with pytest.raises(ValueError, match=r"line 4: .*no stored result"):
        read_series(file)
    rewrite(file, lambda data: re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>0</v>", data))
    with pytest.raises(ValueError, match="no stored result"):
        read_series(file)
    rewrite(file, lambda data: data.replace(b"</f><v>0", b"</f><v>30"))
    assert_clean(read_series(file))


def test_a_workbook_that_understates_its_size_or_is_cut_short(book):
    rewrite(file := book(data=ROWS), lambda data: data.replace(b'ref="A1:B4"', b'ref="A1:B2"'))
    assert_clean(read_series(file))
    rewrite(file, lambda data: data.replace(b"</sheetData>", b""))
    with pytest.raises(ValueError, match="damaged"):
        read_series(file)
