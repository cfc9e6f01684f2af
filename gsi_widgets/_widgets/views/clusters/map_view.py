"""A map's clusters, as coloured polygons."""

import bqplot as bq

from ...._answers.plots.atlas import broken_line, one_path
from ...._answers.plots.palette import GREY
from ...._text import label_text
from ...._types import Floats, Ints
from ...parts.style import INK
from .cells import CellMarks
from .cluster_view import ClusterView
from .segments import draw_segments


class MapView(ClusterView):
    """Every polygon is drawn. One that has no value is left empty."""

    def _marks(self) -> list[bq.Mark]:
        atlas = self._layout.atlas
        assert atlas is not None
        paths = [self.pixels(one_path(cell)) for cell in atlas.cells]
        titles = [*map(label_text, self._structure.titles)]
        self.cells = CellMarks(paths, titles, self.scales, self.node_clicked)
        x, y = self.pixels(broken_line([*atlas.cells, *atlas.blanks])).T.astype(
            "float32", order="C"
        )
        rims = bq.Lines(x=x, y=y, scales=self.scales, colors=[GREY], stroke_width=0.5)
        self._border = bq.Lines(scales=self.scales, colors=[INK], stroke_width=2)
        return [*self.cells.marks, rims, self._border]

    def _draw_clusters(self, labels: Ints, border: Ints) -> None:
        assert self._layout.atlas is not None
        draw_segments(self._border, self.pixels(self._layout.atlas.borders(labels)[0]))

    def _paint(self, colours: Ints, opacities: Floats, picked: Ints) -> None:
        self.cells.paint(colours, opacities)
