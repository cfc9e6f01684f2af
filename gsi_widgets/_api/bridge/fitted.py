"""The simultaneous guarantee under the noise that `detect` fitted, for every kind of change."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._core.algebra.boundary import rows_of
from ..._core.noise.model import Noise
from ..._core.results.pivot import Pivot
from ..._guarantees.simultaneous import USUAL_ALPHA, Sides, Simultaneous
from ..._intervention.series.curves import Curves
from ..._intervention.series.locating import location_range
from ..._intervention.series.model import Change
from ..._intervention.series.profile_likelihood import Profile, profiles
from ..._intervention.series.regression import Fit
from ..._types import Bools, Floats, Ints
from .named import NamedFit


class Tested(NamedTuple):
    """A change in the units of the data. Its profile points upwards."""

    before: float
    after: float
    change: float
    std_error: float
    profile: Profile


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
    def may_wander(self) -> bool:
        """Whether a change is unconfirmed only because a drift or another noise fits as well."""
        for test in self.tests_of(self.own_fit).values():
            own, z = test.profile, test.change / test.std_error
            if own.pvalue(z, "two-sided") <= USUAL_ALPHA:
                continue
            alone = replace(own, shifts=(0.0,), errors=(1.0,), excess=(0.0,))
            if alone.pvalue(z, "two-sided") <= USUAL_ALPHA:
                return True
        return False

    def tests_of(self, fit: Fit) -> dict[Change, Tested]:
        """Test all the changes of a fit."""
        return self._once(fit.description.changes, lambda: self._test_all(fit))

    def location_bounds(self, rows: Ints, level: float) -> tuple[Ints, Ints]:
        fit, kept = self._fit_of(rows), self.automatic.kept
        ends = [location_range(fit, change, level) for change in self._changes(rows)]
        places = kept.searchsorted(np.array(ends, dtype=np.intp).reshape(-1, 2))
        low, high = np.minimum(places, len(kept) - 1).T
        return low, high

    def fit(self, y: Floats) -> Floats:
        return self.curves.fitted[self.automatic.kept]

    @cached_property
    def _estimated(self) -> tuple[Noise, float]:
        usual = self.automatic.fit
        if usual.observed.sigma is not None:
            return self.noise, math.inf
        freedom = max(usual.freedom - len(usual.description.changes), 1)
        return replace(
            self.noise, scale=self.noise.scale * math.sqrt(usual.freedom / freedom)
        ), freedom

    def _test_all(self, fit: Fit) -> dict[Change, Tested]:
        curves, tests = Curves(fit), {}
        for change, size, error, profile in zip(
            fit.description.changes, *profiles(fit, self.automatic.fit), strict=True
        ):
            before, after, gain = change[1].sides(curves, change[0], float(size))
            rate = self.automatic.rate ** change[1].degree
            tests[change] = Tested(
                rate * before, rate * after, rate * gain * size, rate * gain * error, profile
            )
        return tests

    def _changes(self, rows: Ints) -> list[Change]:
        return [(at, self.automatic.kind) for at in self.automatic.kept[rows + 1].tolist()]

    def _fit_of(self, rows: Ints) -> Fit:
        is_own = np.array_equal(rows, rows_of(self.model))
        return self.own_fit if is_own else self.automatic.with_rows(rows)

    def _tested(self, rows: Ints) -> list[Tested]:
        def work() -> list[Tested]:
            tests = self.tests_of(self._fit_of(rows))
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
        profile = self._tested(rows)[index].profile
        profile = profile if planned else profile.unplanned()
        return profile.flipped() if sign < 0 else profile

    @cached_property
    def _sure_rows(self) -> Ints:
        """Those of the default fit, whose changes pay about what it takes to confirm one."""
        points = self.automatic.fit.description.points(self.automatic.kind)
        return self.automatic.kept.searchsorted(points) - 1

    def _shares_band(self, rows: Ints, contrast: str) -> Bools:
        return super()._shares_band(rows, contrast) & (contrast == "spike")
