"""An image's clusters, as an image."""

from typing import Any

import bqplot as bq
import ipywidgets as widgets
import numpy as np

from ...._answers.plots.layout import Layout
from ...._answers.plots.palette import GREY
from ...._core.structures.graph import GraphStructure
from ...._types import Floats, Ints
from ...parts.png import BLANK, png
from ...parts.style import INK
from ..view import Actions
from .cluster_view import ClusterView
from .segments import draw_segments

# Up to this size each cell is also an element with a tooltip. More would slow the page.
_MOST_CELLS = 1_600


class GridView(ClusterView):
    """Cells coloured by cluster, with a line along each border. Row 0 is at the top."""

    def __init__(self, structure: GraphStructure, actions: Actions, layout: Layout) -> None:
        assert structure.shape is not None
        self._height, self._width = structure.shape
        super().__init__(structure, actions, layout)

    def _bounds(self) -> Floats:
        return np.array([[-0.5, 0.5 - self._height], [self._width - 0.5, 0.5]])

    def _marks(self) -> list[bq.Mark]:
        right, top = self._width * self.zoom, self._height * self.zoom
        # The mark redraws only when it is given another widget, so two take turns.
        self._spare, picture = widgets.Image(value=BLANK), widgets.Image(value=BLANK)
        self.image = bq.Image(image=picture, scales=self.scales, x=[0, right], y=[0, top])
        self.image.on_element_click(self._image_clicked)
        self._border = bq.Lines(scales=self.scales, colors=[INK], stroke_width=2)
        self.cells = None
        if min(self._height, self._width) < 2 or self._height * self._width > _MOST_CELLS:
            return [self.image, self._border]
        self.cells = bq.GridHeatMap(
            color=np.zeros((self._height, self._width)),
            column=np.arange(self._width + 1) * self.zoom,
            row=np.arange(self._height, -1, -1) * self.zoom,
            scales={
                "column": self.scales["x"],
                "row": self.scales["y"],
                "color": bq.ColorScale(colors=[GREY, GREY]),
            },
            stroke=GREY,
            tooltip=bq.Tooltip(
                fields=["rowNum", "columnNum", "color"], labels=["row", "column", "cluster"]
            ).add_class("gsi-tip"),
        )
        self.cells.on_element_click(
            lambda _, event: self._cell_clicked(event["data"]["rowNum"], event["data"]["columnNum"])
        )
        return [self.image, self.cells, self._border]

    def parts(self) -> list[widgets.Widget]:
        return [*super().parts(), self._spare]

    def _image_clicked(self, _: bq.Mark, event: dict[str, Any]) -> None:
        across, up = (event["data"][name] / self.zoom for name in ("click_x", "click_y"))
        self._cell_clicked(
            min(int(self._height - up), self._height - 1), min(int(across), self._width - 1)
        )

    def _cell_clicked(self, row: int, column: int) -> None:
        entries, pixel = self._structure.entries, row * self._width + column
        if (node := int(entries.searchsorted(pixel))) < len(entries) and entries[node] == pixel:
            self.node_clicked(node)

    def _draw_clusters(self, labels: Ints, border: Ints) -> None:
        edges = self._structure.edges
        sides = self._layout.pixel_borders(edges.tails[border], edges.heads[border])
        draw_segments(self._border, self.pixels(sides))
        if self.cells is not None:
            self.cells.color = self._structure.observations.spread_out(labels.astype(float))

    def _paint(self, colours: Ints, opacities: Floats, picked: Ints) -> None:
        pixels = np.zeros((self._height * self._width, 4), np.intp)  # A skipped one stays clear.
        pixels[self._structure.entries] = np.column_stack([colours, 255 * opacities])
        self._spare.value = png(pixels.reshape(self._height, self._width, 4))
        self.image.image, self._spare = self._spare, self.image.image
