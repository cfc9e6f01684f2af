"""Markers for the events that are no rows of the summary, and a shade for each episode."""

from collections.abc import Callable

import bqplot as bq
import numpy as np

from ...._answers.events.overlay import Mark, Overlay
from ...._answers.plots.palette import BLUE, GREY, ORANGE
from ...._core.results.kind import ChangeKind
from ...._intervention.series.kinds import KINDS
from ...._text import label_text
from ...parts.style import INK, PAPER, name_tooltip, shading
from ..timeline import TimeAxis

_OF_MEAN, _OF_NOISE = 0.79, 0.72  # the heights of their markers, from 0 to 1
_MOST = 200  # of each kind, the main ones first
FAINT = 0.45  # the opacity of a change that is not main


class EventMarks:
    """Each kind has its shape. One that is not confirmed is hollow, and a small one is faint."""

    def __init__(
        self, timeline: TimeAxis, height: bq.Scale, on_pick: Callable[[Mark], None]
    ) -> None:
        self._timeline, self._on_pick = timeline, on_pick
        scales = {"x": timeline.scale, "y": height}
        self.shade = shading(scales, GREY)
        self._guides = bq.Lines(scales=scales, colors=[GREY], stroke_width=1, line_style="dotted")
        self._shown: dict[str, list[Mark]] = {kind.name: [] for kind in KINDS}
        self._dots = {kind: self._scatter(kind, scales) for kind in KINDS}
        self._ticks = bq.Label(scales=scales, colors=[INK], default_size=13, x_offset=10)
        self.marks = [self._guides, self._ticks, *self._dots.values()]

    def draw(self, overlay: Overlay, labels: list[object]) -> None:
        """Show an overlay. `labels` has that of each of its marks."""
        at, names = self._timeline.at, dict(zip(map(id, overlay.marks), labels, strict=True))
        others = sorted(
            (own for own in overlay.marks if not own.finding.is_tabled),
            key=lambda own: not own.main,
        )
        for kind, dots in self._dots.items():
            shown = [own for own in others if own.finding.kind.name == kind.name][:_MOST]
            self._shown[kind.name] = shown
            ups = [own.finding.change > 0 for own in shown]
            with dots.hold_sync():
                dots.x, dots.y = (
                    at([own.location for own in shown]),
                    np.full(len(shown), _height(kind)),
                )
                dots.rotation = np.where(ups, 0.0, 180.0)
                dots.colors = [
                    (BLUE if up else ORANGE) if own.finding.confirmed else PAPER
                    for own, up in zip(shown, ups, strict=True)
                ] or [BLUE]
                dots.opacities = [1.0 if own.main else FAINT for own in shown] or [1.0]
                dots.names = [f"{kind.name} at {label_text(names[id(own)])}" for own in shown]
        sure = [own for own in others[:_MOST] if own.main and own.finding.is_real]
        with self._ticks.hold_sync():
            self._ticks.x = at([own.location for own in sure])
            self._ticks.text = ["✓" if own.finding.confirmed else "≈" for own in sure]
            self._ticks.y = np.array([_height(own.finding.kind) for own in sure])
        x = at([own.location for own in others[:_MOST] if own.main]).repeat(3)
        with self._guides.hold_sync():
            self._guides.x, self._guides.y = x, np.resize([0.0, _OF_MEAN, np.nan], len(x))
        x = at([end for ends in overlay.episodes[:_MOST] for end in ends]).repeat(2)
        with self.shade.hold_sync():
            self.shade.x, self.shade.y = x, np.resize([0.0, 1.0, 1.0, 0.0], len(x))

    def _scatter(self, kind: ChangeKind, scales: dict[str, bq.Scale]) -> bq.Scatter:
        dots = bq.Scatter(
            scales=scales | {"rotation": bq.LinearScale(min=0.0, max=180.0)},
            marker=kind.symbols[0].bqplot,
            default_size=120,
            stroke=INK,
            stroke_width=1,
            tooltip=name_tooltip(),
            display_names=False,
        )
        dots.on_element_click(lambda _, event: self._picked(kind.name, event["data"]["index"]))
        return dots

    def _picked(self, kind: str, index: int) -> None:
        if index < len(self._shown[kind]):  # It may have gone since it was clicked.
            self._on_pick(self._shown[kind][index])


def _height(kind: ChangeKind) -> float:
    return _OF_MEAN if kind.moves_mean else _OF_NOISE
