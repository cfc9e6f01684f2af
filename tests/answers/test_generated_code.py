"""Generated code runs, and gives the same tables, whatever the options and the labels."""

import datetime as dt
import html
import re
from dataclasses import dataclass
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import gsi_widgets as gsi
from gsi_widgets._app.cli import main
from gsi_widgets._app.loading import load_any
from gsi_widgets._widgets.table_explorer import TableExplorer

from ..helpers import ROOT

N, TEXT = 48, "it's \"x\"\r\n'); raise SystemExit # \\ </pre>"
STEPS = np.arange(N)


@dataclass(frozen=True)
class Batch:
    number: int


def dates(freq, start="2021-10-15", **options):
    return pd.date_range(start, periods=N, freq=freq, **options)


def periods(freq):
    return pd.period_range("2020-01-01", periods=N, freq=freq)


LABELS = {
    **{freq: periods(freq) for freq in ("W", "2W-WED", "M", "Q", "Q-MAR", "Y-JUN", "h")},
    "days": dates("D"),
    "zoned": dates("D", tz="Asia/Kolkata"),
    "clock change": dates("30min", "2021-11-06 13:00", tz="America/Havana"),
    "local mean time": dates("D", "1850-01-01", tz="America/New_York"),
    "milliseconds": dates("250ms"),
    "nanoseconds": dates("ns"),
    "date objects": pd.Index(dates("D").date),
    "times of day": pd.Index(dates("min").time),
    "timedeltas": pd.to_timedelta(STEPS * 1001 - 30_000, "ns"),
    "timedelta objects": pd.Index([dt.timedelta(int(at)) for at in STEPS], dtype=object),
    "tuples": pd.MultiIndex.from_product([[TEXT, "b"], range(N // 2)]),
    "dated tuples": pd.MultiIndex.from_arrays([periods("W"), dates("h", tz="Europe/Paris")]),
    "float32": pd.Index((STEPS / 7).astype("float32")),
    "years": pd.Index(STEPS + 1950),
    "text": pd.Index([np.str_(f"{TEXT}{at}") for at in STEPS], dtype=object),
    "intervals": pd.interval_range(0, periods=N),
    "decimals": pd.Index([Decimal(int(at)) / 10 for at in STEPS]),
    "objects": pd.Index([Batch(int(at)) for at in STEPS]),
}


def run(code, **names):
    exec(code, names)
    return names


def code_of(page):
    return html.unescape(re.findall(r"<pre>(.*?)</pre>", page, re.S)[-1])


def drawn(rng, **choices):
    return {name: own[rng.integers(len(own))] for name, own in choices.items()}


def counts(rng, index):
    return pd.Series(rng.poisson(100 + 80 * (STEPS >= 25) + 20 * (STEPS >= 38)), index, float)


def series_options(rng):
    return drawn(
        rng,
        level=[0.95, 0.6, np.float64(0.999)],
        season=["auto", None, np.int64(4), [3, np.float64(4)]],
        noise=["auto", "independent"],
        min_size=[1, np.int64(3)],
        log=["auto", np.False_],
    )


def assert_repeats(found, data, **titles):
    """Run the code of the report and of the explorer."""
    explorer, has_events = gsi.explore(found), hasattr(found, "events")
    explorer.test_all()
    report = run(code_of(found.to_html(**titles)), **data)
    explored = run(explorer.code, **data)
    explorer.close()
    assert_frame_equal(report["table"], found.summary())
    assert [own.pvalue for own in explored["results"]] == list(explorer.results["pvalue"])
    assert_frame_equal(explored["selection"].summary(), found.summary())
    for names in (report, explored) if has_events else ():
        assert_frame_equal(names["events"], found.events)


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(LABELS)))
def test_a_series(seed, kind, monkeypatch):
    # The code's figure resolves its names, and the report has drawn it already.
    named = []
    monkeypatch.setattr(gsi.Selection, "plot", lambda _, title, names: named.append((title, names)))
    monkeypatch.setattr("gsi_widgets._answers.text.report.figure_svg", lambda _: "")
    rng, index = np.random.default_rng(seed), LABELS[kind]
    y, labels = counts(rng, index), index.to_numpy()
    others = drawn(
        rng,
        covariates=[None, pd.Series(rng.normal(size=N), index)],
        exposure=[None, rng.uniform(990, 1010, N)],
    )
    found = gsi.detect(y, known=[labels[25]], **others, **series_options(rng))
    found = found.reselect(gsi.Given(labels=labels[[12, 38]])) if seed % 2 else found
    data = {"y": y, **others} | ({"labels": labels[[12, 38]]} if kind == "objects" else {})
    assert_repeats(found, data, title=TEXT, names={labels[25]: TEXT})
    ((title, names),) = named
    assert title == TEXT and list(names.values()) == [TEXT]
    assert gsi.detect(y, known=list(names)).events.query("planned")["location"].tolist() == [25]
    given = gsi.fused_lasso(y).select(gsi.Given(labels=labels[[12, 38]]), guarantee="simultaneous")
    assert run(code_of(given.to_html()), **data)["found"].changepoints == [12, 38]


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(["W", "zoned", "timedeltas", "text"])))
def test_a_table(seed, kind, monkeypatch):
    monkeypatch.setattr("gsi_widgets._answers.table.report.figure_svg", lambda _: "")
    rng, index = np.random.default_rng(seed), LABELS[kind]
    table = pd.DataFrame({name: counts(rng, index) for name in "ab"})
    table[TEXT], table["people"] = rng.normal(size=N), rng.uniform(990, 1010, N)
    options = series_options(rng) | drawn(
        rng, covariates=[TEXT, [TEXT]], known=[index[25], index[[12, 25]], index.to_numpy()[[25]]]
    )
    found = gsi.detect(table, exposure="people", **options)
    again = run(code_of(found.to_html()), table=table)
    assert_frame_equal(again["events"], found.events)
    assert_frame_equal(again["shared"], found.shared)


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(["days", "dated tuples", "text"])))
def test_a_map(seed, kind):
    shapely = pytest.importorskip("shapely")
    rng, nodes, graph = np.random.default_rng(seed), list(LABELS[kind]), nx.grid_2d_graph(8, 6)
    for (x, y), value in zip(graph, counts(rng, None), strict=True):
        shape = shapely.box(x, y, x + 1, y + 1)
        graph.nodes[x, y].update({TEXT: value, "people": 1000 + x, "geometry": shape})
    graph = nx.relabel_nodes(graph, dict(zip(graph, nodes, strict=True)))
    options = drawn(rng, level=[0.6, 0.999], seed=[0, 3], exposure=[None, np.str_("people")])
    found = gsi.detect(np.str_(TEXT), graph=graph, **options)
    assert_repeats(found.reselect(gsi.Given([set(nodes[:24])])), {"graph": graph})
    assert_repeats(found, {"graph": graph})


