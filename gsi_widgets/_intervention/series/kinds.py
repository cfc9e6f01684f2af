"""The kinds of change in the mean. Each is a column of the regression that starts at a point."""

from typing import NamedTuple

import numpy as np

from ..._types import Floats, Ints


class Kind(NamedTuple):
    """A truncated power: zero before the change, and from there a polynomial of this `order`.

    Its `surcharge` is added to its price. A few bends can trace almost any wandering line.
    """

    name: str
    order: int
    surcharge: float

    def columns(self, x: Floats, points: Ints) -> Floats:
        """Return a row for each change."""
        since = x - x[points, None]
        return np.maximum(since, 0.0) if self.order else (since >= 0).astype(float)


JUMP, BEND = KINDS = (Kind("jump", 0, 0.0), Kind("bend", 1, 3.0))
