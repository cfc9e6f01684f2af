"""Gather the tests of every kind of change in one form."""

import math
from collections.abc import Collection

import numpy as np
import pandas as pd
import scipy

from ..._api.bridge.fitted import Fitted
from ..._core.results.finding import SPREAD, Finding
from ..._core.structures.series import SeriesStructure
from ..._core.structures.units import Units
from ..._guarantees.base import Guarantee
from ..._guarantees.levels import location_slack
from ..._guarantees.threshold import Family, chance, threshold
from .curves import Curves
from .kinds import BY_DEGREE
from .locating import location_range
from .model import Change
from .regression import Fit

_PLACES = ("location", "location_low", "location_high")
_NUMBERS = ("before", "after", "change", "change_low", "change_high", "adjusted_pvalue")


def summary_findings(guarantee: Guarantee, table: pd.DataFrame) -> list[Finding]:
    """Return the rows of a summary, which are about the kind that was named."""
    structure = guarantee.sample.structure
    assert isinstance(structure, SeriesStructure)
    places = np.column_stack([table[name].to_numpy(np.intp) for name in _PLACES])
    places, kind = structure.times().searchsorted(places).tolist(), BY_DEGREE[structure.order].name
    numbers = np.column_stack([table[name].to_numpy(float) for name in _NUMBERS]).tolist()
    return [
        Finding(
            *(point, kind, before, after, change, low, high, pvalue, sure, earliest, latest),
            units=structure.units,
            planned=point - 1 in guarantee.planned,
            is_bound=bound,
        )
        for (point, earliest, latest), (
            before,
            after,
            change,
            low,
            high,
            pvalue,
        ), sure, bound in zip(
            places, numbers, table["confirmed"].tolist(), table["is_bound"].tolist(), strict=True
        )
    ]


def fitted_findings(
    guarantee: Fitted, fit: Fit, changes: Collection[Change], level: float
) -> list[Finding]:
    """Test some of the jumps and bends of a fit."""
    if not changes:
        return []
    tests, kept, findings = guarantee.tests_of(fit), guarantee.automatic.kept, []
    for change in changes:
        (at, kind), (before, after, size, error, profile) = change, tests[change]
        units = units_of(guarantee, kind.degree)
        pvalue, (below, above) = profile.pvalue(size / error, "two-sided"), profile.margins(level)
        places = kept.searchsorted([at, *location_range(fit, change, level)])
        point, earliest, latest = np.minimum(places, len(kept) - 1).tolist()
        findings.append(
            Finding(
                point=point,
                kind=kind.name,
                before=float(units.level(before)),
                after=float(units.level(after)),
                change=float(units.change(size)),
                low=float(units.change(size - below * error)),
                high=float(units.change(size + above * error)),
                pvalue=pvalue,
                confirmed=pvalue <= 1 - level,
                earliest=min(earliest, point),
                latest=max(latest, point),
                units=units,
            )
        )
    return findings


def units_of(guarantee: Fitted, order: int) -> Units:
    """Return the units of a jump or of a bend."""
    return Units(guarantee.automatic.per * order, guarantee.sample.structure.units.logged)


def spread_findings(guarantee: Fitted, level: float) -> list[Finding]:
    """Test the changes in the size of the noise. Each sigma is in the data's units there."""
    fit, kept = guarantee.automatic.fit, guarantee.automatic.kept
    spread, family, findings = fit.description.spread, Family(fit.observed.n), []
    if not len(spread.points):
        return []
    edges, gains = np.array([0, *spread.points, fit.observed.n]), Curves(fit).gains
    counts = np.diff(edges)
    sigmas = fit.sigma * spread.levels * [np.median(own) for own in np.split(gains, spread.points)]
    for index, at in enumerate(spread.points.tolist()):
        before, after = sigmas[index : index + 2].tolist()
        ratio, fitted = math.log(after / before), np.diff(np.log(spread.levels))[index]
        error = math.sqrt(spread.dispersion * (1 / counts[index : index + 2]).sum())
        # It must show in the data's units too. Otherwise it is only the scale that does not suit.
        z = min(math.sqrt(spread.gains[index]), abs(ratio) / error) * (ratio * fitted > 0)
        # The interval for the log of their ratio leaves out zero just when the test rejects.
        margin = threshold(level, family) * max(error, abs(ratio) / max(z, 1.0))
        pvalue = float(chance(z, family))
        places = kept.searchsorted([at, *spread.bounds(index, location_slack(level))])
        point, earliest, latest = np.clip(places, 1, len(kept) - 1).tolist()
        findings.append(
            Finding(
                point=point,
                kind=SPREAD,
                before=before,
                after=after,
                change=after - before,
                low=before * scipy.special.expm1(ratio - margin),
                high=before * scipy.special.expm1(ratio + margin),
                pvalue=pvalue,
                confirmed=pvalue <= 1 - level,
                earliest=earliest,
                latest=latest,
                units=Units(),
            )
        )
    return findings
