import numpy as np
import pytest
from playwright.sync_api import expect

import gsi_widgets as gsi

from . import harness

pytestmark = pytest.mark.browser

DATA = """
import numpy as np, gsi_widgets as gsi
rng = np.random.default_rng(0)
y = np.repeat([0, 3, -1, 2], [60, 10, 80, 50]) + rng.normal(size=200)
image = rng.normal(size=(12, 12))
image[2:6, 2:6] += 4
"""


def test_the_blind_explorer_searches_a_series_and_an_image(lab, page):
    lab.run_code(page, f"{DATA}display(gsi.explore(y), gsi.explore(gsi.grid_fused_lasso(image)))")
    expect(page.locator(".gsi")).to_have_count(2)
    series, image = page.locator(".gsi").all()
    for explorer, status in ((series, "3 changepoints"), (image, "2 clusters")):
        explorer.get_by_label("Rule").select_option(label="Search")
        expect(explorer.locator(".gsi-terms")).to_contain_text("Accounts for the 2 models")
        expect(explorer.locator(".gsi-status")).to_contain_text(status)
    series.locator(".object_grp .dot").last.click()
    image.locator("rect.heatmapcell").nth(0).click()
    expect(image).to_contain_text("Cluster 0 is picked")
    image.locator("rect.heatmapcell").nth(4 * 12 + 4).click()

    data = {}
    exec(DATA, data)
    problems = gsi.fused_lasso(data["y"]), gsi.grid_fused_lasso(data["image"])
    tables = (each.select(gsi.Search(), viewed=[gsi.BIC()]).summary() for each in problems)
    shown = [harness.read_pvalue(each) for each in (series, image)]
    np.testing.assert_allclose(shown, [table["pvalue"].iloc[-1] for table in tables], rtol=0.05)
    harness.keep_picture(page, "search")
