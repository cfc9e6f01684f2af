"""A notebook that is saved, and opened again without its kernel."""

import json
import shutil
import sys

import nbformat
import pytest
from nbconvert import HTMLExporter
from playwright.sync_api import expect

from ..helpers import ROOT
from . import harness

pytestmark = pytest.mark.browser

CODE = """
import numpy as np, gsi_widgets as gsi
y = np.repeat([0, 5, 1], 30) + np.random.default_rng(0).normal(size=90)
gsi.explore(y, gsi.Search())
"""


def save_until(page, file, text):
    """Press Ctrl-S until the file has some text, since the copy follows a moment after a click."""
    for _ in range(harness.PATIENCE // 1000):
        page.keyboard.press("Control+s")
        page.wait_for_timeout(1000)
        if text in file.read_text(encoding="utf-8"):
            return
    pytest.fail(f"{file.name} never had {text!r}.")


def check_copy(page, tally, rows):
    copy = page.locator(".gsi-fallback").first
    expect(copy.get_by_alt_text("Chart")).to_be_visible()
    expect(copy).to_contain_text(tally)
    expect(copy).to_contain_text("To make it live, run the notebook")
    expect(copy).not_to_contain_text("Click")
    expect(copy.locator("table").last.locator("tr")).to_have_count(1 + rows)


def test_a_reopened_notebook_has_the_last_picture_and_its_tests(lab, page):
    file = lab.run_code(page, CODE)
    explorer = page.locator(".gsi")
    expect(explorer.locator(".object_grp .dot")).to_have_count(2)
    chart = explorer.locator(".bqplot").first.element_handle()
    explorer.get_by_role("button", name="Test all", exact=True).click()
    save_until(page, file, "2 of 2 confirmed")
    assert chart.evaluate("own => own.isConnected"), "the live widget was drawn again"
    expect(page.locator(".gsi-fallback")).to_be_hidden()

    page.goto("about:blank")
    lab.stop_kernels()
    lab.open(page, file.name)
    check_copy(page, "2 of 2 confirmed", 2)
    expect(page.get_by_text("Error displaying widget")).to_be_hidden()
    harness.keep_picture(page, "reopened")

    exported, _ = HTMLExporter().from_notebook_node(nbformat.read(file, as_version=4))
    page.route("**/*", lambda request: request.abort())  # Its template asks for MathJax.
    page.set_content(exported)
    check_copy(page, "2 of 2 confirmed", 2)


def test_the_demo_is_saved_with_its_tests_though_the_page_ran_no_cell(page, tmp_path):
    shutil.copytree(
        ROOT / "notebooks", tmp_path / "notebooks", ignore=shutil.ignore_patterns("demo*")
    )
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    command = [sys.executable, str(tmp_path / "scripts/launch.py"), "--no-browser"]
    with harness.announced(command, tmp_path) as address:
        page.goto(address)
        explorer = page.locator(".gsi").first
        expect(explorer.locator(".object_grp .dot")).to_have_count(4)
        explorer.get_by_role("button", name="Test all", exact=True).click()
        save_until(page, tmp_path / "notebooks/demo.ipynb", "2 of 4 confirmed")

        page.goto("about:blank")
        server, token = address.partition("/lab/")[0], address.partition("token=")[2]
        (kernel,) = json.loads(page.request.get(f"{server}/api/kernels?token={token}").text())
        assert page.request.post(f"{server}/api/kernels/{kernel['id']}/restart?token={token}").ok
        page.goto(address)
        check_copy(page, "2 of 4 confirmed", 4)
        expect(page.locator(".gsi")).to_have_count(0)
        harness.keep_picture(page, "demo-reopened")
