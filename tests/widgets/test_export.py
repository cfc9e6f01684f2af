"""The explorer's CSV and code."""

import csv
import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi

from ..helpers import bump
from ..widget_state import page_text

NASTY = ["=1+1", "<b>x</b>", 'say "hi"\n\'); raise SystemExit #', "@SUM(A1)"]


def rerun(explorer, **names):
    exec(explorer.code, names)
    return names["results"]


def test_the_code_reproduces_every_number():
    y, sigma = bump(5), np.linspace(0.8, 1.2, 60)
    y[1] = y[0]  # This cuts the path short, which the analyst then learns.
    explorer = gsi.explore(y)
    explorer.stop = gsi.Steps(4)
    explorer.test_all()
    with pytest.raises(ValueError, match="path ends"):
        explorer.stop = gsi.Steps(59)
    for name, value in [
        ("stop", gsi.EBIC(1, 0.1)),
        ("sigma", "cv"),
        ("sigma", sigma),
        ("sigma", sigma / 2),
        ("correlation", "ar1"),
        ("declutter", np.int64(2)),
        ("contrast", "spike"),
        ("alternative", "two-sided"),
        ("condition_on", "path"),
    ]:
        setattr(explorer, name, value)
        explorer.test_all()
    recorded = [entry.result for entry in explorer._record.entries]
    assert len(recorded) > 12
    assert rerun(explorer, y=y, sigma=sigma, sigma_2=sigma / 2) == recorded


@pytest.mark.parametrize("kind", ["graph", "image", "trend", "general"])
def test_the_code_rebuilds_each_problem(kind):
    y = bump(1, 36, 4)
    data = {
        "y": y,
        "graph": nx.cycle_graph(36),
        "image": y.reshape(6, 6),
        "x": np.arange(36) ** 1.1,
    }
    data["D"] = np.diff(np.eye(36), axis=0)
    explorer = gsi.explore(
        {
            "graph": lambda: gsi.graph_fused_lasso(y, data["graph"], 0.2),
            "image": lambda: gsi.grid_fused_lasso(data["image"]),
            "trend": lambda: gsi.trend_filter(y, 2, x=data["x"]),
            "general": lambda: gsi.generalized_lasso(y, data["D"], ridge=0.1),
        }[kind](),
        sigma=1.0,
    )
    explorer.stop = gsi.Size(3)
    pvalues = list(explorer.test_all()["pvalue"])
    assert pvalues
    assert [result.pvalue for result in rerun(explorer, **data)] == pvalues


@pytest.mark.parametrize("label", NASTY)
def test_labels_stay_text_everywhere(label):
    index = [f"{label}{i}" for i in range(60)]
    y, X = pd.Series(bump(4, height=6), index, name=label), pd.DataFrame({label: 1.0}, index)
    explorer = gsi.explore(gsi.varying_coefficients(y, X), stop=gsi.Steps(2), sigma=1.0)
    explorer.test_all()
    explorer._page.takeaway.fold.selected_index = 0
    assert "<b>x" not in page_text(explorer)
    assert "download=" in page_text(explorer)

    first = next(csv.DictReader(io.StringIO(explorer.to_csv())))
    guard = "'" if label[0] in "=@" else ""
    assert (first["column"], first["data"]) == (guard + label,) * 2
    assert first["first_after"] == f"{guard}{label}20"
    assert (first["planned"], first["stop"], first["models_viewed"]) == ("True", *["Steps(2)"] * 2)
    assert float(first["pvalue"]) == explorer.results["pvalue"][0]
    assert [result.pvalue for result in rerun(explorer, y=y, X=X)] == list(
        explorer.results["pvalue"]
    )
