"""Imports point one way, and the engine needs no widgets."""

import ast
import subprocess
import sys

from .helpers import ROOT

LAYERS = [
    *(
        "_types",
        "_cancel",
        "_text",
        "datasets",
        "_inputs",
        "_files",
        "_penalties",
        "_structures",
        "_path",
    ),
    *("_selection", "_inference", "_api", "_exploration", "_widgets", "teaching", "_app"),
]


def test_imports_point_back_along_the_layers():
    package = ROOT / "gsi_widgets"
    checked = 0
    for file in package.rglob("*.py"):
        parts = file.relative_to(package).with_suffix("").parts
        if parts[0].startswith("__"):
            continue
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                layer = (node.module or node.names[0].name).split(".")[0]
                assert LAYERS.index(layer) < LAYERS.index(parts[0]), f"{file} imports {layer}"
                checked += 1
    assert checked > 50


def test_a_series_loads_no_widget_or_graph_library():
    script = (
        "import sys, gsi_widgets as gsi;"
        "gsi.fused_lasso(gsi.datasets.nile()).select().summary();"
        "print({'ipywidgets', 'bqplot', 'traitlets', 'networkx'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
