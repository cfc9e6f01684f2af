"""The open explorer's series: its values and fit, with changes that can be added and dragged."""

from collections.abc import Hashable, Mapping
from typing import Any

import bqplot as bq
import ipywidgets as widgets
import numpy as np

from ...._answers.events.overlay import Mark
from ...._answers.plots.palette import GREY, ORANGE
from ...._core.structures.base import Declutter
from ...._core.structures.series import SeriesStructure
from ...._intervention.series.kinds import BY_DEGREE, JUMP, KINDS
from ...._text import label_text
from ...._types import Model
from ...exploration.revelation import Revelation
from ...parts.png import BLANK
from ...parts.style import button, checkbox, dropdown, figure, set_visible
from ..data_chart import DataChart
from ..markers import Markers
from ..timeline import TimeAxis
from ..track_charts import TrackCharts
from ..view import Actions, Other, View
from .event_marks import EventMarks

_HANDLES, _BOUNDS, _COMPARED = 0.885, 0.03, 0.84  # heights, from 0 to 1
_STILL = 0.004  # of the width; a shorter drag is a click
_MOST_GUIDES = 400


class OpenView(View):
    """The markers ride above the data. A bar below shows where a confirmed one may lie."""

    hint = "Click a marker for its result, drag it to move it, or click the chart to add one."
    idle_hint = "Click the chart to add one and test it."
    split_hint = "Drag a marker to move it, or click the chart to add one. Then press Test."

    def __init__(self, structure: SeriesStructure, actions: Actions) -> None:
        self._actions, self._steps = actions, structure.order == 0
        self._selected: int | Other | None = None
        self._kind, self._labels = BY_DEGREE[structure.order].name, structure.labels
        self._removable: set[Other] = set()
        self._marks: list[Mark] = []
        self._places: dict[Hashable, tuple[int, int]] = {}
        self._timeline = timeline = TimeAxis(structure.labels)
        across, height = (bq.LinearScale(min=0.0, max=1.0, allow_padding=False) for _ in "xy")
        # Only an image reports where it was clicked, so an empty one lies behind the rest.
        self.backdrop = bq.Image(
            image=widgets.Image(value=BLANK), scales={"x": across, "y": height}
        )
        self.backdrop.on_element_click(lambda _, event: self._clicked(event["data"]["click_x"]))
        self._markers, self._data = (
            Markers(timeline, height, actions.pick),
            DataChart(timeline, 0.18),
        )
        self.markers = dots = self._markers.dots
        dots.enable_move = dots.restrict_x = True
        dots.on_drag_end(lambda _, event: self._dropped(event["index"], event["point"]["x"]))
        scales = {"x": timeline.scale, "y": height}
        self._guides = bq.Lines(scales=scales, colors=[GREY], stroke_width=1, line_style="dashed")
        self._bounds = bq.Lines(scales=scales, colors=[ORANGE], stroke_width=5)
        self._events = EventMarks(timeline, height, self._picked)
        marks = [
            self.backdrop,
            self._events.shade,
            *self._markers.shades,
            self._guides,
            self._bounds,
        ]
        chart = figure(
            [*marks, *self._data.marks, *self._events.marks, *self._markers.marks],
            [timeline.axis(), self._data.axis],
            330,
        )
        self.remove = button("Remove", "Take the selected change out of the model")
        self.remove.on_click(lambda _: self._remove())
        self.kind = dropdown("Add a", [self._kind], "What a click on the chart adds")
        self.date = widgets.Text(
            description="at",
            placeholder=label_text(structure.labels[len(structure.labels) // 2]),
            layout={"width": "170px"},
        )
        # The Enter key. A box that reported on losing the focus would add a change too soon.
        self.date.on_msg(
            lambda _, sent, __: self._typed() if sent.get("event") == "submit" else None
        )
        self.add = button("Add", "Add a change at the first point on or after this label")
        self.add.on_click(lambda _: self._typed())
        self.without_season = checkbox("Remove the season")
        self.without_season.observe(lambda _: self._restyle(), "value")
        set_visible(self.without_season, False)
        self._key = widgets.HTML()
        self.tools = (*timeline.buttons, self.without_season)
        self.edit_tools = (widgets.HBox([self.kind, self.date, self.add]), self.remove)
        self._tracks = TrackCharts(timeline)
        parts = [chart, self._tracks.widget, timeline.strip, self._key]
        self.widget = widgets.VBox(parts).add_class("gsi-open")

    def draw(self, structure: SeriesStructure, model: Model, declutter: Declutter) -> None:
        self._markers.load(structure, model, declutter)
        self._markers.heights[:] = _HANDLES

    def highlight(self, target: Any, contrast: str) -> None:
        is_other = isinstance(target, Other)
        self._selected = target
        self.remove.disabled = target is None or (is_other and target not in self._removable)
        if is_other:
            alike = [own for own in self._marks if own.finding.kind.name == target.kind]
            last = len(self._labels) - 1
            ends = (min(own.location + own.finding.duration, last) for own in alike)
            edges = sorted({*(own.location for own in alike), *ends})
            self._markers.shade_around(target.location, np.array(edges), (_COMPARED, 1.0))
        else:
            self._markers.shade(target, contrast, bottom=_COMPARED)

    def mark(self, verdicts: Mapping[Hashable, bool]) -> None:
        self._markers.mark(verdicts)
        ends = [own for target, own in self._places.items() if verdicts.get(target)][:_MOST_GUIDES]
        x = self._timeline.at([end for low, high in ends for end in (low, high, high)])
        with self._bounds.hold_sync():
            self._bounds.x, self._bounds.y = x, np.resize([_BOUNDS, _BOUNDS, np.nan], len(x))

    def reveal(self, revealed: Revelation) -> None:
        self._marks = marks = revealed.overlay.marks
        others = [own for own in marks if not own.finding.is_tabled]
        self._offer_kinds(revealed, others)
        self._draw_guides()
        self._events.draw(revealed.overlay, list(self._labels[[own.location for own in marks]]))
        jumps = [own.location for own in others if own.finding.kind.is_sudden]
        jumps += self._markers.positions.tolist() * self._steps
        self._data.headroom = 0.28 if others else 0.18
        self._data.draw(revealed, np.unique(jumps).astype(np.intp))
        self._tracks.draw(revealed)
        set_visible(self.without_season, revealed.adjusted is not None)
        self._places, self._key.value = revealed.bounds, _key(revealed, self._kind)

    def parts(self) -> list[widgets.Widget]:
        return [*super().parts(), *self._timeline.parts(), *self._tracks.parts()]

    def _offer_kinds(self, revealed: Revelation, others: list[Mark]) -> None:
        """Let the other kind be edited too, if the fit has every kind."""
        both = revealed.has_every_kind
        extra = [kind.name for kind in BY_DEGREE if both and kind.name != self._kind]
        if self.kind.options != (self._kind, *extra):
            self.kind.options, self.kind.value = (self._kind, *extra), self._kind
        places = (Other(own.finding.kind.name, own.location) for own in others)
        self._removable = {place for place in places if place.kind in extra}

    def _draw_guides(self) -> None:
        """Give each main marker a line down to the data, and let the others recede."""
        main, positions = {own.location for own in self._marks if own.main}, self._markers.positions
        faint: set[Hashable] = {at for at in positions.tolist() if self._marks and at not in main}
        self._markers.faint = faint
        shifts = (own for own in self._marks if own.finding.is_tabled and own.finding.is_shift)
        self._markers.shifts = {own.location for own in shifts}
        x = self._timeline.at([at for at in positions[:_MOST_GUIDES] if at not in faint]).repeat(3)
        with self._guides.hold_sync():
            self._guides.x, self._guides.y = x, np.resize([0.0, _HANDLES, np.nan], len(x))

    def _clicked(self, share: float) -> None:
        low, high = self._timeline.edges
        self._actions.move(
            None, self._timeline.nearest(low + share * (high - low)), self.kind.value
        )

    def _picked(self, mark: Mark) -> None:
        self._actions.pick(Other(mark.finding.kind.name, mark.location))

    def _remove(self) -> None:
        if isinstance(selected := self._selected, Other):
            self._actions.move(selected.location, None, selected.kind)
        else:
            self._actions.move(selected, None)

    def _typed(self) -> None:
        if label := self.date.value.strip():
            self.date.value = ""
            self._actions.add_at(label, self.kind.value)

    def _restyle(self) -> None:
        self.removes_season = self.without_season.value
        self._data.remove_season(self.removes_season)
        self._actions.restyle()

    def _dropped(self, index: int, x: float) -> None:
        if (old := self._markers.target(index)) is None:
            return
        low, high = self._timeline.edges
        new = self._timeline.nearest(float(x))
        if new != old and abs(x - self._timeline.at([old])[0]) > _STILL * (high - low):
            self._actions.move(old, new)
        self._markers.refresh()  # A marker that was not moved, or could not be, goes back.


def _key(revealed: Revelation, kind: str) -> str:
    """Say what each thing in the picture is."""
    marks = revealed.overlay.marks
    others = {own.finding.kind.name for own in marks if not own.finding.is_tabled} - {kind}
    shapes = {
        own.name: f"{''.join(each.filled for each in own.symbols)} {own.noun}" for own in KINDS
    }
    shapes[JUMP.name] += " (lower row)"  # The summary's markers are triangles too.
    parts = [
        "Blue line: the trend",
        *[f"▲▼ {kind}"] * any(own.finding.kind.name == kind for own in marks),
        *(text for name, text in shapes.items() if name in others),
        *["hollow: not confirmed"] * any(not own.finding.confirmed for own in marks),
        *["≈ real, maybe gradual"] * any(own.finding.verdict == "shift" for own in marks),
        *["faint: small"] * any(not own.main for own in marks),
        *["grey stretch: one episode"] * bool(revealed.overlay.episodes),
        *["blue band: the spread"] * (revealed.band is not None),
        *["green: expected without the known changes"] * (revealed.expected is not None),
        *["below: each coefficient, with its interval"] * bool(revealed.tracks),
        *["× outlier"] * bool(len(revealed.outliers)),
    ]
    return f'<div class="gsi-quiet gsi-key">{" · ".join(parts)}</div>'
