"""Test the changes in the size of the noise."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from ..._core.results.finding import Estimate, Finding
from ..._core.results.pivot import Pivot
from ..._core.structures.units import Units
from ..._guarantees.levels import location_slack
from ..._guarantees.threshold import Family, chance, threshold
from ..._types import Floats
from .curves import Curves
from .inference import Inference
from .kinds import SPREAD
from .regression import Fit
from .resting import resting_step
from .spread import exceedance_gain


@dataclass(frozen=True)
class _SigmaRatio(Pivot):
    """The difference of two sigmas, by the log of their `ratio`, which has some standard `error`.

    That of the difference is the first sigma times this. `z` is the evidence for any change.
    """

    ratio: float
    error: float
    z: float
    family: Family

    def pvalue(self, x: float, alternative: str) -> float:
        is_wrong_way = {"greater": x <= 0, "less": x >= 0}.get(alternative, False)
        return 1.0 if is_wrong_way else float(chance(self.z, self.family))

    def margins(self, level: float) -> tuple[float, float]:
        # The interval for the log of their ratio leaves out zero just when the test rejects.
        margin = threshold(level, self.family) * max(self.error, abs(self.ratio) / max(self.z, 1.0))
        below, above = np.diff(scipy.special.expm1(self.ratio + np.array([-margin, 0, margin])))
        return below / self.error, above / self.error


def spread_findings(inference: Inference, level: float) -> list[Finding]:
    """Return a finding for each. Its sigmas are in the data's units there."""
    fit = inference.usual
    spread, family, findings = fit.description.spread, Family(fit.observed.n), []
    if not len(spread.points):
        return []
    counts, gains = np.diff([0, *spread.points, fit.observed.n]), Curves(fit).gains
    kept_counts = np.diff([0, *inference.places(spread.points), len(inference.kept)])
    sigmas = fit.sigma * spread.levels * [np.median(own) for own in np.split(gains, spread.points)]
    moves = np.split(np.abs(np.diff(fit.observed.y)), spread.points - 1)
    may_rest = bool(resting_step(fit))
    for index, at in enumerate(spread.points.tolist()):
        before, after = sigmas[index : index + 2].tolist()
        ratio, fitted = math.log(after / before), np.diff(np.log(spread.levels))[index]
        error = math.sqrt(spread.dispersion * (1 / counts[index : index + 2]).sum())
        # It must show in the data's units too. Otherwise it is only the scale that does not suit.
        z = min(math.sqrt(spread.gains[index]), abs(ratio) / error) * (ratio * fitted > 0)
        if may_rest:  # The fit makes outliers of the few moves in a long rest, so count them all.
            gain = exceedance_gain(moves[index], moves[index + 1], 0.0)
            z = min(z, math.sqrt(max(gain, 0.0)))
        pivot = _SigmaRatio(ratio, error, z, family)
        estimate = Estimate(before, after, after - before, before * error, pivot)
        places = np.maximum(inference.places([at, *spread.bounds(index, location_slack(level))]), 1)
        # As for a jump between two levels, which here are the sigmas.
        first, second = kept_counts[index : index + 2].tolist()
        squares = first * second / (first + second or 1) * estimate.change**2
        finding = Finding.of(SPREAD, estimate, Units(), places.tolist(), level)
        findings.append(finding._replace(squares=squares))
    return findings


def sigmas_along(fit: Fit) -> Floats:
    """Return the size of the noise at every point, in the data's units."""
    spread = fit.description.spread
    levels = spread.levels.repeat(np.diff([0, *spread.points, fit.observed.n]))
    return fit.sigma * levels * Curves(fit).gains
