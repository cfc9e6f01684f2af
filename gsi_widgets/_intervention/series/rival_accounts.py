"""Accounts of the data that have no sudden change where the fit has one, whatever the noise.

They count against a break. They leave a shift alone, since the level may have moved in them too.
"""

from collections.abc import Sequence

import numpy as np

from ..._core.results.finding import AT_ONCE
from ..._guarantees.threshold import USUAL_ALPHA
from ..._types import Floats
from .kinds import JUMP
from .locating import location_ranges
from .model import RunnerUp
from .regression import Fit
from .rivals import Rivalry


def least_pvalues(fit: Fit, runners_up: Sequence[RunnerUp]) -> Floats:
    """Bound each change's p-value by the best of the `runners_up` that has none where it may lie.

    The end of a bump is plain beside its start, and yet one shock may explain both as well. At a
    tie it is only just confirmed, and the bound falls with the likelihood ratio. A search can miss
    a runner-up, so a bound that overturned verdicts would make them come and go.
    """
    observed, changes = fit.observed, fit.description.changes

    def least_excess(first: int, last: int) -> float:
        lacking = (
            own.excess
            for own in runners_up
            if not any(first - AT_ONCE <= at <= last + AT_ONCE for at, _ in own.changes)
        )
        return min(lacking, default=np.inf)

    excess = np.full(len(changes), np.inf)
    sought = (own for own in changes if own[1].shapes(observed.n) and own not in observed.known)
    doubted = [own for own in sought if least_excess(own[0], own[0]) < np.inf]
    for change, ends in zip(doubted, location_ranges(fit, doubted, 1 - USUAL_ALPHA), strict=True):
        excess[changes.index(change)] = least_excess(*ends)
    return USUAL_ALPHA * np.exp(-excess / 2)


def as_gradual(fit: Fit, sizes: Floats, errors: Floats) -> Rivalry:
    """Measure the jump of each ramp by its first step, which is all of it that is sudden."""
    found = Rivalry(sizes.copy(), errors.copy(), np.full(len(sizes), np.inf))
    for at in fit.ramps:
        index = fit.description.changes.index((at, JUMP))
        found.estimates[index] += fit.passing[at] - fit.passing[at - 1]
        found.errors[index] = fit.sigma * (1.0 if fit.noise.sizes is None else fit.noise.sizes[at])
        found.excess[index] = 0.0
    return found
