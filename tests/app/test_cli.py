"""The command line."""

import io
import json
import subprocess
import sys

import networkx as nx
import pandas as pd
import pytest

import gsi_widgets as gsi
from gsi_widgets._app.cli import main

from ..helpers import ROOT, bump

NILE = str(ROOT / "gsi_widgets/datasets/nile.csv")


@pytest.fixture
def run(capsys):
    def call(*arguments):
        try:
            status = main(["test", *map(str, arguments)])
        except SystemExit as stopped:
            status = stopped.code
        return status, *capsys.readouterr()

    return call


def test_the_table():
    out = subprocess.check_output([sys.executable, "-m", "gsi_widgets", "test", NILE], text=True)
    for words in ("1 changepoint", "1898", "1899", "-247.8", "1.58e-20", "plug-in"):
        assert words in out


def test_csv_and_json_keep_every_digit(run):
    flags = ["--sigma=120", "--order=1", "--steps=3", "--declutter=2"]
    flags += ["--condition-on=path", "--level=0.9"]
    selection = gsi.trend_filter(gsi.datasets.nile()).select(gsi.Steps(3), 120)
    expected = selection.summary(declutter=2, condition_on="path", level=0.9)
    as_json = pd.DataFrame(json.loads(run(NILE, *flags, "--format", "json")[1]))
    # As text, because the number parser of older pandas can miss the last bit.
    as_csv = pd.read_csv(io.StringIO(run(NILE, *flags, "--format", "csv")[1]), dtype=str)
    for table in (as_json, as_csv):
        for name in ("first_after", "pvalue", "ci_low"):
            assert [float(cell) for cell in table[name]] == list(expected[name])


@pytest.mark.parametrize("y", [bump(2, height=0), [1, 1, 1]], ids=["noise", "constant"])
def test_no_change_is_success(run, tmp_path, y):
    pd.Series(y, name="y").to_csv(tmp_path / "flat.csv", index=False)
    status, out, _ = run(tmp_path / "flat.csv")
    assert (status, out.splitlines()[0]) == (0, "No change, by BIC().")
    assert json.loads(run(tmp_path / "flat.csv", "--format", "json")[1]) == []


def test_graphs(run, tmp_path):
    graph = nx.cycle_graph("abcd")
    nx.set_node_attributes(graph, {"a": 0.1, "b": 0.0, "c": 9.0, "d": 9.2}, "level")
    nx.write_graphml(graph, tmp_path / "g.graphml")
    (tmp_path / "edges.csv").write_text("from,to\na,b\nb,c\nc,d\nd,a\n")
    (tmp_path / "nodes.csv").write_text("node,level\na,0.1\nb,0.0\nc,9.0\nd,9.2\n")
    for files in (["g.graphml"], ["edges.csv", "--values", "nodes.csv"]):
        arguments = [name if name[0] == "-" else tmp_path / name for name in files]
        assert "Cluster 1: c, d" in run(*arguments, "--sigma", 1)[1]
        (row,) = json.loads(run(*arguments, "--sigma", 1, "--format", "json")[1])
        assert (row["nodes_a"], row["change"]) == (["a", "b"], pytest.approx(9.05))


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (None, [], "y.csv"),
        ("a,b\n1.5,2.5\n3.5,1.5\n0.5,4.5\n", [], "--column"),
        ("date,y\n01/02/2020,1\n02/02/2020,3\n03/02/2020,2\n", [], "--day-first"),
        ("y\n1\n2\n4\n", ["--sigma", "-1"], "positive"),
        ("y\n1\n2\n4\n", ["--steps", "9"], "more steps"),
        ("y\n1\n2\n4\n", ["--steps", "x"], "--steps"),
        ("y\n1\n2\n4\n", ["--steps", "1", "--rises", "2"], "--rises"),
    ],
)
def test_bad_input_gives_one_line(run, tmp_path, text, flags, message):
    if text is not None:
        (tmp_path / "y.csv").write_text(text)
    status, out, error = run(tmp_path / "y.csv", *flags)
    assert (status != 0, out, error.count("\n")) == (True, "", 1)
    assert message in error


def test_a_series_that_fails_is_in_the_first_line_and_the_status(tmp_path, capsys):
    table = gsi.datasets.nile().to_frame("flow").assign(debt=lambda own: -own["flow"])
    table.to_csv(file := tmp_path / "two.csv")
    assert main(["detect", str(file), "--log", "--report", str(tmp_path / "two.html")]) == 1
    out, err = capsys.readouterr()
    assert out.startswith("1 of 2 series could not be analysed. 1 of 1 series changed")
    assert err == "gsi-widgets: Could not analyse debt.\n"
    assert "debt could not be analysed" in (tmp_path / "two.html").read_text(encoding="utf-8")
