"""What the covariates and the known dates account for. Places count every observed point."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ..._types import Floats


class Coefficient(NamedTuple):
    """That of one term, from a `first` point to a `last`."""

    term: Hashable
    estimate: float
    low: float
    high: float
    pvalue: float
    first: int
    last: int


class Effect(NamedTuple):
    """The mean of a period, and what it would have been without the known changes.

    Attributes
    ----------
    least, most : float
        The interval of `expected`.
    weight : float
        What turns a mean into a total: the number of points, or their exposure.
    """

    first: int
    last: int
    observed: float
    expected: float
    least: float
    most: float
    pvalue: float
    weight: float

    @property
    def sizes(self) -> tuple[float, float, float]:
        """The effect, and the two ends of its interval."""
        return self.observed - self.expected, self.observed - self.most, self.observed - self.least


class Expected(NamedTuple):
    """The series had the known changes not happened, and a band for its values."""

    values: Floats
    low: Floats
    high: Floats

    def since(self, point: int) -> "Expected":
        """Return this with NaN before a point."""
        is_before = np.arange(len(self.values)) < point
        return Expected(*(np.where(is_before, np.nan, own) for own in self))


class Explanation(NamedTuple):
    """All that an answer says of them. The default has nothing to say."""

    coefficients: Sequence[Coefficient] = ()
    effects: Sequence[Effect] = ()
    expected: Expected | None = None


def term_text(term: Hashable) -> str:
    """Name a term. The columns of an array have only numbers."""
    return term if isinstance(term, str) else f"column {term}"
