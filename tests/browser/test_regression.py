"""Effects and coefficients, clicked in the open and the blind explorer."""

import pytest
from playwright.sync_api import expect

from . import harness

pytestmark = pytest.mark.browser

DATA = """
import numpy as np, pandas as pd, gsi_widgets as gsi
rng, months = np.random.default_rng(3), pd.date_range("2012", periods=140, freq="MS")
table = pd.DataFrame(rng.normal(size=(140, 2)), months, ["price", "rain"])
y = (60 + 2 * table.price - table.rain + rng.normal(size=140)).rename("Sales")
changed = y + 2 * table.price * (months >= "2018")
"""
THEMES = ["light", pytest.param("dark", marks=pytest.mark.slow)]


def opened(lab, browser, theme, code):
    page = harness.new_page(browser, theme)
    lab.run_code(page, DATA + code)
    return page, page.locator(".gsi")


@pytest.mark.parametrize("theme", THEMES)
def test_a_period_shows_what_was_expected(lab, browser, theme):
    code = """
y["2020-03":"2021-06"] -= 9
gsi.explore(gsi.detect(y, covariates=table, known=[("2020-03", "2021-06")]))"""
    page, explorer = opened(lab, browser, theme, code)
    expect(explorer).to_contain_text("It prevented about")
    explorer.locator(".object_grp .dot").click()
    expect(explorer.locator(".gsi-card")).to_contain_text("for 16 months")
    harness.keep_picture(page, f"effect-{theme}")
    page.close()


@pytest.mark.slow
@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_change_in_a_relation_has_a_chart_for_each_term(lab, browser, theme):
    code = "gsi.explore(gsi.detect(changed, covariates=table, change='coefficients'))"
    page, explorer = opened(lab, browser, theme, code)
    expect(explorer.locator(".gsi-tracks .bqplot.figure")).to_have_count(3)
    explorer.locator(".object_grp .dot").click()
    expect(explorer.locator(".gsi-card")).to_contain_text("in the coefficient of price, from")
    harness.keep_picture(page, f"relation-{theme}")
    page.close()


@pytest.mark.slow
@pytest.mark.parametrize("theme", ["light", "dark"])
def test_revealing_a_regression_shows_its_coefficients(lab, browser, theme):
    code = "gsi.explore(gsi.varying_coefficients(changed - 60, table))"
    page, explorer = opened(lab, browser, theme, code)
    expect(explorer.locator(".object_grp .dot").first).to_be_visible()
    expect(explorer.locator(".gsi-tracks")).to_have_count(0)
    explorer.get_by_role("button", name="Reveal data").click()
    expect(explorer.locator(".gsi-tracks .bqplot.figure")).to_have_count(2)
    expect(explorer).to_contain_text("The fitted coefficient of price is")
    harness.keep_picture(page, f"varying-{theme}")
    page.close()
