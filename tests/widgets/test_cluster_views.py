"""The graph and image views, without a browser."""

import re

import networkx as nx
import numpy as np

import gsi_widgets as gsi

from ..widget_state import click, page_text, settled


def stripes():
    y = np.repeat([0.0, 30, 40, 45], 3)
    return settled(gsi.explore(y, graph=nx.path_graph(12), stop=gsi.Size(4), sigma=1.0))


def test_one_click_marks_the_neighbours_and_a_second_tests():
    explorer = stripes()
    markers = explorer._page.view.markers
    assert markers.names[4] == "4: cluster 1"
    click(markers, 4)
    assert list(markers.opacities[::3]) == [0.65, 1.0, 0.65, 0.25]
    assert explorer.results.empty
    click(markers, 0)
    assert re.search(r"from cluster 0 \(.*?\) to cluster 1 \(.*?\): up 30", page_text(explorer))


def test_only_the_counted_pairs_are_planned():
    explorer = stripes()
    sides, button = (
        explorer._page.view._unions,
        explorer._page.view.extras[0].children[0].children[2],
    )
    button.click()
    assert "at least one cluster" in page_text(explorer)
    sides[0].value, sides[1].value = (0, 1), (2, 3)
    button.click()
    assert re.search(r"clusters 0 \+ 1 \(.*?\) to clusters 2 \+ 3", page_text(explorer))
    explorer.test((0, 2))
    explorer.test((0, 1))
    assert list(explorer.results["planned"]) == [False, False, True]


def test_colours_stay_put():
    explorer = stripes()
    markers = explorer._page.view.markers
    four = list(markers.colors)
    assert len(set(four)) == 4
    explorer.stop = gsi.Size(3)
    assert len(set(markers.colors)) == 3
    for cluster in explorer.selection.clusters:
        assert markers.colors[min(cluster)] in {four[node] for node in cluster}
    explorer.stop = gsi.Size(4)
    assert markers.colors == four
    explorer.reveal()
    assert markers.colors != four


def test_arrows_point_to_the_higher_side():
    for image, way in (([[0, 9], [0.1, 9.1]], 1), ([[9, 0], [9.1, 0.1]], -1)):
        view = settled(gsi.explore(gsi.grid_fused_lasso(image), sigma=1.0))._page.view
        tail, tip = view._arrows[1].x[:2]
        assert np.sign(tip - tail) == way


def test_a_cancelled_walk_leaves_its_bound_on_record(monkeypatch):
    monkeypatch.setattr("gsi_widgets._selective.conditional.REPORT_EVERY", 0)
    image = np.random.default_rng(0).normal(size=(6, 6)) + 4 * (np.arange(6) < 3)
    explorer = settled(gsi.explore(gsi.grid_fused_lasso(image), sigma=1.0))
    explorer._page.card.observe(lambda _: explorer._jobs.stop(), "value")
    explorer._page.test.click()
    assert "p ≤" in page_text(explorer)
    assert list(explorer.results["is_bound"]) == [True]


def test_a_large_graph_is_laid_out_and_thinned():
    graph = nx.grid_2d_graph(60, 60)
    y = np.random.default_rng(0).normal(size=3600)
    view = settled(gsi.explore(y, graph=graph, stop=gsi.Steps(1), sigma=1.0))._page.view
    assert len(view.markers.x) < 2600
    assert np.isfinite(view.points).all()
