"""A graph's clusters, as coloured nodes."""

import bqplot as bq
import numpy as np

from ...._answers.plots.atlas import one_path
from ...._answers.plots.layout import Layout
from ...._answers.plots.palette import GREY, css_colours
from ...._core.structures.graph import GraphStructure
from ...._text import label_text
from ...._types import Floats, Ints
from ...parts.style import INK, name_tooltip
from ..view import Actions
from .cells import CellMarks
from .cluster_view import ClusterView
from .segments import draw_segments

# A browser takes seconds to draw more, so larger graphs show an even sample.
_MOST_NODES, _MOST_EDGES = 2_500, 6_000
_SHADE = 0.4  # the opacity of a region


def _sample(items: Ints, most: int) -> Ints:
    if len(items) <= most:
        return items
    return np.sort(np.random.default_rng(0).choice(items, most, replace=False))


class GraphView(ClusterView):
    """Nodes coloured by cluster. Where they have positions, each cluster is shaded as a region."""

    def __init__(self, structure: GraphStructure, actions: Actions, layout: Layout) -> None:
        self._sampled = self._shown = _sample(np.arange(structure.edges.nodes), _MOST_NODES)
        self._area = int(np.clip(22_000 / len(self._sampled), 16, 330))
        if len(self._sampled) < structure.edges.nodes:
            self.hint += f" About {_MOST_NODES:,} of the nodes are drawn, from every cluster."
        super().__init__(structure, actions, layout)

    def _marks(self) -> list[bq.Mark]:
        self._inner = bq.Lines(scales=self.scales, colors=[GREY], stroke_width=1, opacities=[0.4])
        self._border = bq.Lines(scales=self.scales, colors=[INK], stroke_width=1.6, opacities=[0.5])
        self.markers = bq.Scatter(
            scales=self.scales | {"size": bq.LinearScale(min=0.0, max=1.0)},
            stroke=GREY,
            stroke_width=0.8,
            default_size=self._area,
            tooltip=name_tooltip(),
            display_names=False,
        )
        self.markers.on_element_click(
            lambda _, event: self.node_clicked(self._shown[event["data"]["index"]])
        )
        self.cells = None
        if (atlas := self._layout.atlas) is None:
            return [self._inner, self._border, self.markers]
        paths = [self.pixels(one_path(cell)) for cell in atlas.cells]
        titles = [*map(label_text, self._structure.titles)]
        self.cells = CellMarks(paths, titles, self.scales, self.node_clicked)
        return [*self.cells.marks, self._inner, self._border, self.markers]

    def _draw_clusters(self, labels: Ints, border: Ints) -> None:
        edges, names, atlas = self._structure.edges, self._structure.titles, self._layout.atlas
        ends = np.column_stack([edges.tails, edges.heads])
        inner = np.delete(np.arange(len(ends)), border)
        draw_segments(self._inner, self.points[ends[_sample(inner, _MOST_EDGES)]])
        if atlas is None:  # With no regions to part, the edges between clusters stand out.
            draw_segments(self._border, self.points[ends[_sample(border, _MOST_EDGES)]])
        else:
            draw_segments(self._border, self.pixels(atlas.borders(labels)[0]))
        self._shown = np.union1d(self._sampled, np.unique(labels, return_index=True)[1])
        with self.markers.hold_sync():
            self.markers.x, self.markers.y = self.points[self._shown].T.copy()
            self.markers.names = [
                f"{label_text(names[i])}: cluster {labels[i]}" for i in self._shown
            ]

    def _paint(self, colours: Ints, opacities: Floats, picked: Ints) -> None:
        with self.markers.hold_sync():
            self.markers.colors = css_colours(colours[self._shown])
            self.markers.opacities = opacities[self._shown]
            self.markers.size = np.where(picked[self._shown], 1.0, 0.6)
        if self.cells is not None:
            self.cells.paint(self._colours, _SHADE * opacities)
