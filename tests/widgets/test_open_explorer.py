"""The open explorer, zoom, and what can be taken away, without a browser."""

import base64
import re
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi

from ..helpers import bump
from ..widget_state import click, page_text, sent_state, settled


def repeated(explorer, **names):
    exec(explorer.code, names)
    return [result.pvalue for result in names["results"]]


def test_edits_are_followed_and_the_code_repeats_them():
    y = pd.Series(bump(0, 90, 5), pd.date_range("2020-01-01", periods=90))
    y.iloc[10] = 40
    explorer = settled(gsi.explore(gsi.detect(y)))
    assert "2 changes confirmed" in page_text(explorer) and "1 outlier set aside" in page_text(
        explorer
    )
    for edit, expected in [
        ((None, 10), [11, 30, 60]),
        ((11, 80), [30, 60, 80]),
        ((80, None), [30, 60]),
    ]:
        explorer._editor.move(*edit)
        table = settled(explorer).results
        assert table["location"].tolist() == expected and table["planned"].all()
        assert table["confirmed"].sum() == 2 and repeated(explorer, y=y) == table["pvalue"].tolist()
    explorer._controls.undo.click()
    assert settled(explorer).stop == gsi.Search()
    explorer._controls.noise.value = "independent"
    assert settled(explorer).results["location"].tolist() == [10, 11, 30, 60]
    assert repeated(explorer, y=y) == explorer.results["pvalue"].tolist()
    explorer._controls.log_scale.value = True
    assert "“In percent” needs positive values" in page_text(explorer) and not explorer.log_scale


def test_a_revealed_series_goes_on_in_the_open():
    explorer = gsi.explore(y := bump(0, 90, 5), sigma=1.0)
    explorer.test(30)
    assert explorer._page.go_open.layout.display == "none"
    explorer.reveal()
    explorer._page.go_open.click()
    table = settled(explorer).results
    assert table["guarantee"].tolist() == ["conditional", "simultaneous", "simultaneous"]
    assert table["planned"].all() and repeated(explorer, y=y) == table["pvalue"].tolist()
    explorer.guarantee = "conditional"
    assert not explorer.test_all()["planned"].iloc[-1]


def image():
    values = np.random.default_rng(0).normal(size=(10, 10))
    values[:4, :4] += 6
    return values


def test_a_drawn_cluster_is_planned_only_before_the_first_result():
    explorer = settled(gsi.explore(gsi.detect(image(), graph="grid")))
    view = explorer._page.view
    for nodes in ([88, 89, 98, 99], [55]):
        view.drawing.mode.index = 1
        for node in nodes:
            view.node_clicked(node)
        view.drawing.make.click()
        settled(explorer).test_all()
    table = explorer.results
    assert table["planned"].tolist() == [True] * 2 + [False] * 3
    assert repeated(explorer, image=image()) == table["pvalue"].tolist()


@pytest.mark.parametrize("act", ["seed", "reveal", "sigma"])
def test_what_makes_a_split_exploratory(act):
    explorer = settled(gsi.explore(gsi.detect(image(), graph="grid")))
    if act == "reveal":
        explorer.reveal()
    else:
        setattr(explorer, act, 2)
    assert not explorer.test_all()["planned"].any()


@pytest.mark.parametrize("look", [lambda found: found.segments, lambda found: found.plot()])
def test_a_look_at_the_data_withdraws_no_verdict_but_spoils_later_edits(look):
    look(found := gsi.detect(image(), graph="grid"))
    explorer = settled(gsi.explore(found))
    table = explorer.test_all()
    assert table["planned"].all()
    assert table["pvalue"].tolist() == found.summary()["pvalue"].tolist()
    explorer.stop = gsi.Search(2)
    assert settled(explorer).test_all()["reason"].iloc[-1] == "the data had been seen"


@pytest.mark.parametrize("graph", ["grid", None])
def test_a_split_page_holds_nothing_of_the_held_back_part(graph, monkeypatch):
    """Other raw data and another held-back part, behind the same jittered copy."""
    analysis = import_module("gsi_widgets._api.analysis")
    y = image() if graph else bump(0, 100, 6)
    options = {"graph": graph, "sigma": 1.0, "guarantee": "split", "noise": "independent"}
    one = settled(gsi.explore(found := gsi.detect(y, **options)))
    copies = found._inquiry.analysis.copies
    monkeypatch.setattr(analysis, "split", lambda *_: copies._replace(held=copies.held[::-1]))
    two = settled(gsi.explore(gsi.detect(y[::-1] ** 3, **options)))
    assert sent_state(one) == sent_state(two)
    assert one.snapshot()._repr_html_() == two.snapshot()._repr_html_()
    one.test_all(), two.test_all()
    assert sent_state(one) != sent_state(two)


