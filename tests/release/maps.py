"""The program's use of maps of polygons, and of graphs with gaps or an exposure."""

from functools import partial

import numpy as np
import pytest

import gsi_widgets as gsi

from . import inputs
from .answers import of_findings, of_model, of_series
from .detect_command import tables

CALLS = {"values": ("score", {}), "rates": ("cases", {"exposure": "people"})}


def districts():
    pytest.importorskip("shapely")
    return inputs.districts()


def independent(y, arguments):
    return of_findings(gsi.detect(y, graph=districts(), noise="independent", **arguments))


def automatic(y, arguments):
    """What is plain in the data. `test_meaning.py` checks what the numbers mean."""
    found = gsi.detect(y, graph=districts(), **arguments)
    table = found.summary()
    rows = table[["cluster_a", "cluster_b", "sign", "confirmed"]]
    return [found.guarantee, found.clusters, list(table), rows]


def missing_pixels():
    image = inputs.patch()
    image[[0, 3], [0, 4]] = np.nan
    found = gsi.detect(image, graph="grid", noise="independent")
    return [of_model(found), found.summary()]


def blind():
    selection = gsi.graph_fused_lasso("score", districts()).select(gsi.Size(2), 1)
    return [of_model(selection), selection.summary()]


def files():
    districts()
    y, graph = gsi.read_graph("districts.geojson", column="score")
    alone = gsi.read_graph("districts.geojson")
    return [of_series(y), sorted(map(sorted, graph.edges)), sorted(alone.nodes["d0"])]


def command():
    districts()
    return tables("districts.geojson --column cases --exposure people --noise independent")


CASES = {
    **{f"map: {name}": partial(independent, *call) for name, call in CALLS.items()},
    **{f"map, auto: {name}": partial(automatic, *call) for name, call in CALLS.items()},
    "image with missing pixels": missing_pixels,
    "map: the paper's test": blind,
    "map: files": files,
    "map: command": command,
}
