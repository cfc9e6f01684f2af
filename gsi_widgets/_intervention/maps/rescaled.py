"""The split guarantee on a map that was fitted on another scale, in the units of the data."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from ..._core.noise.model import Noise
from ..._core.results.options import TestOptions
from ..._core.results.pivot import UNTRUNCATED, Pivot
from ..._core.results.result import Result
from ..._core.structures.base import Question
from ..._core.structures.units import Units
from ..._guarantees.split import Split
from ..._types import Floats


@dataclass(frozen=True)
class TwoLevels(Pivot):
    """The second of two `levels` less the first, each with its standard error on their scale.

    The intervals of the two are carried to the data's units and then combined, by the method of
    variance estimates recovery (MOVER). `z` tests that they are equal, on their own scale.
    """

    units: Units
    levels: tuple[float, ...]
    errors: tuple[float, ...]
    z: float

    @property
    def estimate(self) -> float:
        """Their difference in the data's units."""
        return float(np.diff(self.units.mean(np.array(self.levels)))[0])

    @property
    def std_error(self) -> float:
        """That of the difference, by the delta method."""
        means = self.units.mean(np.array(self.levels))
        return math.hypot(*self.units.scale.gain(means) * self.errors)

    def pvalue(self, x: float, alternative: str) -> float:
        return UNTRUNCATED.pvalue(self.z, alternative)

    def margins(self, level: float) -> tuple[float, float]:
        levels = np.array(self.levels)
        reach = scipy.special.ndtri((1 + level) / 2) * np.array(self.errors) * [1, -1]
        below, above = (
            math.hypot(*self.units.mean(levels + way * reach) - self.units.mean(levels))
            for way in (1, -1)
        )
        return below / self.std_error, above / self.std_error


class RescaledSplit(Split):
    """Two regions are compared on the scale of the fit, and any other contrast by linearising."""

    @cached_property
    def tested_noise(self) -> Noise:
        return replace(self.noise, scale=self.noise.scale * float(np.median(self._gains)))

    def _alone(self, question: Question, contrast: str, options: TestOptions) -> Result:
        vector, levels = self._contrast(question, contrast), self._levels(question)
        units = self.sample.structure.units
        if contrast != "segment" or question.sides is None:
            values = units.mean(self._fit) + self._gains * (self.tested_y - self._fit)
            estimate, error = float(vector @ values), self._error(vector * self._gains)
            return self._result(question, contrast, options, estimate, error, UNTRUNCATED, levels)
        error, way = self._error(vector), question.change.sign or 1
        shares = np.array([1 / len(own) for own in question.sides])
        first, second = error * np.sqrt(shares / shares.sum())
        z = float(vector @ self.tested_y) / error
        pivot = TwoLevels(units, levels[::way], (first, second)[::way], z)
        result = self._result(
            question, contrast, options, pivot.estimate, pivot.std_error, pivot, levels
        )
        return replace(result, naive_pvalue=result.pvalue)

    @cached_property
    def _fit(self) -> Floats:
        return self.fit(self.sample.y)

    @cached_property
    def _gains(self) -> Floats:
        units = self.sample.structure.units
        return units.scale.gain(units.mean(self._fit))
