"""Turn a map, such as a GeoDataFrame or GeoJSON, into a networkx graph of its polygons."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..._text import counted, listing
from .limits import MAX_NODES, check_size
from .series import READER_NOTES

if TYPE_CHECKING:
    import networkx as nx

GEOMETRY = "geometry"  # the node attribute that holds a polygon
POLYGONAL = ("Polygon", "MultiPolygon")
# The graph attribute that says what is wrong with a map's ids, where positions took their place.
FLAWED_IDS = "gsi_flawed_ids"
_DEGREES = re.compile(r"CRS:?(84|83|27)|EPSG\D.*\b4\d{3}$", re.IGNORECASE)


def is_map(given: Any) -> bool:
    """Say whether something is meant as a map."""
    if isinstance(given, pd.DataFrame | pd.Series):  # Asking one would convert all its polygons.
        return hasattr(type(given), "__geo_interface__")
    is_geojson = isinstance(given, Mapping) and isinstance(given.get("type"), str)
    return is_geojson or hasattr(given, "__geo_interface__")


def map_graph(given: Any) -> "nx.Graph":
    """Return a node for each polygon, with its properties, joined to those that it borders.

    Nodes are a frame's index, or the features' ids, or else their positions.
    """
    import networkx as nx

    shapely = _shapely()
    from .contiguity import neighbours

    names, rows, given_shapes = _features(given)
    check_size(len(names), MAX_NODES, "polygons", "Analyse a part of the map.")
    is_frame = isinstance(given, pd.DataFrame | pd.Series)
    if is_frame and (repeated := pd.Index(names, tupleize_cols=False).duplicated()).any():
        twice = listing(dict.fromkeys(np.array(names, object)[repeated].tolist()))
        raise ValueError(
            f"The map has several rows for {twice}. Join them with dissolve(), or number the "
            "rows with reset_index()."
        )
    if (flaw := id_flaw(names)) or not any(map(_is_id, names)):
        names = list(range(len(names)))
    shapes = _polygons(given_shapes, names)
    drawn, notes = shapely.area(shapes) > 0, []
    if drawn.sum() < 2:
        raise ValueError(f"The map has {counted(int(drawn.sum()), 'polygon')}. Give at least 2.")
    graph = nx.Graph()
    for name, row, shape, has_area in zip(names, rows, shapes, drawn, strict=True):
        graph.add_node(name)
        graph.nodes[name].update(row, **{GEOMETRY: shape if has_area else None})
    kept = np.flatnonzero(drawn)
    pairs, nearly = neighbours(shapes[kept], may_be_degrees=_may_be_degrees(given))
    graph.add_edges_from((names[a], names[b]) for a, b in kept[pairs].tolist())
    if nearly:
        notes.append(f"Joined {counted(nearly, 'pair')} of polygons whose borders nearly meet.")
    graph.graph[READER_NOTES] = tuple(notes)
    if flaw:
        graph.graph[FLAWED_IDS] = flaw
    return graph


def id_flaw(ids: Sequence[Any]) -> str:
    """Say why some ids cannot name their polygons. A map with no ids at all has no flaw."""
    counts = Counter(filter(_is_id, ids))
    if twice := [own for own, count in counts.items() if count > 1]:
        return f"Several polygons have the same id ({listing(twice)})"
    if counts and (without := [at for at, own in enumerate(ids) if not _is_id(own)]):
        return f"Some polygons have no id (at position {listing(without)})"
    return ""


def numbering_note(flaw: str) -> str:
    """Say that positions stand in for flawed ids."""
    return f"{flaw}, so all the polygons are numbered by position, from 0."


def _is_id(given: Any) -> bool:
    return isinstance(given, Hashable) and not pd.isna(given) and given != ""


def _may_be_degrees(given: Any) -> bool:
    """Say whether a map names no coordinate system, or one of longitudes and latitudes."""
    crs: Any = given.get("crs") if isinstance(given, Mapping) else getattr(given, "crs", None)
    if hasattr(crs, "is_geographic"):
        return bool(crs.is_geographic)
    if isinstance(crs, Mapping) and isinstance(own := crs.get("properties"), Mapping):
        crs = own.get("name") or f"{crs.get('type')}:{own.get('code')}"  # as in GeoJSON of 2008
    return not crs or _DEGREES.search(str(crs)) is not None


def _shapely() -> Any:
    try:
        import shapely.geometry
    except ImportError:
        raise ImportError(
            "A map of polygons needs the package shapely. Install it with: pip install shapely"
        ) from None
    return shapely


def _features(given: Any) -> tuple[list[Any], list[Any], list[Any]]:
    """Return each feature's id, properties and geometry."""
    if isinstance(given, pd.DataFrame | pd.Series):
        shapes = given.geometry
        columns = pd.DataFrame(given).drop(columns=shapes.name) if given.ndim == 2 else None
        rows = [] if columns is None else columns.to_dict("records")
        return given.index.tolist(), rows or [{}] * len(given), list(shapes)
    whole = given if isinstance(given, Mapping) else given.__geo_interface__
    if whole.get("type") == "GeometryCollection":
        features = [{"geometry": own} for own in whole.get("geometries") or ()]
    elif whole.get("type") == "FeatureCollection":
        features = [getattr(own, "__geo_interface__", own) for own in whole.get("features") or ()]
    else:
        raise ValueError(f"A map must be a FeatureCollection; got a {whole.get('type')}.")
    if not all(isinstance(own, Mapping) for own in features):
        raise ValueError("The map's features must each have a geometry and properties.")
    rows = [dict(own.get("properties") or {}) for own in features]
    return [own.get("id") for own in features], rows, [own.get("geometry") for own in features]