def test_zoom_and_snapshots_stay_blind():
    noise = np.random.default_rng(0).normal(size=(2, 900)) / 9
    pair = [
        np.repeat(levels, 300) + own
        for levels, own in zip(([0, 5, 1], [7, 40, 9]), noise, strict=True)
    ]
    one, two = (settled(gsi.explore(y, gsi.Search(), sigma=1.0)) for y in pair)
    for explorer in (one, two):
        explorer._page.picker.next.click()
        explorer._page.view._timeline.buttons[0].click()
    assert one._page.view.markers.x.tolist() == [600] and sent_state(one) == sent_state(two)
    assert one.snapshot()._repr_html_() == two.snapshot()._repr_html_()
    assert one._repr_mimebundle_()["text/html"] == two._repr_mimebundle_()["text/html"]
    assert one._page.takeaway.report.layout.display == "none"


def test_zoom_redraws_the_data_for_the_range_in_view():
    y = bump(0, 50_000, 3)
    view = settled(gsi.explore(gsi.detect(y, noise="independent")))._page.view
    assert len(view._data._data.x) < 2_100
    view._timeline.show(20_000, 20_500)
    x = view._data._data.x.astype(int)
    assert set(range(20_000, 20_501)) <= set(x) and view._data._data.y.tolist() == y[x].tolist()


def test_test_all_leads_with_the_count_and_sets_the_confirmed_apart():
    explorer = gsi.explore(bump(0, 90, 5), gsi.Search(0.4), sigma=1.0)
    table = explorer.test_all()
    assert 0 < table["confirmed"].sum() < len(table)
    assert f"{table['confirmed'].sum()} of {len(table)} confirmed" in explorer._page.card.value
    assert explorer._page.table.value.count("✓") == table["confirmed"].sum()
    assert len(explorer._page.view._markers._ticks.x) == table["confirmed"].sum()
    explorer._page.choices.index = 0
    assert f"The change at {table['location'][0]}" in explorer._page.card.value


def test_a_size_that_cannot_be_pinned_down_is_folded_away():
    explorer = gsi.explore([0.0, 0.0, 9.0, 9.001, 0.0, 0.001], gsi.Steps(1), sigma=1.0)
    click(settled(explorer)._page.view.markers, 0)
    card = settled(explorer)._page.card.value
    assert "cannot be pinned down" in card and card.index("<details") < card.index("95% interval")


def test_a_graph_names_its_clusters_and_keeps_their_colours():
    explorer = settled(gsi.explore("income_1929", graph=gsi.datasets.us_income()))
    view = explorer._page.view
    colours = list(view.markers.colors)
    assert re.search(r"cluster 0 \(\d+ nodes, including Georgia", repr(explorer.test((0, 1))))
    explorer.reveal()
    assert view.markers.colors != colours
    view.colouring.value = "Clusters"
    assert view.markers.colors == colours


def test_a_steepening_trend_is_sketched_without_a_turn():
    explorer = settled(
        gsi.explore(
            gsi.trend_filter(np.interp(range(60), [0, 30, 59], [0, 3, 60])), gsi.Search(), 0.1
        )
    )
    assert (np.diff(explorer._page.view._lines[0].y) >= 0).all()


def test_a_snapshot_and_a_report_keep_text_as_text():
    hostile = "<script>alert(1)</script>"
    y = pd.Series(bump(0, 60, 6), pd.Index(range(60), name=hostile), name=hostile)
    explorer = gsi.explore(y, gsi.Search(), sigma=1.0)
    report = explorer.to_html()
    still = explorer.snapshot()._repr_html_()
    pictures = [base64.b64decode(each).decode() for each in re.findall(r'base64,([^"]*)', still)]
    assert len(pictures) == 2 and "2 changes confirmed" in report and "exploratory" not in report
    assert all(
        "<script" not in each and "&lt;script" in each for each in (report, still, *pictures)
    )
    assert "onload" not in still and "onclick" not in still
    explorer.stop = gsi.Search(2)
    assert "These tests are exploratory" in explorer.to_html()


@pytest.mark.parametrize("through", ["its selection", "the one that it was given"])
def test_raw_data_seen_through_a_selection_spoil_later_tests(through):
    y = np.repeat([0.0, 6.0], 50) + np.random.default_rng(0).normal(size=100)
    explorer = gsi.explore(found := gsi.detect(y, guarantee="split"))
    assert "press Test" in explorer._page.status.value
    assert len((explorer.selection if through == "its selection" else found).fitted) == 100
    explorer.stop = gsi.Search(2)
    assert set(settled(explorer).test_all()["reason"]) == {"the data had been seen"}
