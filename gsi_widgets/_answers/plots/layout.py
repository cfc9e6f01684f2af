"""Where a graph's nodes, cells and labels go, for a figure and for the explorer alike."""

from dataclasses import dataclass

import numpy as np
import scipy

from ..._core.structures.clustering import Clustering
from ..._core.structures.graph import GraphStructure
from ..._types import Floats, Ints
from .atlas import Atlas
from .placement import place_nodes
from .voronoi_cells import voronoi_atlas

_MOST_CELLS = 6_000  # around points; a map has a cell for every polygon


@dataclass(frozen=True, eq=False)
class Layout:
    """`points` are the nodes'. An image's are at ``(column, -row)``.

    Attributes
    ----------
    kind : {"image", "map", "graph"}
    atlas : Atlas or None
        None for an image, and where the positions are not the user's or are too many.
    """

    kind: str
    points: Floats
    atlas: Atlas | None = None

    def label_places(self, found: Clustering) -> Floats:
        """Return for each cluster the point of the node that lies deepest inside it."""
        if self.atlas is not None:
            depths = self.atlas.depths(found.labels)
        else:
            depths = self._pixel_depths(found) if self.kind == "image" else self._depths(found)
        return self.points[[own[depths[own].argmax()] for own in found.members.values()]]

    def pixel_borders(self, tails: Ints, heads: Ints) -> Floats:
        """Return the side that each pair of an image's pixels share, as two points."""
        first, second = self.points[tails], self.points[heads]
        middles, across = (first + second) / 2, (second - first)[:, ::-1] / 2
        return np.stack([middles - across, middles + across], axis=1)

    def _pixel_depths(self, found: Clustering) -> Floats:
        columns, rows = np.abs(self.points).astype(np.intp).T + 1
        labels = np.full((rows.max() + 2, columns.max() + 2), -1)
        labels[rows, columns] = found.labels
        inner = scipy.ndimage.minimum_filter(labels, 3) == scipy.ndimage.maximum_filter(labels, 3)
        return np.asarray(
            scipy.ndimage.distance_transform_edt(inner & (labels >= 0))[rows, columns]
        )

    def _depths(self, found: Clustering) -> Floats:
        """Favour a node whose nearest are of its own cluster, and then one near its centre."""
        labels, count = found.labels, min(len(self.points), 6)
        nearest = scipy.spatial.KDTree(self.points).query(self.points, count)[1]
        sizes = np.maximum(np.bincount(labels), 1)
        centres = np.column_stack([np.bincount(labels, own) / sizes for own in self.points.T])
        distances = np.hypot(*(self.points - centres[labels]).T)
        alike = (labels[nearest] == labels[:, None]).sum(axis=1)
        return np.asarray(alike - distances / (2 * distances.max() or 1.0))


def layout_of(structure: GraphStructure, positions: Floats | None = None) -> Layout:
    """Lay a graph out: at some `positions`, or as its input says, or else by its edges."""
    positions = structure.positions if positions is None else positions
    if positions is not None:
        few = len(positions) <= _MOST_CELLS
        return Layout("graph", positions, voronoi_atlas(positions) if few else None)
    if structure.shape is not None:
        rows, columns = np.divmod(structure.entries, structure.shape[1])
        return Layout("image", np.column_stack([columns, -rows]) * 1.0)
    if structure.places is None:
        return Layout("graph", place_nodes(structure.edges))
    from .polygon_cells import polygon_atlas

    atlas = polygon_atlas(structure.places.shapes, structure.entries)
    return Layout("map", atlas.anchors, atlas)
