"""The fitted model's tests as a guarantee, for `summary`, `test` and the explorer."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._core.algebra.boundary import rows_of
from ..._core.noise.model import Noise
from ..._core.results.finding import Estimate, Finding
from ..._core.results.options import TestOptions
from ..._core.results.pivot import Flipped, Pivot
from ..._core.results.result import Result
from ..._core.structures.base import Question
from ..._core.structures.series import SeriesStructure
from ..._core.structures.units import Units
from ..._guarantees.simultaneous import Sides, Simultaneous
from ..._intervention.series.curves import Curves
from ..._intervention.series.inference import Inference
from ..._intervention.series.locating import location_ranges
from ..._intervention.series.model import Change
from ..._intervention.series.profile_likelihood import Profile
from ..._intervention.series.regression import Fit
from ..._search.rule import Search
from ..._text import label_text
from ..._types import Bools, Floats, Ints
from .named import NamedFit


@dataclass(frozen=True, eq=False, kw_only=True)
class Fitted(Simultaneous):
    """Each change is tested by a profile likelihood ratio, beside those of the other kinds."""

    automatic: NamedFit

    @cached_property
    def own_fit(self) -> Fit:
        """The fit with this model's changes."""
        return self.automatic.with_rows(rows_of(self.model))

    @cached_property
    def curves(self) -> Curves:
        """Those of `own_fit`."""
        return Curves(self.own_fit)

    @cached_property
    def inference(self) -> Inference:
        """The fitted model's own tests."""
        units = Units(self.automatic.per, self.sample.structure.units.logged)
        is_searched = isinstance(self.choices[0].rule, Search)
        return Inference(self.automatic.fit, units, self.automatic.rate, is_searched)

    @property
    def profiles(self) -> dict[Change, Profile]:
        """The test of each change of `own_fit`."""
        pivots = {key: own.pivot for key, own in self.inference.estimates(self.own_fit).items()}
        return {key: own for key, own in pivots.items() if isinstance(own, Profile)}

    @cached_property
    def may_wander(self) -> bool:
        return self.inference.may_wander(self.own_fit)

    def result_of(self, finding: Finding, options: TestOptions) -> Result:
        """Return the test of a change that the summary has no row for."""
        structure, estimate = self.sample.structure, finding.estimate
        assert estimate is not None and isinstance(structure, SeriesStructure)
        name = f"the {finding.kind.noun} at {label_text(structure.axis.label(finding.point))}"
        if options.contrast != "segment" or options.declutter:
            raise ValueError(
                f"No other contrast and no decluttering apply to {name}, which is not one of the "
                "changepoints."
            )
        sign = -1 if estimate.change < 0 else 1
        change = replace(structure.change(finding.point - 1, sign, True), name=name)
        result = self._result(
            Question(change, lambda: np.empty(0), family=1),
            options.contrast,
            replace(options, alternative=options.alternative or "two-sided"),
            abs(estimate.change),
            estimate.std_error,
            Flipped(estimate.pivot) if sign < 0 else estimate.pivot,
            (math.nan, math.nan),
        )
        return replace(result, before=finding.before, after=finding.after, _units=finding.units)

    def fit(self, y: Floats) -> Floats:
        return self.curves.fitted[self.automatic.kept]

    def centred_fit(self, y: Floats) -> Floats:
        return self.fit(y)

    def slopes(self) -> Floats:
        kept, curves = self.automatic.kept, self.curves
        edges = np.array([0, *rows_of(self.model) + 1, len(kept)])
        slopes = self.automatic.rate * (curves.slopes * curves.gains)[kept]
        return np.add.reduceat(slopes, edges[:-1]) / np.diff(edges)

    def _location_bounds(self, rows: Ints, level: float) -> tuple[Ints, Ints]:
        fit = self._fit_of(rows)
        ends = location_ranges(fit, self._changes(rows), level)
        low, high = self.inference.places(np.array(ends, dtype=np.intp).reshape(-1, 2)).T
        return low, high

    @cached_property
    def _estimated(self) -> tuple[Noise, float]:
        usual = self.automatic.fit
        if usual.observed.sigma is not None:
            return self.noise, math.inf
        freedom = max(usual.freedom - len(usual.description.changes), 1)
        return replace(
            self.noise, scale=self.noise.scale * math.sqrt(usual.freedom / freedom)
        ), freedom

    def _changes(self, rows: Ints) -> list[Change]:
        return [(at, self.automatic.kind) for at in self.automatic.kept[rows + 1].tolist()]

    def _fit_of(self, rows: Ints) -> Fit:
        is_own = np.array_equal(rows, rows_of(self.model))
        return self.own_fit if is_own else self.automatic.with_rows(rows)

    def _tested(self, rows: Ints) -> list[Estimate]:
        def work() -> list[Estimate]:
            tests = self.inference.estimates(self._fit_of(rows))
            return [tests[change] for change in self._changes(rows)]

        return self._once(("tested", rows.tobytes()), work)

    def _measure(self, rows: Ints, contrast: str) -> Sides:
        if contrast == "spike":
            return super()._measure(rows, contrast)
        return Sides(*np.array([each[:4] for each in self._tested(rows)]).reshape(-1, 4).T)

    def _pivot_among(
        self, rows: Ints, index: int, sign: int, contrast: str, *, planned: bool
    ) -> Pivot:
        if contrast == "spike":
            return super()._pivot_among(rows, index, sign, contrast, planned=planned)
        profile = self._tested(rows)[index].pivot
        assert isinstance(profile, Profile)
        profile = profile if planned else profile.unplanned()
        return Flipped(profile) if sign < 0 else profile

    @cached_property
    def _sure_rows(self) -> Ints:
        """Those of the default fit, whose changes pay about what it takes to confirm one."""
        points = self.automatic.fit.description.points(self.automatic.kind)
        return self.automatic.kept.searchsorted(points) - 1

    def _shares_band(self, rows: Ints, contrast: str) -> Bools:
        return super()._shares_band(rows, contrast) & (contrast == "spike")
