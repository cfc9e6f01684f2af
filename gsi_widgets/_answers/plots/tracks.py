"""A term's coefficient over time, as the corners of a line of steps."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._core.results.explanation import Coefficient, term_text
from ..._types import Floats, Ints


class Staircase(NamedTuple):
    """Two corners for each segment. Its `points` count every observed point."""

    name: str
    points: Ints
    estimates: Floats
    low: Floats
    high: Floats


def steps_of(track: Sequence[Coefficient]) -> Staircase:
    """Return the line, which is upright at the first point of each later segment."""
    edges = np.array([*(own.first for own in track), track[-1].last])
    heights = np.array([(own.estimate, own.low, own.high) for own in track]).repeat(2, axis=0)
    return Staircase(term_text(track[0].term), edges.repeat(2)[1:-1], *heights.T)
