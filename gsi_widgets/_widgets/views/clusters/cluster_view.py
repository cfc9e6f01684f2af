"""What the graph, map and image views share: picking clusters, badges, arrows and revealing."""

from abc import abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from html import escape
from itertools import chain
from typing import Any

import bqplot as bq
import ipywidgets as widgets
import numpy as np

from ...._answers.plots.layout import Layout
from ...._answers.plots.palette import ClusterPalette, value_colours, value_legend
from ...._answers.plots.placement import nearest_to_centre
from ...._core.results.region import Region
from ...._core.structures.base import Declutter
from ...._core.structures.graph import GraphStructure
from ...._text import listing
from ...._types import Floats, Ints, Model
from ...exploration.revelation import Revelation
from ...parts.frontend import fold
from ...parts.still import LIVE_ONLY
from ...parts.style import INK, PAPER, button, figure, row, set_visible
from ..view import Actions, Other, View
from .drawing import Drawing
from .magnifier import Magnifier
from .region_marks import RegionMarks
from .segments import draw_segments

_WIDTH, _HEIGHT, _MARGIN = 760, 380, 22  # pixels
_BESIDE, _FADED = 0.65, 0.25  # the opacity of a picked cluster's neighbours, and of the rest
_AROUND_REGION = 0.8  # The colours there must still match their key.
_ARROW = 13  # half the length, in pixels


