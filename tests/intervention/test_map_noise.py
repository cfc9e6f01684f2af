"""What `detect` says of maps, images and counts. `make detection` measures the rates."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import ndimage

import gsi_widgets as gsi

from .. import map_cases
from ..helpers import bump


def confirmed(found):
    return found.summary(progress=False).query("confirmed")


@pytest.mark.parametrize("noise", map_cases.NOISES)
def test_a_disc_is_confirmed_and_the_noise_alone_is_not(noise):
    for raised in (False, True):
        cases = [map_cases.draw(seed, noise, raised) for seed in range(2)]
        verdicts = [map_cases.verdict(gsi.detect(y, graph=graph), own) for y, graph, own in cases]
        assert verdicts == [raised] * 2


def test_a_gradient_is_described_but_only_independent_noise_confirms_it():
    y = np.random.default_rng(0).normal(size=(20, 20)) + np.linspace(0, 8, 20)
    found = gsi.detect(y, graph="grid")
    assert len(found.clusters) > 1 and confirmed(found).empty
    assert "smooth" in repr(found) and "noise='independent'" not in repr(found)
    assert len(confirmed(gsi.detect(y, graph="grid", noise="independent"))) > 1


def test_no_border_is_carved_into_a_heavy_blur():
    y = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(24, 24)), 2.5, mode="wrap")
    found = gsi.detect(y, graph="grid")
    assert np.array_equal(found._inquiry.guarantee.sample.y, y.ravel()) and confirmed(found).empty


def test_small_clusters_on_a_small_graph_are_not_taken_for_wild_nodes():
    found = gsi.detect(bump(3, 30, 12), graph=nx.path_graph(30))
    assert [*map(len, found.clusters)] == [10, 10, 10] and len(found.outliers) == 0


def test_a_wild_node_is_named_and_is_no_cluster():
    y, graph, _ = map_cases.draw(0, "white", False)
    y[7] = 60
    found = gsi.detect(y, graph=graph)
    assert found.outliers.to_dict() == {7: 60} and confirmed(found).empty
    assert 7 in max(found.clusters, key=len)


@pytest.mark.parametrize("noise", ["auto", "independent"])
def test_pixels_with_no_value_are_skipped(noise):
    y = np.random.default_rng(0).normal(size=(16, 16))
    y[:8] += 6
    y[5:11, 3] = np.nan
    found = gsi.detect(y, graph="grid", noise=noise)
    assert sorted(map(len, found.clusters)) == [125, 125] and len(confirmed(found)) == 1
    assert "Skipped 6 pixels" in repr(found)
    assert np.array_equal(np.isnan(found.fitted), np.isnan(y))


@pytest.mark.parametrize("spread", [0.0, 0.2])
def test_unequal_populations_make_no_cluster(spread):
    for seed in range(2):
        cases, people, graph, _ = map_cases.counts(
            np.random.default_rng(seed), False, spread=spread
        )
        assert confirmed(gsi.detect(cases, graph=graph, exposure=people)).empty


def test_a_doubled_rate_is_reported_as_rates():
    cases, people, graph, inside = map_cases.counts(np.random.default_rng(0), True)
    found = gsi.detect(cases, graph=graph, exposure=people)
    assert map_cases.verdict(found, inside)
    row = confirmed(found).iloc[0]
    assert [row["before"], row["after"]] == pytest.approx([0.003, 0.006], rel=0.15)


def test_on_a_series_the_rate_changes_and_not_the_count():
    visits = pd.Series(np.repeat([1_000, 10_000, 10_000], 60), name="visits")
    orders = np.random.default_rng(0).poisson(visits * np.repeat([0.02, 0.02, 0.03], 60))
    found = gsi.detect(pd.Series(orders, name="orders"), exposure=visits)
    (event,) = found.events.query("confirmed").itertuples()
    assert event.location == 120 and "orders per visits" in repr(found)
    assert [event.before, event.after] == pytest.approx([0.02, 0.03], rel=0.05)


@pytest.mark.parametrize(
    ("counts", "options", "cause"),
    [
        ([1, 2, 3], {"exposure": [5, -1, 5]}, "negative at 1"),
        ([1, -2, 3], {"exposure": [5, 5, 5]}, "needs counts"),
        ([1, 2, 3], {"exposure": [5, 0, 5]}, "zero at 1, but the count is not"),
        ([1, 2, 3], {"exposure": [5, 5]}, "exposure"),
        ([0, 0, 0], {"exposure": [5, 5, 5]}, "Every count is zero"),
        ([1, 2, 3], {"exposure": [5, 5, 5], "sigma": 1}, "Leave sigma out"),
    ],
)
def test_bad_exposure(counts, options, cause):
    with pytest.raises(ValueError, match=cause):
        gsi.detect(counts, **options)
