"""Try the descriptions of a series that were not asked for, and say if one is far better."""

import math
from dataclasses import replace

import numpy as np

from ..._inputs.coordinates import Coordinates
from ..._noise.fit import fitted_at
from ..._noise.model import Noise
from ..._noise.sigma import sigma_of_steps
from ..._structures.trend import TrendStructure
from ..._types import Floats, Ints
from ..search.rule import Search
from .assumptions import Settled
from .contest import Contest, price_of_changes
from .families import Families

_FAR_BETTER = 10.0  # in deviance
_LONGEST = 5_000  # points; a longer series is not worth a second search


def better_in_logs(settled: Settled, y: Floats) -> str:
    """Notice a season that grows with the level, which steps would be spent on."""
    fit, structure, background = settled.fit, settled.structure, settled.background
    if fit is None or background is None or not settled.terms.seasons or len(y) > _LONGEST:
        return ""
    if structure.units.logged or fit.noise.source == "given" or not 0 < 1.5 * y.min() < y.max():
        return ""
    logs = np.log(y)
    base = Noise(fit.noise.scale / float(y.mean()), "fit", background=background)
    score = Contest(structure, logs, base, fit.lags).best().score
    # The same density, in the units of y.
    if score + 2 * (len(y) - structure.order - 1) * logs.mean() > fit.score - _FAR_BETTER:
        return ""
    return "The swings grow with the level, which can fake a change or hide one. Try ⟦log=True⟧."


def better_with_bends(settled: Settled, y: Floats) -> str:
    """Notice a broken line or a curve, which would be taken for steps or for wandering."""
    fit, structure, n = settled.fit, settled.structure, len(y)
    if fit is None or structure.order or n > _LONGEST or fit.noise.source != "fit":
        return ""
    if fit.noise.correlation is None and len(fit.rows) < 2:
        return ""
    background = settled.background
    trend = TrendStructure(structure.axis, 0.0, 1, Coordinates(fit.lags, "step"))
    # The search's sigma is generous, so that it stops soon in a walk.
    noise = Noise(max(fit.noise.scale, math.sqrt(2) * sigma_of_steps(y)), background=background)
    rows = Search()._finder(trend, noise).find(y)
    used = 2 * len(rows) + 1 + (len(background.columns) if background else 0)
    error = float(np.sum((y - fitted_at(trend, rows, noise, y)) ** 2))
    if used >= n / 2 or not error:
        return ""
    # As `Contest` scores white noise with a drift.
    score = (n - 1) * math.log(error / (n - 1 - used)) + 2 * math.log(n)
    if score + price_of_changes(n, len(rows)) > fit.score - _FAR_BETTER:
        return ""
    return "The series is a broken line or a smooth curve, and not steps. Try ⟦change='slope'⟧."


def as_good_as_a_walk(settled: Settled, y: Floats, rows: Ints) -> str:
    """Notice bends that a slow walk explains too. That kind is left out of their contest."""
    fit, structure = settled.fit, settled.structure
    if fit is None or not structure.order or not len(rows) or fit.noise.source != "fit":
        return ""
    base = replace(fit.noise, relative=fit.noise.sizes, correlation=None)
    contest = Contest(structure, y, base, fit.lags)
    families = Families(len(y), fit.lags[-1] - fit.lags[0] + 1, bends=False)
    straight = contest.fit(families.kinds[0], False, rows[:0])
    kind = families.kinds[int(families.deviances(straight.residuals, None).argmin())]
    if contest.fit(kind, False, rows[:0]).score > fit.score:
        return ""
    return (
        "A slow random walk fits as well as these bends, so they describe the path but may mark "
        "no event. To allow for such a walk, try ⟦change='level'⟧."
    )
