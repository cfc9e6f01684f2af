"""How a result turns its estimate into p-values and intervals."""

import math
from abc import ABC, abstractmethod

import numpy as np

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
