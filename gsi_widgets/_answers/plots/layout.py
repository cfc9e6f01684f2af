"""Where a graph's nodes, cells and labels go, for a figure and for the explorer alike."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from ..._core.algebra.network import Network
from ..._core.results.region import Region
from ..._core.structures.clustering import Clustering
from ..._core.structures.graph import GraphStructure
from ..._types import Floats, Ints
from .atlas import Atlas
from .placement import place_nodes
from .voronoi_cells import voronoi_atlas

_MOST_CELLS = 6_000  # around points; a map has a cell for every polygon
_RING_SIDES = 12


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

    def label_places(self, groups: Collection[Ints]) -> Floats:
        """Return for each group of nodes the point of the one that lies deepest inside it."""
        labels = np.full(len(self.points), len(groups))
        for label, nodes in enumerate(groups):
            labels[nodes] = label
        if self.atlas is not None:
            depths = self.atlas.depths(labels)
        else:
            depths = self._pixel_depths(labels) if self.kind == "image" else self._depths(labels)
        return self.points[[own[depths[own].argmax()] for own in groups]]

    def number_places(self, found: Clustering, shifts: Sequence[Region]) -> Floats:
        """Return those of some clusters, clear of any regions that lie across them."""
        is_clear = np.ones(len(self.points), bool)
        for region in shifts:
            is_clear[region.nodes] = False
        clusters = found.members.values()
        return self.label_places(
            [own[is_clear[own]] if is_clear[own].any() else own for own in clusters]
        )

    def pixel_borders(self, tails: Ints, heads: Ints) -> Floats:
        """Return the side that each pair of an image's pixels share, as two points."""
        first, second = self.points[tails], self.points[heads]
        middles, across = (first + second) / 2, (second - first)[:, ::-1] / 2
        return np.stack([middles - across, middles + across], axis=1)

    def outline(self, nodes: Ints, edges: Network) -> Floats:
        """Return the segments around some nodes, or where they have no cells, around each."""
        inside = np.isin(np.arange(len(self.points) + 1), nodes)  # The last stands for no node.
        if self.atlas is not None:
            return np.asarray(self.atlas.segments[inside[self.atlas.sides].sum(axis=1) == 1])
        if self.kind == "image":
            cut = edges.between(inside.astype(np.intp))
            return self.pixel_borders(edges.tails[cut], edges.heads[cut])
        radius = np.ptp(self.points, axis=0).max() * min(0.17 / np.sqrt(len(self.points)), 0.03)
        angles = np.linspace(0, 2 * np.pi, _RING_SIDES + 1)
        rings = self.points[nodes, None] + radius * np.column_stack(
            [np.cos(angles), np.sin(angles)]
        )
        return np.stack([rings[:, :-1], rings[:, 1:]], axis=2).reshape(-1, 2, 2)

    def _pixel_depths(self, own: Ints) -> Floats:
        columns, rows = np.abs(self.points).astype(np.intp).T + 1
        labels = np.full((rows.max() + 2, columns.max() + 2), -1)
        labels[rows, columns] = own
        inner = scipy.ndimage.minimum_filter(labels, 3) == scipy.ndimage.maximum_filter(labels, 3)
        return np.asarray(
            scipy.ndimage.distance_transform_edt(inner & (labels >= 0))[rows, columns]
        )

    def _depths(self, labels: Ints) -> Floats:
        """Favour a node whose nearest are of its own cluster, and then one near its centre."""
        count = min(len(self.points), 6)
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
