"""How far the most striking neighbourhood stands out on a map that has no region."""

import math
import sys
from dataclasses import dataclass

import numpy as np
import scipy

from ..._core.results.pivot import Pivot
from ..._types import Floats

_TRUSTED = 10  # The simulated maxima are too sparse beyond this many from the top.
# The scan gets this share of the error rate, and the tests of the borders the rest.
_SHARE = 0.8


@dataclass(frozen=True, eq=False)
class ScanNull(Pivot):
    """`maxima` are the largest z-scores of permuted maps, on either side, from the highest."""

    maxima: Floats

    def pvalue(self, x: float, alternative: str = "two-sided") -> float:
        z, edge = abs(x), max(float(self.maxima[_TRUSTED - 1]), 1.0)
        if z <= edge:
            chance = (1 + int(np.count_nonzero(self.maxima >= z))) / (len(self.maxima) + 1)
        else:  # The tail of the maximum of a smooth Gaussian field in the plane.
            at_edge = -math.log1p(-_TRUSTED / (len(self.maxima) + 1))
            chance = -math.expm1(-at_edge * z / edge * math.exp((edge**2 - z**2) / 2))
        return min(max(chance / _SHARE, sys.float_info.min), 1.0)

    def margins(self, level: float) -> tuple[float, float]:
        margin = scipy.optimize.bisect(lambda z: self.pvalue(z) - (1 - level), 0.0, 40.0)
        return margin, margin
