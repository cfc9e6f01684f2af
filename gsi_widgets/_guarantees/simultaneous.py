"""Tests that hold for every change of a series at once, however it was chosen."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._core.algebra.boundary import rows_of
from .._core.noise.fit import fitted_at, regression
from .._core.noise.model import Noise
from .._core.noise.wander import Wander
from .._core.results.options import TestOptions
from .._core.results.outcome import Outcome
from .._core.results.pivot import UNTRUNCATED, Pivot
from .._core.results.result import Result
from .._core.results.terms import Abilities
from .._core.structures.base import Question, Structure
from .._core.structures.series import SeriesStructure
from .._messages import Message, sentences
from .._search.known import BesideKnown
from .._search.rule import Search
from .._types import Bools, Floats, Ints
from .base import Follower, Guarantee, Progress
from .levels import levels_beside
from .planned import Corroborated
from .threshold import BEND_FACTOR, USUAL_ALPHA, Family, chance, t_from_z, threshold, z_from_t
from .triples import between_neighbours


@dataclass(frozen=True)
class Band(Pivot):
    """The largest statistic among all the contrasts of a series."""

    family: Family
    freedom: float

    def pvalues(self, x: Any, alternative: str) -> Any:
        """Return `pvalue` for an array. It already covers both sides."""
        either = chance(z_from_t(x, self.freedom), self.family)
        wrong_way = {"greater": x <= 0, "less": x >= 0}.get(alternative, x == 0)
        return np.where(wrong_way | (self.freedom <= 0), 1.0, either)

    def pvalue(self, x: float, alternative: str) -> float:
        return float(self.pvalues(x, alternative))

    def margins(self, level: float) -> tuple[float, float]:
        margin = t_from_z(threshold(level, self.family), self.freedom)
        return margin, margin


class Sides(NamedTuple):
    """What each change is from and to, and their difference with its standard error."""

    before: Floats
    after: Floats
    change: Floats
    std_error: Floats


class Simultaneous(Guarantee):
    """Compares a change's z with the largest that pure noise gives anywhere."""

    name = "simultaneous"
    abilities = Abilities("simultaneous over all changes", allows_looking=True)
    promise = (
        "The p-values allow for every change that could have been picked, so they stay valid "
        "after you have looked at the data."
    )

    @staticmethod
    def refusal(structure: Structure) -> str:
        if isinstance(structure, SeriesStructure) and structure.order <= 1:
            return ""
        return Message(
            f"The simultaneous guarantee is for a series or a linear trend, not a {structure.title}"
            f". Use ⟦guarantee='split'⟧."
        )

    def check(self, options: TestOptions, contrast: str = "") -> None:
        super().check(options, contrast)
        if contrast == "custom":
            raise ValueError(
                "The simultaneous guarantee covers changes, not any contrast. For that, select "
                "with guarantee='split' or 'conditional'."
            )

    @property
    def tested_noise(self) -> Noise:
        return self._estimated[0]

    @property
    def notes(self) -> tuple[str, ...]:
        noise, freedom = self._estimated
        own = noise.notes
        if math.isfinite(freedom):
            own = (
                (
                    f"Sigma {noise.scale:.4g} is estimated from the residuals, and the tests "
                    f"allow for that."
                ),
            )
            own += noise.correlation.notes if noise.correlation else ()
        if freedom <= 0:
            own = (
                Message(
                    "So many changes leave nothing to estimate the noise from. Give ⟦sigma=|sigma⟧."
                ),
            )
        return (*own, *self.sample.structure.notes)

    def test(
        self, question: Question, contrast: str, options: TestOptions, progress: Progress
    ) -> Result:
        assert question.rows is not None
        measures = self._measures(question.rows, contrast)
        before, after, change, error = (float(each[question.index]) for each in measures)
        options = replace(options, alternative=options.alternative or "two-sided")
        estimate = change * question.change.sign
        pivot = self._pivot(question.rows, question.index, question.change.sign, contrast)
        result = self._result(question, contrast, options, estimate, error, pivot, (before, after))
        return replace(result, adjusted_pvalue=result.pvalue)

    def _outcomes(self, options: TestOptions, follower: Follower) -> list[Outcome]:
        """Make the tests all at once, since a long series may have thousands."""
        structure, side = self.sample.structure, options.alternative or "two-sided"
        assert isinstance(structure, SeriesStructure)
        rows, signs = structure.kept_rows(self.model, options.tidy)
        before, after, change, errors = self._measures(rows, options.contrast)
        estimates, units = signs * change, structure.units
        z, margins = estimates / errors, np.full((len(rows), 2), self._band.margins(options.level))
        pvalues = self._band.pvalues(z, side)
        for index in np.flatnonzero(~self._shares_band(rows, options.contrast)).tolist():
            pivot = self._pivot(rows, index, signs[index], options.contrast)
            pvalues[index] = pivot.pvalue(z[index], side)
            margins[index] = pivot.margins(options.level)
        notes = str(sentences((*self.cautions, *self.notes)))
        before, after = units.level(before), units.level(after)
        return [
            Outcome.of(int(signs[at]), estimates[at], errors[at], margins[at], units)._replace(
                pvalue=pvalue,
                adjusted_pvalue=pvalue,
                naive_pvalue=UNTRUNCATED.pvalue(z[at], side),
                notes=notes,
                confirmed=pvalue <= 1 - options.level,
                before=float(before[at]),
                after=float(after[at]),
            )
            for at, pvalue in enumerate(pvalues.tolist())
        ]

    @property
    def _remarks_on_noise(self) -> tuple[str, ...]:
        """Those on the first estimate of sigma, which these tests replace if there is any noise."""
        return self.tested_noise.remarks if self.tested_noise.source == "none" else ()

    @cached_property
    def _estimated(self) -> tuple[Noise, float]:
        """The noise with its scale from the residuals, if it was not given, and their freedom."""
        noise, structure, y = self._skewed, self.sample.structure, self.sample.y
        if noise.source in ("given", "none"):
            return noise, math.inf
        own = self._estimate_from(self._residuals, len(self.model))
        if isinstance(rule := self.choices[0].rule, Search) and rule.penalty >= 1:
            return own
        # Any other model may have been fitted to the noise, and so leave too little of it.
        rows = Search()._finder(structure, self.noise).find(y)
        usual = self._estimate_from(y - fitted_at(structure, rows, self.noise, y), len(rows))
        overfitted = own[1] <= 0 or own[0].scale < (1 - 1e-9) * usual[0].scale
        return usual if overfitted and usual[1] > 0 else own

    def _estimate_from(self, residuals: Floats, changes: int) -> tuple[Noise, float]:
        noise, structure = self._skewed, self.sample.structure
        assert isinstance(structure, SeriesStructure)
        fixed = structure.order + 1 + (len(noise.background.columns) if noise.background else 0)
        # Choosing where a change is uses up about as much as choosing its size.
        freedom = structure.n - fixed - 2 * changes
        return self._rescaled(noise, residuals, freedom), freedom

    def _rescaled(self, noise: Noise, residuals: Floats, freedom: float) -> Noise:
        if not 0 < freedom < math.inf:
            return noise
        scale = math.sqrt(max(float(residuals @ noise.solve(residuals)), 0.0) / freedom)
        return replace(noise, scale=max(scale, noise.least, 1e-9 * noise.scale))

    @cached_property
    def _band(self) -> Band:
        correlation = self.noise.correlation
        rough = correlation is not None and not correlation.smooths
        structure = self.sample.structure
        assert isinstance(structure, SeriesStructure)
        factor = BEND_FACTOR if structure.order else 1.0
        return Band(Family(structure.n, factor, rough), self._estimated[1])

    def _shares_band(self, rows: Ints, contrast: str) -> Bools:
        """Say which tests use the common band, and so can be made all at once."""
        return ~np.isin(rows, self.planned)

    def _pivot(self, rows: Ints, index: int, sign: int, contrast: str) -> Pivot:
        """Return the distribution of a change's estimate, when that points the way of `sign`."""
        if rows[index] not in self.planned:
            return self._pivot_among(rows, index, sign, contrast, planned=False)
        own = self._pivot_among(rows, index, sign, contrast, planned=True)
        sure = self._sure_rows
        at = int(sure.searchsorted(rows[index]))
        if contrast == "spike" or _neighbours(rows, index) == _neighbours(sure, at):
            return own
        first, second = self._measures(rows, contrast), self._measures(sure, contrast)
        return Corroborated(
            own,
            self._pivot_among(sure, at, sign, contrast, planned=True),
            float(sign * (second.change[at] - first.change[index]) / first.std_error[index]),
            float(second.std_error[at] / first.std_error[index]),
            self._pivot_among(rows, index, sign, contrast, planned=False),
        )

    def _pivot_among(
        self, rows: Ints, index: int, sign: int, contrast: str, *, planned: bool
    ) -> Pivot:
        """Return it as one of the `planned` tests, or as one of all possible."""
        family = self._band.family._replace(planned=len(self.planned) if planned else 0)
        return replace(self._band, family=family)

    @cached_property
    def _sure_rows(self) -> Ints:
        """The known dates, and the changes that the default search finds and confirms."""
        if self.choices[0].rule == Search():
            rows = rows_of(self.model)
        else:
            finder = BesideKnown(Search(), self.planned)._finder(self.sample.structure, self.noise)
            rows = finder.find(self.sample.y)
        sides = self._measures(rows, "segment")
        pvalues = self._band.pvalues(sides.change / sides.std_error, "two-sided")
        return rows[(pvalues <= USUAL_ALPHA) | np.isin(rows, self.planned)]

    def _measures(self, rows: Ints, contrast: str) -> Sides:
        return self._once((rows.tobytes(), contrast), lambda: self._measure(rows, contrast))

    def _measure(self, rows: Ints, contrast: str) -> Sides:
        structure, y, noise = self.sample.structure, self.sample.y, self.tested_noise
        assert isinstance(structure, SeriesStructure)
        if contrast != "spike" and (noise.background or isinstance(noise.correlation, Wander)):
            fit = regression(structure, rows, noise)
            fit.insist()
            (before, after), variance = levels_beside(structure, rows, noise, y), fit.variances()
        else:
            before, after, variance = between_neighbours(
                structure, rows, noise, y, spike=contrast == "spike"
            )
        change, error = after - before, noise.scale * np.sqrt(variance)
        if noise.tails is not None:
            # A bend leans on about a third of the points of its shorter arm.
            sizes = np.diff(structure.edges(rows)) / (1 + 2 * structure.order)
            shorter = np.minimum(sizes[1:], sizes[:-1]) * (contrast != "spike")
            error = error * noise.tails.widening(np.maximum(shorter, 1))
        if noise.skewness:
            sizes = np.diff(structure.edges(rows)) ** (0.0 if contrast == "spike" else -1.0)
            lopsided = (sizes[1:] ** 2 - sizes[:-1] ** 2) / (sizes[1:] + sizes[:-1]) ** 1.5
            error = error * noise.widening(lopsided, change / error)
        return Sides(before, after, change, error)


def _neighbours(rows: Ints, index: int) -> tuple[list[int], list[int]]:
    return rows[:index][-1:].tolist(), rows[index + 1 :][:1].tolist()
