"""The app's page, without a browser."""

import datetime

import pytest

from gsi_widgets._app import page

from ..helpers import ROOT, bump
from ..widget_state import sent_state, settled


def upload(app, *texts):
    now = datetime.datetime.now(datetime.UTC)
    app.upload.value = tuple(
        {
            "name": name,
            "type": "",
            "size": len(text),
            "content": memoryview(text.encode()),
            "last_modified": now,
        }
        for name, text in zip(("sales.csv", "other.csv"), texts, strict=False)
    )
    app._jobs.wait()


def explored(app):
    app.open.click()
    app._jobs.wait()
    return settled(app._stage.children[0]) if app._stage.children else None


@pytest.fixture
def app():
    """In the blind mode, with nothing seen yet."""
    opened = page.App()
    opened._jobs.wait()
    opened._explorers.clear()
    opened.mode.value = True
    opened._jobs.wait()
    return opened


@pytest.mark.parametrize("name", page._BUILT_IN)
def test_the_code_of_each_built_in_data_set_runs(app, name):
    app.data.value = name
    explorer, names = explored(app), {}
    pvalues = list(explorer.test_all()["pvalue"])
    exec(explorer.code, names)
    assert pvalues
    assert [result.pvalue for result in names["results"]] == pvalues


def test_an_upload_is_not_previewed_and_ambiguity_is_settled_on_the_page(app):
    rows = [
        f"{i + 1:02}/02/2020,{77.125 + i % 3},{55.125 + i % 2 + 50 * (i > 5)}" for i in range(12)
    ]
    upload(app, "\n".join(["day,cost,sales", *rows]))
    assert [label for label, _ in app.column.options] == ["Automatic", "day", "cost", "sales"]
    assert explored(app) is None
    app.column.value = "sales"
    assert explored(app) is None
    assert "“Day first” under Dates" in app._jobs._error.value
    app.options["dayfirst"].value = True
    assert explored(app).selection.changepoints == [6]
    assert ".125" not in repr(sent_state(app.widget))
    upload(app, "y\n1\n2\n")
    assert app.options["dayfirst"].value is None
    assert app.options["dayfirst"].label == "Automatic"


def test_reopening_forgets_nothing_and_another_model_is_exploratory(app):
    first = explored(app)
    assert explored(app) is first
    first.test(28)
    app.model.index = 1
    assert not explored(app).test_all()["planned"].any()
    app.model.index = 0
    assert list(explored(app).test_all()["planned"]) == [True, False]


def test_an_upload_over_the_limit_is_refused(app, monkeypatch):
    monkeypatch.setattr(page, "MOST_UPLOAD_BYTES", 3)
    upload(app, "y\n1\n2\n")
    assert "upload limit" in app._jobs._error.value


def test_the_reading_options_reach_the_reader_and_the_code(app, tmp_path, monkeypatch):
    rows = [f"2020,{month},{9 * (month > 6) + month % 3 / 4}" for month in range(1, 13)]
    text = "\n".join(["a,b,v", "0,0,0", "2019,11,-8", ";2019,1,1", "2019,12,x", *rows, rows[-1]])
    upload(app, text)
    typed = {"start": "3", "comment": ";", "missing": "-8, x", "parts": "a,b"}
    for name, value in typed.items():
        app.options[name].value = value
        app._jobs.wait()
    assert explored(app) is None
    assert "“Average” under Repeats" in app._jobs._error.value
    app.options["repeats"].value = "mean"
    explorer, names = explored(app), {}
    assert explorer.selection.changepoints == [8]
    (tmp_path / "sales.csv").write_text(text)
    monkeypatch.chdir(tmp_path)
    exec(explorer.code, names)
    assert (str(names["y"].index[8]), names["y"].count()) == ("2020-07", 12)


def test_a_row_is_picked_on_the_page(app):
    upload(app, (ROOT / "tests/data/public/years_across.csv").read_text())
    assert explored(app) is None
    assert "the Row setting" in app._jobs._error.value
    app.options["row"].value = "Northland"
    assert explored(app).selection.changepoints == [20]


def shown(app):
    app._jobs.wait()
    return settled(app._stage.children[0])


def test_an_upload_is_answered_at_once_and_then_cannot_be_tested_blind():
    app = page.App()
    upload(app, "y\n" + "\n".join(map(str, bump(0, 60, 6))))
    assert shown(app).results["confirmed"].tolist() == [True, True]
    app.mode.value = True
    assert not shown(app).test_all()["planned"].any()


@pytest.mark.parametrize("way", [1, -1])
def test_a_graphs_two_files_come_in_either_order(way):
    edges = "source,target\n" + "\n".join(f"n{at},n{at + 1}" for at in range(29))
    values = "node,level\n" + "\n".join(f"n{at},{y}" for at, y in enumerate(bump(0, 30, 12)))
    app = page.App()
    upload(app, *[edges, values][::way])
    assert list(map(len, shown(app).selection.clusters)) == [10, 10, 10]
