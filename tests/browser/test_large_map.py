import numpy as np
import pytest
from playwright.sync_api import expect

import gsi_widgets as gsi

from .. import signals
from ..helpers import ROOT
from . import harness

pytestmark = pytest.mark.browser


def test_a_click_on_a_map_of_2000_nodes_gets_a_settled_pvalue(lab, page):
    lab.run_code(
        page,
        f"import sys; sys.path.insert(0, {str(ROOT)!r})\n"
        "import numpy as np, gsi_widgets as gsi\n"
        "from tests import signals\n"
        "mean, graph = signals.objects('map', 2_000, 3, rng := np.random.default_rng(0))\n"
        "gsi.explore(gsi.graph_fused_lasso(mean + rng.normal(size=2_000), graph), sigma=1)",
    )
    mean, graph = signals.objects("map", 2_000, 3, rng := np.random.default_rng(0))
    selection = gsi.graph_fused_lasso(mean + rng.normal(size=2_000), graph).select(sigma=1)
    explorer = page.locator(".gsi")
    expect(explorer.locator(".gsi-status")).to_contain_text(f"{len(selection.clusters)} clusters")
    for cluster in selection.clusters[:2]:
        # The last is drawn on top, so no other node hides it.
        explorer.locator(".object_grp .dot").nth(max(cluster)).click()
    expected = selection.test((0, 1)).pvalue
    assert harness.read_pvalue(explorer) == pytest.approx(expected, rel=0.05, abs=0)
    harness.keep_picture(page, "large-map")
