"""Discrete, rounded, noise-free and filled data get right answers, or a clear refusal."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import gsi_widgets as gsi

from ..helpers import ar1_noise, bump


def readings(seed, level=20.0):
    return np.round(level + 0.2 * np.random.default_rng(seed).normal(size=60), 1)


@pytest.mark.parametrize("level", [20.0, 1013.0])
def test_float32_readings_give_the_same_tests(level):
    tested = 0
    for seed in range(60):
        y = readings(seed, level)
        wide, narrow, widened = (
            gsi.fused_lasso(data).select().summary()
            for data in (y, y.astype("f4"), y.astype("f4").astype(float))
        )
        pd.testing.assert_frame_equal(narrow, wide)
        pd.testing.assert_frame_equal(widened, wide)
        tested += len(wide)
    assert tested > 10


@pytest.mark.parametrize(
    "store",
    [lambda y: np.round(y / 7, 6), lambda y: (y / 7).astype("f4"), lambda y: y.astype("f4") * 1.8],
    ids=["six decimals", "float32", "converted"],
)
def test_blurred_ties_give_no_tiny_pvalues(store):
    pvalues, tied = [], 0
    for seed in range(150):
        y = np.random.default_rng(seed).poisson(2, size=20) + 30.0
        unit = np.ptp(store(y)) / np.ptp(y)
        selection = gsi.fused_lasso(store(y)).select(gsi.Steps(3), sigma=np.sqrt(2) * unit)
        results = [selection.test(c, condition_on="path") for c in selection.changepoints]
        pvalues += [result.pvalue for result in results]
        tied += sum(result.tied for result in results)
    assert tied > 10
    assert min(pvalues) > 1e-4


def test_continuous_data_keep_a_limit_that_is_very_near():
    y = bump(4, height=0)
    selection = gsi.fused_lasso(y).select(gsi.Steps(1), 1)
    c, sign = selection.changepoints[0], selection.signs[0]
    first = selection.test(c, condition_on="path")
    v = sign * np.repeat([-1 / c, 1 / (60 - c)], [c, 60 - c])
    near = y + (first.truncation.low + 1e-6 * first.std_error - first.estimate) * v / (v @ v)
    result = gsi.fused_lasso(near).select(gsi.Steps(1), 1).test(c, condition_on="path")
    assert not result.tied
    assert 0.999 < result.pvalue < 1


DISCRETE = {
    "rare counts": (lambda rng, n: rng.poisson(0.3, n), 0.3**0.5),
    "counts": (lambda rng, n: rng.poisson(1.4, n), 1.4**0.5),
    "large counts": (lambda rng, n: rng.poisson(50, n), 50**0.5),
    "0 and 1": (lambda rng, n: rng.random(n) < 0.2, 0.4),
    "rounded": (lambda rng, n: np.round(rng.normal(size=n)) / 7, (13 / 12) ** 0.5 / 7),
}


@pytest.mark.parametrize("kind", DISCRETE)
def test_sigma_of_discrete_data(kind):
    draw, truth = DISCRETE[kind]
    y = 1.0 * draw(np.random.default_rng(0), 10_000)
    stepped = y + np.resize(np.repeat([0, 50], 1000), len(y))
    stuck = np.concatenate([np.zeros(8000), y])
    for problem in (
        *map(gsi.fused_lasso, (y, stepped, stuck)),
        gsi.trend_filter(y),
        gsi.grid_fused_lasso(y.reshape(100, 100)),
    ):
        assert problem.select(gsi.Steps(0)).sigma == pytest.approx(truth, rel=0.04)


def test_a_change_in_zeros_and_ones_is_found():
    rates = np.repeat([0.1, 0.5], 200)
    for seed in range(10):
        selection = gsi.fused_lasso(np.random.default_rng(seed).random(400) < rates).select()
        assert min(abs(c - 200) for c in selection.changepoints) < 25


def test_a_few_counts_are_not_taken_for_gaussian():
    y = np.random.default_rng(0).poisson(0.3, 1000)
    y[:2] = 3, 3
    v = np.repeat([1 / 2, -1 / 998], [2, 998])
    result = gsi.fused_lasso(y).select(gsi.Steps(0)).test_contrast(v, alternative="greater")
    exact = stats.poisson.sf(5, 0.6)
    assert exact / 100 < result.pvalue < 100 * exact
    assert stats.norm.sf(2.7 / np.sqrt(0.15)) < exact / 1e6


def test_noise_free_data():
    table = gsi.scan(pd.DataFrame({"flat": np.full(50, 7.0), "step": np.repeat([5.0, 9], 25)}))
    assert list(table["status"]) == ["no change", "change"]
    assert table["location"][1] == 25
    assert table["notes"].str.contains("no noise").all()
    for sigma in (None, "cv"):
        assert gsi.fused_lasso(np.zeros(30)).select(sigma=sigma).changepoints == []
        steps = gsi.fused_lasso(np.repeat([0, 100, 99.5], 20))
        assert steps.select(sigma=sigma).changepoints == [20, 40]
    assert gsi.trend_filter(np.abs(np.arange(41) - 20)).select().changepoints == [20]
    image = np.zeros((8, 8))
    image[:3, :3] = 2
    assert [len(cluster) for cluster in gsi.grid_fused_lasso(image).select().clusters] == [9, 55]


@pytest.mark.parametrize("where", [170, slice(0, None, 2)])
@pytest.mark.parametrize("fill", [1e20, -9.96921e36])
def test_a_fill_value_is_named(where, fill):
    y = bump(1, 200)
    y[where] = fill
    for make in (gsi.fused_lasso, gsi.trend_filter, lambda y: gsi.grid_fused_lasso([y, y])):
        with pytest.raises(ValueError, match=r"e\+(20|36) at position .*NaN"):
            make(y)


def test_too_wide_a_range_is_named():
    image = np.random.default_rng(0).normal(size=(8, 8))
    image[6:, 5:] += 1e10
    with pytest.raises(ValueError, match=r"range from .* to 1e\+10"):
        gsi.grid_fused_lasso(image).select(gsi.Size(3), 1)
    y = bump(1, 200, 3)
    y[170] = 1e13
    with pytest.raises(ValueError, match=r"1e\+13, at 170"):
        gsi.fused_lasso(y).select()
    y[170:] = 1e8 + y[:30]
    assert 170 in gsi.fused_lasso(y).select().changepoints


@pytest.mark.parametrize("gap", [2, 3, 4])
@pytest.mark.parametrize("coefficient", [0.0, 0.8])
def test_ar1_with_regular_gaps(gap, coefficient):
    y = np.full(2000 * gap, np.nan)
    y[::gap] = ar1_noise(np.random.default_rng(0), len(y), coefficient)[::gap]
    y[len(y) // 2 :] += 1.5
    selection = gsi.fused_lasso(y).select(gsi.Steps(1), correlation="ar1")
    assert selection.correlation == pytest.approx(coefficient, abs=0.05)
    assert selection.sigma == pytest.approx(1, rel=0.1)


def test_cross_validation_on_a_short_series_holds_up_and_warns():
    for seed in range(150):
        y = np.random.default_rng(seed).normal(size=20)
        selection = gsi.fused_lasso(y).select(gsi.Steps(0), "cv")
        assert selection.sigma > y.std() / 3
        assert "unreliable" in " ".join(selection.notes)
