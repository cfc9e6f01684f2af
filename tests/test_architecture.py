"""Imports point one way, the two engines stay apart, and neither needs a widget."""

import ast
import subprocess
import sys
from collections import Counter
from importlib.util import resolve_name

import pandas as pd
import pytest
from matplotlib.figure import Figure

import gsi_widgets as gsi
from gsi_widgets._api.selection import inquiry_of
from gsi_widgets._api.table_selection import table_inquiry_of

from .helpers import ROOT

PACKAGE = "gsi_widgets"
# Each floor may import those before it. Packages that share a floor may not import each other.
FLOORS = [
    *("_types", "_tolerances", "_cancel", "_status", "_caching", "_text", "_messages", "datasets"),
    *("_data.cells", "_data.dates", "_data.inputs", "_data.files", "_data.tables"),
    *("_core.algebra", "_core.structures", "_core.noise", "_core.rules", "_core.results"),
    *("_search", "_guarantees"),
    "_selective _intervention",
    *("_answers", "_api"),
    *("_widgets.exploration", "_widgets.parts", "_widgets.views", "_widgets.explorer", "_widgets"),
    *("teaching", "_app"),
]
PLACES = {name: floor for floor, names in enumerate(FLOORS) for name in names.split()}
MODULES = {
    ".".join(file.relative_to(ROOT).with_suffix("").parts): file.read_text(encoding="utf-8")
    for file in (ROOT / PACKAGE).rglob("*.py")
}


def place_of(name):
    """Return the part that holds a dotted name, or None for one such as `gsi_widgets.scan`."""
    return next((own for own in PLACES if f"{name}.".startswith(f"{PACKAGE}.{own}.")), None)


def within(*parts):
    prefixes = tuple(f"{PACKAGE}.{own}." for own in parts)
    found = {name: source for name, source in MODULES.items() if name.startswith(prefixes)}
    assert found
    return found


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
    own = place_of(module)
    return [
        name
        for name in own_imports(module, source)
        if place_of(name) != own and PLACES.get(place_of(name), len(FLOORS)) >= PLACES[own]
    ]


def imports_of(parts, prefix):
    every = (name for own in within(*parts).items() for name in own_imports(*own))
    return [name for name in every if name.startswith(f"{PACKAGE}.{prefix}")]


def test_imports_point_down_the_floors():
    checked = 0
    for module, source in MODULES.items():
        imported = list(own_imports(module, source))
        if module.count(".") == 1 and module.endswith("__"):  # The front door, and the command
            continue
        if imported or not module.endswith("__init__"):
            assert place_of(module), f"{module} is on no floor"
            assert upward_imports(module, source) == [], module
        checked += len(imported)
    assert checked > 1_000


def test_the_two_engines_do_not_import_each_other():
    assert imports_of(["_selective"], "_intervention") == []
    assert imports_of(["_intervention"], "_selective") == []
    assert imports_of(["_api"], "_selective") and imports_of(["_api"], "_intervention")
    for one, other in (("_selective", "_intervention"), ("_intervention", "_selective")):
        assert upward_imports(f"{PACKAGE}.{one}.a", f"from ..{other} import b")


def test_answers_are_made_from_records():
    """Of the engines they know only the kinds of change, and the records of a table."""
    allowed = ("series.kinds.", "panel.coincidences.Moment", "panel.timeline.Timeline")
    used = [own.split(".", 2)[2] for own in imports_of(["_answers"], "_intervention")]
    assert [own for own in used if not own.startswith(allowed)] == []
    assert imports_of(["_answers"], "_selective") == imports_of(["_answers"], "_guarantees") == []


def private_members(*instances):
    names = {name for own in instances for name in (*vars(own), *dir(type(own)))}
    return {name for name in names if name.startswith("_") and not name.endswith("_")}


def reached_in(source):
    """Return the attributes that some code takes from anything but itself."""
    return {
        node.attr
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) not in ("self", "super()")
    }


def test_the_widgets_and_the_app_use_no_private_member_of_a_result():
    found = gsi.detect(y := gsi.datasets.nile())
    table = gsi.detect(pd.DataFrame({"a": y, "b": y[::-1].to_numpy()}))
    found.plot(Figure().add_subplot())
    behind = inquiry_of(found), table_inquiry_of(table)
    private = private_members(found, found.test(28), table, *behind)
    assert {"_inquiry", "_limits", "_tested"} <= private
    assert reached_in("explorer.selection._inquiry.model") & private == {"_inquiry"}
    for module, source in within("_widgets", "_app", "teaching").items():
        assert reached_in(source) & private == set(), module


def test_no_two_classes_share_a_name():
    names = Counter(
        node.name
        for source in MODULES.values()
        for node in ast.parse(source).body
        if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []


def test_each_package_has_its_folder_of_tests():
    packages = {own.parent.name for own in (ROOT / PACKAGE).glob("*/__init__.py")} - {"datasets"}
    folders = {own.parent.name for own in (ROOT / "tests").glob("*/test_*.py")}
    assert {own.lstrip("_") for own in packages} == folders - {"browser", "release"}


@pytest.mark.parametrize("module", ["_search.events", "_search.__init__", "_search.a.b.__init__"])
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
        ("from {top}_search import events", False),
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
