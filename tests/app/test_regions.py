"""A map's regions in the figure, the report, the explorer and the command line."""

import html
import json

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import gsi_widgets as gsi
from gsi_widgets._app.cli import main

from .. import map_cases
from ..helpers import ROOT
from ..widget_state import page_text, settled

DISTRICTS = ROOT / "docs/samples/districts.geojson"


def hot_spot():
    """Return a map with one shift, whose areas have names that must stay text."""
    arguments, _ = map_cases.hot_spot(np.random.default_rng(0))
    graph = nx.relabel_nodes(arguments["graph"], "<i>{}".format)
    cases = pd.Series(arguments["y"], list(graph), name="cases")
    people = pd.Series(arguments["exposure"], list(graph), name="people")
    return gsi.detect(cases, graph=graph, exposure=people)


def test_the_figure_and_the_report_give_the_ratio_and_rates_per_thousand():
    (row,) = (found := hot_spot()).events.itertuples()
    ax = found.plot(Figure().add_subplot())
    assert ax.get_title("left") == "cases per people: 1 region differs from the rest of the map"
    (label,) = (own.get_text() for own in ax.texts if own.get_text().startswith("A ×"))
    assert abs(float(label[3:]) - row.ratio) <= 0.05
    assert ax.child_axes[0].get_ylabel() == "cases per 1,000 people"
    assert f"{1000 * row.inside:.1f} per 1,000" in " ".join(repr(found).split())
    report = found.to_html()
    assert "<h2>Regions</h2>" in report and f"{row.observed:.0f} observed where" in report
    assert "&lt;i&gt;" in report and "<i>" not in report


def test_an_explorer_opens_on_the_verdicts_once_they_are_known():
    (row,) = (found := hot_spot()).events.itertuples()
    explorer = settled(gsi.explore(found))
    text, page = page_text(explorer), explorer._page
    assert "1 region differs" in text and f"{row.observed:.0f} observed where" in text
    assert "cases per 1,000 people" in text and "jittered" not in page.view._legend.value
    assert "<i>" not in page.card.value + page.table.value
    page.select(None)
    assert "observed where" not in page.card.value
    page.view.node_clicked(int(row.nodes[0].removeprefix("<i>")))
    assert "observed where" in page.card.value


def test_an_unseen_map_keeps_its_jittered_copy_until_asked():
    y, graph, _ = map_cases.draw(1, "white", True)
    explorer = settled(gsi.explore(gsi.detect(y, graph=graph)))
    assert "jittered copy" in page_text(explorer) and "Region A" not in page_text(explorer)
    explorer._page.verdicts.click()
    assert "with a sharp border" in page_text(settled(explorer))
    assert explorer.results["planned"].all()


def test_a_look_costs_the_breaks_and_not_the_shifts():
    y, graph, _ = map_cases.draw(1, "white", True)
    explorer = settled(gsi.explore(gsi.detect(y, graph=graph)))
    explorer.reveal()
    text = page_text(explorer)
    assert "may fade at its edge" in text and "with a sharp border" not in text
    assert "The verdicts on the regions stay valid" in text


def test_an_edit_after_the_verdicts_keeps_only_the_shifts():
    y, graph, inside = map_cases.draw(1, "white", True)
    found = gsi.detect(y, graph=graph)
    assert list(found.events["verdict"]) == ["break"]
    explorer = settled(gsi.explore(found))
    explorer.test((0, 1))
    explorer.stop = gsi.Given([set(np.flatnonzero(inside)[1:].tolist())])
    assert "may fade at its edge" in page_text(explorer)
    explorer.test((0, 1))
    assert list(explorer.results["planned"]) == [True, False]
    assert "<td>confirmed</td>" not in explorer.to_html()


def test_the_command_line_gives_the_events_and_code_that_repeats_them(
    tmp_path, capsys, monkeypatch
):
    flags = "--column", "cases", "--exposure", "population", "--covariates", "rent", "--events"
    main(["detect", str(DISTRICTS), *flags, "--format", "json", "--report", f"{tmp_path}/r.html"])
    rows = json.loads(capsys.readouterr().out)
    assert rows[0]["verdict"] == "break" and "District 52" in rows[0]["nodes"]
    code = html.unescape((tmp_path / "r.html").read_text().partition("<pre>")[2])
    monkeypatch.chdir(DISTRICTS.parent)
    exec(code.partition("</pre>")[0], names := {})
    assert list(names["events"]["ratio"]) == [own["ratio"] for own in rows]
