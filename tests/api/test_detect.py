"""The front door: its answer, its tables, its figure and its report."""

import json
import subprocess
import sys
from html import unescape
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import gsi_widgets as gsi
from benchmarks.paper.simulation import Study
from gsi_widgets._app.cli import main

from .. import signals
from ..helpers import ROOT, bump

HOSTILE = '<img src=x onerror="alert(1)"> $\\frac{$ sheet=1'


def test_it_reads_as_an_answer():
    found = gsi.detect(gsi.datasets.nile())
    for text in (" ".join(repr(found).split()), found._repr_html_()):
        assert "1 change confirmed" in text and "At 1899: down 248 (23%), from 1,098 to 850" in text
    nothing = gsi.detect(np.random.default_rng(0).normal(size=100))
    assert repr(nothing).startswith("No change found") and len(nothing.segments) == 1
    assert list(nothing.summary()) == list(found.summary())


def test_the_five_signals():
    rng, hits = np.random.default_rng(0), 0
    for name in [*signals.SIGNALS] * 10:
        y, truth, within = signals.signal(name, rng)
        table = gsi.detect(y, noise="independent").summary().query("confirmed")
        hits += signals.hits(table["location"], truth, within)
    assert hits / 10 >= 46  # Two standard errors under the 48 of the full study.


@pytest.mark.parametrize("rule", [gsi.BIC(), gsi.Search()])
def test_segments_and_fitted_follow_the_labels(rule):
    y = pd.Series(bump(0, 60, 9), pd.date_range("2020-01-01", periods=60), name="flow")
    y.iloc[[0, 20]] = np.nan
    selection = gsi.fused_lasso(y[::-1]).select(rule, sigma=2)
    segments, fitted = selection.segments, selection.fitted
    assert segments[["start", "stop", "size"]].to_numpy().tolist() == [
        [0, 21, 19],
        [21, 40, 19],
        [40, 60, 20],
    ]
    assert fitted.index.equals(y.index[::-1]) and fitted.isna().equals(y[::-1].isna())
    for row in segments.itertuples():
        assert row.level == pytest.approx(y.iloc[row.start : row.stop].mean())
        assert [fitted[row.first], fitted[row.last]] == pytest.approx([row.level] * 2)
    assert selection.summary()["after"].tolist() == pytest.approx(segments["level"][1:])


def test_tables_of_the_other_kinds():
    y = np.interp(np.arange(50), [0, 20, 49], [0, 40, 11])
    trend = gsi.trend_filter(y).select(gsi.Search(), sigma=0.1)
    assert trend.segments["slope"].tolist() == pytest.approx([2, -1])
    assert trend.summary(time_limit=0)[["before", "after"]].iloc[0].tolist() == pytest.approx(
        [2, -1]
    )
    X = np.column_stack([np.ones(40), np.resize([1.0, -2.0], 40)])
    varying = gsi.varying_coefficients(3 + X[:, 1] * np.repeat([1, 5], 20), X).select(
        gsi.Search(), 0.1
    )
    np.testing.assert_allclose(
        varying.segments[["column", "start", "level"]], [[0, 0, 3], [1, 0, 1], [1, 20, 5]]
    )
    general = gsi.generalized_lasso([0.1, 9.0], np.eye(2)).select(sigma=1)
    assert general.fitted.tolist() == pytest.approx([0, 9]) and not hasattr(general, "segments")
    for selection in (trend, varying, general):
        assert selection.plot(Figure().add_subplot()).lines


def test_the_level_is_the_selections_own():
    found = gsi.detect(bump(0, 90, 3), level=0.5)
    assert found.summary().equals(found.summary(level=0.5))
    assert (found.summary(level=0.95)["ci_high"] > found.summary()["ci_high"]).all()


@pytest.mark.parametrize("y", [[1.0, 2.0], [3.0] * 40, [0.0] * 20 + [5.0] * 20, list(range(40))])
@pytest.mark.parametrize("change", ["level", "slope"])
def test_tiny_and_clean_series(y, change):
    if change == "slope":
        y = np.append(0, np.cumsum(y))
    table = gsi.detect(y, change=change).summary().query("confirmed")
    if len(set(np.diff(y, 1 + (change == "slope")))) > 1:
        assert table["location"].tolist() == [20]
    elif change == "level" or len(set(np.diff(y))) <= 2:
        assert table.empty


@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        (np.zeros((4, 4)), {}, "graph='grid'"),
        ([[1, 2], [3, 4]], {}, "graph='grid'"),
        (np.zeros((4, 4)), {"graph": "grid", "change": "slope"}, "no slopes"),
        (np.zeros((4, 4)), {"graph": "grid", "season": 7}, "no seasons"),
        (bump(0), {"change": "mean"}, "change must be"),
        (bump(0), {"noise": "white"}, "noise must be"),
        (np.eye(4), {"graph": "grid", "noise": "ar1"}, "is for a series"),
        (bump(0), {"season": 1}, "season= takes"),
        (bump(0), {"season": "weekly"}, "needs dates"),
        (bump(0), {"season": 50}, "a cycle and a half"),
        (bump(0), {"log": True}, "needs positive values"),
        (bump(0), {"covariates": [1, 2]}, "covariates must have one value for each"),
    ],
)
def test_bad_input(y, options, cause):
    with pytest.raises(ValueError, match=cause):
        gsi.detect(y, **options)


