"""What the known changes did: the series against its counterfactual, from the same regression."""

from collections.abc import Mapping, Sequence

import numpy as np
import scipy

from ..._core.algebra.errors import NotEstimable
from ..._core.results.explanation import Effect, Expected
from ..._core.structures.scales import Logs
from ..._data.inputs.known import KnownSpan
from ..._types import Floats, Ints
from .comparisons import Comparisons
from .curves import Curves
from .model import Change
from .profile_likelihood import Profile
from .regression import Fit

_ITERATIONS = 8


class Counterfactual:
    """A change is put down to a known date if it begins within that date's period.

    `weights` are those of the points in a mean, and `logged` says that the fit was given logs.
    """

    def __init__(
        self,
        fit: Fit,
        comparisons: Comparisons,
        spans: Sequence[KnownSpan],
        weights: Floats,
        *,
        logged: bool,
    ) -> None:
        observed = fit.observed
        self._fit, self._comparisons, self._spans, self._weights = fit, comparisons, spans, weights
        self._scale = Logs() if logged else observed.scale
        self._y = np.exp(observed.raw) if logged else observed.raw
        self._kept, self._mean = ~fit.description.spikes, Curves(fit).whole
        self._rest = (observed.centre + observed.y - self._mean)[self._kept]
        self._credited = self._credited_columns()
        self._moved = comparisons.coefficients @ self._credited

    def measured(
        self, profiles: Mapping[Change, Profile], level: float
    ) -> tuple[list[Effect], Expected]:
        """Return each period's effect, and the expected series. `profiles` lend their tails."""
        effects, curve = [], self._mean - self._moved
        margins = np.zeros((2, len(curve)))
        for span in self._spans:
            effect, offset, own = self._effect(span, profiles, level)
            effects.append(effect)
            curve[span.start : span.stop] += offset
            margins[:, span.start : span.stop if span.ends else None] = np.array(own)[:, None]
        # A prediction band: the doubt about the effect, and the scatter of a single value.
        sizes = np.ones(len(curve)) if self._fit.noise.sizes is None else self._fit.noise.sizes
        scatter = scipy.special.ndtri((1 + level) / 2) * np.std(self._rest / sizes[self._kept])
        below, above = np.hypot(margins, scatter * sizes)
        ends = (self._scale.back(own, np.zeros(1)) for own in (curve - above, curve + below))
        values, (low, high) = self._values(curve), ends
        return effects, Expected(values, np.minimum(low, values), np.maximum(high, values))

    def _effect(
        self, span: KnownSpan, profiles: Mapping[Change, Profile], level: float
    ) -> tuple[Effect, float, tuple[float, float]]:
        """Return an effect, what its period's fit was moved by, and its margins on that scale."""
        points = np.arange(span.start, span.stop)
        weights, kept = self._weights[points], points[self._kept[points]]
        # The noise's own mean over the period would have been there anyway.
        offset = self._shift_to(np.average(self._y[kept], weights=self._weights[kept]), kept)
        moved = self._moved[points]
        # By the delta method, each point counts by what a unit of the fit's scale is worth there.
        worth = weights * self._scale.gain(self._values(self._mean[points] - moved + offset))
        contrast = self._credited[:, points] @ worth / worth.sum()
        (used,), changes = contrast.nonzero(), self._fit.description.changes
        is_single = len(used) == 1 and used[0] < len(changes)
        like = profiles.get(changes[used[0]]) if is_single else None
        test = self._comparisons.planned(contrast, like)
        below, above = test.margins(level)

        def mean(shift: Floats | float) -> float:
            values = self._values(self._mean[points] + offset + shift)
            return float(np.average(values, weights=weights))

        expected, least, most = (mean(shift - moved) for shift in (0.0, -above, below))
        observed, without_outliers = float(np.average(self._y[points], weights=weights)), mean(0.0)
        # An outlier may be effect or accident, so the interval and the test must hold for both.
        outlying = observed - without_outliers
        least, most = least + min(outlying, 0.0), most + max(outlying, 0.0)
        targets = observed, without_outliers
        sizes = [self._shift_to(own, points, offset - moved) for own in targets]
        pvalue = max(map(test.pvalue_of, sizes)) if sizes[0] * sizes[1] > 0 else 1.0
        figures = observed, expected, least, most, pvalue, float(weights.sum())
        return Effect(span.start, span.stop - 1, *figures), offset, (below, above)

    def _values(self, curve: Floats) -> Floats:
        return self._scale.back(curve, self._rest)

    def _shift_to(self, target: float, points: Ints, moved: Floats | float = 0.0) -> float:
        """Return what must be added to the fit, once `moved`, for its mean to be a target."""
        shift, curve, weights = 0.0, self._mean[points] + moved, self._weights[points]
        for _ in range(_ITERATIONS):
            mean = np.average(self._values(curve + shift), weights=weights)
            # On the scale of the fit the mean is nearly linear in the shift.
            ends = self._scale.forward(np.array([mean, target]))
            shift += float(ends[1] - ends[0])
        return shift

    def _credited_columns(self) -> Floats:
        """Return the regression's columns, with zeros wherever they are no part of an effect."""
        comparisons, observed = self._comparisons, self._fit.observed
        changes = self._fit.description.changes
        starts = {column: at for column, (at, _) in enumerate(changes)}
        for index, at in enumerate(observed.splits):
            rows = comparisons.first_covariate + observed.split_rows(index)
            starts |= dict.fromkeys(rows.tolist(), at)
        credited = np.zeros_like(comparisons.columns)
        for span in self._spans:
            inside = [column for column, at in starts.items() if span.start <= at < span.stop]
            if not any(comparisons.has(own) for own in inside if starts[own] == span.start):
                raise NotEstimable(
                    "A known date's effect cannot be estimated, because the covariates or the "
                    "seasons make the same move then. Leave out the covariate that marks it."
                )
            points = slice(span.start, span.stop if span.ends else None)
            credited[inside, points] = comparisons.columns[inside, points]
        return credited
