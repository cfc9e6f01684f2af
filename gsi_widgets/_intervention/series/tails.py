"""How often the noise makes values far out, which a Gaussian likelihood would take for changes."""

from typing import NamedTuple

import numpy as np
import scipy

from ..._search.sums import running
from ..._types import Bools, Floats
from .. import criterion
from .kinds import JUMP
from .regression import Fit

_FREEDOMS = np.array([2.0, 2.5, 3, 4, 5, 7, 10, 15, 30, 1e4])
_WIDTHS = np.linspace(0.55, 1.15, 13)  # of the t distribution, in sigmas
_AS_WELL = 2.0  # in deviance
_SAMPLE = 5_000
_BIN = 0.01  # in the log of one plus a square
_ONE_SHOCK = 0.3  # the concentration from which a jump is in effect a single shock
_HIGH = 1 / 3  # the share of its size down to which a change that passes makes a bump
_CANCELLED = 2 / 3  # the share of a jump that the next must undo, for the two to be a bump


class Tail(NamedTuple):
    """Student's t, by one over its degrees of freedom and its scale in sigmas."""

    heaviness: float = 0.0
    width: float = 1.0

    def of_mean(self, concentration: float) -> "Tail":
        """Return the tail of an estimate that rests on several shocks, after Satterthwaite."""
        if concentration > _ONE_SHOCK:
            # Far out, one shock makes the whole of it, so the tail is no lighter than a shock's.
            return Tail(self.heaviness, self.width * concentration**0.25)
        return Tail(self.heaviness * concentration, 1 + (self.width - 1) * concentration)


def fit_tail(fit: Fit, sizes: Floats, concentration: Floats) -> Tail:
    """Fit the shocks by maximum likelihood. A spike or a sudden jump is one, where that is cheaper.

    So a few vast jumps leave the tails light, and jumps of all sizes make them heavy.
    """
    own, n = fit.description, fit.observed.n
    sigmas = fit.sigma * (np.ones(n) if fit.noise.sizes is None else fit.noise.sizes)
    shocks, optional = fit.shocks.copy(), own.spikes.copy()
    for (at, kind), size, share in zip(own.changes, sizes, concentration, strict=True):
        if kind.is_sudden and share > _ONE_SHOCK:
            shocks[at], optional[at] = shocks[at] + size / sigmas[at], True
    every = slice(1, None, max(1, n // _SAMPLE))
    squares, optional = shocks[every] ** 2, optional[every]
    count = len(squares)
    squares, optional, weights = _pooled(squares, optional)
    freedom, width = _FREEDOMS[:, None], _WIDTHS
    costs = (freedom + 1)[..., None] * np.log1p(squares / (freedom * width**2)[..., None])
    price = criterion.price_of_another(n, 0)
    costs[..., optional] = np.minimum(costs[..., optional], price)
    constant = np.log(freedom * width**2) + 2 * scipy.special.betaln(freedom / 2, 0.5)
    deviances = costs @ weights + count * constant
    # Of those that fit about as well, the heaviest.
    row = int(np.argmax(deviances.min(axis=1) <= deviances.min() + _AS_WELL))
    return Tail(1 / float(_FREEDOMS[row]), float(_WIDTHS[deviances[row].argmin()]))


def _pooled(squares: Floats, optional: Bools) -> tuple[Floats, Bools, Floats]:
    """Replace the ordinary squares that are nearly equal by their mean, with a weight."""
    bins = np.unique((np.log1p(squares[~optional]) / _BIN).astype(np.intp), return_inverse=True)[1]
    counts = np.bincount(bins)
    pooled = np.append(np.bincount(bins, squares[~optional]) / counts, squares[optional])
    return pooled, np.arange(len(pooled)) >= len(counts), np.append(counts, np.ones(optional.sum()))


def skewness_of(fit: Fit, concentration: Floats, lean: Floats) -> Floats:
    """Return the skewness of each estimate. That of a single shock is left to its `Tail`."""
    shocks = fit.innovations[1:][~fit.description.spikes[1:]]
    skewness = np.mean(shocks**3) / max(float(np.mean(shocks**2)), 1.0) ** 1.5
    return np.where(concentration > _ONE_SHOCK, 0.0, skewness * lean)


def chance_of_runs(fit: Fit, sizes: Floats) -> Floats:
    """Return for each change the chance that lone values, as often as they occur, fill its bump."""
    own, x = fit.description, fit.observed.x
    lone, chances = np.sort(fit.residuals - fit.noise.state(fit.residuals)), np.zeros(len(sizes))
    # The points of a bump that stayed at the usual level are its spikes.
    kept, spike_rate = running((~own.spikes).astype(float)), float(own.spikes.mean())

    def chance(start: int, stop: int, height: float) -> float:
        below = int(lone.searchsorted(_CANCELLED * height)) / len(x)
        rate = max(1 - below if height > 0 else below, spike_rate)
        return float(scipy.special.bdtrc(int(kept[stop] - kept[start]) - 1, stop - start, rate))

    jumps = [index for index, (_, kind) in enumerate(own.changes) if kind == JUMP]
    edges = [0, *own.points(JUMP).tolist(), len(x)]
    for at, index in enumerate(jumps):
        for side, way in ((at, -1), (at + 1, 1)):
            other, size = at + way, sizes[index]
            is_end = not 0 <= other < len(jumps)
            if is_end or -sizes[jumps[other]] * np.sign(size) >= _CANCELLED * abs(size):
                chances[index] = max(
                    chances[index], chance(edges[side], edges[side + 1], way * size)
                )
    for index, (at, kind) in enumerate(own.changes):
        if not kind.lasts:
            column = kind.passage(x, at)
            chances[index] = chance(at, at + int(np.sum(column > _HIGH)), sizes[index])
    return chances
