"""The coefficients and the effects of a series, from the regression that its search led to."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._core.algebra.errors import NotEstimable
from ..._core.results.explanation import Coefficient, Effect, Expected, Explanation
from ..._data.inputs.known import KnownSpan
from ..._intervention.series.coefficients import coefficients_of
from ..._intervention.series.comparisons import Comparisons
from ..._intervention.series.effects import Counterfactual
from ..._intervention.series.family import WHITE
from ..._intervention.series.kinds import JUMP
from ..._intervention.series.kinds.base import MeanKind
from ..._intervention.series.model import Change, Description, Observed
from ..._intervention.series.profile_likelihood import Profile
from ..._intervention.series.regression import Fit, score_of
from ..._types import Floats, Ints


class Design(NamedTuple):
    """What a series' effects need beside its fit.

    Attributes
    ----------
    spans : tuple of KnownSpan
        Those of its known dates.
    exposure : ndarray or None
    rate : float
        What turns a slope per step into the units that are reported.
    plain : Observed or None
        The series under independent noise, if it has no automatic fit.
    """

    spans: tuple[KnownSpan, ...]
    exposure: Floats | None
    rate: float
    plain: Observed | None = None

    def plain_fit(self, points: Ints, kind: MeanKind) -> Fit:
        """Return the least squares fit with some changes, among which are all the spans' edges."""
        observed, periods = self.plain, [own for own in self.spans if own.ends]
        assert observed is not None
        edges = {at for own in periods for at in (own.start, own.stop)}
        changes = [*observed.known, *((at, kind) for at in points.tolist() if at not in edges)]
        spikes = np.zeros(observed.n, bool)
        bare = Description(WHITE, spikes, drifts=bool(kind.degree), seasons=observed.seasons)
        fit = Fit(observed, bare.with_changes(changes))
        # The level is taken to come back after a period, unless the data say that it did not.
        for stop in sorted({own.stop for own in periods} - {observed.n, *dict(observed.known)}):
            other = bare.with_changes([*fit.description.changes, (stop, JUMP)])
            fit = min(fit, Fit(observed, other), key=score_of)
        return fit


@dataclass(frozen=True, eq=False)
class Explaining:
    """`profiles` are the fit's own tests of its changes, and `logged` says that y is logs."""

    fit: Fit
    design: Design
    profiles: Mapping[Change, Profile]
    level: float
    logged: bool

    @cached_property
    def coefficients(self) -> list[Coefficient]:
        """Those of the covariates, and of any drift."""
        if not (self.fit.observed.terms or self.fit.description.drifts):
            return []
        return coefficients_of(self.fit, self._comparisons, self.design.rate, self.level)

    @cached_property
    def counterfactual(self) -> tuple[list[Effect], Expected]:
        """The effect of each known date, and the series without them."""
        spans, exposure = self.design.spans, self.design.exposure
        weights = np.ones(self.fit.observed.n) if exposure is None else exposure
        own = Counterfactual(self.fit, self._comparisons, spans, weights, logged=self.logged)
        return own.measured(self.profiles, self.level)

    def explanation(self) -> Explanation:
        """Return what can be estimated. The tables say why, if something cannot."""
        found = Explanation()
        if self.fit.observed.terms:
            with suppress(NotEstimable):
                found = found._replace(coefficients=self.coefficients)
        if self.design.spans:
            with suppress(NotEstimable):
                effects, expected = self.counterfactual
                found = found._replace(effects=effects, expected=expected)
        return found

    @cached_property
    def _comparisons(self) -> Comparisons:
        return Comparisons(self.fit)
