"""The step-sign view: where a model changes and which way, but not by how much."""

from itertools import zip_longest
from typing import Any

import bqplot as bq
import ipywidgets as widgets
import numpy as np
import pandas as pd

from .._structures.base import Declutter
from .._structures.rows import RowStructure
from .._text import label_text
from .._types import Floats, Ints, Model
from .caricature import caricature
from .style import BLUE, GREY, INK, ORANGE, PAPER, axis, figure
from .timeline import Timeline, thin
from .view import OnPick, View

_LANE_EDGE = 0.18  # the share of a lane left clear above and below its line
_LABEL_GAP = 0.011  # the share of the width that one character of a label needs


class SignView(View):
    """One lane for each track of the problem, with a marker on every change."""

    def __init__(self, structure: RowStructure, on_pick: OnPick) -> None:
        self._structure, self._on_pick = structure, on_pick
        self._survivors: dict[int, int] = {}
        self._lanes = lanes = len(structure.tracks)
        self._timeline = Timeline(structure.labels, structure.position_name)
        self.hint = f"Click a marker to test its {structure.noun}."
        if structure.order:
            self.hint += " The line shows where the trend bends and which way, not the trend."
        height = bq.LinearScale(min=0.0, max=float(lanes))
        scales = {"x": self._timeline.scale, "y": height}

        self._shades = [
            bq.Lines(
                scales=scales,
                colors=[colour],
                fill="inside",
                close_path=True,
                fill_colors=[colour],
                fill_opacities=[0.2],
                stroke_width=0,
            )
            for colour in (GREY, BLUE)
        ]
        self._lines = [bq.Lines(scales=scales, colors=[GREY], stroke_width=2) for _ in range(lanes)]
        self._names = bq.Label(
            scales=scales, colors=[INK], default_size=12, font_weight="normal", x_offset=14
        )
        if structure.order:
            self._names.y_offset = 14  # clear of a line that runs level or rises
        self.markers = bq.Scatter(
            scales=scales | {"rotation": bq.LinearScale(min=0.0, max=180.0)},
            marker="triangle-up",
            default_size=240,
            stroke=PAPER,
            stroke_width=1,
            tooltip=bq.Tooltip(fields=["name"], show_labels=False),
            display_names=False,
        )
        self.markers.on_element_click(lambda _, event: self._clicked(event["data"]["index"]))

        axes = [self._timeline.axis()]
        if lanes > 1:
            middles = [lanes - lane - 0.5 for lane in range(lanes)]
            names = dict(zip(middles, (name[:14] for name in structure.tracks), strict=True))
            axes.append(
                axis(height, orientation="vertical", tick_values=middles, tick_labels=names)
            )
        self._left = 64 if lanes == 1 else 100
        marks = [*self._shades, *self._lines, self._names, self.markers]
        self._figure = figure(marks, axes, max(220, 60 + 100 * lanes), left=self._left)
        self._data: tuple[bq.Lines, bq.Lines] | None = None
        self.widget = widgets.VBox([self._figure])

    def draw(self, model: Model, declutter: Declutter) -> None:
        structure, at = self._structure, self._timeline.at
        self._survivors = structure.survivors(model, declutter)
        changes = structure.changes(model, declutter)
        places = [structure.place(row) for row in self._survivors]
        tracks, positions = np.array(places, dtype=np.intp).reshape(-1, 2).T
        signs = np.array([change.sign for change in changes], dtype=float)
        heights = np.zeros(len(changes))
        for lane, line in enumerate(self._lines):
            own = tracks == lane
            x, y, marks = caricature(
                positions[own], signs[own], len(structure.labels), structure.order
            )
            heights[own] = self._in_lane(lane, marks)
            with line.hold_sync():
                line.x, line.y = at(x), self._in_lane(lane, y)

        with self.markers.hold_sync():
            self.markers.x, self.markers.y = at(positions), heights
            self.markers.rotation = np.where(signs > 0, 0.0, 180.0)
            self.markers.colors = [BLUE if sign > 0 else ORANGE for sign in signs] or [BLUE]
            self.markers.opacities = [1.0 if change.kept else 0.25 for change in changes] or [1.0]
            self.markers.names = [change.caption for change in changes]

        texts = [label_text(label) for label in structure.labels[positions]]
        room = self._room_for(texts, tracks, positions, [change.kept for change in changes])
        with self._names.hold_sync():
            self._names.x, self._names.y = at(positions[room]), heights[room]
            self._names.text = [texts[index] for index in room]
        for shade in self._shades:
            with shade.hold_sync():
                shade.x, shade.y = at(positions[:0]), []

    def highlight(self, target: Any, contrast: str) -> None:
        structure, last = self._structure, len(self._structure.labels) - 1
        row = next(row for row in self._survivors if structure.target(row) == target)
        lane, position = structure.place(row)
        if contrast == "spike" or structure.order is None:
            edges = [0, position - 1, min(position + 1, last), last]
        else:
            places = map(structure.place, set(self._survivors.values()))
            edges = [0, *(other for track, other in places if track == lane), last]
        start = max((edge for edge in edges if edge < position), default=0)
        stop = min((edge for edge in edges if edge > position), default=last)
        floor = self._lanes - lane - 1.0
        for shade, ends in zip(self._shades, ((start, position), (position, stop)), strict=True):
            with shade.hold_sync():
                shade.x = self._timeline.at(np.repeat(ends, 2))
                shade.y = [floor, floor + 1, floor + 1, floor]

    def reveal(self, y: Floats, fit: Floats) -> None:
        timeline, locations = self._timeline, self._structure.times()
        if self._structure.order is None:
            timeline = Timeline(pd.RangeIndex(len(y)), "observation")
        if self._data is None:
            scales = {"x": timeline.scale, "y": bq.LinearScale()}
            self._data = (
                bq.Lines(scales=scales, colors=[GREY], stroke_width=1),
                bq.Lines(scales=scales, colors=[BLUE], stroke_width=2.5),
            )
            values = axis(
                scales["y"],
                "data and fit",
                orientation="vertical",
                label_offset="52px",
            )
            revealed = figure(self._data, [timeline.axis(), values], 230, left=self._left)
            self.widget.children = [self._figure, revealed]
        for line, series in zip(self._data, (y, fit), strict=True):
            points = thin(series)
            with line.hold_sync():
                line.x, line.y = timeline.at(locations[points]), series[points]

    def _in_lane(self, lane: int, heights: Floats) -> Floats:
        return self._lanes - lane - 1 + _LANE_EDGE + (1 - 2 * _LANE_EDGE) * heights

    def _room_for(
        self, texts: list[str], tracks: Ints, positions: Ints, kept: list[bool]
    ) -> list[int]:
        """Return the markers whose labels would run into no other marker."""
        length = len(self._structure.labels)
        chosen = [index for index, keep in enumerate(kept) if keep]
        room = []
        for index, after in zip_longest(chosen, chosen[1:]):
            crowded = after is not None and tracks[after] == tracks[index]
            gap = (positions[after] if crowded else length) - positions[index]
            if gap / length > _LABEL_GAP * (len(texts[index]) + 2):
                room.append(index)
        return room

    def _clicked(self, index: int) -> None:
        rows = list(self._survivors)
        if index < len(rows):
            # A faded marker stands for the one that it was merged into.
            self._on_pick(self._structure.target(self._survivors[rows[index]]))
