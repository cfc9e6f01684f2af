"""Take the pictures of the widgets and the report that the README and the manual show."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import Locator, Page, expect

import gsi_widgets as gsi
from tests.browser import harness

_ROOT = Path(__file__).resolve().parents[1]
_IMAGES, _SAMPLES = _ROOT / "docs/images", _ROOT / "docs/samples"
_MARKERS = ".object_grp .dot"
_IMPORTS = "import numpy as np, pandas as pd, gsi_widgets as gsi\n"
_STATES = """states = gsi.datasets.us_income()
gsi.explore(np.log(pd.Series(dict(states.nodes(data="income_1929")))), graph=states)"""
_SHOP = 'gsi.explore(gsi.detect(gsi.read_series("shop.csv", column="Visits")))'
_MAP = """rent, districts = gsi.read_graph("districts.geojson", column="rent")
gsi.explore(gsi.detect(rent, graph=districts))"""
_BRANCHES = 'gsi.explore(gsi.detect(gsi.read_frame("branches.csv", by="branch")))'


def _save(widget: Locator, name: str, first: str = "", last: str = "") -> None:
    """Save a widget, or the part of it from the top of one element to the foot of another."""
    page = widget.page
    page.mouse.move(0, 0)
    page.wait_for_timeout(1000)  # for the tooltip to fade
    whole = widget.bounding_box()
    top, foot = (
        widget.locator(part).first.bounding_box() if part else whole for part in (first, last)
    )
    assert whole and top and foot
    height = foot["y"] + foot["height"] - top["y"]
    page.screenshot(path=_IMAGES / f"{name}.png", clip=whole | {"y": top["y"], "height": height})


def _click_markers(explorer: Locator, *markers: int) -> None:
    for marker in markers:
        explorer.locator(_MARKERS).nth(marker).click()
    expect(explorer.locator(".gsi-pvalue")).to_contain_text("p ")


def _click_map(explorer: Locator, *places: tuple[float, float]) -> None:
    """Click at some shares of the chart's width and height."""
    expect(explorer).to_contain_text("3 clusters")
    explorer.page.wait_for_timeout(1000)
    chart = explorer.locator(".bqplot").first.bounding_box()
    assert chart
    for across, down in places:
        x, y = chart["x"] + across * chart["width"], chart["y"] + down * chart["height"]
        explorer.page.mouse.click(x, y)
        explorer.page.wait_for_timeout(500)
    expect(explorer.locator(".gsi-lead")).to_contain_text("cluster 2")


def _report(page: Page) -> None:
    found = gsi.detect(gsi.read_series(_SAMPLES / "shop.csv", column="Visits"))
    names = {"2025-03-03": "New sign", "2025-06-02": "Roadworks"}
    page.set_content(found.to_html(title="Shop visits in 2025", names=names))
    _save(page.locator("body"), "report")


def main() -> None:
    """Click in a real JupyterLab, and save each widget."""
    with (
        tempfile.TemporaryDirectory() as folder,
        harness.chromium() as browser,
        harness.jupyterlab(Path(folder), _ROOT / "notebooks") as lab,
    ):
        shutil.copytree(_SAMPLES, lab.root, dirs_exist_ok=True)

        def shown(code: str) -> Locator:
            page = harness.new_page(browser, height=1700)
            lab.run_code(page, _IMPORTS + code)
            return page.locator(".gsi").first

        _click_markers(explorer := shown("gsi.explore(gsi.datasets.nile())"), 0)
        _save(explorer, "explorer")
        _save(explorer, "step-sign-view", ".bqplot", ".gsi-card")
        _click_markers(explorer := shown(_STATES), 0, 1)
        _save(explorer, "graph")
        _save(explorer, "graph-view", ".bqplot", ".bqplot")
        _click_markers(explorer := shown(_SHOP), 0)
        _save(explorer, "open")
        _click_map(explorer := shown(_MAP), (0.4, 0.3), (0.68, 0.2))
        _save(explorer, "map")
        (explorer := shown(_BRANCHES)).locator(".gsi-overview").wait_for()
        _save(explorer, "overview")
        expect(lesson := shown("gsi.teaching.naive_pvalues()")).to_contain_text("tests from")
        _save(lesson, "lesson")
        _report(harness.new_page(browser))


if __name__ == "__main__":
    main()
