"""A gradual approach to a new level, which the fit holds as a jump and an opposite shock."""

import numpy as np
import pytest

import gsi_widgets as gsi

from ..helpers import said, white

LAGS = np.arange(300) - 120


def approach(first_step, rest, seed=0):
    return white(300, seed) + (LAGS >= 0) * (first_step + rest * (1 - 0.5 ** (np.abs(LAGS) / 10)))


def test_a_gradual_rise_is_mostly_one_shift_and_never_a_fall():
    answers = [gsi.detect(approach(0, 20, seed)) for seed in range(10)]
    assert not any("fading" in said(found) for found in answers)
    shifts = [found for found in answers if found.events["verdict"].tolist() == ["shift"]]
    assert len(shifts) >= 7
    for found in shifts:
        (row,) = found.events.itertuples()
        assert (row.before, row.after) == pytest.approx((0, 20), abs=0.5)
        assert found.test(row).pvalue == row.pvalue
        assert "sudden" not in said(found) and "wanders" not in said(found)


def test_one_with_a_large_first_step_is_a_break_whose_interval_holds_both_sizes():
    (row,) = gsi.detect(approach(40, 100)).events.itertuples()
    assert row.verdict == "break" and 30 < row.low < 40 and row.high > 139.5


@pytest.mark.parametrize("rest", [-20, -130])
def test_a_first_step_that_goes_too_far_or_the_other_way_keeps_its_shock(rest):
    assert "shock" in gsi.detect(approach(30, rest)).events["kind"][0]
