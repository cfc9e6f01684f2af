"""Data on which a Gaussian model would give a confident wrong answer."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import gsi_widgets as gsi
from benchmarks.detection.noises import AWKWARD, HARD, TIED
from gsi_widgets._core.noise.tails import Tails

LATE = np.arange(300) >= 150


def claims(found):
    return int(found.summary()["confirmed"].sum())


def said(found):
    return " ".join(repr(found).split())


@pytest.mark.parametrize("noise", ["auto", "independent"])
@pytest.mark.parametrize("kind", TIED)
def test_the_rare_values_of_tied_data_are_no_changes(kind, noise):
    rng = np.random.default_rng(0)
    assert sum(claims(gsi.detect(TIED[kind](rng, 300), noise=noise)) > 0 for _ in range(15)) <= 1


@pytest.mark.parametrize("kind", ["Uptime: 100, less rare dips", "Rounded to 4 sigmas"])
def test_a_step_in_tied_data_is_found(kind):
    table = gsi.detect(TIED[kind](np.random.default_rng(1), 300) + LATE).summary()
    assert table["confirmed"].tolist() == [True] and abs(table["location"][0] - 150) <= 2


def test_rare_counts_on_an_image():
    rng, raised = np.random.default_rng(2), np.zeros((30, 30))
    assert sum(claims(gsi.detect(rng.poisson(raised + 0.1), graph="grid")) for _ in range(8)) == 0
    raised[5:17, 5:17] = 2.0
    assert claims(gsi.detect(rng.poisson(raised + 0.1), graph="grid")) >= 1


def test_select_allows_for_rare_values_or_warns():
    problem = gsi.fused_lasso(TIED["Events on 4% of days"](np.random.default_rng(3), 300))
    for guarantee in ("simultaneous", "split"):
        assert claims(problem.select(gsi.Search(), guarantee=guarantee)) == 0
    assert "often tied" in problem.select(gsi.Search()).summary()["notes"][0]


@pytest.mark.parametrize("count", [1, 3, 20, 200])
def test_widened_tails_cover_a_binomial_mean(count):
    share, z = 0.03, 4.5
    factor = Tails.of(1.0 * (np.arange(1_000) < 1_000 * share)).widening(count)
    bar = count * share + z * factor * np.sqrt(count * share * (1 - share))
    assert stats.binom.sf(bar, count, share) <= np.exp(-z * z / 2)  # Chernoff's bound
    assert factor < 2.3 and (count < 200 or factor < 1.45)


def test_a_run_of_large_values_in_skewed_noise_is_no_change():
    rng = np.random.default_rng(0)
    assert sum(claims(gsi.detect(rng.exponential(size=1_000))) > 0 for _ in range(40)) <= 2
    found = gsi.detect(rng.exponential(size=300) + 1.5 * LATE)
    assert claims(found) == 1
    assert found.test(found.changepoints[0]).pvalue == pytest.approx(found.summary()["pvalue"][0])


def test_a_slow_walk_is_no_string_of_bends():
    rng = np.random.default_rng(0)
    walks = [HARD["A slow walk under white noise"](rng, 400) for _ in range(8)]
    assert sum(claims(gsi.detect(y, change="slope")) > 0 for y in walks) <= 1


@pytest.mark.parametrize(
    "kind", ["A walk that rests on 60% of days", "A walk rounded to 5 of its steps"]
)
def test_the_moves_of_a_walk_that_rests_are_no_breaks(kind):
    rng = np.random.default_rng(0)
    walks = [AWKWARD[kind](rng, 400) for _ in range(20)]
    assert sum(claims(gsi.detect(y)) > 0 for y in walks) <= 2


def test_a_great_jump_in_a_rounded_walk_is_a_break():
    walk = AWKWARD["A walk rounded to 5 of its steps"](np.random.default_rng(0), 300)
    assert claims(gsi.detect(walk + 100 * LATE)) == 1


def test_a_forward_fill_comes_with_a_warning():
    found = gsi.detect(np.random.default_rng(0).normal(size=60).repeat(7), noise="independent")
    assert "stay put between moves" in said(found)


def test_a_gap_in_a_numeric_index_is_no_step():
    years = np.r_[1900:1940, 1946:2000]
    assert not claims(
        gsi.detect(pd.Series(years + np.random.default_rng(0).normal(size=94), years))
    )


@pytest.mark.parametrize(("form", "every"), [("%Y%m%d", "D"), ("%Y%m", "MS")])
def test_dates_packed_into_integers_are_dates(form, every):
    labels = pd.date_range("2002", periods=200, freq=every).strftime(form).astype(int)
    y = pd.Series(np.arange(200) + np.random.default_rng(0).normal(size=200), labels)
    found = gsi.detect(y, change="slope")
    assert not claims(found) and "as dates" in said(found)
    assert found.fitted.index.equals(labels)


def test_a_season_that_grows_with_the_level_is_fitted_on_logs():
    months, noise = pd.date_range("2015", periods=60, freq="MS"), np.random.default_rng(0).normal
    level, peak = np.geomspace(100, 500, 60), months.month >= 10
    y = pd.Series(level * (1 + 0.4 * peak) * np.exp(noise(0, 0.02, 60)), months)
    found = gsi.detect(y)
    assert "a log scale" in said(found) and found.events.empty
    assert (found.fitted / y).between(0.92, 1.08).all()
    assert "a log scale" not in said(gsi.detect(y, log=False))
    even = pd.Series(np.linspace(100, 500, 60) + 60 * peak + noise(0, 5, 60), months)
    assert "a log scale" not in said(gsi.detect(even))


def test_filled_forward_values_are_named():
    weeks = pd.date_range("2021", periods=60, freq="W")
    y = pd.Series(np.random.default_rng(0).normal(size=60), weeks).resample("D").ffill()
    assert "forward fill" in said(gsi.detect(y))


def test_a_sigma_far_from_the_noise_is_named():
    y = 1_000 + 100 * LATE + np.random.default_rng(0).normal(0, 10, 300)
    assert "it is relative" in said(gsi.detect(y, sigma=10, log=True))
    assert "far below the noise" in said(gsi.detect(y, sigma=1))
    assert "far below the noise" in said(gsi.detect(y, sigma=3))
    assert "sigma given" not in said(gsi.detect(y, sigma=10))


def test_lone_extremes_are_named_where_none_is_set_aside():
    y = np.random.default_rng(0).normal(size=400)
    y[210] = 12
    assert "1 segment of only one or two" in said(gsi.detect(y, noise="independent"))
    image = gsi.detect(y.reshape(20, 20), graph="grid", noise="independent")
    assert "1 cluster of only one or two" in said(image)


def test_a_balance_that_often_rests_has_no_level_to_be_tied_to():
    rng = np.random.default_rng(0)
    moves = -rng.exponential(10, 600) * (rng.random(600) < 0.55)
    moves[15::30] = rng.normal(165, 20, 20)
    assert not any("often tied" in note for note in gsi.detect(moves.cumsum()).notes[:3])


def test_noise_that_is_louder_by_day():
    rng, hours = np.random.default_rng(0), pd.date_range("2021", periods=960, freq="h")
    sun = np.maximum(np.sin(np.arange(960) * np.pi / 12) - 0.05, 0)
    draws = [pd.Series(sun * rng.uniform(0.5, 1, 960), hours) for _ in range(6)]
    assert not any(claims(gsi.detect(y)) for y in draws)
    found = gsi.detect(draws[0] + 0.1 * (np.arange(960) >= 500))
    assert claims(found) == 1 and "a spread that follows the season" in said(found)


def test_a_loud_stretch_leaves_no_false_season_in_a_quiet_one():
    days, sigma = pd.date_range("2020", periods=200), np.repeat([1.0, 50], 100)
    y = pd.Series(np.random.default_rng(0).normal(0, sigma) + 10 * (np.arange(200) >= 50), days)
    found = gsi.detect(y, sigma=sigma)
    assert found.summary().query("confirmed")["location"].tolist() == [50]
    assert found.outliers.empty and "the sigmas given" in said(found)


def test_a_jump_is_no_change_of_slope():
    y = np.random.default_rng(1).normal(size=300) + 5 * LATE
    found = gsi.detect(y, change="slope")
    assert found.summary().empty and found.events["kind"].tolist() == ["jump"]
    assert "change='level'" in said(gsi.detect(y, change="slope", noise="independent"))


def test_a_marker_beside_a_change_is_called_misplaced():
    found = gsi.detect(np.random.default_rng(5).normal(size=300) + 8 * LATE)
    beside = found.reselect(gsi.Given([145]))
    assert "misplaced" not in said(found) and "misplaced" in gsi.explore(beside)._page.card.value
    assert "best place between its neighbours is 150." in said(beside)


def test_unconnected_parts_are_named():
    graph = nx.disjoint_union(nx.cycle_graph(30), nx.cycle_graph(30))
    found = gsi.detect(np.random.default_rng(0).normal(np.repeat([0, 10], 30)), graph=graph)
    assert "2 unconnected parts" in said(found) and found.test((0, 1)).pvalue < 1e-6


def test_values_too_small_to_square_are_refused():
    with pytest.raises(ValueError, match="Rescale"):
        gsi.detect(1e-200 * np.random.default_rng(0).normal(size=50))
