"""What an overview of a table shows: a row for each series, along one time axis."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._core.results.kind import Symbol
from ..._text import label_text
from ..._types import Floats, Ints
from ..events.story import Story
from ..plots.series import broken, gaps_of, horizontal, thin

_MOST_POINTS = 240  # in a row's line
_MOST_NAME = 32  # characters


class Curve(NamedTuple):
    """A line through some locations, with heights from 0 to 1. NaN breaks it."""

    locations: Ints
    heights: Floats

    def placed(self, places: Ints) -> "Curve":
        """Return this with each location looked up in some `places`."""
        return Curve(places[self.locations], self.heights)


class Pin(NamedTuple):
    """An event in a row."""

    location: int
    symbol: Symbol
    confirmed: bool
    text: str


class Row(NamedTuple):
    """One series. `shared` has the locations of the confirmed moments that it took part in."""

    name: str
    caption: str
    data: Curve
    trend: Curve
    pins: list[Pin]
    shared: list[int]

    @property
    def short_name(self) -> str:
        """The name, cut to fit beside the row."""
        return self.name if len(self.name) <= _MOST_NAME else f"{self.name[: _MOST_NAME - 1]}…"


class Meeting(NamedTuple):
    """A shared moment, and the number of series that took part."""

    location: int
    series: int
    confirmed: bool
    text: str


@dataclass(frozen=True, eq=False)
class Overview:
    """`rows` are in order of how much happened, and `meetings` in order of weight."""

    labels: pd.Index
    rows: list[Row]
    meetings: list[Meeting]

    @cached_property
    def shares(self) -> Floats:
        """How far along the axis each location is, from 0 to 1."""
        index = horizontal(self.labels)[0]
        along = (index.asi8 if isinstance(index, pd.DatetimeIndex) else index).astype(float)
        return np.asarray((along - along.min()) / (np.ptp(np.asarray(along)) or 1.0))

    def label(self, location: int) -> str:
        """Spell the time at a location."""
        return label_text(self.labels[location])

    def apart(self, room: float, most: int) -> list[Meeting]:
        """Return the weightiest meetings that lie at least some share of the axis apart."""
        kept: list[Meeting] = []
        for meeting in self.meetings:
            others = self.shares[[own.location for own in kept]]
            if len(kept) < most and (np.abs(others - self.shares[meeting.location]) >= room).all():
                kept.append(meeting)
        return kept


def sketch(story: Story) -> tuple[Curve, Curve]:
    """Return a small copy of a series without its seasons and outliers, and of its trend."""
    axis, low, span = story.structure.axis, story.adjusted.min(), np.ptp(story.adjusted)
    moves = np.array([own.point for own in story.events[:_MOST_POINTS]], dtype=np.intp)
    even = np.linspace(0, len(story.trend) - 1, _MOST_POINTS // 2).astype(np.intp)

    def curve(values: Floats, points: Ints) -> Curve:
        heights = (values[points] - low) / span if span else np.full(len(points), 0.5)
        points, heights = broken(points, np.clip(heights, 0, 1), gaps_of(axis))
        return Curve(axis.located(points), heights)

    return (
        curve(story.adjusted, thin(story.adjusted, _MOST_POINTS)),
        curve(story.trend, np.unique(np.concatenate([even, moves - 1, moves]))),
    )
