"""Unpenalised regression on a model's effective design."""

import numpy as np

from ..._types import Floats
from .errors import NotEstimable


class LeastSquares:
    """A design matrix of any rank. Rank is judged with the columns scaled alike.

    A column no longer than `floor` is taken to be zero.
    """

    def __init__(self, design: Floats, floor: float = 0.0) -> None:
        lengths = np.linalg.norm(design, axis=0)
        present = lengths > floor
        self._lengths = np.where(present, lengths, 1.0)
        left, sizes, right = np.linalg.svd(design * (present / self._lengths), full_matrices=False)
        rank = np.count_nonzero(sizes > 1e-10)
        self._left, self._sizes, self._right = left[:, :rank], sizes[:rank], right[:rank]

    def fitted(self, y: Floats) -> Floats:
        """Return the projection of y on the columns."""
        return self._left @ (y @ self._left)

    def contrast(self, weights: Floats) -> Floats:
        """Return v such that v'y estimates a weighted sum of the coefficients."""
        if len(self._sizes) < len(weights):
            raise NotEstimable(
                "The contrast cannot be estimated: with this model's changes the effective design "
                f"has {len(weights)} columns but rank {len(self._sizes)}. Declutter, choose a "
                "smaller model, or drop collinear columns of X."
            )
        return self._left @ (self._right @ (weights / self._lengths) / self._sizes)

    def score(self, weights: Floats, y: Floats) -> float:
        """Return that estimate in standard errors, or 0 if dropping it leaves the fit as it is."""
        weights = weights / self._lengths
        seen = self._right @ weights
        if np.linalg.norm(weights - seen @ self._right) > 1e-7 * np.linalg.norm(weights):
            return 0.0
        seen /= self._sizes
        return float(seen @ (y @ self._left) / np.linalg.norm(seen))
