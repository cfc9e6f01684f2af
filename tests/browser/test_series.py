import shutil
import sys

import nbformat
import pytest
from nbformat.v4 import new_notebook
from playwright.sync_api import expect

import gsi_widgets as gsi

from ..helpers import ROOT
from . import harness

pytestmark = pytest.mark.browser


def test_change_the_rule_and_take_the_hint_then_click(lab, page):
    lab.check(page, "01_changepoints.ipynb")
    explorer = page.locator(".gsi").first
    markers = explorer.locator(".object_grp .dot")
    expect(markers).to_have_count(1)

    explorer.get_by_label("Rule").select_option(label="Number of changepoints")
    expect(explorer.get_by_text("Finds that many changes")).to_be_visible()
    explorer.get_by_label("Changepoints", exact=True).fill("3")
    explorer.get_by_label("Changepoints", exact=True).press("Enter")
    explorer.get_by_role("button", name="Merge them (radius 2)").click()
    expect(explorer.locator(".gsi-status")).to_contain_text("decluttered to 2")
    expect(explorer.get_by_label("Declutter radius")).to_have_value("2")
    expect(explorer.locator(".gsi-hint")).to_be_hidden()
    expect(markers).to_have_count(3)
    markers.first.click()

    selection = gsi.fused_lasso(gsi.datasets.nile()).select(
        gsi.Size(3), viewed=[gsi.BIC(), gsi.Size(1)]
    )
    expected = selection.test(selection.changepoints[0], declutter=2).pvalue
    assert harness.read_pvalue(explorer) == pytest.approx(expected, rel=0.05, abs=0)
    expect(explorer.locator(".gsi-card")).to_contain_text("Accounts for the 3 models")


def test_the_demo_shows_the_naive_test_fooled_on_a_laptops_first_screen(page, tmp_path):
    page.set_viewport_size({"width": 1280, "height": 800})
    shutil.copytree(
        ROOT / "notebooks", tmp_path / "notebooks", ignore=shutil.ignore_patterns("demo*")
    )
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    (tmp_path / "notebooks/demo.ipynb").write_text(old_demo := nbformat.writes(new_notebook()))
    command = [sys.executable, str(tmp_path / "scripts/launch.py"), "--no-browser"]
    with harness.announced(command, tmp_path) as address:
        page.goto(address)
        explorer = page.locator(".gsi").first
        markers, card = explorer.locator(".object_grp .dot"), explorer.locator(".gsi-card")
        expect(markers).to_have_count(4)
        markers.first.click()
        assert harness.read_pvalue(explorer) == pytest.approx(0.29, abs=0.005)
        harness.keep_picture(page, "demo")
        for pvalue in (card.locator(".gsi-pvalue"), card.get_by_text("p = 0.005").first):
            expect(pvalue).to_be_in_viewport(ratio=1)
        explorer.get_by_role("button", name="Test all", exact=True).click()
        expect(card).to_contain_text("2 of 4 confirmed")
    assert [each.read_text() for each in tmp_path.glob("notebooks/demo-*")] == [old_demo]