@pytest.mark.parametrize("guarantee", ["simultaneous", "conditional", "split"])
def test_the_level_of_an_explored_problem(guarantee):
    y = counts(np.random.default_rng(0), None)
    explorer = gsi.explore(gsi.fused_lasso(y).select(gsi.Search(), guarantee=guarantee), level=0.6)
    explorer.test_all()
    events = explorer.selection.events
    codes = [code_of(explorer.to_html())] + [explorer.code] * (guarantee == "simultaneous")
    for code in codes:
        assert_frame_equal(run(code, y=y)["events"], events)


def test_the_commands_report_of_a_table(tmp_path, monkeypatch):
    monkeypatch.chdir(folder := ROOT / "tests/data/cases")
    data = load_any(folder / "table_covariates.csv", None, {}, ["x"])
    date, page = str(data.frame.index[20]), tmp_path / "report.html"
    found = data.detected(level=0.8, known=[date])
    options = ["--covariates", "x", "--level", "0.8", "--known", date, "--report", str(page)]
    assert main(["detect", "table_covariates.csv", *options]) == 0
    assert_frame_equal(run(code_of(page.read_text("utf-8")))["events"], found.events)
    name = next(iter(found))
    opened = TableExplorer(found, data.source).show(name)
    opened.test_all()
    assert_frame_equal(run(opened.code)["events"], found[name].events)
