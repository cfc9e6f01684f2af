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
places = np.sort([*np.arange(1, 58) * 86, 2_526, 2_534, 2_542])
long = np.repeat(np.resize([0, 5], 61), np.diff([0, *places, 5_000])) + rng.normal(size=5_000)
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


@pytest.mark.parametrize(
    "guarantee", [pytest.param("conditional", marks=pytest.mark.slow), "simultaneous"]
)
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
    expect(card).to_contain_text("The change at 2534")
    explorer.get_by_role("button", name="Previous").click()
    expect(card).to_contain_text("The change at 2526")
    explorer.get_by_role("row", name="change at 2542").click()
    expect(card).to_contain_text("The change at 2542")
    explorer.get_by_role("button", name="Reset").click()
    expect(markers).to_have_count(60)


SEASONAL = """
t = np.arange(300)
y = y + 50 + 6 * (t % 7 < 5) + 0.08 * np.maximum(t - 250, 0) + 0.9 * (t >= 40)
"""


def code_of(explorer):
    """Run the code that the page offers for the seasonal series, and return its variables."""
    from matplotlib import pyplot

    exec(DATA + SEASONAL + explorer.locator("pre").inner_text(), names := {})
    names["drawn"] = [line.get_label() for line in pyplot.gca().lines]
    pyplot.close("all")
    return names


def test_bends_typed_dates_undo_and_the_view_without_the_season(lab, page):
    lab.run_code(page, f"{DATA}{SEASONAL}gsi.explore(gsi.detect(y, log=False))")
    explorer = page.locator(".gsi")
    card, table, code = (explorer.locator(own) for own in (".gsi-card", ".gsi-table", "pre"))
    expect(table).to_contain_text("change at 2020-04-10")
    explorer.get_by_text("Download the tests, or get the code").click()

    explorer.get_by_label("at", exact=True).fill("2020-06")
    explorer.get_by_role("button", name="Add", exact=True).click()
    expect(card).to_contain_text("The change at 2020-06-01")
    expect(code).to_contain_text("test(152)")
    typed = next(own for own in code_of(explorer)["results"] if own.target == 152)
    assert typed.pvalue == pytest.approx(harness.read_pvalue(explorer), rel=0.01)

    explorer.get_by_label("Add a").select_option("bend")
    chart = explorer.locator(".gsi-open .bqplot").first.bounding_box()
    page.mouse.click(chart["x"] + 0.3 * chart["width"], chart["y"] + 0.75 * chart["height"])
    expect(card).to_contain_text("the slope went")
    expect(code).to_contain_text("bends=[")
    bend = code_of(explorer)["events"].query("kind == 'bend'").iloc[0]
    expect(card).to_contain_text(f"At {bend['at']:%Y-%m-%d}")
    assert bend["pvalue"] == pytest.approx(harness.read_pvalue(explorer), rel=0.01)

    edited, before = code.inner_text(), code_of(explorer)["selection"].stop
    explorer.locator(".noUi-handle").first.focus()
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    expect(explorer.locator(".widget-readout").first).to_have_text("highest")
    expect(code).not_to_have_text(edited, use_inner_text=True)
    after = code_of(explorer)["selection"].stop
    assert 152 in after.changes and after.bends == before.bends
    assert len(after.changes) > len(before.changes)

    undo, redo = (explorer.get_by_role("button", name=own, exact=True) for own in ("Undo", "Redo"))
    explorer.get_by_role("button", name="Clear my edits").click()
    expect(code).not_to_contain_text("Given")
    undo.click()
    expect(code).to_contain_text("bends=[")
    assert code_of(explorer)["selection"].stop == after
    redo.click()
    expect(code).not_to_contain_text("Given")
    expect(redo).to_be_disabled()

    data = explorer.locator(".gsi-open .curve path.line[d^=M]")
    longest = max(range(data.count()), key=lambda at: len(data.nth(at).get_attribute("d")))
    with_season = data.nth(longest).get_attribute("d")
    explorer.get_by_label("Remove the season").check()
    expect(data.nth(longest)).not_to_have_attribute("d", with_season)
    expect(code).to_contain_text("plot(remove_season=True)")
    assert "data, without the season" in code_of(explorer)["drawn"]
    harness.keep_picture(page, "edited")


SHOCKED = """
t = np.arange(300)
shocked = y + 12 * (t >= 40) * 0.5 ** (abs(t - 40) / 6)
shocked += 14 * (t >= 250) * 0.5 ** (abs(t - 250) / 3)
"""
SURGED = """
surged = pd.Series(np.random.default_rng(1).normal(size=200), days[:200])
surged.iloc[100:] += 0.85
surged.iloc[170:174] += [9, 16, 13, 8]
"""


@pytest.mark.parametrize("theme", ["light", pytest.param("dark", marks=pytest.mark.slow)])
def test_click_a_shock(lab, browser, theme):
    page = harness.new_page(browser, theme)
    lab.run_code(page, f"{DATA}{SHOCKED}gsi.explore(gsi.detect(shocked))")
    explorer = page.locator(".gsi")
    expect(explorer.locator(".gsi-status")).to_contain_text("4 changes confirmed")
    expect(explorer.locator(".gsi-key")).to_contain_text("● shock")
    max(explorer.locator(".object_grp .dot").all(), key=centre).click()
    expect(explorer.locator(".gsi-card")).to_contain_text("At 2020-09-07")
    expect(explorer.locator(".gsi-card")).to_contain_text("then fading by half every")
    harness.keep_picture(page, f"shock-{theme}")
    page.close()


@pytest.mark.parametrize("theme", ["light", pytest.param("dark", marks=pytest.mark.slow)])
def test_click_a_surge_beside_a_shift(lab, browser, theme):
    page = harness.new_page(browser, theme)
    lab.run_code(page, f"{DATA}{SURGED}gsi.explore(gsi.detect(surged))")
    explorer = page.locator(".gsi")
    expect(explorer.locator(".gsi-status")).to_contain_text("real but may have been gradual")
    expect(explorer.locator(".gsi-key")).to_contain_text("✚ surge")
    markers = sorted(explorer.locator(".object_grp .dot").all(), key=centre)
    markers[-1].click()
    expect(explorer.locator(".gsi-card")).to_contain_text("for 4 days, then back")
    markers[0].click()
    expect(explorer.locator(".gsi-card")).to_contain_text("may have been gradual")
    harness.keep_picture(page, f"shift-{theme}")
    page.close()
