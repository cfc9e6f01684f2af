"""A marker for each change in view, with its label and its verdict."""

from collections.abc import Callable, Hashable, Mapping
from itertools import zip_longest
from typing import Any

import bqplot as bq
import numpy as np

from ..._answers.plots.palette import BLUE, GREY, ORANGE
from ..._core.structures.base import Change, Declutter
from ..._core.structures.rows import RowStructure
from ..._text import label_text
from ..._types import Floats, Ints, Model
from ..parts.style import INK, PAPER, name_tooltip, shading
from .open.event_marks import FAINT
from .timeline import TimeAxis

_LABEL_GAP = 0.011  # the share of the width that one character of a label needs
_MOST = 400  # markers in view; zooming shows the rest


class Markers:
    """A confirmed marker has a tick, and one that failed its test is hollow.

    Attributes
    ----------
    tracks, positions, signs : ndarray
        Of each change in the model.
    heights : ndarray
        Where each is drawn. The view sets it, and then calls `refresh`.
    faint : set
        The targets that recede, because they are small.
    shifts : set
        Those that are real, though not confirmed.
    """

    def __init__(
        self, timeline: TimeAxis, height: bq.Scale, on_pick: Callable[[Any], None]
    ) -> None:
        self._timeline, self._on_pick = timeline, on_pick
        scales = {"x": timeline.scale, "y": height}
        self.shades = [shading(scales, colour) for colour in (GREY, BLUE)]
        self.names = bq.Label(
            scales=scales, colors=[INK], default_size=12, font_weight="normal", x_offset=13
        )
        self._ticks = bq.Label(
            scales=scales, colors=[INK], default_size=13, align="middle", y_offset=-17
        )
        self.dots = bq.Scatter(
            scales=scales | {"rotation": bq.LinearScale(min=0.0, max=180.0)},
            marker="triangle-up",
            stroke=INK,
            stroke_width=1,
            tooltip=name_tooltip(),
            display_names=False,
        )
        self.dots.on_element_click(lambda _, event: self.pick(event["data"]["index"]))
        self.marks = [self.names, self._ticks, self.dots]
        self._changes: list[Change] = []
        self._verdicts: Mapping[Hashable, bool] = {}
        self.faint: set[Hashable] = set()
        self.shifts: set[Hashable] = set()
        self._shown: Ints = np.empty(0, np.intp)
        self.tracks = self.positions = self._shown
        self.signs = self.heights = np.empty(0)
        timeline.observers.append(self.refresh)

    def load(self, structure: RowStructure, model: Model, declutter: Declutter) -> None:
        """Take a model, with nothing shaded."""
        self._structure, self._verdicts = structure, {}
        self._changes = structure.changes(model, declutter)
        survivors = structure.survivors(model, declutter)
        # A faded marker stands for the one that it was merged into.
        self._targets = [structure.target(row) for row in survivors.values()]
        places = [structure.place(row) for row in survivors]
        self.tracks, self.positions = np.array(places, dtype=np.intp).reshape(-1, 2).T
        self.signs = np.array([change.sign for change in self._changes], dtype=float)
        self.heights = np.zeros(len(places))
        self._timeline.outline(self.positions)

    def mark(self, verdicts: Mapping[Hashable, bool]) -> None:
        """Show which of the changes tested are confirmed."""
        self._verdicts = verdicts
        self.refresh()

    def refresh(self) -> None:
        """Draw those in view."""
        first, last = self._timeline.rows()
        shown = np.flatnonzero((first <= self.positions) & (self.positions <= last))
        self._shown = shown = shown[:: -(-len(shown) // _MOST) or 1]
        changes, x = [self._changes[at] for at in shown], self._timeline.at(self.positions[shown])
        verdicts, heights = (
            [self._verdicts.get(change.target) for change in changes],
            self.heights[shown],
        )
        with self.dots.hold_sync():
            self.dots.x, self.dots.y = x, heights
            self.dots.default_size = 200 if len(shown) <= 25 else 110
            self.dots.rotation = np.where(self.signs[shown] > 0, 0.0, 180.0)
            self.dots.colors = [
                PAPER if verdict is False else BLUE if change.sign > 0 else ORANGE
                for change, verdict in zip(changes, verdicts, strict=True)
            ] or [BLUE]
            self.dots.opacities = [self._opacity(change) for change in changes] or [1.0]
            self.dots.names = [change.caption for change in changes]
        labels = self._structure.labels[self.positions[shown]] if len(shown) else ()
        texts, sure = (
            [label_text(label) for label in labels],
            np.flatnonzero(
                [
                    own or change.target in self.shifts
                    for own, change in zip(verdicts, changes, strict=True)
                ]
            ),
        )
        room = self._room_for(texts, x, [change.kept for change in changes])
        room = room[[changes[at].target not in self.faint for at in room]] if len(room) else room
        for mark, own, words in (
            (self.names, room, [texts[at] for at in room]),
            (self._ticks, sure, ["✓" if verdicts[at] else "≈" for at in sure]),
        ):
            with mark.hold_sync():
                mark.x, mark.y, mark.text = x[own], heights[own], words

    def shade(self, target: Any, contrast: str, lanes: int = 1, bottom: float = 0.0) -> None:
        """Shade what a test compares, or with no target nothing. `bottom` is within its lane."""
        if target is None:
            for shade in self.shades:
                with shade.hold_sync():
                    shade.x, shade.y = np.empty(0), np.empty(0)
            return
        own = [change.target for change in self._changes].index(target)
        position, floor = int(self.positions[own]), lanes - self.tracks[own] - 1.0
        kept = [change.kept for change in self._changes] & (self.tracks == self.tracks[own])
        edges = self.positions[kept]
        if contrast == "spike" or self._structure.order is None:
            edges = np.array([position - 1, position + 1])
        self.shade_around(position, edges, (floor + bottom, floor + 1))

    def shade_around(self, position: int, edges: Ints, heights: tuple[float, float]) -> None:
        """Shade the stretch on each side of a row, up to the nearest of some edges."""
        start = edges[edges < position].max(initial=0)
        stop = edges[edges > position].min(initial=len(self._structure.labels) - 1)
        self._timeline.visit(position)
        for shade, ends in zip(self.shades, ((start, position), (position, stop)), strict=True):
            with shade.hold_sync():
                shade.x = self._timeline.at(np.repeat(ends, 2))
                shade.y = np.array([*heights, *heights[::-1]])

    def target(self, index: int) -> Any:
        """Return what a marker stands for, or None if it has gone since it was clicked."""
        return self._targets[self._shown[index]] if index < len(self._shown) else None

    def pick(self, index: int) -> None:
        """Follow a click on a marker."""
        if (target := self.target(index)) is not None:
            self._on_pick(target)

    def _opacity(self, change: Change) -> float:
        return (FAINT if change.target in self.faint else 1.0) if change.kept else 0.25

    def _room_for(self, texts: list[str], x: Floats, kept: list[bool]) -> Ints:
        """Return the markers whose labels would run into no other marker."""
        (low, high), tracks = self._timeline.edges, self.tracks[self._shown]
        chosen, room = [index for index, keep in enumerate(kept) if keep], []
        for index, after in zip_longest(chosen, chosen[1:]):
            crowded = after is not None and tracks[after] == tracks[index]
            gap = ((x[after] if crowded else high) - x[index]) / (high - low)
            if gap > _LABEL_GAP * (len(texts[index]) + 3):
                room.append(index)
        return np.array(room, dtype=np.intp)
