"""Tables in files, on the command line, in the app, and in pictures."""

import io
import json
from html import unescape

import pandas as pd
import pytest
from matplotlib.figure import Figure

import gsi_widgets as gsi
from gsi_widgets._app import page
from gsi_widgets._app.cli import main

from .. import table_cases
from ..widget_state import page_text, settled


@pytest.fixture
def file(tmp_path):
    table = table_cases.shop()[["Day", "Orders", "Returns", "Wait"]].assign(id=range(200), note="a")
    table.to_csv(path := tmp_path / "shop.csv", index=False)
    return path


@pytest.fixture
def run(capsys):
    def run(*arguments):
        return main(["detect", *map(str, arguments)]), *capsys.readouterr()

    return run


def test_the_command_analyses_every_numeric_column_and_its_code_runs(run, file, monkeypatch):
    monkeypatch.chdir(file.parent)
    status, out, _ = run(file, "--report", "report.html", "--plot", "plot.png")
    assert status == 0 and "2 of 3 series jumped together: Orders, Wait" in out and "'note'" in out
    names, report = {}, (file.parent / "report.html").read_text(encoding="utf-8")
    exec(unescape(report.partition("<pre>")[2].partition("</pre>")[0]), names)
    assert names["shared"]["series"].tolist() == [["Orders", "Wait"]]
    assert report.count("<h3>") == 3 and (file.parent / "plot.png").stat().st_size > 10_000


def test_the_command_takes_several_columns_and_prints_each_table(run, file):
    both = file, "--column", "wait", "--column", "Returns"
    summary = json.loads(run(*both, "--format", "json")[1])
    assert [(own["series"], own["location"]) for own in summary] == [
        ("Wait", 100),
        ("Returns", None),
    ]
    assert pd.read_csv(io.StringIO(run(*both, "--events", "--format", "csv")[1]))["confirmed"].all()
    assert json.loads(run(*both, "--shared", "--format", "json")[1]) == []


def test_a_blind_test_takes_one_column(file, capsys):
    assert main(["test", str(file), "--column", "Wait", "--column", "Orders"]) == 1
    assert "just one --column" in capsys.readouterr().err


def test_a_column_that_cannot_be_read_does_not_stop_the_rest(file):
    table = pd.read_csv(file).astype({"Returns": object})
    table.loc[5, "Returns"] = "twelve"
    table.to_csv(file, index=False)
    frame = gsi.read_frame(file)
    assert list(frame) == ["Orders", "Wait"]
    assert any("Skipped 'Returns'" in own and "line 7" in own for own in gsi.detect(frame).notes)
    with pytest.raises(ValueError, match="line 7"):
        gsi.read_frame(file, ["Orders", "Returns"])


def test_events_are_counted_for_each_group(tmp_path):
    rows = "when,kind\n2020-01-05,fire\n2020-01-20,fire\n2020-03-02,flood\n2020-03-09,fire\n"
    (path := tmp_path / "calls.csv").write_text(rows)
    counts = gsi.read_frame(path, by="kind", count="month")
    assert counts.to_dict("list") == {"fire": [2, 0, 1], "flood": [0, 0, 1]}


def test_the_app_opens_on_the_overview_and_remembers_that_it_showed_the_data(file):
    app = page.App(str(file))
    app._jobs.wait()
    (overview,) = app._stage.children
    assert list(overview.selection) == ["Orders", "Returns", "Wait"]
    app._reading.columns.value = ("Returns", "Wait")
    app._jobs.wait()
    assert list(app._stage.children[0].selection) == ["Returns", "Wait"]
    app.mode.value = True
    app.column.value = "Wait"
    app.open.click()
    app._jobs.wait()
    assert not settled(app._stage.children[0]).test_all()["planned"].any()


def test_rows_are_sorted_open_their_series_and_keep_names_as_text():
    hostile = '=<script>"$x^$'
    table = table_cases.shop()[["Day", "Returns", "Orders", "Wait"]]
    found = gsi.detect(table.rename(columns={"Orders": hostile}))
    explorer = gsi.explore(found)
    for markup in (page_text(explorer), found._repr_html_(), explorer.to_html()):
        assert "<script" not in markup and "&lt;script" in markup
    ax = found.plot(Figure().add_subplot())
    ax.figure.draw_without_rendering()
    assert [own.get_text() for own in ax.get_yticklabels()] == [hostile, "Wait", "Returns"]
    assert settled(explorer.show("Wait")).results["location"].tolist() == [100]
    explorer.close()