def _flat(geometry: Any) -> Any:
    """Return a GeoJSON geometry with only the first two numbers of each position."""

    def cut(rings: Any) -> list[Any]:
        return [[position[:2] for position in ring] for ring in rings]

    own = dict(getattr(geometry, "__geo_interface__", geometry))
    if own.get("type") == "GeometryCollection":
        own["geometries"] = [_flat(part) for part in own.get("geometries") or ()]
    elif own.get("type") in POLYGONAL and (parts := own["coordinates"]) is not None:
        own["coordinates"] = cut(parts) if own["type"] == "Polygon" else [*map(cut, parts)]
    return own


def _polygons(given: Sequence[Any], names: Sequence[Hashable]) -> Any:
    """Return an array of valid polygons, with None where there is no geometry."""
    shapely = _shapely()
    shapes = np.array([*map(_shape, given, names), None], dtype=object)[:-1]
    types = shapely.GeometryType
    is_polygonal = np.isin(shapely.get_type_id(shapes), (types.POLYGON, types.MULTIPOLYGON))
    is_sound = is_polygonal & shapely.is_valid(shapes) & ~shapely.is_empty(shapes)
    for at in np.flatnonzero(~is_sound).tolist():
        shapes[at] = _repaired(shapes[at], names[at])
    return shapes


def _shape(given: Any, name: Hashable) -> Any:
    shapely = _shapely()
    if given is None or isinstance(given, shapely.Geometry):
        return given
    try:
        return shapely.geometry.shape(_flat(given))
    except (shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError) as bad:
        raise ValueError(f"The geometry of {name!r} cannot be read ({bad}).") from None


def _repaired(shape: Any, name: Hashable) -> Any:
    """Return the valid polygon that a flawed shape stands for, or None if it is empty."""
    shapely = _shapely()
    if shape is None or shape.is_empty:
        return None
    if shapely.get_dimensions(shape) < 2:
        raise ValueError(
            f"A map needs polygons, but {name!r} is a {shape.geom_type}. For points or lines, "
            "make a networkx graph that says which are neighbours."
        )
    if not np.isfinite(shapely.get_coordinates(shape)).all():
        raise ValueError(f"The geometry of {name!r} has a coordinate that is not a finite number.")
    parts = shapely.get_parts(shapely.make_valid(shape))
    return shapely.union_all(parts[shapely.get_dimensions(parts) == 2])
