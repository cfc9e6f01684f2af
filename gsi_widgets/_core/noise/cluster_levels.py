"""The levels of some clusters under a field, by generalised least squares."""

from collections.abc import Callable

import numpy as np
from scipy import linalg

from ..._types import Floats, Ints


class ClusterLevels:
    """`solve` multiplies by the inverse of the noise's covariance.

    Attributes
    ----------
    information, covariance : ndarray
        Those of the estimated levels.
    """

    def __init__(
        self, labels: Ints, information: Floats, solve: Callable[[Floats], Floats]
    ) -> None:
        self._labels, self.information, self._solve = labels, information, solve
        self.covariance = linalg.inv((self.information + self.information.T) / 2)

    def estimates(self, y: Floats) -> tuple[Floats, float]:
        """Return the levels, and the weighted sum of squares that they leave."""
        centre = y.mean()
        moments = np.bincount(self._labels, solved := self._solve(y - centre))
        levels = self.covariance @ moments
        return levels + centre, max(float(solved @ (y - centre) - levels @ moments), 0.0)

    def contrast(self, weights: Floats) -> Floats:
        """Return the vector of least variance that estimates a weighted sum of the levels."""
        return self._solve((self.covariance @ weights)[self._labels])
