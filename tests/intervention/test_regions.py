"""The regions of a map: the scan, its error rate, and covariates."""

import geopandas
import libpysal
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

import gsi_widgets as gsi
from gsi_widgets._intervention.maps.neighbourhoods import Neighbourhoods
from gsi_widgets._intervention.maps.scores import _katz_cdf

from .. import map_cases

COLUMNS = [
    *("region", "nodes", "size", "inside", "outside", "change", "low", "high", "pvalue"),
    *("confirmed", "verdict", "shift_pvalue"),
]


@pytest.fixture(scope="module")
def counties():
    return geopandas.read_file(libpysal.examples.get_path("sids2.shp")).set_index("NAME")


@pytest.mark.parametrize("years", [["74"], ["74", "79"]])
def test_north_carolinas_southern_cluster_is_kulldorffs(counties, years):
    deaths, births = (
        counties[[name + own for own in years]].sum(axis=1) for name in ("SID", "BIR")
    )
    events = gsi.detect(deaths, graph=counties, exposure=births).events
    assert list(events) == [*COLUMNS, "observed", "expected", "ratio"]
    south = ["Hoke", "Scotland", "Robeson", "Bladen", "Columbus"]
    (row,) = (own for own in events.itertuples() if own.nodes == south)
    assert (row.verdict, row.observed) == ("shift", deaths[south].sum())
    assert row.expected == pytest.approx(deaths.sum() * births[south].sum() / births.sum())
    assert row.ratio == pytest.approx(row.observed / row.expected)
    assert row.outside == pytest.approx(deaths.drop(south).sum() / births.drop(south).sum())
    assert 0 < row.low < row.change < row.high and "Robeson" in row.region


def test_the_poor_south_east_is_a_shift():
    states = gsi.datasets.us_income()
    found = gsi.detect("income_1929", graph=states)
    row, incomes = found.events.iloc[0], pd.Series(dict(states.nodes(data="income_1929")))
    assert {"Alabama", "Georgia", "Mississippi", "South Carolina"} <= set(row.nodes)
    assert row["size"] < 16 and row.verdict == "shift" and row.shift_pvalue < 0.001
    assert row.change == pytest.approx(incomes[row.nodes].mean() - incomes.drop(row.nodes).mean())
    assert "A smooth gradient also gives such regions" in " ".join(repr(found).split())


def test_a_sharp_disc_is_one_break_with_the_pvalue_of_its_border():
    y, graph, inside = map_cases.draw(1, "white", True)
    found = gsi.detect(y, graph=graph)
    (row,) = found.events.itertuples()
    assert set(row.nodes) in found.clusters and row.verdict == "break"
    assert map_cases.overlap(found.events, set(np.flatnonzero(inside).tolist())) > 0.9
    assert row.pvalue == row.shift_pvalue == found.summary()["adjusted_pvalue"].item()
    assert row.inside == pytest.approx(y[row.nodes].mean()) and row.low < 5 < row.high


@pytest.mark.parametrize("log", [False, True])
def test_every_row_can_be_tested(log):
    y, graph, _ = map_cases.draw(1, "gradient", True)
    found = gsi.detect(y + 20, graph=graph, log=log)
    assert set(found.events["verdict"]) == {"break", "shift"}
    for row in found.events.itertuples():
        result = found.test(row)
        figures = result.change, *result.change_interval(), result.after, result.pvalue
        assert figures == pytest.approx((row.change, row.low, row.high, row.inside, row.pvalue))
        sizes = 100 * (row.inside / row.outside - 1), row.inside - row.outside
        assert row.change == pytest.approx(sizes[not log])
    with pytest.raises(ValueError, match="no region Z"):
        found.test({"region": "Z"})
    with pytest.raises(ValueError, match="pair of clusters"):
        found.test(row, contrast="spike")


