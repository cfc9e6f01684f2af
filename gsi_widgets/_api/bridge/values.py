"""The data and their fit, from whichever engine made it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..._answers.plots.picture import Values
from ..._answers.plots.series import BAND
from ..._core.algebra.boundary import rows_of
from ..._core.noise.fit import regression
from ..._core.results.explanation import Coefficient, Explanation
from ..._core.structures.base import Structure
from ..._core.structures.varying import VaryingStructure
from ..._guarantees.base import Guarantee
from ..._intervention.series.curves import Curves
from ..._types import Floats, Ints
from ..analysis import Analysis
from ..segments import segments
from .fitted import Fitted


@dataclass(frozen=True, eq=False)
class FittedValues:
    """Each curve is at every observed point, outliers too, and any logs are not yet undone."""

    analysis: Analysis
    guarantee: Guarantee

    @property
    def structure(self) -> Structure:
        """The structure with all those points."""
        return (self.analysis.assumptions or self.analysis.sample).structure

    @property
    def outliers(self) -> Ints:
        """The points that were set aside, or on a graph pulled in."""
        assumed = self.analysis.assumptions
        return assumed.outliers if assumed else np.empty(0, np.intp)

    @property
    def fitted(self) -> Floats:
        """The whole fit."""
        if self._curves:
            return self._curves.fitted
        return self.guarantee.centred_fit(self.analysis.sample.y)

    @property
    def trend(self) -> Floats:
        """The fit without seasons and covariates."""
        if self._curves:
            return self._curves.trend
        sample, noise = self.analysis.sample, self.guarantee.weighing
        if noise.background is None:
            return self.fitted
        fit = regression(sample.structure, rows_of(self.guarantee.model), noise)
        return fit.parts(fit.coefficients(sample.y))[0]

    @property
    def adjusted(self) -> Floats:
        """The data without seasons and covariates."""
        if self._curves:
            return self._curves.adjusted
        y = self.analysis.sample.y
        return y if self.guarantee.weighing.background is None else y - self.fitted + self.trend

    def labelled(self, curve: Floats, *, with_covariates: bool = False) -> Any:
        """Return a curve on the labels of y and in its units, with NaN where y is missing."""
        structure, observations = self.structure, self.structure.observations
        values, assumed = structure.units.mean(curve), self.analysis.assumptions
        if assumed and with_covariates:  # Those of a map are no part of its fit.
            values = assumed.adjustment.undone(values)
        whole = observations.spread_out(values)
        if observations.shape is not None:
            return whole
        return pd.Series(whole, observations.index, name=structure.name or None)

    def segments(self) -> pd.DataFrame:
        """Return `Selection.segments`."""
        return segments(self.guarantee)

    def outlier_values(self) -> "pd.Series[float]":
        """Return `Selection.outliers`."""
        assumed = self.analysis.assumptions
        if assumed is None or not assumed.is_estimated:
            return pd.Series(dtype=float)
        return assumed.outlier_values()

    def drawn(self, sigmas: Floats | None, explanation: Explanation) -> Values:
        """Return what a picture shows, with a band for any `sigmas`."""
        assumed, units = self.analysis.assumptions, self.analysis.sample.structure.units
        trend, adjusted, band = self.trend, None, None
        if assumed and (assumed.seasons or assumed.holidays or assumed.covariates):
            adjusted = units.value(assumed.y if self.structure.has_clusters else self.adjusted)
        if sigmas is not None:
            band = units.value(trend - BAND * sigmas), units.value(trend + BAND * sigmas)
        y = units.value((assumed or self.analysis.sample).y)
        values = Values(y, units.mean(trend), self.outliers, adjusted, band)
        # Before the first known date it is only the fit, and would hide the data.
        expected = explanation.expected and explanation.expected.since(explanation.effects[0].first)
        return replace(values, expected=expected, tracks=self._tracks(explanation))

    def _tracks(self, explanation: Explanation) -> Sequence[Sequence[Coefficient]]:
        """Return each term's coefficients, if they are free to change."""
        automatic, guarantee = self.analysis.automatic, self.guarantee
        if isinstance(structure := self.structure, VaryingStructure):
            rows, y = rows_of(guarantee.model), self.analysis.sample.y
            levels = regression(structure, rows, guarantee.weighing).levels(y)
            # The paper's method tests their changes, and gives the levels no intervals.
            every = [
                Coefficient(name, level, level, level, np.nan, first, last)
                for (name, first, last), level in zip(structure.extents(rows), levels, strict=True)
            ]
        elif automatic is not None and not automatic.fit.observed.kinds:
            every = list(explanation.coefficients)
        else:
            return ()
        terms = dict.fromkeys(own.term for own in every)
        return [[own for own in every if own.term == term] for term in terms]

    @cached_property
    def _curves(self) -> Curves | None:
        """Those of the automatic fit with this model's changes, if there is such a fit."""
        if isinstance(self.guarantee, Fitted):
            return self.guarantee.curves
        if (automatic := self.analysis.automatic) is None:
            return None
        return Curves(automatic.with_rows(rows_of(self.guarantee.model)))
