"""Test the changes of a fit, of every kind, and report them in the units of the data."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ..._core.results.finding import Estimate, Finding
from ..._core.structures.units import Units
from ..._guarantees.threshold import USUAL_ALPHA
from ..._types import Ints
from .curves import Curves
from .kinds.base import MeanKind
from .locating import location_ranges
from .model import Change
from .profile_likelihood import Profile, profiles
from .regression import Fit

_FADED = 0.05  # the share of its size at which a change has as good as passed


@dataclass(frozen=True, eq=False)
class Inference:
    """Tests any fit beside the `usual` one, which is the search's own.

    The places of its findings count the points that are no outliers.

    Attributes
    ----------
    slope_units : Units
        How a bend is reported.
    rate : float
        What turns a slope per step into those units.
    is_searched : bool
        Whether a search chose the changes, and not a person.
    """

    usual: Fit
    slope_units: Units
    rate: float
    is_searched: bool
    _estimates: dict[tuple[Change, ...], dict[Change, Estimate]] = field(default_factory=dict)

    @property
    def kept(self) -> Ints:
        """The points that are no outliers."""
        return self.usual.description.kept

    def units(self, kind: MeanKind) -> Units:
        """Return those of a kind."""
        return self.slope_units if kind.degree else self.slope_units._replace(per="")

    def estimates(self, fit: Fit) -> dict[Change, Estimate]:
        """Return that of each change of a fit, with its profile likelihood."""
        changes = fit.description.changes
        if changes not in self._estimates:
            curves, found = Curves(fit), {}
            for (at, kind), own in zip(changes, profiles(fit, self.usual), strict=True):
                before, after, gain = kind.sides(curves, at, own.size)
                rate, z = self.rate**kind.degree, own.size / own.std_error
                profile = replace(
                    own.as_break,
                    estimate=z,
                    is_found=self.is_searched and (at, kind) not in fit.observed.known,
                    steepness=1.0 if kind.degree else curves.steepness(before, after, gain),
                )
                found[at, kind] = Estimate(
                    before=rate * before,
                    after=rate * after,
                    change=rate * gain * own.size,
                    std_error=rate * gain * own.std_error,
                    pivot=profile,
                    shift_pvalue=own.shift_pvalue,
                )
            self._estimates[changes] = found
        return self._estimates[changes]

    def findings(self, fit: Fit, changes: Iterable[Change], level: float) -> list[Finding]:
        """Test some of a fit's changes. The shock of a ramp only shapes it, and is left out."""
        findings, x = [], fit.observed.x
        changes = [(at, kind) for at, kind in changes if kind.lasts or at not in fit.ramps]
        for (at, kind), ends in zip(changes, location_ranges(fit, changes, level), strict=True):
            estimate = self.estimates(fit)[at, kind]
            places = self.places([at, *ends])
            finding = Finding.of(kind, estimate, self.units(kind), places.tolist(), level)
            finding = finding._replace(planned=(at, kind) in fit.observed.known)
            if not kind.lasts:
                column = kind.passage(x, at)
                end = self.places([at + 1 + int(np.flatnonzero(column > _FADED)[-1])])[0]
                finding = finding._replace(
                    squares=float(column @ column) * estimate.change**2,
                    duration=int(end) - finding.point,
                )
            findings.append(finding)
        return findings

    def places(self, points: Ints | list[int]) -> Ints:
        """Count some points among those that were kept."""
        return np.minimum(self.kept.searchsorted(points), len(self.kept) - 1)

    def may_wander(self, fit: Fit) -> bool:
        """Say whether a change is unconfirmed only because another noise fits as well."""
        for _, _, change, error, profile, _ in self.estimates(fit).values():
            assert isinstance(profile, Profile)
            is_unconfirmed = profile.pvalue(z := change / error, "two-sided") > USUAL_ALPHA
            if is_unconfirmed and profile.unrivalled().pvalue(z, "two-sided") <= USUAL_ALPHA:
                return True
        return False
