"""Cells for a map: its polygons, projected and simplified for drawing."""

import math

import numpy as np
import shapely

from .._inputs.contiguity import Shapes, widest_gap
from .._types import Floats, Ints
from .atlas import Atlas

_MOST_POINTS = 60_000  # in all the rings, above which they are simplified
_PIECES = 4  # across a typical polygon. A straight side may have several neighbours along it.


def polygon_atlas(given: list[object], entries: Ints) -> Atlas:
    """Return the cells of the polygons at some `entries`, with the others as blanks."""
    shapes = np.array([*given, None], dtype=object)[:-1]
    shapes = shapely.transform(shapes, _projected)
    gap = widest_gap(shapes[shapely.area(shapes) > 0])
    own, drawn = shapes[entries], _simplified(shapes)
    blanks = [shape for shape in np.delete(drawn, entries) if shape is not None]
    cells = [_rings(shape) for shape in drawn[entries]]

    centres = shapely.centroid(own)
    anchors = np.where(shapely.contains(own, centres), centres, shapely.point_on_surface(own))
    # With the inside on its left, each piece of a rim looks a little way to its right.
    rims = [_rings(shape) for shape in shapely.segmentize(drawn[entries], 100 * gap / _PIECES)]
    pieces = [np.concatenate([np.stack([r[:-1], r[1:]], axis=1) for r in rim]) for rim in rims]
    segments = np.concatenate(pieces)
    owners = np.arange(len(own)).repeat([len(each) for each in pieces])
    along = segments[:, 1] - segments[:, 0]
    outwards = along[:, ::-1] * (1, -1) / np.maximum(np.hypot(*along.T), 1e-300)[:, None]
    probes = shapely.points(segments.mean(axis=1) + 2 * gap * outwards)
    across, hit = shapely.STRtree(probes).query(drawn[entries], "intersects")
    others, foreign = np.full(len(segments), -1), across != owners[hit]
    others[hit[foreign]] = across[foreign]
    once = (others < owners) | ~np.isin(others * len(own) + owners, owners * len(own) + others)
    return Atlas(
        shapely.get_coordinates(anchors),
        cells,
        segments[once],
        np.column_stack([owners, others])[once],
        [_rings(shape) for shape in blanks],
    )


def _projected(points: Floats) -> Floats:
    """Give longitudes and latitudes their true proportions. Other coordinates have them."""
    x, y = points.T
    if np.abs(x).max() > 360 or np.abs(y).max() > 90.1:
        return points
    if np.ptp(x % 360) < np.ptp(x) - 90:  # It lies across the date line.
        x = x % 360
    return np.column_stack([x * math.cos(math.radians((y.min() + y.max()) / 2)), y])


def _simplified(shapes: Shapes) -> Shapes:
    """Drop the detail that a browser would take long over. Every polygon stays."""
    left, bottom, right, top = shapely.total_bounds(shapes)
    for share in (1e-4, 3e-4, 1e-3):
        if shapely.get_num_coordinates(shapes).sum() > _MOST_POINTS:
            shapes = shapely.simplify(shapes, share * max(right - left, top - bottom))
    return shapes


def _rings(shape: object) -> list[Floats]:
    """Return the outer rings anticlockwise, and the holes clockwise."""
    rings = []
    for part in shapely.get_parts(shape):
        for position, ring in enumerate(shapely.get_rings(part)):
            points = shapely.get_coordinates(ring)
            rings.append(points if ring.is_ccw == (position == 0) else points[::-1])
    return rings
