import pytest
from playwright.sync_api import expect

from . import harness

pytestmark = pytest.mark.browser


def test_click_a_knot_a_coefficient_and_a_row(lab, page):
    lab.check(page, "03_trends_and_regression.ipynb")
    phrases = ["per year", "The change in first at", "row 7 of D"]
    for explorer, phrase in zip(page.locator(".gsi").all(), phrases, strict=True):
        explorer.locator(".object_grp .dot").first.click(force=True)
        expect(explorer.locator(".gsi-card")).to_contain_text(phrase)
        assert 0 < harness.read_pvalue(explorer) <= 1