def test_the_order_of_the_nodes_does_not_matter():
    arguments, _ = map_cases.hot_spot(rng := np.random.default_rng(3), 10)
    y, people = (pd.Series(arguments[name]) for name in ("y", "exposure"))
    graph, shuffled = arguments["graph"], nx.empty_graph(rng.permutation(200).tolist())
    shuffled.add_edges_from(rng.permutation(list(graph.edges)).tolist())
    first, second = (gsi.detect(y, graph=own, exposure=people).events for own in (graph, shuffled))
    assert len(first)
    pd.testing.assert_frame_equal(first, second.assign(nodes=second["nodes"].map(sorted)))


@pytest.mark.parametrize(
    "graph",
    [nx.star_graph(60), nx.complete_graph(30), nx.path_graph(50), nx.path_graph(3)],
    ids=["star", "complete", "path", "tiny"],
)
def test_noise_on_a_graph_of_any_shape_seldom_has_a_region(graph):
    draws = np.random.default_rng(0).normal(size=(20, len(graph)))
    assert sum(len(gsi.detect(y, graph=graph).events) > 0 for y in draws) <= 3
    events = gsi.detect(np.ones(len(graph)), graph=graph).events
    assert events.empty and list(events) == COLUMNS


def test_an_image_with_gaps_names_its_pixels():
    rows, columns = np.mgrid[:40, :40]
    image = np.random.default_rng(0).normal(size=(40, 40))
    image += 1.3 * np.exp(-((rows - 12) ** 2 + (columns - 28) ** 2) / 60)
    image[12, 27] = image[:3] = np.nan
    (row,) = gsi.detect(image, graph="grid").events.itertuples()
    assert (12, 28) in row.nodes and (12, 27) not in row.nodes
    assert row.inside == pytest.approx(np.mean([image[own] for own in row.nodes]))


def test_min_size_holds_for_shifts(counties):
    found = gsi.detect("SID74", graph=counties, exposure="BIR74", min_size=10)
    assert found.events["size"].min() >= 10


def test_a_model_chosen_after_a_look_has_shifts_and_no_breaks():
    y, graph, inside = map_cases.draw(1, "white", True)
    (found := gsi.detect(y, graph=graph)).plot()
    events = found.reselect(gsi.Given([set(np.flatnonzero(inside).tolist())])).events
    assert set(events["verdict"]) == {"shift"}
    assert map_cases.overlap(events, set(np.flatnonzero(inside).tolist())) > 0.7


def test_neighbourhoods_are_connected_and_summed_rightly():
    _, graph = map_cases.scattered(rng := np.random.default_rng(0), 300)
    every, values = Neighbourhoods(1.0 * nx.to_scipy_sparse_array(graph)), rng.normal(size=300)
    totals = every.totals(values)
    assert every.sizes.min() == 2 and every.sizes.max() > 150
    for number in range(0, len(totals), 7):
        nodes = every.nodes(number)
        assert totals[number] == pytest.approx(values[nodes].sum())
        assert nx.is_connected(graph.subgraph(nodes.tolist()))


def test_blocks_and_subsets_of_neighbourhoods_are_summed_as_their_nodes_are(monkeypatch):
    monkeypatch.setattr("gsi_widgets._intervention.maps.neighbourhoods._IN_CACHE", 50)
    _, graph = map_cases.scattered(rng := np.random.default_rng(0), 120)
    every = Neighbourhoods(1.0 * nx.to_scipy_sparse_array(graph))
    columns, scales = rng.normal(size=(120, 3)), rng.random(len(every.sizes))
    sums = np.array([columns[every.nodes(number)].sum(axis=0) for number in range(len(scales))])
    assert every.largest(columns, scales) == pytest.approx(np.abs(sums.T * scales).max(axis=1))
    some = every.only(chosen := scales < 0.05)
    assert some.totals(columns[:, 0]) == pytest.approx(sums[chosen, 0])
    for number, before in enumerate(np.flatnonzero(chosen)):
        assert some.nodes(number).tolist() == every.nodes(before).tolist()


@pytest.mark.parametrize("law", [stats.binom(20, 0.3), stats.poisson(4), stats.nbinom(3, 0.2)])
def test_a_count_is_placed_in_its_own_distribution(law):
    counts = np.arange(-1.0, 21)
    chances = _katz_cdf(counts, *(np.full(22, own) for own in law.stats()))
    np.testing.assert_allclose(chances, law.cdf(counts), atol=1e-5)


