"""Rules that go straight to a model, with no path. A change's sign is that of its estimate."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._types import Bools, Floats, Ints
from ..algebra.boundary import sorted_boundary
from ..noise.fit import jumps
from ..noise.model import Noise
from ..structures.base import Structure
from .base import Choice, Rerun, Rule, Sample
from .holding import Holding
from .line import Line


class Finder(ABC):
    """A rule, made ready for one structure and one noise."""

    @abstractmethod
    def find(self, y: Floats) -> Ints:
        """Return the sorted rows of D at which the data change."""

    def along(
        self, line: Line, rows: Ints, limits: tuple[float, float]
    ) -> Rerun | Iterator[Holding]:
        """Say where within `limits` it finds `rows`: point by point, or ever more exactly."""

        def holds(offsets: Floats) -> Bools:
            return np.array([np.array_equal(self.find(y), rows) for y in line.at(offsets)])

        return Rerun(holds)


class DirectRule(Rule):
    """The base class of rules with no path. A new one needs only `_finder`."""

    _weighted = True

    @abstractmethod
    def _finder(self, structure: Structure, noise: Noise) -> Finder:
        """Make the rule ready."""

    def _choose(self, sample: Sample, noise: Noise) -> "DirectChoice":
        structure = sample.structure
        if not structure.searchable:
            raise ValueError(
                f"{self!r} does not apply to a {structure.title}, whose models only the lasso "
                "path defines. Use a rule such as BIC, or a problem with no sparsity and no D."
            )
        rows = self._finder(structure, noise).find(sample.y)
        signs = np.where(jumps(structure, rows, noise, sample.y) < 0, -1, 1)
        model = frozenset(zip(rows.tolist(), signs.tolist(), strict=True))
        return DirectChoice(self, self, noise, model, structure=structure)


@dataclass(frozen=True, eq=False, kw_only=True)
class DirectChoice(Choice):
    """What such a rule chose."""

    structure: Structure

    def signs_holding(self, line: Line) -> Holding:
        """Return where the estimates keep their signs. Along a line they are linear."""
        assert self.noise is not None
        rows, signs = self._signed_rows
        sizes, rates = (
            signs * jumps(self.structure, rows, self.noise, each)
            for each in (line.y, line.direction)
        )
        moving = np.abs(rates) > 1e-9 * np.abs(rates).max(initial=0.0)
        moving &= np.abs(rates) > 1e-12 * np.abs(sizes)
        zeros = -np.maximum(sizes[moving], 0.0) / rates[moving]
        rising = rates[moving] > 0
        low, high = zeros[rising].max(initial=-math.inf), zeros[~rising].min(initial=math.inf)
        return Holding.between(float(low), float(high))

    def along(self, line: Line, limits: tuple[float, float]) -> Rerun | Iterator[Holding]:
        """See `Finder.along`."""
        return self._finder.along(line, self._signed_rows[0], limits)

    @cached_property
    def _signed_rows(self) -> tuple[Ints, Floats]:
        assert self.model is not None
        return sorted_boundary(dict(self.model))

    @cached_property
    def _finder(self) -> Finder:
        assert isinstance(self.explicit_rule, DirectRule) and self.noise is not None
        return self.explicit_rule._finder(self.structure, self.noise)
