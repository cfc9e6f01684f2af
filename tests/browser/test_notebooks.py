import nbformat
import pytest
from nbclient import NotebookClient
from playwright.sync_api import expect

from ..helpers import ROOT
from . import harness

pytestmark = pytest.mark.browser

NOTEBOOKS = sorted(file.name for file in (ROOT / "notebooks").glob("0*.ipynb"))


def test_the_start_notebook_links_to_all_the_others():
    start, *others = NOTEBOOKS
    text = (ROOT / "notebooks" / start).read_text()
    assert [name for name in others if f"({name})" not in text] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", NOTEBOOKS)
def test_every_widget_is_drawn(lab, page, name):
    lab.check(page, name)


def test_dragging_the_statistic_changes_the_model(lab, page):
    lab.check(page, "05_what_the_test_conditions_on.ipynb")
    expect(page.locator(".gsi .gsi-status")).to_contain_text("The same model")
    page.locator(".bqplot").last.locator(".object_grp .dot").hover()
    page.mouse.down()
    box = page.locator(".bqplot").last.bounding_box()
    page.mouse.move(box["x"] + 90, box["y"] + 30, steps=5)
    page.mouse.up()
    expect(page.locator(".gsi .gsi-status")).to_contain_text("A different model")


@pytest.mark.slow
def test_a_saved_notebook_shows_its_picture_with_no_kernel(lab, page):
    notebook = nbformat.read(lab.root / "01_changepoints.ipynb", as_version=4)
    NotebookClient(notebook, store_widget_state=False).execute()
    nbformat.write(notebook, lab.root / "saved.ipynb")
    lab.open(page, "saved.ipynb")
    expect(page.get_by_alt_text("Chart")).to_be_visible()
    harness.keep_picture(page, "saved")
    expect(page.get_by_text("Error displaying widget")).to_be_hidden()