def deprived(rng):
    """Return a map whose rates follow a covariate that is high in one corner."""
    points, graph = map_cases.scattered(rng)
    poverty = 3 * np.exp(-(points**2).sum(axis=1) / 0.2) + rng.normal(0, 0.5, 200)
    nx.set_node_attributes(graph, dict(enumerate(poverty)), "poverty")
    return points, graph, poverty, np.round(1_000 * 10 ** rng.random(200))


def test_covariates_enter_what_is_expected():
    points, graph, poverty, people = deprived(rng := np.random.default_rng(0))
    means = 0.004 * people * np.exp(0.4 * poverty)
    assert len(gsi.detect(cases := rng.poisson(means), graph=graph, exposure=people).events)
    assert gsi.detect(cases, graph=graph, exposure=people, covariates="poverty").events.empty

    inside = np.linalg.norm(points - 0.7, axis=1) < 0.17
    cases = rng.poisson(means * (1 + inside))
    found = gsi.detect(cases, graph=graph, exposure=people, covariates=["poverty"])
    (row,) = found.events.itertuples()
    assert map_cases.overlap(found.events, set(np.flatnonzero(inside).tolist())) > 0.8
    design = sm.add_constant(np.column_stack([poverty, inside]))
    fit = sm.GLM(cases, design, sm.families.Poisson(), exposure=people).fit()
    shares = people * np.exp(fit.params[1] * poverty)
    expected = cases.sum() * shares[row.nodes].sum() / shares.sum()
    assert row.expected == pytest.approx(expected, rel=0.02)
    assert np.corrcoef(found.fitted * people, fit.mu)[0, 1] > 0.98


def test_covariates_adjust_measurements_and_images():
    _, graph, poverty, _ = deprived(rng := np.random.default_rng(1))
    y = 50 + 4 * poverty + rng.normal(size=200)
    y[7] += 30
    assert len(gsi.detect(y, graph=graph).events)
    found = gsi.detect(y, graph=graph, covariates=pd.Series(poverty).iloc[::-1])
    assert found.events.empty and np.ptp(found.trend) < 1e-9
    assert np.polyfit(poverty, found.fitted, 1)[0] == pytest.approx(4, abs=0.4)
    assert found.outliers.to_dict() == pytest.approx({7: y[7]})

    light = np.outer(np.hanning(20), np.hanning(30))
    image = 6 * light + rng.normal(size=(20, 30))
    assert len(gsi.detect(image, graph="grid").events)
    assert gsi.detect(image, graph="grid", covariates=light).events.empty


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"covariates": "wealth"}, "'wealth' is on no node"),
        ({"covariates": np.ones(5)}, "one value for each of the 200"),
        ({"covariates": np.outer(np.arange(200), [1, 2])}, "collinear"),
        ({"covariates": np.append(np.nan, np.arange(199))}, "is missing at 0"),
        ({"covariates": "poverty", "guarantee": "conditional"}, "needs guarantee='split'"),
    ],
)
def test_bad_covariates_are_refused(options, cause):
    _, graph, _, people = deprived(np.random.default_rng(0))
    with pytest.raises(ValueError, match=cause):
        gsi.detect(people, graph=graph, **options)


@pytest.mark.slow
def test_few_maps_with_no_region_get_one():
    rng, claims = np.random.default_rng(0), []
    for noise in ("white", "heavy", "skewed", *map_cases.COUNT_NOISES):
        for draw in range(40):
            arguments = map_cases.without_region(rng, noise, city=draw % 2)
            claims.append(len(gsi.detect(**arguments).events) > 0)
    assert 0.005 < np.mean(claims) <= 0.06


@pytest.mark.slow
def test_a_doubled_rate_is_found_and_outlined():
    rng = np.random.default_rng(0)
    cases = (map_cases.hot_spot(rng) for _ in range(80))
    shared = np.array([map_cases.overlap(gsi.detect(**own).events, true) for own, true in cases])
    assert np.mean(shared > 0) >= 0.85 and np.mean(shared >= 0.5) >= 0.75
