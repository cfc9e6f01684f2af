"""Test each change in a regression's coefficients, jointly, and allowing for the search."""

import math
import sys
from dataclasses import dataclass

import numpy as np
import scipy

from ..._core.results.finding import Estimate, Finding
from ..._core.results.pivot import Pivot
from ..._core.structures.units import Units
from ..._guarantees.levels import location_slack
from ..._guarantees.threshold import Family, chance
from ..._types import Floats
from .coefficients import terms_in
from .comparisons import Comparisons, JointMeasure, PlannedTest
from .inference import Inference
from .kinds.coefficients import CoefficientsChange
from .profile_likelihood import TEMPERING
from .splits import gains_in_place_of, shortest_segment

_FOR_ONE = 0.5  # of the error rate, which goes to models with one split


@dataclass(frozen=True)
class _Choice:
    """How a split of some `terms` was come by: among so many `found`, or else `planned` ones."""

    n: int
    terms: int
    shortest: int
    found: int
    planned: int

    def chance(self, statistic: float) -> float:
        """Return how often noise gives so large a chi-squared."""
        single = float(scipy.special.chdtrc(self.terms, statistic))
        if self.planned:
            return min(self.planned * single, 1.0)
        if self.found > 1:  # Its neighbours were searched for too, as a jump's are.
            z = -scipy.special.ndtri(max(single / 2, 1e-300))
            return min(float(chance(z, Family(self.n))) / (1 - _FOR_ONE), 1.0)
        if statistic <= self.terms + 2:
            return 1.0
        # The tail of the largest over all places (DeLong, 1981), as for Andrews' (1993) test.
        span = 2 * math.log(self.n / self.shortest - 1)
        density = statistic * float(scipy.stats.chi2.pdf(statistic, self.terms))
        largest = density * ((1 - self.terms / statistic) * span + 4 / statistic)
        return min(max(min(largest, self.n * single), single) / _FOR_ONE, 1.0)


@dataclass(frozen=True)
class _Joint(Pivot):
    """The test of all the terms, with Scheffé's interval for `one` of them."""

    search: _Choice
    statistic: float
    one: PlannedTest

    def pvalue(self, x: float, alternative: str) -> float:
        is_wrong_way = {"greater": x <= 0, "less": x >= 0}.get(alternative, False)
        return 1.0 if is_wrong_way else max(self.search.chance(self.statistic), sys.float_info.min)

    def margins(self, level: float) -> tuple[float, float]:
        passed = scipy.optimize.brentq(lambda own: self.search.chance(own) - (1 - level), 0, 1e4)
        return self.one.profile.margins(min(math.erf(math.sqrt(passed / 2)), 1 - 1e-15))


def split_findings(inference: Inference, level: float) -> list[Finding]:
    """Return a finding for each split, with the sizes of the term that most surely changed."""
    fit, findings = inference.usual, []
    if not (observed := fit.observed).splits:
        return []
    comparisons, known = Comparisons(fit), observed.known_splits
    for index, at in enumerate(observed.splits):
        columns = comparisons.first_covariate + observed.split_rows(index)
        search = _Choice(
            n=observed.n,
            terms=max(sum(map(comparisons.has, columns.tolist())), 1),
            shortest=shortest_segment(observed),
            found=len(observed.splits) - len(known),
            planned=len(known) * (at in known),
        )
        as_break, as_shift = _statistics(comparisons.block(columns), search, comparisons.freedom)
        sides = (dict(terms_in(observed, comparisons, own)) for own in (index, index + 1))
        before, after = sides
        changed = {
            term: comparisons.planned(step)
            for term in before
            if comparisons.has(int((step := after[term] - before[term]).argmax()))
        }
        term = max(changed, key=lambda own: abs(changed[own].profile.estimate))
        one = changed[term]
        first = float(before[term] @ comparisons.coefficients)
        first += 0.0 if term in observed.terms else observed.centre
        pivot, shift_pvalue = _Joint(search, as_break, one), search.chance(as_shift)
        estimate = Estimate(
            first, first + one.estimate, one.estimate, one.std_error, pivot, shift_pvalue
        )
        ends = [at, at]
        if at not in known:
            gains = gains_in_place_of(fit, index)
            ends = np.flatnonzero(gains >= gains.max() - location_slack(level))[[0, -1]].tolist()
        places = np.maximum(inference.places([at, *ends]), 1).tolist()
        finding = Finding.of(CoefficientsChange(term), estimate, Units(), places, level)
        moved = comparisons.coefficients[columns] @ comparisons.columns[columns]
        squares = float(moved @ moved) * at / observed.n
        findings.append(finding._replace(planned=at in known, squares=squares))
    return findings


def _statistics(block: JointMeasure, search: _Choice, freedom: float) -> tuple[float, float]:
    """Return the profile likelihood ratio over every noise, and over AR(1) noise alone."""
    ratios = _chi_squared(block.walds, search.terms, freedom)
    # A split soaks up wandering, and its threshold has no slack for that, even after a search.
    excess = block.excess * TEMPERING
    returning = excess[block.is_ar1]
    as_shift = ratios[block.is_ar1] + returning - returning.min()
    return float((ratios + excess).min()), float(as_shift.min())


def _chi_squared(walds: Floats, terms: int, freedom: float) -> Floats:
    """Allow for sigma's being estimated, by the likelihood ratio with Bartlett's correction."""
    if math.isinf(freedom):
        return walds
    return (freedom + terms / 2 - 1) * np.log1p(walds / freedom)
