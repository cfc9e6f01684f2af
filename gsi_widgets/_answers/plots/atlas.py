"""A cell of the plane for each node, from which clusters are drawn as regions."""

from dataclasses import dataclass, field

import numpy as np
import scipy

from ..._types import Floats, Ints

_GAP = np.full((1, 2), np.nan)


@dataclass(frozen=True, eq=False)
class Atlas:
    """It depends on the positions or the polygons alone, and on no value.

    Attributes
    ----------
    anchors : ndarray
        A point inside each cell.
    cells : list of list of ndarray
        Each cell's closed rings. Those of its holes turn the other way.
    segments, sides : ndarray
        The pieces of all the rims, as pairs of points, and the node on each side; -1 for none.
    blanks : list of list of ndarray
        The cells of the nodes that have no value.
    """

    anchors: Floats
    cells: list[list[Floats]]
    segments: Floats
    sides: Ints
    blanks: list[list[Floats]] = field(default_factory=list)

    @property
    def corners(self) -> Floats:
        """The lowest and the highest of each coordinate."""
        rings = (ring for cell in self.blanks for ring in cell)
        points = np.concatenate([self.segments.reshape(-1, 2), *rings])
        return np.array([points.min(axis=0), points.max(axis=0)])

    def borders(self, labels: Ints) -> tuple[Floats, Ints]:
        """Return the segments between two clusters, and for each the pair, lower first."""
        pairs = labels[self.sides]
        between = (self.sides >= 0).all(axis=1) & (pairs[:, 0] != pairs[:, 1])
        return self.segments[between], np.sort(pairs[between], axis=1)

    def depths(self, labels: Ints) -> Floats:
        """Return how far each anchor is from the nearest border or coast."""
        coast = self.segments[(self.sides < 0).any(axis=1)]
        rim = np.concatenate([self.borders(labels)[0], coast]).mean(axis=1)
        return np.asarray(scipy.spatial.KDTree(rim).query(self.anchors)[0])


def one_path(rings: list[Floats]) -> Floats:
    """Join rings into one outline that fills alike, by going back to the start after each."""
    start = rings[0][:1]
    return np.concatenate([rings[0], *(part for ring in rings[1:] for part in (ring, start))])


def broken_line(cells: list[list[Floats]]) -> Floats:
    """Join all the rings of some cells into one line, with a gap between them."""
    parts = [part for cell in cells for ring in cell for part in (ring, _GAP)]
    return np.concatenate(parts)[:-1] if parts else np.empty((0, 2))