class ClusterView(View):
    """Draws clusters at fixed node positions. One click picks a cluster; a second tests.

    Attributes
    ----------
    points : ndarray
        Each node's position, in pixels of the figure at full size.
    zoom : float
        Pixels for each unit of the positions given.
    """

    hint = "Click two clusters to compare them. Arrows point to the higher side."
    idle_hint = "There are no adjacent clusters to compare."

    def __init__(self, structure: GraphStructure, actions: Actions, layout: Layout) -> None:
        self._structure, self._on_pick = structure, (on_pick := actions.pick)
        self._layout, positions = layout, layout.points
        self._corner, far = self._bounds()
        extent = far - self._corner
        self.zoom = 1 / (max(extent / (_WIDTH, _HEIGHT)) or 1.0)
        self.points = self.pixels(positions)
        width, height = extent * self.zoom + 2 * _MARGIN
        self.scales = {
            "x": bq.LinearScale(min=-_MARGIN, max=width - _MARGIN, allow_padding=False),
            "y": bq.LinearScale(min=-_MARGIN, max=height - _MARGIN, allow_padding=False),
        }
        self._palette = ClusterPalette(len(positions))
        self._found = structure.clustering(frozenset(), 0)
        self._colours: Ints = np.zeros((len(positions), 3), dtype=np.intp)
        self._values: Ints | None = None
        self._first: int | None = None
        self._lit: tuple[Sequence[int], Sequence[int]] = (), ()
        self._lit_region: Ints | None = None
        self._tips: dict[Hashable, Floats] = {}
        self._verdicts: Mapping[Hashable, bool] = {}

        # Each arrow and number has a halo, so that it reads on any colour.
        self._arrows = [
            bq.Lines(scales=self.scales, colors=[colour], stroke_width=stroke)
            for colour, stroke in ((PAPER, 5.5), (INK, 2.2))
        ]
        self._badges = bq.Label(
            scales=self.scales, colors=[INK], default_size=14, align="middle", font_weight="bold"
        )
        self._ticks = bq.Label(scales=self.scales, colors=[INK], default_size=15, align="middle")
        self._regions = RegionMarks(layout, structure.edges, self.scales, self.pixels)
        marks = [*self._marks(), *self._regions.marks, *self._arrows, self._badges, self._ticks]
        chart = figure(marks, [], int(height) + 1, top=0, bottom=0, left=0, right=0)
        chart.min_aspect_ratio = chart.max_aspect_ratio = float(width / height)
        chart.layout.max_width = f"{int(width) + 1}px"
        chart.add_class("gsi-clusters")

        self._prompt, self._legend = widgets.HTML("&nbsp;"), widgets.HTML()
        self._prompt.add_class(LIVE_ONLY)
        self._unions = [
            widgets.SelectMultiple(description=name, rows=4, layout={"width": "auto"})
            for name in ("From", "To")
        ]
        compare = button("Test unions")
        compare.on_click(lambda _: on_pick(tuple(side.value for side in self._unions)))
        for side in self._unions:
            side.observe(
                lambda _: self._spotlight([*chain(*(s.value for s in self._unions))]), "value"
            )
        tip = widgets.HTML('<span class="gsi-quiet">Ctrl-click or Shift-click for several.</span>')
        self.extras = (fold("Compare unions of clusters", row(*self._unions, compare, tip)),)
        self.colouring = widgets.ToggleButtons(
            options=[("Colour by value", "Values"), ("Colour by cluster", "Clusters")]
        )
        self.colouring.observe(lambda _: self._repaint(), "value")
        set_visible(self.colouring, False)
        self.drawing = Drawing(chart, self.scales, self.points, actions.group, self._repaint)
        self.magnifier = Magnifier(chart, self.scales, self._draw_arrows)
        below = row(widgets.HBox(self.magnifier.buttons), self.colouring, self._legend)
        self.widget = widgets.VBox([chart, self._prompt, below])
        self.edit_tools = (self.drawing.widget,)

    def pixels(self, positions: Floats) -> Floats:
        """Return where some positions of the layout are in the figure."""
        return (positions - self._corner) * self.zoom

    def _bounds(self) -> Floats:
        """Return the lower corner of all that is drawn, and the upper."""
        points, atlas = self._layout.points, self._layout.atlas
        return (
            np.array([points.min(axis=0), points.max(axis=0)]) if atlas is None else atlas.corners
        )

    @abstractmethod
    def _marks(self) -> list[bq.Mark]:
        """Make the marks that show nodes and edges."""

    @abstractmethod
    def _draw_clusters(self, labels: Ints, border: Ints) -> None:
        """Show each node's cluster on hover, and make the `border` edges stand out."""

    @abstractmethod
    def _paint(self, colours: Ints, opacities: Floats, picked: Ints) -> None:
        """Colour the nodes. `picked` is 1 for those of the clusters being compared."""

    def draw(self, structure: GraphStructure, model: Model, declutter: Declutter) -> None:
        self._found = found = self._structure.clustering(model, declutter.radius)
        self._colours = self._palette.colours(found)
        self._draw_clusters(
            found.labels, np.array([*chain(*found.borders.values())], dtype=np.intp)
        )
        self._draw_regions(())
        self._verdicts = {}
        self._draw_arrows()
        for side in self._unions:
            side.options = [
                (f"cluster {h} ({structure.cluster_text(own)})", h)
                for h, own in found.members.items()
            ]
            side.value = ()
        self._spotlight([])

    def highlight(self, target: Any, contrast: str) -> None:
        # A running test must not undo the first click of the next.
        if self._first is None and isinstance(target, Other):
            self._spotlight([], region=self._regions.regions[target.location].nodes)
        elif self._first is None:
            self._spotlight([] if target is None else np.hstack(target).tolist())

    def mark(self, verdicts: Mapping[Hashable, bool]) -> None:
        self._verdicts = verdicts
        tested = [pair for pair in verdicts if pair in self._tips]
        with self._ticks.hold_sync():
            self._ticks.x, self._ticks.y = (
                np.array([self._tips[pair] for pair in tested]).reshape(-1, 2).T.copy()
            )
            self._ticks.text = ["✓" if verdicts[pair] else "?" for pair in tested]

    def reveal(self, revealed: Revelation) -> None:
        calm = np.delete(revealed.y, revealed.outliers)  # The wild ones take the end colours.
        self._values = value_colours(revealed.y.clip(calm.min(), calm.max()))
        self._legend.value = (
            f"{value_legend(calm * self._structure.units.among)} {escape(revealed.name)}"
        )
        if revealed.regions:
            self._draw_regions(revealed.regions)
        set_visible(self.colouring, True)
        self._repaint()

    def parts(self) -> list[widgets.Widget]:
        return [*super().parts(), self.drawing.brush, self.magnifier.mover]

    def node_clicked(self, node: int) -> None:
        """Show the node's region, and pick its cluster or test that against one already picked."""
        self.magnifier.focus = self.points[node]
        if self.drawing.active:
            self.drawing.toggle(node)
            return
        first, cluster = self._first, int(self._found.labels[node])
        if first is None and (at := self._regions.holding(node)) is not None:
            self._on_pick(Other("region", at))
            if not self._regions.regions[at].confirmed:  # It is not a cluster.
                return
        if first is None:
            beside = [sum(pair) - cluster for pair in self._found.signs if cluster in pair]
            self._spotlight([cluster], beside)
            self._first = cluster
            advice = (
                f"Now click a neighbour: {listing(beside)}." if beside else "It has no neighbour."
            )
            own = escape(self._structure.cluster_text(self._found.members[cluster]))
            self._prompt.value = (
                f"Cluster {cluster} is picked ({own}). {advice} Click it again to let go."
            )
            return
        self._spotlight([] if cluster == first else [first, cluster])
        if cluster != first:
            self._on_pick((first, cluster))

    def _draw_regions(self, regions: Sequence[Region]) -> None:
        """Outline some regions, and number the clusters around them."""
        shifts = [own for own in regions if not own.confirmed]
        places = self.pixels(self._layout.number_places(self._found, shifts))
        self._regions.draw(regions, places)
        with self._badges.hold_sync():
            self._badges.x, self._badges.y = places.T.copy()
            self._badges.text = [str(host) for host in self._found.members]

    def _spotlight(
        self, picked: Sequence[int], beside: Sequence[int] = (), region: Ints | None = None
    ) -> None:
        self._first, self._prompt.value = None, "&nbsp;"
        self._lit, self._lit_region = (picked, beside), region
        self._repaint()

    def _repaint(self) -> None:
        (picked, beside), labels = self._lit, self._found.labels
        by_value = self._values is not None and self.colouring.value == "Values"
        set_visible(self._legend, by_value)
        opacities = np.full(len(self._found.hosts), _FADED if picked else 1.0)
        opacities[list(beside)], opacities[list(picked)] = _BESIDE, 1.0
        each, lit = opacities[labels], np.isin(labels, picked)
        if self._lit_region is not None:
            lit = np.isin(np.arange(len(labels)), self._lit_region)
            each = np.where(lit, 1.0, _AROUND_REGION)
        if self.drawing.active:
            lit = self.drawing.chosen
            each = np.where(lit | ~lit.any(), 1.0, 0.45)
        colours = self._values if by_value and self._values is not None else self._colours
        self._paint(colours, each, lit.astype(np.intp))

    def _draw_arrows(self) -> None:
        drawn = {pair: self._arrow(pair) for pair, sign in self._found.signs.items() if sign}
        strokes = [stroke for arrow in drawn.values() for stroke in arrow]
        # A verdict goes just behind its arrow.
        self._tips = {pair: 1.3 * own[0][0] - 0.3 * own[0][1] for pair, own in drawn.items()}
        for arrows in self._arrows:
            draw_segments(arrows, np.array(strokes).reshape(-1, 2, 2))
        self.mark(self._verdicts)

    def _arrow(self, pair: tuple[int, int]) -> list[list[Floats]]:
        """Return the strokes of an arrow on the most central edge between two clusters."""
        edges, rows = self._structure.edges, self._found.borders[pair]
        middles = (self.points[edges.tails[rows]] + self.points[edges.heads[rows]]) / 2
        index = nearest_to_centre(middles)
        tail, head = edges.tails[rows[index]], edges.heads[rows[index]]
        along = self.points[head] - self.points[tail]
        head_is_higher = (self._found.labels[head] == pair[1]) == (self._found.signs[pair] > 0)
        along *= (_ARROW if head_is_higher else -_ARROW) / (np.hypot(*along) or 1.0)
        along /= self.magnifier.power
        tip, across = middles[index] + along, along[::-1] * (0.4, -0.4)
        barb = tip - 0.7 * along
        return [[tip - 2 * along, tip], [barb + across, tip], [barb - across, tip]]
