"""How much wider than Gaussian the tails of a mean of some values are."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import scipy

from ..._types import Floats

# The last is about the z at which a change is confirmed.
_TILTS = np.geomspace(0.1, 5.0, 28)


@dataclass(frozen=True, eq=False)
class Tails:
    """The factor on a standard error at each tilt. The shorter a mean, the greater its tilt."""

    factors: Floats

    @classmethod
    def of(cls, values: Floats) -> Self:
        """Find the least Gaussian whose moment generating function covers a sample's (Chernoff)."""
        standard = (values - values.mean()) / values.std()
        units, counts = np.unique(standard.round(2), return_counts=True)
        tilted = np.multiply.outer(np.outer([-1, 1], _TILTS), units)
        logs = scipy.special.logsumexp(tilted, b=counts / len(values), axis=2).max(axis=0)
        return cls(np.sqrt(np.maximum.accumulate(np.maximum(2 * logs / _TILTS**2, 1.0))))

    def widening(self, count: Any) -> Any:
        """Return the factor on the standard error of a mean of `count` values."""
        return np.interp(_TILTS[-1] / np.sqrt(count), _TILTS, self.factors)
