"""Cells for nodes that have only a position: their Voronoi cells, kept near the nodes."""

import numpy as np
import scipy

from ..._types import Floats
from .atlas import Atlas

_MOST_GHOSTS = 150  # along the longer side


def voronoi_atlas(positions: Floats) -> Atlas:
    """Return the cells. Ghost points fill the empty land, so that no cell runs far into it."""
    n, low = len(positions), positions.min(axis=0)
    size = float(np.ptp(positions, axis=0).max()) or 1.0
    # Qhull wants distinct points of a modest size.
    points = (positions - low) / size + np.random.default_rng(0).normal(0, 1e-5, (n, 2))
    tree = scipy.spatial.KDTree(points)
    spacing = np.median(tree.query(points, min(n, 4))[0][:, -1])
    reach = float(np.clip(spacing, 2 / _MOST_GHOSTS, 0.5))
    across, up = (np.arange(-2.5 * reach, end + 3 * reach, reach / 2) for end in points.max(axis=0))
    lattice = np.stack(np.meshgrid(across, up), axis=-1).reshape(-1, 2)
    diagram = scipy.spatial.Voronoi(
        np.concatenate([points, lattice[tree.query(lattice)[0] > 1.7 * reach]])
    )

    corners, cells = diagram.vertices * size + low, []
    for point, region in zip(points, diagram.point_region, strict=False):
        own = np.array(diagram.regions[region])
        own = own[np.arctan2(*(diagram.vertices[own] - point).T).argsort()]
        cells.append([corners[np.append(own, own[0])]])
    sides = np.where(diagram.ridge_points < n, diagram.ridge_points, -1)
    real = (sides >= 0).any(axis=1)
    return Atlas(positions, cells, corners[np.array(diagram.ridge_vertices)[real]], sides[real])
