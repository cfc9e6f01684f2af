"""A change in the mean: a filter applied to a pulse (Box and Tiao, 1975).

Its column in the regression is zero before the change, and the filter's response from there on.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, Protocol, Self

import numpy as np

from ...._core.noise.wander import Wander, backward_filter
from ...._core.results.kind import ChangeKind
from ...._types import Floats, Ints


class FittedCurves(Protocol):
    """Says what a change of some size is from and to, and the data's units in one of its own."""

    def levels_around(self, at: int, size: float, *, lasts: bool) -> tuple[float, float, float]: ...

    def slopes_around(self, at: int, size: float) -> tuple[float, float, float]: ...


class MeanKind(ChangeKind, ABC):
    """The defaults suit a filter of the first order, whose response is a power of the lag.

    Times are in steps, and may be uneven.

    Attributes
    ----------
    degree : int
        Its size is per step to this power, and it needs so many more points after its first.
    surcharge : float
        What is added to its price, in deviance.
    chance_factor : float
        How often pure noise passes a threshold as this kind, over how often it does as a jump.
    error_factor : float
        The most by which its standard error grows, if its place and its shape are unknown too.
    """

    degree: ClassVar[int] = 0
    surcharge: ClassVar[float] = 0.0
    chance_factor: ClassVar[float] = 1.0
    error_factor: ClassVar[float] = 1.0

    @abstractmethod
    def response(self, lags: Floats) -> Floats:
        """Return the effect of a change of size one, at some times after its first point."""

    @property
    def reach(self) -> float:
        """The lag from which its effect counts as none."""
        return math.inf

    def shapes(self, n: int) -> tuple[Self, ...]:
        """Return the members of the kind to search n points for. Each adds to the work."""
        return (self,)

    def similar_shapes(self, n: int) -> tuple[Self, ...]:
        """Return members that may fit better, once a change of this shape has been found."""
        return ()

    def from_run(self, lags: Floats, heights: Floats) -> Self | None:
        """Return the member that a run of far values is, if any. That needs no search.

        The `heights` are all on one side of the fit. The `lags` go on to the next point.
        """
        return None

    def columns(self, x: Floats, points: Ints) -> Floats:
        """Return a row for a change at each of some points."""
        lags = x - x[points, None]
        return self.response(np.maximum(lags, 0.0)) * (lags >= 0)

    def passage(self, x: Floats, at: int) -> Floats:
        """Return the column of a change at a point, from there for as far as it reaches."""
        return self.response(x[at : x.searchsorted(x[at] + self.reach)] - x[at])

    def products(self, x: Floats) -> Callable[[Floats], Floats]:
        """Return what multiplies each row by the column at every point, in one backward pass."""
        return backward_filter(self.response(np.diff(x)))

    def lengths(self, x: Floats, noise: Wander) -> Floats:
        """Return the squared length of the column at every point, under the noise."""
        return noise.decay_lengths(self.response(np.diff(x)))

    def rounding(self, x: Floats) -> Floats | float:
        """Return the size of the terms that may cancel in `lengths`, over those of a jump."""
        return 1.0

    def sides(self, curves: FittedCurves, at: int, size: float) -> tuple[float, float, float]:
        """Return its `before` and `after`, and the data's units in one of its size."""
        return curves.levels_around(at, size, lasts=self.lasts)
