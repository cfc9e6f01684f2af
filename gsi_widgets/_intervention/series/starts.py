"""Starting points for the search, from which it can reach models that no single change leads to."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ..._core.noise.model import Noise
from ..._core.noise.wander import Dynamics
from ..._search.levels import Levels
from ..._search.lines import partition_into_lines
from ..._types import Floats, Ints
from .. import criterion
from ..criterion import IN_REACH
from .family import WHITE
from .kinds import BEND, JUMP
from .model import Change
from .noise_choice import rough_deviances
from .regression import Fit
from .search_space import NEWEST
from .spikes import without_blips

_SHORTEST_MEAN = 8  # points in a segment; changes any more frequent are the noise
LONG = 3_000  # points, from which a start's score says well enough where it will lead
_FEW_CHANGES = 3
_RETURNING = Dynamics(0.7)
_FORGETFUL = 0.5  # the AR(1) coefficient up to which a noise hides little


def too_many(changes: Iterable[Change], n: int) -> bool:
    """Say whether changes are so frequent that they are the noise."""
    return len({at for at, _ in changes}) > max(4, n / _SHORTEST_MEAN)


def crowded_starts(opening: Fit, best: Fit) -> Iterator[Fit]:
    """Yield all that white noise would see, as steps and as lines."""
    observed, own = best.observed, replace(best.description, dynamics=WHITE, drifts=False)
    n, spikes = observed.n, opening.description.spikes & own.spikes
    kept, y = np.flatnonzero(~spikes), (observed.y - best.background)[~spikes]
    sizes = None if best.noise.sizes is None else best.noise.sizes[kept]
    sigma = observed.sigma or max(_white_sigma(y, sizes), observed.least_sigma)
    price, starts = criterion.price_of_another(n, n // 100), []
    if JUMP in observed.kinds:
        rows = _steps(y, sigma, sizes, price)
        starts.append(([(at, JUMP) for at in kept[rows + 1].tolist()], False))
    if BEND in observed.kinds:
        weights = np.ones(len(y)) if sizes is None else sizes**-2
        places = kept[partition_into_lines(observed.x[kept], y / sigma, weights, price + 5)]
        starts.append(([(at, kind) for at in places.tolist() for kind in observed.kinds], True))
    for changes, drifts in starts:
        changes = [change for change in changes if NEWEST < change[0] < n - NEWEST - 1]
        if (changes or drifts) and not too_many(changes, n):
            start = replace(own, spikes=spikes, drifts=drifts)
            yield without_blips(Fit(observed, start.with_changes([*changes, *observed.known])))


def white_steps(fit: Fit) -> tuple[int, Floats]:
    """Return roughly how many steps white noise would see, and the residuals that they leave."""
    observed, kept = fit.observed, ~fit.description.spikes
    y = (observed.y - fit.background)[kept]
    sizes = None if fit.noise.sizes is None else fit.noise.sizes[kept]
    sigma = observed.sigma or max(_white_sigma(y, sizes), observed.least_sigma)
    rows = _steps(y, sigma, sizes, 2 * math.log(len(y)))
    segments = rows.searchsorted(np.arange(len(y)))
    return len(rows), y - (np.bincount(segments, y) / np.bincount(segments))[segments]


def _steps(y: Floats, sigma: float, sizes: Floats | None, price: float) -> Ints:
    return Levels(Noise(sigma, relative=sizes), price, 1, most_exact=1_000).find(y)


def start_in_other_noise(best: Fit) -> Fit | None:
    """Try the other kind of noise, since a walk hides changes, and many changes hide a walk."""
    own, n = best.description, best.observed.n
    if own.dynamics.walks and (own.changes or n <= LONG):
        dynamics, possible = _RETURNING, math.inf
    elif not own.dynamics.walks and len(own.changes) > _FEW_CHANGES:
        price = criterion.price_of_changes(n, len(own.changes))
        dynamics, possible = best.observed.family.hiding, 2 * price
        if n > LONG:
            possible *= 1 - _count_plain_jumps(best) / len(own.changes)
        # Refitting the changes under that noise would gain less than their price.
        if _rough_excess(best, dynamics) > IN_REACH + possible + price:
            return None
    elif own.dynamics.value > _FORGETFUL and n <= LONG:
        # Changes that were missed lengthen its memory, which then hides them.
        dynamics, possible = Dynamics(own.dynamics.value**2), math.inf
    else:
        return None
    start = Fit(best.observed, replace(own, dynamics=dynamics))
    return start if start.score < best.score + IN_REACH + possible else None


def _rough_excess(fit: Fit, dynamics: Dynamics) -> float:
    """Return about how much worse than the best a noise suits the residuals, with no new fit."""
    deviances = rough_deviances(fit)
    return float(deviances[fit.observed.family.members.index(dynamics)] - deviances.min())


def _count_plain_jumps(fit: Fit) -> int:
    """Count the jumps so large that no noise would save their price."""
    points = fit.description.points(JUMP)
    sigmas = fit.sigma * (1.0 if fit.noise.sizes is None else fit.noise.sizes[points])
    sizes = (fit.steps[points] - fit.steps[points - 1]) / sigmas
    return int(np.sum(sizes**2 > criterion.price_of_another(fit.observed.n, len(points))))


def _white_sigma(y: Floats, sizes: Floats | None) -> float:
    steps = np.diff(y) / (1.0 if sizes is None else np.hypot(sizes[1:], sizes[:-1]) / 2**0.5)
    steps = np.abs(steps - np.median(steps))
    return math.sqrt(np.mean(np.minimum(steps, 4 * np.quantile(steps, 0.8)) ** 2) / 2)
