"""The scale that suits the noise must not turn one change into many, or misstate its size."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi

HALF_HOURS = pd.date_range("2023-03-12", periods=48 * 28, freq="30min")
LATE = np.arange(len(HALF_HOURS)) >= 816


def meter(seed):
    """Quiet nights, and days whose use is skewed, so that logs suit the noise."""
    rng, hours = np.random.default_rng(seed), HALF_HOURS.hour
    busy = 0.2 * hours.isin(range(7, 23)) + 0.4 * hours.isin(range(17, 21))
    use = rng.normal(0.04, 0.004, len(hours)) + busy * rng.lognormal(0, 0.8, len(hours))
    return pd.Series(use, HALF_HOURS)


@pytest.mark.parametrize(
    ("load", "change"), [(0.15 * LATE, 0.15), (0.15 * ~LATE, -0.15), (0.03 * LATE, 0.03)]
)
@pytest.mark.parametrize("seed", [0, 1])
def test_a_constant_load_is_one_change_of_that_size(load, change, seed):
    (row,) = gsi.detect(meter(seed) + load).events.query("confirmed").itertuples()
    assert abs(row.location - 816) <= 6 and row.change == pytest.approx(change, rel=0.1)


def test_a_ratio_stays_on_logs():
    found = gsi.detect(meter(0) * (1 + LATE))
    (row,) = found.events.query("confirmed").itertuples()
    assert row.percent == pytest.approx(100, abs=15) and "a log scale" in repr(found)


@pytest.mark.parametrize("seed", [0, 1])
def test_a_ratio_is_one_change_where_zeros_rule_out_logs(seed):
    hours = pd.date_range("2023-03-12", periods=24 * 28, freq="h")
    rates = 30 * hours.hour.isin(range(9, 18)) * np.where(hours >= "2023-03-29", 1.6, 1)
    found = gsi.detect(pd.Series(np.random.default_rng(seed).poisson(rates), hours))
    (row,) = found.events.query("confirmed and kind != 'spread'").itertuples()
    assert row.earliest <= hours[408] <= row.latest and abs(row.location - 408) < 24
    assert (row.before, row.after) == pytest.approx((30 * 9 / 24, 48 * 9 / 24), rel=0.08)


GRID, HIGH = nx.convert_node_labels_to_integers(nx.grid_2d_graph(10, 10)), np.arange(100) >= 50
MEANS = np.where(HIGH, 300.0, 20.0)
MAPS = {
    "log-normal": lambda rng: MEANS * rng.lognormal(-0.08, 0.4, 100),
    "with some zeros": lambda rng: MEANS * rng.gamma(6, 1 / 5.8, 100) * (rng.random(100) > 0.03),
    "counts": lambda rng: rng.poisson(MEANS),
    "constant noise": lambda rng: rng.normal(MEANS, 5),
}


def proportional_map():
    return MAPS["log-normal"](np.random.default_rng(0))


@pytest.mark.parametrize("kind", MAPS)
def test_two_flat_regions_have_one_border_however_the_noise_grows(kind):
    right = 0
    for seed in range(12):
        found = gsi.detect(MAPS[kind](np.random.default_rng(seed)), graph=GRID)
        rows = found.summary().query("confirmed")
        right += len(rows) == 1 and rows["ci_low"].item() <= 280 <= rows["ci_high"].item()
        assert ("scale" in repr(found)) == (kind != "constant noise")
    assert right >= 10


def test_a_map_on_logs_is_reported_in_the_units_of_the_data():
    found = gsi.detect(y := proportional_map(), graph=GRID)
    means, result = (y[~HIGH].mean(), y[HIGH].mean()), found.test((0, 1))
    assert (result.before, result.after) == pytest.approx(means, rel=0.3)
    assert result.change == result.estimate == pytest.approx(result.after - result.before)
    assert list(found.segments["level"]) == pytest.approx(means, rel=0.05)
    assert list(found.fitted[[0, 99]]) == pytest.approx(means, rel=0.05)
    assert found.sigma == pytest.approx(0.4 * np.mean(means), rel=0.25)
    custom = found.test_contrast(np.where(HIGH, 1, -1) / 50)
    assert custom.estimate == pytest.approx(result.estimate, rel=0.1)
    assert custom.std_error == pytest.approx(result.std_error, rel=0.3)


@pytest.mark.parametrize(
    "options",
    [{"log": False}, {"sigma": 50}, {"noise": "independent"}, {"guarantee": "conditional"}],
    ids=repr,
)
def test_what_keeps_a_map_on_its_own_scale(options):
    notes = gsi.detect(proportional_map(), graph=GRID, **options).notes
    assert not any("scale" in note for note in notes)


def test_the_explorer_of_such_a_map_generates_code_with_its_answer():
    explorer = gsi.explore(gsi.detect(y := proportional_map(), graph=GRID))
    result = explorer.test((0, 1))
    exec(explorer.code, variables := {"y": y, "graph": GRID})
    explorer.close()
    assert variables["results"][0].change_interval() == result.change_interval()
