"""What the explorer's page says, and how often."""

import re
from html import escape

import numpy as np
import pytest

import gsi_widgets as gsi
from gsi_widgets._app.page import App
from gsi_widgets._widgets.exploration.settings import NAMES
from gsi_widgets._widgets.explorer import differences

from ..app.test_app import upload
from ..helpers import ROOT, bump
from ..widget_state import page_text, sent_state, settled


def words(explorer):
    return re.sub("<[^>]*>", " ", page_text(explorer))


def test_the_models_viewed_and_the_count_of_confirmed_changes_stand_once():
    explorer = gsi.explore(bump(0, height=6), gsi.Size(2))
    assert words(explorer).count("Accounts for") == 1
    explorer.test(20)
    assert words(explorer).count("Accounts for") == 1
    explorer.test_all()
    assert words(explorer).count("Accounts for") == words(explorer).count("2 of 2 confirmed") == 1
    explorer._page.select(20)
    assert words(explorer).count("Accounts for") == words(explorer).count("2 of 2 confirmed") == 1


@pytest.mark.parametrize("sigma", [1.0, 30.0], ids=["significant", "not significant"])
def test_the_reason_why_a_test_is_exploratory_stands_once(sigma):
    explorer = gsi.explore(bump(0, height=6), gsi.Steps(2), 2.0)
    explorer.test(20)
    explorer.sigma = sigma
    assert words(explorer).count("after a result was seen") == 1
    explorer.test(20)
    assert words(explorer).count("after a result was seen") == 1


def test_the_reason_stands_once_for_a_selection_that_was_already_exploratory():
    first = gsi.detect(bump(0, height=6), guarantee="split")
    first.summary()
    explorer = settled(gsi.explore(first.reselect(gsi.Given([50]))))
    assert words(explorer).lower().count("exploratory, because") == 1
    explorer.test(50)
    assert words(explorer).lower().count("exploratory, because") == 1


def test_a_splits_caution_stands_once_and_not_above_the_picture():
    problem = gsi.fused_lasso(bump(0, 300) + 8 * np.sin(np.arange(300) / 5))
    explorer = settled(gsi.explore(problem.select(gsi.Size(2), sigma=1.0, guarantee="split")))
    explorer.reveal()
    (caution,) = explorer._page._cautions()
    assert page_text(explorer).count(escape(caution)) == 1
    explorer.test(explorer._page.picker.targets[0])
    assert page_text(explorer).count(escape(caution)) == 1
    assert "gsi-caution" not in explorer._page.status.value


@pytest.mark.parametrize("column", [None, "Latency"])
def test_the_app_says_once_what_it_read_and_so_does_the_report(column):
    app = App(str(ROOT / "tests/data/cases/cells_with_units.csv"))
    app._jobs.wait()
    app.column.value = column
    app._jobs.wait()
    explorer = settled(app._stage.children[0])
    assert repr(sent_state(app.widget)).count("120 hourly") == 1
    assert "120 hourly" in explorer.to_html()


def test_the_reading_options_open_when_an_error_asks_for_one():
    app = App()
    upload(app, "\n".join(["day,y", *(f"{day:02}/02/2020,{day % 5}" for day in range(1, 13))]))
    assert "under Dates" in app._jobs._error.value and app._reading.fold.selected_index == 0
    upload(app, "y\n" + "\n".join(map(str, bump(0))))
    assert app._stage.children and app._reading.fold.selected_index is None


def settings_of(explorer):
    """Return the last cell of each of the table's rows."""
    return re.findall("<t[hd]>([^<]*)</t[hd]></tr>", explorer._page.table.value)


def test_the_table_has_the_settings_that_differ_and_no_estimate_of_sigma():
    explorer = gsi.explore(bump(0, height=6), gsi.Steps(2))
    explorer.test(20)
    estimate = explorer.selection.sigma
    assert settings_of(explorer)[0] == "Rule"
    explorer.sigma, explorer.declutter, explorer.contrast = 1.5, 2, "spike"
    explorer.test(20)
    assert settings_of(explorer) == [
        "Settings",
        "sigma estimated, declutter radius 0, segment contrast",
        "sigma 1.5, declutter radius 2, spike contrast",
    ]
    assert f"{estimate:.3g}" not in explorer._page.table.value


def test_the_table_tells_lists_of_sigmas_apart():
    explorer = gsi.explore(bump(0, height=6), gsi.Steps(2), np.ones(60))
    explorer.test(20)
    explorer.sigma = np.linspace(1, 2, 60)
    explorer.test(20)
    assert settings_of(explorer)[1:] == ["sigma from list 1", "sigma from list 2"]


def test_every_setting_has_its_words():
    assert {"stop", *differences._WORDS} == set(NAMES)
