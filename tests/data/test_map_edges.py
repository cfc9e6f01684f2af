"""Maps that cross longitude 180, have extra ordinates, or have flawed ids."""

import json

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi
from gsi_widgets._answers.plots.layout import layout_of
from gsi_widgets._data.inputs.polygons import map_graph

from ..helpers import ROOT

pytest.importorskip("shapely")

FLAWED = {
    "repeated": [*range(1, 36), 35],
    "absent": [*range(1, 36), None],
    "blank": ["", *range(1, 36)],
    "nan": [*range(1, 36), float("nan")],
}


def boxes(corners, ids=None, extra=()):
    features = []
    for at, (left, low, right, high) in enumerate(corners):
        ring = [(left, low), (right, low), (right, high), (left, high), (left, low)]
        value = 10 + 6 * (at % 6 >= 3) + np.random.default_rng(at).normal()
        geometry = {"type": "Polygon", "coordinates": [[[*own, *extra] for own in ring]]}
        feature = {"type": "Feature", "properties": {"v": value}, "geometry": geometry}
        features.append(feature | ({"id": ids[at]} if ids else {}))
    return {"type": "FeatureCollection", "features": features}


def squares(ids=None, extra=()):
    return boxes([(x, y, x + 1, y + 1) for y in range(6) for x in range(6)], ids, extra)


def saved(areas, folder):
    (path := folder / "map.geojson").write_text(json.dumps(areas))
    return path


def test_a_grid_across_the_antimeridian():
    y, graph = gsi.read_graph(ROOT / "tests/data/cases/antimeridian.geojson", column="v")
    assert graph.number_of_edges() == 60
    found = gsi.detect(y, graph=graph)
    atlas = layout_of(found._inquiry.structure, None).atlas
    assert len(found.clusters) == 2 and np.ptp(atlas.corners, axis=0).max() < 6.1


@pytest.mark.parametrize(
    ("east", "west", "edges"),
    [
        ((179, 0, 180, 1), (-180, 0.5, -179, 1.5), 1),
        ((179, 0, 179.9999, 1), (-180, 0, -179, 1), 1),
        ((179, 0, 180, 1), (-180, 1, -179, 2), 0),
        ((179, 0, 179.5, 1), (-180, 0, -179, 1), 0),
        ((179, 100, 180, 101), (-180, 100, -179, 101), 0),
        ((179, 0, 180, 1), (-180, 0, 179, 1), 1),
        ((-180, 0, 180, 1), (-180, 1, 180, 2), 1),
    ],
    ids=["stretch", "nearly", "corner", "apart", "no latitudes", "both ways", "bands"],
)
def test_which_meet_across_it(east, west, edges):
    assert map_graph(boxes([east, west])).number_of_edges() == edges


@pytest.mark.parametrize(("crs", "edges"), [("OGC:1.3:CRS84", 1), ("EPSG::3857", 0)])
def test_only_longitudes_wrap(crs, edges, tmp_path):
    areas = boxes([(179, 0, 180, 1), (-180, 0, -179, 1)])
    areas["crs"] = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:{crs}"}}
    assert gsi.read_graph(saved(areas, tmp_path)).number_of_edges() == edges
    frame = pytest.importorskip("geopandas").read_file(tmp_path / "map.geojson")
    assert map_graph(frame).number_of_edges() == edges


@pytest.mark.parametrize("lefts", [range(-180, 180, 60), range(-45, 225, 45)])
def test_wide_maps_are_drawn_whole(lefts):
    starts = [(left + 180) % 360 - 180 for left in lefts]
    corners = [(x, y, x + lefts.step, y + 10) for y in range(-30, 30, 10) for x in starts]
    found = gsi.detect("v", graph=boxes(corners))
    width = np.ptp(layout_of(found._inquiry.structure, None).atlas.corners[:, 0])
    assert width == pytest.approx(6 * lefts.step)
    assert gsi.explore(found).to_html()


def test_clusters_that_meet_only_across_the_edge_of_the_drawing():
    starts = [-180, -130, -80, 30, 80, 130]
    corners = [(x, y, x + 50, y + 10) for y in range(-30, 30, 10) for x in starts]
    found = gsi.detect("v", graph=boxes([*corners, (-25, 50, 25, 60)]))
    assert found.summary()["confirmed"].sum() == 1 and gsi.explore(found).to_html()


def test_further_ordinates_are_ignored(tmp_path):
    areas = squares(extra=(0.0, None))
    first, second = (own["geometry"] for own in areas["features"][:2])
    first.update(type="MultiPolygon", coordinates=[first["coordinates"]])
    del second["coordinates"][0][1][2:]
    for graph in (map_graph(areas), gsi.read_graph(saved(areas, tmp_path))):
        assert graph.number_of_edges() == 60


@pytest.mark.parametrize("flaw", FLAWED)
def test_flawed_ids_match_no_labels(flaw, tmp_path):
    areas = squares(FLAWED[flaw])
    values = [own["properties"]["v"] for own in areas["features"]]
    path, by_id = saved(areas, tmp_path), pd.Series(values, range(1, 37))
    for y, graph in [
        (by_id, areas),
        (dict(by_id), areas),
        (by_id.rename(str), gsi.read_graph(path)),
    ]:
        with pytest.raises(ValueError, match="an id of its own"):
            gsi.detect(y, graph=graph)
    for y, graph in [("v", areas), (values, areas), gsi.read_graph(path, column="v")]:
        found = gsi.detect(y, graph=graph)
        assert len(found.clusters) == 2
        assert sum("numbered by position" in note for note in found.notes) == 1


def test_flawed_ids_in_a_frame():
    frame = pytest.importorskip("geopandas").GeoDataFrame.from_features(squares())
    with pytest.raises(ValueError, match="several rows"):
        gsi.detect("v", graph=frame.set_axis(FLAWED["repeated"]))
    with pytest.raises(ValueError, match="no id"):
        gsi.detect(frame["v"], graph=frame.set_axis(FLAWED["nan"]))


def test_a_join_by_row_numbers_is_noted(tmp_path):
    areas = squares([None, *range(35, 0, -1)])
    for row, feature in enumerate(areas["features"], start=1):
        feature["properties"]["row"] = row
    pd.DataFrame({"id": range(1, 37), "w": np.arange(36.0)}).to_csv(tmp_path / "w.csv", index=False)
    y, _ = gsi.read_graph(saved(areas, tmp_path), tmp_path / "w.csv", "w")
    assert any("by 'row'" in note and "their ids" in note for note in y.attrs["gsi_notes"])
