"""Cells for a map: its polygons, projected and simplified for drawing."""

import math

import numpy as np
import shapely

from ..._data.inputs.contiguity import Shapes, widest_gap
from ..._types import Floats, Ints
from .atlas import Atlas

_MOST_POINTS = 60_000  # in all the rings, above which they are simplified
_PIECES = 4  # across a typical polygon. A straight side may have several neighbours along it.


def polygon_atlas(given: list[object], entries: Ints) -> Atlas:
    """Return the cells of the polygons at some `entries`, with the others as blanks."""
    shapes = np.array([*given, None], dtype=object)[:-1]
    shapes = _projected(shapes)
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


def _projected(shapes: Shapes) -> Shapes:
    """Give longitudes and latitudes their true proportions. Other coordinates have them."""
    left, bottom, right, top = shapely.total_bounds(shapes)
    if max(-left, right) > 360 or max(-bottom, top) > 90.1:
        return shapes
    west, shrink = _western_edge(shapes), math.cos(math.radians((bottom + top) / 2))

    def project(points: Floats) -> Floats:
        x, y = points.T
        return np.column_stack([(x + 360 * (x < west)) * shrink, y])

    return np.asarray(shapely.transform(shapes, project))


def _western_edge(shapes: Shapes) -> float:
    """Return the longitude at which a map starts. It may run on across the date line."""
    x = shapely.get_coordinates(shapes)[:, 0]
    spans = shapely.bounds(shapely.get_parts(shapes))[:, ::2]
    # A ring that leaps more than half way round crosses the date line, unless it goes all round.
    widths = spans[:, 1] - spans[:, 0]
    spans = np.concatenate([spans[(widths <= 180) | (widths >= 360)], np.column_stack([x, x])])
    starts, stops = spans[spans[:, 0].argsort()].T
    gaps = starts[1:] - np.maximum.accumulate(stops)[:-1]
    # The map is cut at its widest gap, if that saves at least a quarter of the globe.
    return float(starts[gaps.argmax() + 1] if gaps.max() >= 360 - np.ptp(x) + 90 else starts[0])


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
