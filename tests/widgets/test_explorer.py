"""The explorer's record, traits, errors and threads, without a browser."""

import threading

import numpy as np
import pandas as pd
import pytest
from ipywidgets.widgets.widget import _instances

import gsi_widgets as gsi
from gsi_widgets._widgets.exploration.record import Record

from ..helpers import CONDITIONINGS, bump
from ..widget_state import click, page_text, sent_state, settled


@pytest.fixture
def explorer():
    return settled(gsi.explore(bump(4, height=5), stop=gsi.Steps(2), sigma=1.0))


def test_a_click_fills_the_card_the_table_and_the_shading():
    explorer = settled(gsi.explore(gsi.datasets.nile()))
    view = explorer._page.view
    click(view.markers, 0)
    text = page_text(explorer)
    for words in (
        "1899: down 248",
        "p = 1.6e-20",
        "down 197 to 298",
        "Naive test: not valid",
        "<svg",
    ):
        assert words in text
    assert [(min(s.x), max(s.x)) for s in view._markers.shades] == [(1871, 1899), (1899, 1970)]
    assert explorer.results[["location", "planned"]].to_numpy().tolist() == [[28, True]]


@pytest.mark.parametrize("condition_on", CONDITIONINGS)
def test_tests_condition_on_every_model_viewed(condition_on):
    mattered = 0
    for seed in range(10):
        problem = gsi.fused_lasso(bump(seed, height=1))
        explorer = gsi.explore(problem, sigma=1.0, condition_on=condition_on)
        for steps in (1, 6, 3):
            explorer.stop = gsi.Steps(steps)
        alone = problem.select(gsi.Steps(3), 1.0)
        browsed = problem.select(gsi.Steps(3), 1.0, viewed=[gsi.BIC(), gsi.Steps(1), gsi.Steps(6)])
        pvalues = list(explorer.test_all()["pvalue"])
        assert pvalues == list(browsed.summary(condition_on=condition_on)["pvalue"])
        mattered += pvalues != list(alone.summary(condition_on=condition_on)["pvalue"])
    assert mattered
    assert "Accounts for the 4 models you have viewed" in page_text(explorer)


def test_a_criterion_viewed_under_another_sigma_counts():
    explorer = gsi.explore(bump(4, height=5), sigma=1.0)
    explorer.sigma = 2.0
    explorer.test(20)
    assert explorer.results["models_viewed"][0] == "BIC() with sigma 1.0; BIC()"


def test_planned_and_exploratory(explorer):
    explorer.declutter = 1
    first = explorer.test(20)
    explorer.stop = gsi.Steps(3)
    explorer.test(20)
    explorer.stop = gsi.Steps(2)
    assert explorer.test(40).models_viewed == 1
    assert explorer.test(20) is first
    before = explorer.results
    explorer.reveal()
    explorer.test(40)
    after = explorer.results
    assert list(after["planned"]) == [True, False, True, False]
    assert "the rule changed" in after["reason"][1]
    assert "revealed" in after["reason"][3]
    pd.testing.assert_frame_equal(after[:3], before)


def test_a_failed_test_fixes_no_family(explorer):
    with pytest.raises(ValueError, match="not in the model"):
        explorer.test(7)
    assert "not in the model" in page_text(explorer)
    explorer.contrast = "spike"
    explorer.test(20)
    assert list(explorer.results["planned"]) == [True]
    assert "not in the model" not in page_text(explorer)


def test_traits_and_controls_stay_in_step(explorer):
    controls, rises = explorer._controls, explorer._controls.rule.knobs["rises"]
    explorer.stop, explorer.level = gsi.EBIC(3, gamma=0.2), 0.9
    assert (controls.rule.choice.value, rises.value, controls.level.value) == ("EBIC", 3, 90)
    for control, value in [
        (rises, 1),
        (controls.condition_on, "path"),
        (controls.sigma.number, "2"),
        (controls.declutter, 3),
    ]:
        control.value = value
        settled(explorer)
    assert (explorer.stop, explorer.condition_on) == (gsi.EBIC(1, gamma=0.2), "path")
    assert (explorer.sigma, explorer.declutter) == (2.0, 3)
    assert not controls.rule.knobs["k"].continuous_update


def test_a_bad_setting_is_shown_and_undone(explorer):
    explorer._controls.sigma.number.value = "-1"
    assert "sigma must be a positive number" in page_text(explorer)
    assert explorer.sigma == float(explorer._controls.sigma.number.value) == 1.0
    explorer._controls.declutter.value = -2
    assert "declutter must be" in page_text(explorer)
    assert explorer._controls.declutter.value == 0
    with pytest.raises(ValueError, match="more steps than the path has"):
        explorer.stop = gsi.Steps(500)
    with pytest.raises(TypeError, match="stop must be"):
        explorer.stop = "bic"
    assert explorer.stop == gsi.Steps(2)
    assert explorer.test(20).pvalue < 1e-10


def test_data_with_no_noise_estimate_can_be_rescued_on_the_page():
    explorer = gsi.explore([0] * 20 + [5] * 20 + [4.9])
    assert "estimated sigma is zero" in page_text(explorer)
    explorer._controls.sigma.source.value = "Given"
    explorer._controls.sigma.number.value = "1"
    assert "1 changepoint" in page_text(explorer)


def test_no_change_and_faded_markers():
    explorer = gsi.explore(bump(2, height=0), sigma=1.0)
    assert "No change" in page_text(explorer)
    assert explorer.test_all().empty
    explorer.reveal()
    explorer.stop, explorer.declutter = gsi.Steps(3), 60
    assert list(explorer._page.view.markers.opacities) == [0.25, 1.0, 0.25]


