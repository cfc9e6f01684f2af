"""What is known of where on a test's line a model holds."""

import math
from typing import NamedTuple

# Disjoint intervals in order. They are offsets from the data, in standard errors.
Spans = tuple[tuple[float, float], ...]

WHOLE_LINE: Spans = ((-math.inf, math.inf),)


class Holding(NamedTuple):
    """The model holds on all of `sure`, and nowhere outside `maybe`.

    `settled` says that more work could not change an answer, and `share` how much is done.
    """

    sure: Spans
    maybe: Spans
    settled: bool = True
    share: float = 1.0

    @classmethod
    def between(cls, low: float, high: float) -> "Holding":
        """Return an interval whose ends are both known."""
        return cls(((low, high),), ((low, high),))

    def within(self, other: "Holding") -> "Holding":
        """Return where both this model and another hold."""
        return Holding(
            overlap(self.sure, other.sure),
            overlap(self.maybe, other.maybe),
            self.settled and other.settled,
            self.share,
        )


EVERYWHERE = Holding(WHOLE_LINE, WHOLE_LINE)
UNKNOWN = Holding((), WHOLE_LINE, settled=False, share=0.0)


def overlap(first: Spans, second: Spans) -> Spans:
    """Return the intersection."""
    pairs = ((max(a, c), min(b, d)) for a, b in first for c, d in second)
    return tuple((low, high) for low, high in pairs if low <= high)


def joined(spans: list[tuple[float, float]]) -> Spans:
    """Return the union of intervals in any order."""
    merged: list[tuple[float, float]] = []
    for low, high in sorted(spans):
        if merged and low <= merged[-1][1]:
            low, high = merged[-1][0], max(high, merged.pop()[1])
        merged.append((low, high))
    return tuple(merged)
