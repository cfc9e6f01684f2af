"""What is known of a truncation interval, and the valid inferences that follow from it."""

import math
from dataclasses import dataclass

from .._detectors.line import Reach
from .gaussian import distance_with_tail, upper_tail


@dataclass(frozen=True)
class Truncation:
    """The reach on each side of the observed value. Every answer errs on the safe side."""

    below: Reach
    above: Reach

    def pvalue(self, x: float, alternative: str) -> float:
        """Return the p-value of a statistic `x` standard errors above zero."""
        return _sided(
            upper_tail(x, self.below.distance, self.above.furthest),
            upper_tail(-x, self.above.distance, self.below.furthest),
            alternative,
        )

    def span(self, alternative: str) -> tuple[float, float]:
        """Return the distances to report, without a tied limit that the test dropped."""
        return (
            math.inf if self.below.tied and alternative != "greater" else self.below.distance,
            math.inf if self.above.tied and alternative != "less" else self.above.distance,
        )

    def margins(self, level: float) -> tuple[float, float]:
        """Return how far the confidence interval runs under and over the observed value."""
        tail = (1 - level) / 2
        return (
            distance_with_tail(tail, self.below.distance, self.above.furthest),
            distance_with_tail(tail, self.above.distance, self.below.furthest),
        )


UNTRUNCATED = Truncation(Reach(math.inf), Reach(math.inf))


def _sided(upper: float, lower: float, alternative: str) -> float:
    if alternative == "two-sided":
        return min(1.0, 2 * min(upper, lower))
    return upper if alternative == "greater" else lower