@pytest.fixture
def held(monkeypatch):
    """Make the first test wait until the event is set."""
    release, run, calls = threading.Event(), Record.run, []

    def slow(self, *args):
        result = run(self, *args)
        calls.append(result)
        if len(calls) == 1:
            release.wait(60)
        return result

    monkeypatch.setattr(Record, "run", slow)
    yield release
    release.set()


def test_a_stale_result_never_overwrites_a_newer_click(explorer, held):
    click(explorer._page.view.markers, 0)
    stale = explorer._jobs.active
    assert explorer._jobs._busy.layout.display is None
    click(explorer._page.view.markers, 1)
    settled(explorer)
    held.set()
    stale.finished.wait()
    assert "change at 40" in explorer._page.card.value
    assert list(explorer.results["location"]) == [40]


def test_cancel(explorer, held):
    click(explorer._page.view.markers, 0)
    job = explorer._jobs.active
    explorer._jobs._busy.children[-1].click()
    held.set()
    job.finished.wait()
    assert explorer.results.empty
    assert explorer._jobs._busy.layout.display == "none"


def test_labels_stay_text():
    index = [f"<b>{i}</b>" for i in range(60)]
    explorer = gsi.explore(pd.Series(bump(4, height=5), index, name="<script>"), sigma=1.0)
    result = explorer.test(20)
    for html in (page_text(explorer), result._repr_html_()):
        assert "&lt;b&gt;20" in html
        assert "<b>20" not in html
        assert "<script>" not in html


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2020", periods=60, tz="Asia/Tokyo"),
        pd.period_range("2020-01", periods=60, freq="M"),
        pd.timedelta_range("0h", periods=60, freq="h"),
        pd.Index(10**12 + np.arange(60)),
    ],
    ids=["zoned", "periods", "durations", "large"],
)
def test_every_kind_of_index_is_drawn(index):
    explorer = gsi.explore(pd.Series(bump(4, height=5), index), sigma=1.0)
    assert explorer.test(label=index[20]).target == 20
    explorer.reveal()
    assert explorer._page.view.markers.x.dtype.kind in "fM"


def test_a_long_series_is_thinned():
    explorer = gsi.explore(bump(0, n=200_000), stop=gsi.Steps(3), sigma=1.0)
    explorer.reveal()
    assert len(repr(sent_state(explorer))) < 500_000


def test_coming_back_to_the_default_rule_is_still_planned():
    explorer = gsi.explore(gsi.datasets.nile())
    first = explorer.test(28)
    for rule in ("AIC", "BIC"):
        explorer._controls.rule.choice.value = rule
        settled(explorer)
    assert "the model you had viewed by your first test" in page_text(explorer)
    explorer.stop = gsi.BIC(rises=2)
    assert explorer.test(28) is first
    assert len(explorer._record.viewed) == 2


def test_choosing_a_given_sigma_waits_for_the_number():
    explorer = settled(gsi.explore(gsi.datasets.nile()))
    explorer._controls.sigma.source.value = "Given"
    assert explorer._controls.sigma.number.layout.display is None
    assert explorer.test(28).plug_in


def test_a_level_typed_as_a_fraction_is_refused(explorer):
    explorer._controls.level.value = 0.95
    assert "such as 95" in page_text(explorer)
    assert explorer._controls.level.value == 95


def test_the_card_names_the_direction_tested(explorer):
    explorer.alternative = "less"
    explorer.test(20)
    assert "Not confirmed as a change down, the direction tested" in page_text(explorer)


def test_an_observer_may_use_the_explorer(explorer):
    done = threading.Event()

    def click_all(_):
        explorer.test_all()
        done.set()

    explorer.observe(click_all, "stop")
    explorer._controls.rule.knobs["k"].value = 3
    assert done.wait(60)
    assert len(explorer.results) == 3


def test_an_array_is_never_shared_with_a_trait():
    sigma = np.ones(60)
    explorer = settled(gsi.explore(bump(4, height=5), stop=gsi.Steps(2), sigma=sigma))
    explorer.sigma *= 3
    assert explorer.sigma[0] == explorer.test(20).sigma == 3
    explorer.sigma = sigma
    sigma *= 5
    explorer.sigma[:] = 7
    assert explorer.sigma[0] == explorer.test(20).sigma == 1


@pytest.mark.parametrize(
    ("name", "values", "planned"),
    [
        ("sigma", [1.0, None, 1.0], False),
        ("sigma", [None, 1.0], False),
        ("sigma", [None, "cv", None], False),
        ("correlation", [None, "ar1", 0.3], False),
        ("sigma", [1.0, None], True),
        ("correlation", [None, "ar1"], True),
    ],
)
def test_an_estimate_that_was_seen_and_dropped_is_marked(name, values, planned):
    explorer = gsi.explore(bump(4, height=5), stop=gsi.Steps(2), **{name: values[0]})
    for value in values[1:]:
        setattr(settled(explorer), name, value)
    assert ("New tests are exploratory" in page_text(explorer)) != planned
    explorer.test(20)
    assert list(explorer.results["planned"]) == [planned]


@pytest.mark.parametrize("shape", [(36,), (6, 6)])
def test_close_closes_every_part(shape):
    y = bump(4, 36, 5).reshape(shape)
    before = set(_instances)
    explorer = gsi.explore(y if y.ndim == 1 else gsi.grid_fused_lasso(y), sigma=1.0)
    explorer.test_all()
    explorer.reveal()
    assert len(set(_instances) - before) > 100
    explorer.close()
    assert [type(_instances[key]) for key in set(_instances) - before] == []
