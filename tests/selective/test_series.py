"""The fused lasso: its path, rules, contrasts and awkward data."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gsi_widgets as gsi

from .. import dense
from ..helpers import CONDITIONINGS, assert_matches_dense, bump, rule_of

RULES = [("steps", 1), ("steps", 4), ("aic", 1), ("bic", 2), ("ebic", 3)]
both = pytest.mark.parametrize("condition_on", CONDITIONINGS)
seeds = st.integers(0, 10**6)


@both
@given(seed=seeds, rules=st.lists(st.sampled_from(RULES), min_size=1, max_size=3, unique=True))
def test_truncation_matches_the_dense_version(condition_on, seed, rules):
    y, model = bump(seed, n=16), dense.Dense(dense.differences(16))
    first, *viewed = (rule_of(*rule) for rule in rules)
    selection = gsi.fused_lasso(y).select(first, sigma=1, viewed=viewed)
    run = model.run(y, *rules[0])
    assert (selection.step, selection.changepoints) == (run.step, [row + 1 for row in run.model])
    contrasts = [np.random.default_rng(seed + 1).normal(size=16)]
    for row in list(run.model)[:1]:
        contrasts += [model.segment_contrast(run.model, row), model.D[row]]
    for v in contrasts:
        assert_matches_dense(selection, model, y, rules, v, condition_on)


def test_the_whole_path_ends_at_the_data():
    y = bump(0, n=30)
    path = gsi.fused_lasso(y).path(1000)
    assert path.complete
    assert len(path.knots) == 29
    np.testing.assert_allclose(path.fit(0), y)
    np.testing.assert_allclose(path.fit(1e6), y.mean())


def test_a_fit_below_the_last_knot_is_refused():
    with pytest.raises(ValueError, match="below the last knot"):
        gsi.fused_lasso(bump(0)).path(3).fit(1e-3)


def test_size_is_steps_on_a_series():
    problem = gsi.fused_lasso(bump(1))
    by_size, by_steps = (problem.select(rule, sigma=1) for rule in (gsi.Size(3), gsi.Steps(3)))
    assert by_size.summary().equals(by_steps.summary())


def test_no_change_is_an_ordinary_result():
    selection = gsi.fused_lasso(bump(2, height=0)).select()
    assert (selection.step, selection.changepoints) == (0, [])
    assert "no change" in repr(selection)
    assert selection.summary().empty
    assert "pvalue" in selection.summary()
    with pytest.raises(ValueError, match="has no changepoints"):
        selection.test(5)


@both
@pytest.mark.parametrize(("scale", "shift"), [(1e-9, 0), (1e9, 0), (1, 1e8), (-10, 0)])
def test_units_change_nothing(condition_on, scale, shift):
    y = bump(3)
    for sigma in (1.0, None):
        plain = gsi.fused_lasso(y).select(gsi.AIC(), sigma).summary(condition_on=condition_on)
        moved = gsi.fused_lasso(scale * y + shift).select(gsi.AIC(), sigma and abs(scale))
        table = moved.summary(condition_on=condition_on)
        assert list(table["location"]) == list(plain["location"])
        # Adding 1e8 rounds the data themselves at 1e-8.
        np.testing.assert_allclose(table["pvalue"], plain["pvalue"], rtol=1e-4)


def test_contrasts():
    y = bump(4, height=-5)
    selection = gsi.fused_lasso(y).select(gsi.Steps(2), sigma=2)
    assert (selection.changepoints, selection.signs) == ([20, 40], [-1, 1])
    segment, spike = selection.test(20), selection.test(20, contrast="spike")
    assert segment.estimate == pytest.approx(y[:20].mean() - y[20:40].mean())
    assert segment.change == -segment.estimate
    assert segment.change_interval().high == -segment.confidence_interval().low
    assert segment.adjusted_pvalue == 2 * segment.pvalue
    assert (spike.estimate, spike.std_error) == pytest.approx((y[19] - y[20], 2 * np.sqrt(2)))
    custom = selection.test_contrast(np.repeat([1 / 20, -1 / 20, 0], 20))
    assert custom.pvalue == pytest.approx(2 * segment.pvalue, rel=1e-9, abs=0)
    assert custom.adjusted_pvalue is None
    opposite = selection.test(20, contrast="spike", alternative="less")
    assert opposite.pvalue == pytest.approx(1 - spike.pvalue)
    with pytest.raises(dataclasses.FrozenInstanceError):
        segment.pvalue = 0


def test_decluttering_changes_the_contrast_and_not_the_conditioning():
    y = np.repeat([0.0, 3, 6, 9, 2, 12], [10, 2, 2, 16, 2, 10])
    selection = gsi.fused_lasso(y).select(gsi.Steps(5), sigma=1)
    assert selection.changepoints == [10, 12, 14, 30, 32]
    assert list(selection.summary(declutter=1)["location"]) == selection.changepoints
    assert list(selection.summary(declutter=2)["location"]) == [12, 30]
    assert list(selection.summary(declutter=2, same_sign=True)["location"]) == [12, 30, 32]
    v = np.repeat([-1 / 12, 1 / 18, 0], [12, 18, 12])
    assert selection.test(12, declutter=2).truncation == pytest.approx(
        selection.test_contrast(v).truncation
    )
    with pytest.raises(ValueError, match="merges 10 into 12"):
        selection.test(10, declutter=2)


@both
def test_ties_never_give_a_false_zero(condition_on):
    tied = 0
    for seed in range(150):
        y = np.random.default_rng(seed).poisson(2, size=20)
        selection = gsi.fused_lasso(y).select(gsi.Steps(3), sigma=np.sqrt(2))
        for location in selection.changepoints:
            result = selection.test(location, condition_on=condition_on, alternative="two-sided")
            low, high = result.confidence_interval()
            assert result.pvalue > 1e-5
            assert low < high
            assert result.tied == any("Ties" in note for note in result.notes)
            tied += result.tied
    assert tied > 10


@both
@pytest.mark.parametrize("rule", [gsi.Steps(1), gsi.Size(1), gsi.AIC(), gsi.BIC(), gsi.EBIC()])
@pytest.mark.parametrize("y", [[0, 50], [0.1] * 7 + [50.3] * 9], ids=["tiny", "noiseless"])
def test_tiny_and_noiseless_data(condition_on, rule, y):
    table = gsi.fused_lasso(y).select(rule, sigma=1).summary(condition_on=condition_on)
    assert list(table["location"]) == [y.index(y[-1])]
    assert 0 < table["pvalue"][0] < 1e-200
    assert table["ci_low"][0] < y[-1] - y[0] < table["ci_high"][0]


def test_a_time_limit_gives_a_marked_bound():
    selection = gsi.fused_lasso(bump(6, n=200, height=1)).select(gsi.AIC(), sigma=1)
    location = selection.changepoints[0]
    exact, bound = selection.test(location), selection.test(location, time_limit=0)
    assert (exact.is_bound, bound.is_bound) == (False, True)
    assert bound.pvalue > exact.pvalue
    assert bound.confidence_interval().low < exact.confidence_interval().low
    assert "p ≤" in repr(bound)


def test_an_estimated_sigma_is_declared():
    problem = gsi.fused_lasso(3 * bump(7, n=600))
    for sigma in (None, "cv"):
        selection = problem.select(sigma=sigma)
        result = selection.test(selection.changepoints[0])
        assert selection.sigma == pytest.approx(3, rel=0.15)
        assert result.plug_in
        assert "plug-in" in repr(result)
    assert not problem.select(sigma=3).test(selection.changepoints[0]).plug_in


@pytest.mark.parametrize("way", [1, -1])
def test_no_change_is_put_inside_a_constant_stretch(way):
    staircase = np.repeat([0, 30, 40, 45], 20)[::way]
    assert gsi.fused_lasso(staircase).select(sigma=1).changepoints == [20, 40, 60]


@pytest.mark.parametrize("height", [0, 0.1, 50])
def test_skipping_chunks_of_long_segments_changes_no_limit(height, monkeypatch):
    problem = gsi.fused_lasso(bump(9, 40_000, height))

    def limits():
        return [
            selection.test(location, contrast=contrast, condition_on="path").truncation
            for selection in (problem.select(gsi.Steps(k), sigma=1) for k in (1, 2, 8))
            for location in selection.changepoints
            for contrast in ("segment", "spike")
        ]

    quick = limits()
    monkeypatch.setattr("gsi_widgets._selective.path.penalties.chain._SHORTEST_OUTLINED", 10**9)
    np.testing.assert_allclose(quick, limits(), rtol=1e-12)


def test_a_rule_keeps_its_spelling_when_it_was_also_viewed():
    selection = gsi.fused_lasso(bump(0)).select(gsi.BIC(rises=2), viewed=[gsi.BIC()])
    assert selection.stop == gsi.BIC(rises=2)
