"""Keep changes that were known beforehand in whatever model a rule finds."""

from dataclasses import dataclass, replace

import numpy as np

from .._core.noise.background import Background
from .._core.noise.model import Noise
from .._core.rules.direct import DirectRule, Finder
from .._core.structures.base import Structure
from .._core.structures.series import SeriesStructure
from .._types import Floats, Ints


@dataclass(frozen=True)
class BesideKnown(DirectRule):
    """A rule that searches with the known `rows` already fitted, so it cannot take their credit."""

    rule: DirectRule
    rows: tuple[int, ...]

    def _finder(self, structure: Structure, noise: Noise) -> Finder:
        assert isinstance(structure, SeriesStructure)
        x, rows = structure.coordinates(), np.array(self.rows, dtype=np.intp)
        since = (x - x[rows + 1, None]) / np.ptp(x)
        columns = (since >= 0) * since**structure.order
        if (old := noise.background) is None:
            background = Background(columns)
        else:
            background = replace(old, columns=np.vstack([old.columns, columns]))
        return _Union(self.rule._finder(structure, replace(noise, background=background)), rows)


class _Union(Finder):
    def __init__(self, finder: Finder, rows: Ints) -> None:
        self._finder, self._rows = finder, rows

    def find(self, y: Floats) -> Ints:
        return np.union1d(self._finder.find(y), self._rows).astype(np.intp)
