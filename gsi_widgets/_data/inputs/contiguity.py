"""Find which polygons share a border (rook contiguity), even where they only nearly meet."""

import numpy as np
import shapely
from numpy.typing import NDArray

from ..._types import Bools, Floats, Ints

Shapes = NDArray[np.object_]

_GAP = 0.01  # of a typical polygon's width: the widest that is taken for a flaw in the drawing
_SHORTEST = 8.0  # gaps. Two corners are near each other for about two.


def widest_gap(shapes: Shapes) -> float:
    """Return the distance within which borders are taken to meet."""
    return _GAP * float(np.median(np.sqrt(shapely.area(shapes))))


def neighbours(shapes: Shapes, *, may_be_degrees: bool) -> tuple[Ints, int]:
    """Return a row for each pair of neighbours, and how many of those only nearly meet."""
    gap, count = widest_gap(shapes), len(shapes)
    west = _on_antimeridian(shapes, gap) if may_be_degrees else np.empty(0, np.intp)
    # A copy of each, one turn of the globe to the east, lies beside its neighbours there.
    copies = shapely.transform(shapes[west], lambda points: np.add(points, (360, 0)))
    pairs, exact = _meeting(np.concatenate([shapes, copies]), gap)
    owners = np.sort(np.concatenate([np.arange(count), west])[pairs], axis=1)
    wanted = (pairs[:, 0] < count) & (owners[:, 0] != owners[:, 1])
    found = np.unique(owners[wanted], axis=0)
    return found, len(found) - len(np.unique(owners[wanted & exact], axis=0))


def _on_antimeridian(shapes: Shapes, gap: float) -> Ints:
    """Return the polygons at longitude -180, if the map is in degrees and reaches 180 too."""
    left, bottom, right, top = shapely.bounds(shapes).T
    spans = max(abs(left.min() + 180), abs(right.max() - 180)) <= gap
    on_globe = max(-bottom.min(), top.max()) <= 90 + gap
    return np.flatnonzero((left <= gap - 180) & spans & on_globe)


def _meeting(shapes: Shapes, gap: float) -> tuple[Ints, Bools]:
    """Return the pairs that share a border, the lower first, and whether each meets exactly."""
    rims = shapely.boundary(shapes)
    first, second = shapely.STRtree(shapes).query(shapes, "dwithin", distance=gap)
    pairs = np.column_stack([first, second])[first < second]
    exact = shapely.relate_pattern(*shapes[pairs.T], "****1****")
    doubtful = pairs[~exact]
    # Among small polygons, such as a city's, a gap must be smaller still.
    gaps = np.minimum(gap, 2 * _GAP * np.sqrt(shapely.area(shapes[doubtful])).min(axis=1))
    shared = _shared_lines(rims, pairs[exact], np.unique(doubtful))
    # One way round is enough, as for an enclave that is drawn on top of its host.
    ways = doubtful.T, doubtful.T[::-1]
    near = np.maximum(
        *(_length_near(rims, shared, shapes, own, other, gaps) for own, other in ways)
    )
    kept = exact.copy()
    kept[~exact] = near > _SHORTEST * gaps
    return pairs[kept], exact[kept]


def _shared_lines(rims: Shapes, exact: Ints, wanted: Ints) -> dict[int, Shapes]:
    """Return for some polygons the rims of the neighbours that they meet exactly."""
    own, other = np.concatenate([exact, exact[:, ::-1]]).T
    order = own.argsort(kind="stable")
    starts, stops = (own[order].searchsorted(wanted, side) for side in ("left", "right"))
    return {
        int(polygon): rims[other[order[start:stop]]]
        for polygon, start, stop in zip(wanted, starts, stops, strict=True)
    }


def _length_near(
    rims: Shapes, shared: dict[int, Shapes], shapes: Shapes, own: Ints, other: Ints, gaps: Floats
) -> Floats:
    """Return the length of each rim that is near the other polygon, and meets no third one."""
    reach = shapely.buffer(shapely.simplify(shapes[other], gaps / 4), gaps, quad_segs=2)
    near = shapely.intersection(rims[own], reach)
    # Otherwise a thin polygon between two others would pass for a gap.
    for at in np.flatnonzero(shapely.length(near) > _SHORTEST * gaps):
        if len(taken := shared[int(own[at])]):
            meeting = shapely.buffer(shapely.union_all(taken), gaps[at] / 100, quad_segs=1)
            near[at] = shapely.difference(near[at], meeting)
    return np.asarray(shapely.length(near))
