import shutil
import sys

import pytest
from playwright.sync_api import expect

import gsi_widgets as gsi

from ..helpers import ROOT
from . import harness

pytestmark = pytest.mark.browser


def test_change_the_rule_and_radius_then_click(lab, page):
    lab.run(page, "01_changepoints.ipynb")
    explorer = page.locator(".gsi").first
    markers = explorer.locator(".object_grp .dot")
    expect(markers).to_have_count(1)

    explorer.get_by_label("Rule").select_option(label="Number of changepoints")
    for label, value, status in [
        ("Changepoints", "3", "3 changepoints."),
        ("Declutter radius", "2", "decluttered to 2"),
    ]:
        explorer.get_by_label(label, exact=True).fill(value)
        explorer.get_by_label(label, exact=True).press("Enter")
        expect(explorer.locator(".gsi-status")).to_contain_text(status)
    expect(markers).to_have_count(3)
    markers.first.click()

    selection = gsi.fused_lasso(gsi.datasets.nile()).select(
        gsi.Size(3), viewed=[gsi.BIC(), gsi.Size(1)]
    )
    expected = selection.test(selection.changepoints[0], declutter=2).pvalue
    assert harness.read_pvalue(explorer) == pytest.approx(expected, rel=0.05, abs=0)
    expect(explorer.locator(".gsi-card")).to_contain_text("Accounts for the 3 models")


def test_the_demo_lands_on_a_live_explorer_that_fits_a_laptop(page, tmp_path):
    page.set_viewport_size({"width": 1280, "height": 800})
    shutil.copytree(
        ROOT / "notebooks", tmp_path / "notebooks", ignore=shutil.ignore_patterns("demo.*")
    )
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    command = [sys.executable, str(tmp_path / "scripts/launch.py"), "--no-browser"]
    with harness.announced(command, tmp_path) as address:
        page.goto(address)
        explorer = page.locator(".gsi").first
        explorer.locator(".object_grp .dot").click()
        assert harness.read_pvalue(explorer) == 1.6e-20
        harness.keep_picture(page, "demo")
        expect(explorer.locator(".gsi-pvalue")).to_be_in_viewport(ratio=1)
