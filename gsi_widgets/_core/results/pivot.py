"""How a result turns its estimate into p-values and intervals."""

import math
import sys
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy

from ..._types import Floats
from ..rules.holding import WHOLE_LINE, Spans


class Pivot(ABC):
    """The estimate's distribution under a guarantee. Everything is in standard errors."""

    @abstractmethod
    def pvalue(self, x: float, alternative: str) -> float:
        """Return the p-value of an estimate `x` above zero."""

    @abstractmethod
    def margins(self, level: float) -> tuple[float, float]:
        """Return how far the confidence interval runs under and over the estimate."""

    @property
    def tied(self) -> bool:
        """Whether the estimate lies on a limit of its range."""
        return False

    def span(self, alternative: str) -> tuple[float, float]:
        """Return how far the range is known to run under and over the estimate, unbroken."""
        return math.inf, math.inf

    def pieces(self) -> Spans:
        """Return all that is known of the range, as offsets from the estimate."""
        return WHOLE_LINE

    def density(self, x: Floats, peak: float) -> Floats:
        """Return the null density before any selection, over that at `peak`."""
        return np.exp(-(x - peak) * (x + peak) / 2)


@dataclass(frozen=True)
class Gaussian(Pivot):
    """The plain z-test, which allows for no selection."""

    def pvalue(self, x: float, alternative: str) -> float:
        lower, upper = float(scipy.special.ndtr(x)), float(scipy.special.ndtr(-x))
        return max(sided(lower, upper, alternative), sys.float_info.min)

    def margins(self, level: float) -> tuple[float, float]:
        margin = -float(scipy.special.ndtri((1 - level) / 2))
        return margin, margin


@dataclass(frozen=True)
class Flipped(Pivot):
    """Another pivot, for the opposite contrast."""

    other: Pivot

    def pvalue(self, x: float, alternative: str) -> float:
        opposite = {"greater": "less", "less": "greater"}.get(alternative, alternative)
        return self.other.pvalue(-x, opposite)

    def margins(self, level: float) -> tuple[float, float]:
        below, above = self.other.margins(level)
        return above, below


UNTRUNCATED = Gaussian()


def sided(lower: float, upper: float, alternative: str) -> float:
    """Return the p-value for an alternative, from the chances of the two tails."""
    if alternative == "two-sided":
        return min(1.0, 2 * min(lower, upper))
    return upper if alternative == "greater" else lower
