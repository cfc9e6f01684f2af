"""Editing by hand, and finding one's way among many changes."""

import numpy as np
import pytest
from playwright.sync_api import expect

from . import harness

pytestmark = pytest.mark.browser

DATA = """
import numpy as np, pandas as pd, gsi_widgets as gsi
rng = np.random.default_rng(0)
days = pd.date_range("2020-01-01", periods=300)
y = pd.Series(np.repeat([0, 4, 1], 100) + rng.normal(size=300), days)
image = rng.normal(size=(12, 12))
image[1:5, 1:5] += 5
places = np.sort([*np.arange(1, 58) * 860, 25_300, 25_340, 25_380])
long = np.repeat(np.resize([0, 5], 61), np.diff([0, *places, 50_000])) + rng.normal(size=50_000)
"""


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, start, stop):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*stop, steps=6)
    page.mouse.up()


def repeated(explorer):
    """Run the code that the page offers."""
    explorer.get_by_text("Download the tests, or get the code").click()
    exec(DATA + explorer.locator("pre").inner_text(), names := {})
    return names["results"]


def test_add_drag_and_remove_a_change(lab, page):
    lab.run_code(page, f"{DATA}gsi.explore(gsi.detect(y))")
    explorer = page.locator(".gsi")
    status, card, markers = (
        explorer.locator(own) for own in (".gsi-status", ".gsi-card", ".object_grp .dot")
    )
    expect(status).to_contain_text("2 changes confirmed")
    expect(markers).to_have_count(2)
    (first, top), (second, _) = (centre(each) for each in markers.all())
    day = (second - first) / 100

    page.mouse.click(first + 50 * day, top + 170)
    expect(status).to_contain_text("2 of 3 changes confirmed")
    expect(card).to_contain_text("2020-05-30")
    expect(card).to_contain_text("could be noise")
    harness.keep_picture(page, "open")

    drag(page, (second, top), (second + 20 * day, top))
    expect(card).to_contain_text("2020-08-08")
    dragged = harness.read_pvalue(explorer)
    results = repeated(explorer)
    assert [result.target for result in results] == [100, 150, 220]
    assert results[2].pvalue == pytest.approx(dragged, rel=0.05, abs=0)

    markers.nth(1).click()
    expect(card).to_contain_text("2020-05-30")
    explorer.get_by_role("button", name="Remove").click()
    expect(status).to_contain_text("2 changes confirmed")
    expect(markers).to_have_count(2)


def test_draw_a_cluster_and_test_it(lab, page):
    lab.run_code(page, f"{DATA}gsi.explore(gsi.detect(image, graph='grid'))")
    explorer = page.locator(".gsi")
    expect(explorer.locator(".gsi-status")).to_contain_text("2 clusters")
    cells = explorer.locator("rect.heatmapcell")
    expect(cells).to_have_count(144)
    (left, top), (right, bottom) = centre(cells.nth(8 * 12 + 8)), centre(cells.nth(10 * 12 + 10))
    explorer.get_by_role("button", name="Select in a box").click()
    expect(explorer.locator(".selector .overlay")).to_be_attached()
    drag(page, (left - 8, top - 8), (right + 8, bottom + 8))
    expect(explorer.get_by_role("button", name="Make a cluster of 9")).to_be_enabled()
    harness.keep_picture(page, "drawing")
    explorer.get_by_role("button", name="Make a cluster").click()
    expect(explorer.locator(".gsi-status")).to_contain_text("3 clusters")
    cells.nth(143).click()
    expect(explorer).to_contain_text("Cluster 0 is picked")
    cells.nth(8 * 12 + 8).click()
    shown = harness.read_pvalue(explorer)
    expect(explorer.locator(".gsi-card")).to_contain_text("9 pixels in rows 8-10, columns 8-10")
    assert repeated(explorer)[0].pvalue == pytest.approx(shown, rel=0.01)


@pytest.mark.parametrize("guarantee", ["conditional", "simultaneous"])
def test_zoom_to_three_close_neighbours_among_sixty(lab, page, guarantee):
    call = f"gsi.detect(long, noise='independent', guarantee={guarantee!r})"
    lab.run_code(page, f"{DATA}gsi.explore({call})")
    explorer = page.locator(".gsi")
    markers, card = explorer.locator(".object_grp .dot"), explorer.locator(".gsi-card")
    expect(markers).to_have_count(60)
    (x, _), (_, y) = centre(markers.nth(30)), centre(explorer.locator(".gsi-strip"))
    drag(page, (x - 5, y), (x + 5, y))
    expect(markers).to_have_count(3)

    exec(f"{DATA}found = {call}", names := {})
    for marker, place in zip(markers.all(), names["found"].changepoints[29:32], strict=True):
        marker.click()
        expect(card).to_contain_text(f"The change at {place}")
        expect(card).to_contain_text("p =")
        expected = names["found"].test(place).pvalue
        np.testing.assert_allclose(harness.read_pvalue(explorer), expected, rtol=0.05)
    harness.keep_picture(page, f"zoom-{guarantee}")

    expect(explorer.locator(".gsi-pick select")).to_be_focused()
    page.keyboard.press("ArrowUp")
    expect(card).to_contain_text("The change at 25340")
    explorer.get_by_role("button", name="Previous").click()
    expect(card).to_contain_text("The change at 25300")
    explorer.get_by_role("row", name="change at 25380").click()
    expect(card).to_contain_text("The change at 25380")
    explorer.get_by_role("button", name="Reset").click()
    expect(markers).to_have_count(60)
