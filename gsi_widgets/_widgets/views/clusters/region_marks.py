"""The outlines and labels of the regions that differ from the rest of a map."""

from collections.abc import Callable, Sequence

import bqplot as bq
import numpy as np

from ...._answers.plots.layout import Layout
from ...._answers.plots.palette import ORANGE
from ...._answers.regions.names import region_label
from ...._core.algebra.network import Network
from ...._core.results.region import Region
from ...._types import Floats
from ...parts.style import INK, PAPER
from .segments import draw_segments

_WIDTH, _HEIGHT = 45, 16  # pixels, within which a label would cover a cluster's number


class RegionMarks:
    """`pixels` places the positions of a layout in the figure."""

    def __init__(
        self,
        layout: Layout,
        edges: Network,
        scales: dict[str, bq.Scale],
        pixels: Callable[[Floats], Floats],
    ) -> None:
        self._layout, self._edges, self._pixels = layout, edges, pixels
        self.regions: Sequence[Region] = ()
        # The outline has a halo, so that it reads on any colour.
        self._outlines = [
            bq.Lines(scales=scales, colors=[colour], stroke_width=stroke)
            for colour, stroke in ((PAPER, 5.5), (ORANGE, 2.8))
        ]
        self._labels = bq.Label(
            scales=scales, colors=[INK], default_size=14, align="middle", font_weight="bold"
        )
        self.marks = [*self._outlines, self._labels]

    def draw(self, regions: Sequence[Region], numbers: Floats) -> None:
        """Show some in place of any others, with labels clear of the places of some `numbers`."""
        self.regions, layout = regions, self._layout
        outlines = [layout.outline(own.nodes, self._edges) for own in regions]
        for lines in self._outlines:
            draw_segments(lines, self._pixels(np.concatenate([np.empty((0, 2, 2)), *outlines])))
        places = np.empty((0, 2))
        if regions:
            places = self._pixels(layout.label_places([own.nodes for own in regions]))
        for place in places:
            is_near = (np.abs(numbers - place) < (_WIDTH, _HEIGHT)).all(axis=1)
            place[1] = (numbers[is_near, 1] - _HEIGHT).min(initial=place[1])
        with self._labels.hold_sync():
            self._labels.x, self._labels.y = places.T.copy()
            self._labels.text = [region_label(own) for own in regions]

    def holding(self, node: int) -> int | None:
        """Return the position of the region that a node is in, if there is one."""
        return next((at for at, own in enumerate(self.regions) if node in own.nodes), None)
