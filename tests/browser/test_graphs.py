import numpy as np
import pytest
from playwright.sync_api import expect

import gsi_widgets as gsi

from . import harness

pytestmark = pytest.mark.browser


def test_click_two_clusters_of_states_and_of_an_image(lab, page):
    lab.check(page, "02_graphs.ipynb")
    states, _, image = page.locator(".gsi").all()
    graph = gsi.datasets.us_income()
    nodes = states.locator(".object_grp .dot")
    nodes.nth(list(graph).index("Alabama")).click()
    expect(states).to_contain_text("Cluster 0 is picked")
    expect(page.get_by_role("cell", name="Alabama: cluster 0")).to_be_visible()
    nodes.nth(list(graph).index("Montana")).click()
    y = np.log([income for _, income in graph.nodes(data="income_1929")])
    expected = gsi.graph_fused_lasso(y, graph).select().test((0, 1)).pvalue
    assert harness.read_pvalue(states) == pytest.approx(expected, rel=0.05, abs=0)

    cells = image.locator("rect.heatmapcell")
    cells.nth(90).click()
    expect(image).to_contain_text("Cluster 1 is picked")
    cells.nth(0).click()
    assert harness.read_pvalue(image) < 1e-10


def test_a_large_image_shows_a_bound_and_can_be_cancelled(lab, page):
    lab.run_code(
        page,
        "import numpy as np, gsi_widgets as gsi\n"
        "y = np.random.default_rng(1).normal(size=(100, 100))\n"
        "y[:50, :50] += 1\n"
        "gsi.explore(gsi.grid_fused_lasso(y), stop=gsi.Steps(400), sigma=1)",
    )
    explorer = page.locator(".gsi")
    expect(explorer.locator(".gsi-status")).to_contain_text("clusters")
    explorer.locator("image").click(position={"x": 30, "y": 30})
    expect(explorer).to_contain_text("Cluster 0 is picked")
    explorer.locator("image").click(position={"x": 345, "y": 60})
    expect(explorer.locator(".gsi-pvalue")).to_contain_text("p ≤")
    explorer.get_by_role("button", name="Cancel").click()
    expect(explorer.locator(".gsi-table")).to_contain_text("≤")
