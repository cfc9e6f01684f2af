"""The lessons show what their text says that they show."""

import numpy as np
import pytest

import gsi_widgets as gsi

from ..helpers import is_uniform
from ..widget_state import page_text


def test_only_the_naive_test_lies():
    lesson = gsi.teaching.naive_pvalues()
    pvalues = lesson.draw(200)
    assert [is_uniform(pvalues[method]) for method in pvalues] == [False, True, True]
    assert f"{(pvalues.iloc[:, 0] <= 0.05).mean():.1%}" in page_text(lesson)
    assert "500 tests from 500 data sets" in page_text(lesson)


def test_a_slider_starts_afresh_and_the_model_has_more_power():
    lesson = gsi.teaching.naive_pvalues()
    lesson.controls["jump"].value, lesson.controls["rule"].value = 2, gsi.Steps(4)
    _, path, model = (lesson.draw(0) <= 0.05).mean()
    assert len(lesson.pvalues) == 300
    assert model > path > 0.05


@pytest.mark.slow
def test_only_the_explorer_survives_peeking():
    pvalues = gsi.teaching.peeking().draw(500)
    assert [is_uniform(pvalues[analyst]) for analyst in pvalues] == [False, False, True]


@pytest.mark.parametrize("seed", range(4))
def test_the_model_holds_on_its_bar_and_changes_at_its_ends(seed):
    lesson = gsi.teaching.conditioning(seed)
    slider, (low, high) = lesson.statistic, lesson.truncations["model"]
    for value in np.linspace(max(low, slider.min), min(high, slider.max), 12)[1:-1]:
        slider.value = value
        assert lesson.model_holds
    outside = [value for value in (low - 1e-4, high + 1e-4) if slider.min < value < slider.max]
    assert outside
    for value in outside:
        slider.value = value
        assert not lesson.model_holds


@pytest.mark.slow
def test_all_three_guarantees_hold_and_have_power():
    lesson = gsi.teaching.guarantees()
    pvalues = lesson.draw(100)
    assert is_uniform(pvalues["Conditional"]) and is_uniform(pvalues["Split"])
    assert (pvalues["Simultaneous"] <= 0.05).mean() < 0.07
    lesson.controls["jump"].value = 2
    assert ((lesson.draw(0) <= 0.05).mean() > 0.3).all()
