"""The interval with sigma unknown: the values of v'theta that its test does not reject.

Each value has its own half circle, so the rules are rerun for each. The p-value need not be
monotone in the value, so an end is sought from the outside in.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..._core.rules.base import Choice, Sample
from .angles import AngleLattice, Spacing
from .plane import Plane
from .reruns import Reruns

# The t statistic is searched on the scale of asinh(t).
_RUNG = 0.6
_PRECISION = 0.002
_FURTHEST = 20.0  # times the root of the degrees of freedom: the circle is then nearly straight


@dataclass(frozen=True, eq=False)
class Inversion:
    """Tests any value of the contrast, and keeps the margins that it has found, by level."""

    sample: Sample
    choices: Sequence[Choice]
    plane: Plane
    spacing: Spacing
    found: dict[float, tuple[float, float]] = field(default_factory=dict)

    def lattice(self) -> AngleLattice:
        """Return the lattice that tests a value of zero."""
        return AngleLattice(self.plane.t, self.plane.freedom, self.spacing, self._reruns())

    def margins(self, level: float) -> tuple[float, float]:
        """Return how far the interval runs under and over the estimate, in standard errors."""
        for _ in self.search(level):
            pass
        return self.found[level]

    def search(self, level: float) -> Iterator[float]:
        """Find the margins, pausing often to yield roughly the share that is done."""
        if level in self.found:
            return
        reruns, margins = self._reruns(), []
        threshold = math.log((1 - level) / (1 + level))
        for done, way in enumerate((1, -1)):
            end = _End(self._rungs(way))
            while (value := end.next_value()) is not None:
                t = way * math.sinh(value)
                lattice = AngleLattice(t, self.plane.freedom, self.spacing, reruns)
                for _ in lattice.search():
                    if not lattice.log_odds(way, least=True) <= threshold < lattice.log_odds(way):
                        break
                    yield (done + end.share) / 2
                end.record(value, rejected=lattice.log_odds(way) <= threshold)
            margins.append(math.sinh(end.rejected))
        self.found[level] = margins[0], margins[1]

    def _rungs(self, way: int) -> list[float]:
        """Return the values to try first, in falling order. One is that which tests zero."""
        count = math.ceil(math.asinh(_FURTHEST * math.sqrt(self.plane.freedom)) / _RUNG)
        rungs = _RUNG * np.arange(-count, count + 1)
        return sorted([*rungs.tolist(), math.asinh(way * self.plane.t)], reverse=True)

    def _reruns(self) -> Reruns:
        return Reruns(self.sample, self.plane.directions, self.choices)


class _End:
    """Goes down some rungs to the first that is accepted, then bisects the gap above it."""

    def __init__(self, rungs: list[float]) -> None:
        self._rungs = iter(rungs)
        self._accepted: float | None = None
        self._tries = 0
        self.rejected = math.inf

    @property
    def share(self) -> float:
        """A guess at the share of the work that is done."""
        return min(self._tries / 18, 1.0)

    def next_value(self) -> float | None:
        """Return what to test next, or None if the end is `rejected`."""
        if self._accepted is None:
            return next(self._rungs, None)
        if not _PRECISION < self.rejected - self._accepted < math.inf:
            return None
        return (self._accepted + self.rejected) / 2

    def record(self, value: float, *, rejected: bool) -> None:
        """Take in the verdict on a value."""
        self._tries += 1
        if rejected:
            self.rejected = value
        else:
            self._accepted = value
