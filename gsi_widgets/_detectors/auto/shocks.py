"""In a walk, a change is one large shock. So it must stand out from the shocks that there are."""

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage, special

from ..._noise.fit import regression
from ..._noise.wander import Wander
from ..._structures.series import SeriesStructure
from ..._types import Floats
from .contest import Fit

_FREEDOMS = (1.5, 2.0, 2.5, 3.0, 4.0, 6.0, 9.0, 14.0)
_SAMPLE = 20_000


class Shocks(NamedTuple):
    """How they depart from Gaussian ones, and the `factor` on sigma that allows for it."""

    factor: float = 1.0
    smooth: bool = False
    heavy: bool = False


def shocks_of(structure: SeriesStructure, y: Floats, fit: Fit) -> Shocks:
    """Look at a fit's shocks, with its changes put back among them."""
    wander, n = fit.noise.correlation, len(y)
    if structure.order or not isinstance(wander, Wander) or wander.value < 0.8 or wander.white > 1:
        return Shocks()
    model = regression(structure, fit.rows, fit.noise)
    steps = model.parts(model.coefficients(y))[0]
    left = fit.noise.whiten(fit.residuals)[1:]
    if wander.walks:
        shocks = fit.noise.whiten(fit.residuals + steps - steps[0])[1:]
    else:
        shocks = left + np.diff(steps) / np.broadcast_to(fit.noise.sigma, n)[1:]
    factor = 1.0

    # Ranks, so that a few real jumps do not hide how the rest follow one another.
    ranks = shocks.argsort().argsort() - (n - 2) / 2
    if smooth := bool(ranks[1:] @ ranks[:-1] > max(0.4, 3.5 / math.sqrt(n)) * (ranks @ ranks)):
        # A shock that three of five neighbours match is the curve, and no change.
        sustained = np.abs(ndimage.median_filter(shocks, 5, mode="mirror")).max()
        factor = float(sustained) / math.sqrt(0.55 * math.log(n))
    excess = np.mean(left**4) / max(float(np.mean(left**2)) ** 2, 1e-300) - 3
    if heavy := bool(excess > max(0.6, 2.5 * math.sqrt(24 / n))):
        # The divisor is about the z at which a change is confirmed.
        factor = max(factor, _largest_by_chance(shocks) / math.sqrt(2.9 * math.log(n) + 5))
    return Shocks(max(factor, 1.0), smooth, heavy and factor > 1.2)


def _largest_by_chance(shocks: Floats) -> float:
    """Fit a t distribution, and return the size that 5% of such series would exceed."""
    sizes = np.abs(shocks[:: max(1, len(shocks) // _SAMPLE)])
    squares, fits = np.sort(sizes)[:-1] ** 2, []
    for freedom in _FREEDOMS:
        variance = float(squares.mean())
        for _ in range(25):
            variance = float(np.mean((freedom + 1) * squares / (freedom + squares / variance)))
        misfit = (freedom + 1) * np.log1p(squares / variance / freedom).mean()
        misfit += math.log(variance * freedom) + 2 * special.betaln(freedom / 2, 0.5)
        fits.append((misfit, -math.sqrt(variance) * special.stdtrit(freedom, 0.025 / len(shocks))))
    return float(min(min(fits)[1], 4 * np.sort(np.abs(shocks))[-3]))
