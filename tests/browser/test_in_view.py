"""After a click, the p-value is on a laptop's screen together with its picture."""

import pytest
from playwright.sync_api import expect

from . import harness

pytestmark = pytest.mark.browser

CODE = """
import numpy as np, gsi_widgets as gsi
rng = np.random.default_rng(0)
y = np.repeat([0, 2, 0], 100) + rng.normal(size=300)
image = rng.normal(size=(12, 12)) + 4 * (np.arange(12) < 6)
display(
    gsi.explore(y, gsi.Search()),
    gsi.explore(gsi.detect(y)),
    gsi.explore("income_1929", graph=gsi.datasets.us_income()),
    gsi.explore(gsi.detect(image, graph="grid")),
)
"""
DOTS, CELLS = ".object_grp .dot", "rect.heatmapcell"


@pytest.mark.parametrize("theme", ["light", pytest.param("dark", marks=pytest.mark.slow)])
def test_the_pvalue_is_within_720_pixels_of_each_explorers_top(lab, browser, theme):
    page = harness.new_page(browser, theme, height=4400, width=1280)
    lab.run_code(page, CODE)
    expect(page.locator(".gsi")).to_have_count(4)
    clicks = [(DOTS, [0]), (DOTS, [1]), (DOTS, [0, 1]), (CELLS, [0, 143])]
    for explorer, (marks, places) in zip(page.locator(".gsi").all(), clicks, strict=True):
        for place in places:
            explorer.locator(marks).nth(place).click()
        harness.read_pvalue(explorer)
        top, pvalue = explorer.bounding_box()["y"], explorer.locator(".gsi-pvalue").bounding_box()
        assert pvalue["y"] + pvalue["height"] - top <= 720
    harness.keep_picture(page, f"in-view-{theme}")
    page.close()
