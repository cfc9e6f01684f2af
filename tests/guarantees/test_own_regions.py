"""Regions that the analyst names on the manual's map, before and after looking."""

import pytest

import gsi_widgets as gsi

from ..helpers import ROOT
from ..widget_state import page_text

pytest.importorskip("shapely")

RENT, DISTRICTS = gsi.read_graph(ROOT / "docs/samples/districts.geojson", column="rent")
DEAR = list(RENT.index[RENT > 1075])


def detected():
    return gsi.detect(RENT, graph=DISTRICTS)


def said(answer):
    return " ".join(repr(answer).split())


@pytest.mark.parametrize("groups", [[DEAR], [DEAR, ["District 1", "District 2"]]])
def test_lists_of_nodes_serve_as_sets(groups):
    as_lists, as_sets = (gsi.Given([kind(own) for own in groups]) for kind in (list, set))
    clusters = detected().reselect(as_lists).clusters
    assert set(DEAR) in clusters and clusters == detected().reselect(as_sets).clusters


def test_an_exploratory_difference_is_not_put_down_to_noise():
    found, rule = detected(), gsi.Given([DEAR, ["District 1"]])
    assert "Confirmed (" in said(detected().reselect(rule))
    repr(found)
    late = said(found.reselect(rule))
    assert "Its test is exploratory" in late and "Exploratory, and so not confirmed" in late
    assert "Confirmed (" not in late and "could do that" not in late and "perhaps noise" not in late


def test_an_exploratory_jump_is_not_put_down_to_noise():
    found = gsi.detect(gsi.datasets.nile(), guarantee="split", noise="independent")
    repr(found)
    late = said(found.reselect(gsi.Given([28, 60])))
    assert "Its test is exploratory" in late and "could explain" not in late


def test_a_test_of_clusters_that_do_not_touch_says_that_it_is_not_adjusted():
    found = detected()
    assert "Treat it as exploratory" in said(found.test((0, 2)))
    assert "exploratory" not in said(found.test((0, 1)))


def test_the_explorer_says_when_it_is_too_late_to_edit():
    found = detected()
    assert "finish editing before the first test" in page_text(gsi.explore(found))
    repr(found)
    assert "after any edit the tests will be exploratory" in page_text(gsi.explore(found))