def test_the_figure_shows_the_findings_and_keeps_text_as_text():
    y = pd.Series(bump(0, 90, 2.5), pd.Index(range(90), name=HOSTILE), name=HOSTILE)
    y[10] = 30
    figure = Figure()
    ax = (found := gsi.detect(y)).plot(figure.add_subplot())
    figure.draw_without_rendering()
    drawn = dict(zip(*ax.get_legend_handles_labels()[::-1], strict=True))
    assert [line[0, 0] for line in drawn["confirmed"].get_segments()] == found.changepoints
    assert drawn["outlier"].get_xydata().tolist() == [[10, 30]] and ax.get_ylabel() == HOSTILE


def test_the_report_is_whole_and_its_code_repeats_it(tmp_path):
    y = pd.Series(bump(0, 60, 6), [f"{HOSTILE}{at}" for at in range(60)], name=HOSTILE)
    found = gsi.detect(y, penalty=2, level=0.9, noise="independent")
    found.to_html(tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<img" not in report and "<script" not in report and "<svg" in report
    assert (
        'href="http' not in report
        and "2 changes confirmed" in report
        and HOSTILE in unescape(report)
    )
    exec(unescape(report.partition("<pre>")[2].partition("</pre>")[0]), names := {"y": y})
    assert names["table"].equals(found.summary())


def test_matplotlib_is_loaded_only_for_a_figure():
    script = (
        "import sys, gsi_widgets as gsi; found = gsi.detect(gsi.datasets.nile()); repr(found);"
        "gsi.explore(found).snapshot(); print('matplotlib' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"


def test_importing_leaves_the_slow_parts_of_scipy_for_later():
    script = "import sys, gsi_widgets; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    slow = {f"scipy.{name}" for name in ("fft", "ndimage", "optimize", "spatial", "stats")}
    assert "scipy.sparse" in loaded and slow.isdisjoint(loaded)


def test_scan_adjusts_across_series():
    frame = pd.DataFrame({seed: bump(seed, 90, (0, 2, 4)[seed % 3]) for seed in range(9)})
    frame = frame.assign(broken=np.nan, dose=np.resize([0.0, 1.0, 3.0], 90))
    table = gsi.scan(frame, detect=True, noise="independent", covariates="dose")
    series = table.groupby("series", sort=False).agg(
        {"pvalue": "min", "series_qvalue": "first", "status": "first"}
    )
    expected = stats.false_discovery_control(series["pvalue"][:9].fillna(1))
    np.testing.assert_allclose(series["series_qvalue"], [*expected, np.nan])
    assert series["status"].tolist()[::3] == ["no change"] * 3 + ["error"]
    own = gsi.detect(frame[2], noise="independent", covariates=frame["dose"]).summary()
    assert table.query("series == 2")["pvalue"].tolist() == own["pvalue"].tolist()
    with pytest.raises(ValueError, match="noise must be"):
        gsi.scan(frame, detect=True, noise="white")


def test_the_command(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    y = 100 * np.exp(bump(0, 90, 6) / 20 + np.resize([0.3, 0, -0.3], 90))
    pd.DataFrame({"sales": y, "dose": np.arange(90) % 2}).to_csv("in.csv", index=False)
    command = [
        "detect",
        "in.csv",
        "--column",
        "sales",
        "--log",
        "--season",
        "3",
        "--covariates",
        "dose",
    ]
    assert main([*command, "--plot", "a.png", "--report", "a.html"]) == 0
    said = " ".join(capsys.readouterr().out.split())
    assert "2 changes confirmed" in said and "a cycle of 3 points, 1 covariate" in said
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    code = (
        (tmp_path / "a.html")
        .read_text(encoding="utf-8")
        .partition("<pre>")[2]
        .partition("</pre>")[0]
    )
    exec(unescape(code), names := {})
    assert main([*command, "--format", "json"]) == 0
    assert [row["change"] for row in json.loads(capsys.readouterr().out)] == names["table"][
        "change"
    ].tolist()
    assert main([*command, "--report", "in.csv"]) == 1 and "overwritten" in capsys.readouterr().err
    assert main([*command, "--covariates", "absent"]) == 1
    assert "Give --covariates one of" in capsys.readouterr().err
    assert main([*command, "--season", "4,7"]) == 0
    assert "a cycle of 4 points and a cycle of 7" in " ".join(capsys.readouterr().out.split())
    assert main(["detect", "in.csv", "--column", "sheet=1"]) == 1
    assert "'sheet=1' names no single column. Give --column one" in capsys.readouterr().err


@pytest.mark.parametrize("part", ["scoreboard", "shapes", "splitting", "snooping_error"])
def test_the_study_prints_the_tables_of_the_validation_page(part, capsys):
    pytest.importorskip("ruptures")
    import_module("benchmarks.detection.__main__").PARTS[part](Study(quick=True))
    page = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
    headings = [table.splitlines()[0] for table in capsys.readouterr().out.strip().split("\n\n")]
    assert headings and all(heading in page for heading in headings)
