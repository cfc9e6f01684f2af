"""The copy of a widget that a notebook saves."""

import time

import pytest

import gsi_widgets as gsi
from gsi_widgets._widgets.parts import saved_copy

from .. import table_cases
from ..helpers import bump
from ..saved_outputs import Notebook
from ..widget_state import click, settled


@pytest.fixture
def notebook(monkeypatch):
    return Notebook(monkeypatch)


def test_the_copy_follows_a_click_unasked_and_leaves_the_widget_alone(notebook):
    notebook.show(explorer := gsi.explore(gsi.datasets.nile()))
    (copies,) = notebook.sent.values()
    click(explorer._page.view.markers, 0)
    deadline = time.monotonic() + 60
    while "✓ confirmed" not in copies[-1] and time.monotonic() < deadline:
        time.sleep(0.05)
    assert "p = 1.6e-20" in copies[-1] and "✓ confirmed" in copies[-1]
    assert "To make it live" in copies[-1] and "Click" not in copies[-1]
    assert notebook.views == 1


@pytest.mark.parametrize("threads", [True, False])
def test_the_copy_is_up_to_date_when_a_cell_ends(notebook, monkeypatch, threads):
    monkeypatch.setattr(saved_copy, "has_threads", lambda: threads)
    notebook.show(explorer := gsi.explore(bump(0, height=6), gsi.Size(2)))
    explorer.test_all()
    assert "2 of 2 confirmed" in notebook.saved(explorer)
    explorer.reveal()
    assert explorer.snapshot()._repr_html_() in notebook.saved(explorer)


def test_closing_keeps_the_last_picture(notebook):
    notebook.show(explorer := gsi.explore(gsi.datasets.nile()))
    explorer.test(label=1899)
    last = explorer.snapshot()._repr_html_()
    explorer.close()
    assert last in notebook.saved(explorer)


def test_a_tables_copy_follows_the_series_that_is_open(notebook):
    notebook.show(table := gsi.explore(gsi.detect(table_cases.shop())))
    assert "Click" not in notebook.saved(table)
    explorer = settled(table.show("Wait"))
    assert "1 change confirmed" in notebook.saved(table)
    explorer.level = 0.9
    assert "(90%)" in notebook.saved(table)
