"""Imports point one way, and the engine needs no widgets."""

import ast
import subprocess
import sys
from importlib.util import resolve_name

import pytest

from .helpers import ROOT

PACKAGE = "gsi_widgets"
LAYERS = [
    *(
        "_types",
        "_tolerances",
        "_cancel",
        "_status",
        "_caching",
        "_text",
        "_messages",
        "datasets",
        "_cells",
        "_dates",
        "_inputs",
        "_files",
        "_tables",
    ),
    *(
        "_algebra",
        "_structures",
        "_noise",
        "_detectors",
        "_fitting",
        "_guarantees",
        "_events",
        "_shared",
        "_plots",
        "_api",
        "_exploration",
    ),
    *("_widgets", "teaching", "_app"),
]


def rank(name):
    """Place a dotted name. What is in no layer, such as `gsi_widgets.scan`, is above them all."""
    inside = (i for i, layer in enumerate(LAYERS) if f"{name}.".startswith(f"{PACKAGE}.{layer}."))
    return next(inside, len(LAYERS))


def own_imports(module, source):
    """Yield the full name of all that a module imports from the package, however it is spelled."""
    parent = module.rpartition(".")[0]
    for node in ast.walk(ast.parse(source)):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), parent)
            names = [f"{origin}.{alias.name}" for alias in node.names]
        yield from (name for name in names if name.split(".")[0] == PACKAGE)


def upward_imports(module, source):
    return [name for name in own_imports(module, source) if rank(name) > rank(module)]


def test_imports_point_back_along_the_layers():
    checked = 0
    for file in (ROOT / PACKAGE).rglob("*.py"):
        module = ".".join(file.relative_to(ROOT).with_suffix("").parts)
        if module in (f"{PACKAGE}.__init__", f"{PACKAGE}.__main__"):
            continue
        source = file.read_text(encoding="utf-8")
        assert rank(module) < len(LAYERS), f"{module} is in no layer"
        assert upward_imports(module, source) == [], module
        checked += len(list(own_imports(module, source)))
    assert checked > 50


@pytest.mark.parametrize("module", ["_noise.events", "_noise.__init__", "_noise.a.b.__init__"])
@pytest.mark.parametrize(
    ("statement", "upward"),
    [
        ("import gsi_widgets._api", True),
        ("import os, gsi_widgets._api.scan as scan", True),
        ("import gsi_widgets", True),
        ("from gsi_widgets._api import scan", True),
        ("from gsi_widgets import _text, _api", True),
        ("from gsi_widgets import Problem", True),
        ("from {top} import _text, _api", True),
        ("from {top} import Problem", True),
        ("from {top}_api.scan import scan", True),
        ("def late():\n    from {top}_api import scan", True),
        ("import gsi_widgets._text", False),
        ("from {top} import _text", False),
        ("from {top}_noise import events", False),
        ("from ._api import namesake", False),
    ],
)
def test_every_spelling_of_an_import_is_judged(module, statement, upward):
    source = statement.format(top="." * len(module.split(".")))
    assert bool(upward_imports(f"{PACKAGE}.{module}", source)) == upward


def test_a_series_loads_no_widget_or_graph_library():
    script = (
        "import sys, gsi_widgets as gsi;"
        "gsi.fused_lasso(gsi.datasets.nile()).select().summary();"
        "print({'ipywidgets', 'bqplot', 'traitlets', 'networkx'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
