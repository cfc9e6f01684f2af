"""What is known of a truncation set, and the valid inferences that follow from it."""

import math
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np

from .._core.results.pivot import Pivot, sided
from .._core.rules.holding import Holding, Spans, joined
from .gaussian import distance_with, log_mass, tail_from


@dataclass(frozen=True)
class Side:
    """A `Holding` on one side of the estimate, as distances from it.

    A larger tail only raises its p-value. So as a tail a side counts all that it may hold,
    and opposite a tail only what it surely does. A tied side is dropped for the same reason.
    """

    sure: Spans
    maybe: Spans
    tied: bool = False

    @classmethod
    def of(cls, holding: Holding, way: int, tie: float) -> "Side":
        """Take the side that lies one `way`. A limit within `tie` counts as reached."""
        sure, maybe = (_outwards(spans, way) for spans in holding[:2])
        if _unbroken(maybe) <= tie:
            return cls((), ((0.0, math.inf),), tied=True)
        return cls(tuple(span for span in sure if span[1] > tie), maybe)

    def log_mass(self, x: float, *, as_tail: bool) -> float:
        """Return log of the mass, over the density at an estimate `x` beyond the mean."""
        terms = (
            log_mass(x + near, far - near) - near * (x + near / 2)
            for near, far in (self.maybe if as_tail else self.sure)
        )
        return float(reduce(np.logaddexp, terms, -math.inf))


@dataclass(frozen=True)
class Truncation(Pivot):
    """A Gaussian on a set. While the set is not all known, every answer errs on the safe side."""

    below: Side
    above: Side

    @classmethod
    def of(cls, holding: Holding, tie: float = 0.0) -> "Truncation":
        """Return the Gaussian on what is known of a set."""
        return cls(Side.of(holding, -1, tie), Side.of(holding, 1, tie))

    def pvalue(self, x: float, alternative: str) -> float:
        upper = tail_from(_log_odds(self.above, self.below, x))
        lower = tail_from(_log_odds(self.below, self.above, -x))
        return sided(lower, upper, alternative)

    def margins(self, level: float) -> tuple[float, float]:
        tail = (1 - level) / 2
        return (
            distance_with(tail, partial(_log_odds, self.above, self.below)),
            distance_with(tail, partial(_log_odds, self.below, self.above)),
        )

    @property
    def tied(self) -> bool:
        return self.below.tied or self.above.tied

    def span(self, alternative: str) -> tuple[float, float]:
        below, above = self.below, self.above
        return (
            math.inf if below.tied and alternative != "greater" else _unbroken(below.sure),
            math.inf if above.tied and alternative != "less" else _unbroken(above.sure),
        )

    def pieces(self) -> Spans:
        return joined([*((-far, -near) for near, far in self.below.sure), *self.above.sure])


def _log_odds(tail: Side, rest: Side, x: float) -> float:
    return tail.log_mass(x, as_tail=True) - rest.log_mass(-x, as_tail=False)


def _outwards(spans: Spans, way: int) -> Spans:
    ends = (sorted((way * low, way * high)) for low, high in spans[::way])
    return tuple((max(near, 0.0), far) for near, far in ends if far > max(near, 0.0))


def _unbroken(spans: Spans) -> float:
    return spans[0][1] if spans and spans[0][0] == 0 else 0.0
