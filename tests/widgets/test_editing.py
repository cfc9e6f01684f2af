"""Edits by hand in the open explorer, names and titles, and `Given` with labels and bends."""

from html import unescape

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi

from ..helpers import said

T = np.arange(300)
DAYS = pd.date_range("2022-01-03", periods=300)
HOSTILE = "<img src=x onerror=alert(1)> $a$ '\""


def series():
    mean = 50 + 6 * (T >= 100) - 5 * (T >= 200)
    return pd.Series(mean + np.random.default_rng(0).normal(size=300), DAYS, name="sales")


def settled(explorer):
    explorer._jobs.wait()
    return explorer.selection.changepoints


@pytest.mark.parametrize(
    "rule",
    [
        gsi.Given(["2022-04-13", 200]),
        gsi.Given(DAYS[[100, 200]]),
        gsi.Given([DAYS[100].date(), DAYS[200].to_datetime64()]),
        gsi.Given([100], labels=["2022-07-22"]),
        gsi.Given(jumps=[100, "2022-07-22"]),
    ],
)
def test_given_takes_labels_and_its_code_repeats_it(rule):
    explorer = gsi.explore(gsi.detect(y := series()).reselect(rule))
    assert settled(explorer) == [100, 200]
    exec(explorer.code, names := {"y": y})
    assert names["selection"].changepoints == [100, 200]


def test_a_whole_number_is_a_location_unless_no_label_could_be_one():
    nile = gsi.detect(gsi.datasets.nile())
    assert nile.reselect(gsi.Given([1899, 60])).changepoints == [28, 60]
    found = gsi.detect(series().set_axis(T + 50))
    assert found.reselect(gsi.Given([150], labels=[250])).changepoints == [150, 200]
    with pytest.raises(ValueError, match="lies from 1 to 299"):
        found.reselect(gsi.Given([320]))
    with pytest.raises(ValueError, match="Given has 'soon'"):
        gsi.detect(series()).reselect(gsi.Given(["soon"]))


def test_a_given_bend_is_the_least_squares_one_and_needs_the_automatic_fit():
    y = series() + 0.2 * np.maximum(T - 150, 0)
    rule = gsi.Given([100, 200], bends=[150])
    events = gsi.detect(y, log=False).reselect(rule).events
    design = np.column_stack([T >= 0, T >= 100, np.maximum(T - 150, 0), T >= 200])
    assert events["kind"].tolist() == ["jump", "bend", "jump"]
    np.testing.assert_allclose(events["change"], np.linalg.lstsq(design, y)[0][1:], rtol=1e-6)
    with pytest.raises(ValueError, match="both jumps and bends"):
        gsi.detect(y, noise="independent").reselect(rule)


def test_edits_outlast_sensitivity_and_can_be_undone():
    explorer = gsi.explore(gsi.detect(series()))
    editor, slider = explorer._editor, explorer._controls.sensitivity
    assert settled(explorer) == [100, 200] and editor.undo.disabled
    editor.move(200, 230)
    assert settled(explorer) == [100, 230]
    slider.value = 0.3
    keen = settled(explorer)
    assert {100, 230} < set(keen) and 200 not in keen
    slider.value = 1.0
    assert settled(explorer) == [100, 230]
    for expected, sensitivity in ((keen, 0.3), ([100, 230], 1.0), ([100, 200], 1.0)):
        editor.undo.click()
        assert settled(explorer) == expected and slider.value == sensitivity
    assert editor.undo.disabled and explorer.stop == gsi.Search()
    editor.redo.click()
    assert settled(explorer) == [100, 230]
    editor.move(None, 40)
    assert settled(explorer) == [40, 100, 230] and editor.redo.disabled


def test_a_model_set_from_python_outlasts_sensitivity_too():
    explorer = gsi.explore(gsi.detect(series()))
    explorer.stop = gsi.Given([40, 100])
    explorer._controls.sensitivity.value = 2.0
    assert settled(explorer) == [40, 100]


def test_a_drawn_cluster_outlasts_sensitivity():
    image = np.random.default_rng(0).normal(size=(10, 10))
    image[:4, :4] += 6
    explorer = gsi.explore(gsi.detect(image, graph="grid"))
    explorer._jobs.wait()
    explorer._editor.group(np.array([88, 89, 98, 99]))
    explorer._jobs.wait()
    explorer._controls.sensitivity.value = 2.0
    explorer._jobs.wait()
    assert {(8, 8), (8, 9), (9, 8), (9, 9)} in explorer.selection.clusters


def test_a_date_that_is_no_label_is_explained_and_changes_nothing():
    explorer = gsi.explore(gsi.detect(series()))
    settled(explorer)
    view = explorer._page.view
    view.date.value = "2031"
    view.add.click()
    assert settled(explorer) == [100, 200] and "lies from" in explorer.snapshot()._repr_html_()


def test_names_and_titles_stay_text_and_the_code_repeats_them():
    explorer = gsi.explore(gsi.detect(y := series()))
    settled(explorer)
    explorer._editor.move(None, 40)
    settled(explorer)
    explorer._page.select(100)
    explorer._page.naming.box.value = explorer._page.takeaway.title.value = HOSTILE
    report = explorer.to_html()
    assert "<img" not in report + explorer._page.card.value and "edited by hand" in report
    assert f"<h1>{HOSTILE}</h1>" in unescape(report) and f"{HOSTILE}. " in unescape(report)
    assert f"names={ {'2022-04-13': HOSTILE}!r}" in explorer.code
    assert "edited by hand" not in gsi.detect(y).to_html()


def test_a_name_must_belong_to_an_event():
    with pytest.raises(ValueError, match="the events are at: 2022-04-13, 2022-07-22"):
        gsi.detect(series()).to_html(names={"2022-02-01": "Launch"})


def test_the_sentence_keeps_one_direction_and_the_precision_of_its_interval():
    y = 1_193 - 111.4 * (T >= 150) + np.random.default_rng(0).normal(0, 90, 300)
    row = (found := gsi.detect(y)).summary().iloc[0]
    size, least, most = (round(-row[name]) for name in ("change", "change_high", "change_low"))
    assert f"down {size} (" in said(found) and f"interval: down {least} to {most};" in said(found)
