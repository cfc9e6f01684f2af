"""Turn a map, such as a GeoDataFrame or GeoJSON, into a networkx graph of its polygons."""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .._text import counted, listing
from .limits import MAX_NODES, check_size
from .series import READER_NOTES

if TYPE_CHECKING:
    import networkx as nx

GEOMETRY = "geometry"  # the node attribute that holds a polygon
POLYGONAL = ("Polygon", "MultiPolygon")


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
    if (repeated := pd.Index(names, tupleize_cols=False).duplicated()).any():
        twice = listing(dict.fromkeys(np.array(names, object)[repeated].tolist()))
        raise ValueError(
            f"The map has several rows for {twice}. Join them with dissolve(), or number the "
            "rows with reset_index()."
        )
    shapes = np.array([*map(_polygonal, given_shapes, names), None], dtype=object)[:-1]
    drawn, notes = shapely.area(shapes) > 0, []
    if drawn.sum() < 2:
        raise ValueError(f"The map has {counted(int(drawn.sum()), 'polygon')}. Give at least 2.")
    graph = nx.Graph()
    for name, row, shape, has_area in zip(names, rows, shapes, drawn, strict=True):
        graph.add_node(name)
        graph.nodes[name].update(row, **{GEOMETRY: shape if has_area else None})
    kept = np.flatnonzero(drawn)
    pairs, nearly = neighbours(shapes[kept])
    graph.add_edges_from((names[a], names[b]) for a, b in kept[pairs].tolist())
    if nearly:
        notes.append(f"Joined {counted(nearly, 'pair')} of polygons whose borders nearly meet.")
    graph.graph[READER_NOTES] = tuple(notes)
    return graph


def _shapely() -> Any:
    try:
        import shapely.geometry
    except ImportError:
        raise ImportError(
            "A map of polygons needs the package shapely. Install it with: pip install shapely"
        ) from None
    return shapely


def _features(given: Any) -> tuple[list[Hashable], list[Any], list[Any]]:
    """Return each feature's name, properties and geometry."""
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
    names = [own.get("id") for own in features]
    if None in names or len(set(names)) < len(names):
        names = list(range(len(features)))
    return names, rows, [own.get("geometry") for own in features]


def _polygonal(given: Any, name: Hashable) -> Any:
    """Return a valid polygon, or None if there is no geometry."""
    shapely = _shapely()
    if given is None:
        return None
    try:
        shape = given if isinstance(given, shapely.Geometry) else shapely.geometry.shape(given)
    except (shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError) as bad:
        raise ValueError(f"The geometry of {name!r} cannot be read ({bad}).") from None
    if shape.is_empty:
        return None
    if shapely.get_dimensions(shape) < 2:
        raise ValueError(
            f"A map needs polygons, but {name!r} is a {shape.geom_type}. For points or lines, "
            "make a networkx graph that says which are neighbours."
        )
    if not np.isfinite(shapely.get_coordinates(shape)).all():
        raise ValueError(f"The geometry of {name!r} has a coordinate that is not a finite number.")
    if shape.geom_type in POLYGONAL and shape.is_valid:
        return shape
    parts = shapely.get_parts(shapely.make_valid(shape))
    return shapely.union_all(parts[shapely.get_dimensions(parts) == 2])
