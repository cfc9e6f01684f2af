"""Maps of polygons: their neighbours, their files and their views."""

import json
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import gsi_widgets as gsi
from gsi_widgets._app import page
from gsi_widgets._app.cli import main
from gsi_widgets._data.inputs.polygons import map_graph

from ..widget_state import click, sent_state, settled

shapely = pytest.importorskip("shapely")
box = shapely.box


def collection(shapes, **columns):
    features = [
        {
            "type": "Feature",
            "geometry": shape and shapely.geometry.mapping(shape),
            "properties": {name: values[at] for name, values in columns.items()},
        }
        for at, shape in enumerate(shapes)
    ]
    return {"type": "FeatureCollection", "features": features}


def squares(seed=0, height=8, prefix="Ward"):
    """Six rows of six, of which the first two are raised."""
    values = np.random.default_rng(seed).normal(size=36) + height * (np.arange(36) < 12)
    shapes = [box(x, y, x + 1, y + 1) for y in range(6) for x in range(6)]
    return collection(shapes, name=[f"{prefix} {at}" for at in range(36)], score=values.tolist())


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "wards.geojson").write_text(json.dumps(squares()))
    return path


HOLED = box(0, 0, 3, 3) - box(1, 1, 2, 2)
BOW_TIE = shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)])


@pytest.mark.parametrize(
    ("shapes", "edges"),
    [
        ([box(0, 0, 1, 1), box(1, 1, 2, 2)], []),
        ([box(0, 0, 1, 1), box(1, 0, 2, 1), box(5, 5, 6, 6)], [(0, 1)]),
        ([box(0, 0, 1, 1) | box(4, 0, 5, 1), box(5, 0, 6, 1), box(1, 0, 2, 1)], [(0, 1), (0, 2)]),
        ([HOLED, box(1, 1, 2, 2)], [(0, 1)]),
        ([HOLED, box(1.3, 1.3, 1.7, 1.7)], []),
        ([box(0, 0, 1, 1), box(1.001, 0, 2, 1)], [(0, 1)]),
        ([box(0, 0, 1, 1), box(0.999, 0, 2, 1)], [(0, 1)]),
        ([box(0, 0, 1, 1), box(1, 0, 1.005, 1), box(1.005, 0, 2, 1)], [(0, 1), (1, 2)]),
        ([BOW_TIE, box(1, 0, 2, 1), None], [(0, 1)]),
    ],
    ids=["corner", "island", "parts", "enclave", "lake", "gap", "overlap", "strip", "invalid"],
)
def test_neighbours(shapes, edges):
    graph = map_graph(collection(shapes))
    assert len(graph) == len(shapes) and sorted(graph.edges) == edges


def test_north_carolina_has_the_rook_neighbours_of_libpysal():
    libpysal, geopandas = pytest.importorskip("libpysal"), pytest.importorskip("geopandas")
    counties = geopandas.read_file(libpysal.examples.get_path("sids2.shp"))
    rook = libpysal.weights.Rook.from_dataframe(counties, use_index=True).neighbors
    graph = map_graph(counties)
    assert {node: set(graph[node]) for node in graph} == {k: set(v) for k, v in rook.items()}
    found = gsi.detect("NWBIR74", graph=counties, exposure="BIR74")
    assert len(found.clusters) > 1 and "including" in repr(found)


def test_anything_with_a_geo_interface_is_a_map():
    given = SimpleNamespace(__geo_interface__=squares())
    assert gsi.detect("score", graph=given).clusters == [set(range(12)), set(range(12, 36))]
    assert gsi.graph_fused_lasso("score", given).select(gsi.Search()).test((0, 1)).pvalue < 1e-6


def test_without_shapely_the_error_says_what_to_install(monkeypatch):
    given = squares()
    monkeypatch.setitem(sys.modules, "shapely.geometry", None)
    with pytest.raises(ImportError, match="pip install shapely"):
        gsi.detect("score", graph=given)


def test_points_are_no_map():
    with pytest.raises(ValueError, match="needs polygons, but 0 is a Point"):
        map_graph(collection([shapely.Point(0, 0), shapely.Point(1, 1)]))


def test_geojson_gives_a_graph_or_values_or_joins_a_table(file, tmp_path):
    assert gsi.read_graph(file).number_of_edges() == 60
    y, graph = gsi.read_graph(file, column="score")
    assert graph.has_edge("Ward 0", "Ward 6") and y["Ward 0"] == graph.nodes["Ward 0"]["score"]
    y[::-1].to_csv(table := tmp_path / "values.csv", index_label="ward")
    assert gsi.read_graph(file, table)[0].to_dict() == pytest.approx(y.to_dict())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (json.dumps(squares())[:-40], "not valid JSON"),
        ('{"type": "Polygon"}', "no GeoJSON FeatureCollection"),
        ('{"type": "FeatureCollection", "features": []}', "no features"),
    ],
)
def test_bad_geojson(file, text, cause):
    file.write_text(text)
    with pytest.raises(ValueError, match=f"wards.geojson.*{cause}"):
        gsi.read_graph(file)


def test_the_command_and_the_app_read_geojson(file, capsys):
    assert main(["detect", str(file)]) == 0
    assert "12 areas, including Ward" in capsys.readouterr().out
    app = page.App(str(file))
    app._jobs.wait()
    assert [*map(len, settled(app._stage.children[0]).selection.clusters)] == [12, 24]


def test_an_edge_list_alone_says_that_it_needs_values(tmp_path, capsys):
    (edges := tmp_path / "edges.csv").write_text("source,target\n1,2\n2,3\n3,1\n3,4\n")
    assert main(["detect", str(edges)]) == 1
    assert "edge list, which holds no node values" in capsys.readouterr().err


def test_the_blind_map_sends_nothing_of_the_values_and_can_be_clicked():
    one, two = (
        settled(gsi.explore(gsi.graph_fused_lasso("score", given), gsi.Size(2), sigma=1.0))
        for given in (squares(1, 20), squares(2, 50))
    )
    assert sent_state(one) == sent_state(two)
    (mark,) = one._page.view.cells.marks
    click(mark, 0)
    click(mark, 35)
    assert settled(one).results["pvalue"].tolist() == [one.selection.test((0, 1)).pvalue]


def test_the_names_of_places_stay_text():
    found = gsi.detect("score", graph=squares(prefix="<script>"))
    for markup in (found._repr_html_(), found.to_html(), gsi.explore(found).to_html()):
        assert "<script>" not in markup and "&lt;script&gt;" in markup
