"""The noise of rates: Poisson in the counts, with overdispersion as in the negative binomial."""

import math

import numpy as np
import scipy

from ..._types import Floats, Ints
from ..structures.base import Structure
from ..structures.graph import GraphStructure
from .model import Noise
from .sigma import MAD_TO_SIGMA

_PRIOR = 10.0  # cases' worth of the overall rate, in each local one
_CLIP = 4.5  # sigmas, beyond which a step is a border or an outlier
_FREEDOM = 4  # of the Student's t by which steps are scored, so that borders weigh little
# The variance of the true rates, over the Poisson variance at a typical exposure.
_OVERDISPERSIONS = (0.0, *np.geomspace(1 / 16, 256, 13))


def rate_noise(structure: Structure, rates: Floats, exposure: Floats, *, logged: bool) -> Noise:
    """Return the noise of each rate, or of its log, judged by the steps between neighbours.

    At a local rate m and an exposure E, the variance is ``phi * (m / E + tau * m**2)``.
    """
    counts, (tails, heads) = rates * exposure, _neighbours(structure)
    overall = float(counts.sum() / exposure.sum())
    if not overall:
        raise ValueError("Every count is zero, so the rate has no differences to find.")
    # A rate's own count is left out, or low counts would get high weights.
    cases, people = (_sum_around(structure, each) for each in (counts, exposure))
    local = (cases + _PRIOR) / (people + _PRIOR / overall)
    poisson, steps = local / exposure, np.abs(rates[heads] - rates[tails])
    typical = float(np.median(poisson / local**2))
    is_whole = np.allclose(counts, counts.round(), rtol=0, atol=1e-6)
    # Whole counts vary at least as much as binomial ones. Ties must not suggest otherwise.
    least = math.sqrt(1 - overall if rates.max() <= 1 else 1.0) * is_whole

    def fitted(overdispersion: float) -> tuple[float, Floats, float]:
        """Return the deviance, each rate's sigma, and the least that they may be scaled to."""
        variances = poisson + overdispersion * typical * local**2
        floor = least * math.sqrt(np.median(poisson / variances))
        widths = np.sqrt(variances[tails] + variances[heads])
        sizes = steps / widths
        robust = max(MAD_TO_SIGMA * float(np.median(sizes)), floor) or float(sizes.max()) or 1.0
        scale = max(math.sqrt(np.mean(sizes[sizes <= _CLIP * robust] ** 2)), floor) or robust
        misfit = (_FREEDOM + 1) * np.log1p((sizes / robust) ** 2 / _FREEDOM)
        deviance = float(np.sum(2 * np.log(robust * widths) + misfit))
        return deviance, scale * np.sqrt(variances), floor / scale

    if not len(steps):
        raise ValueError("No two neighbours have a rate, so nothing shows the noise.")
    _, sigmas, floor = min(map(fitted, _OVERDISPERSIONS), key=lambda each: each[0])
    sigmas = sigmas / local if logged else sigmas
    scale = math.sqrt(np.mean(sigmas**2))
    return Noise(scale, "fit", sigmas / scale, least=floor * scale)


def _neighbours(structure: Structure) -> tuple[Ints, Ints]:
    if not isinstance(structure, GraphStructure):
        return np.arange(structure.n - 1), np.arange(1, structure.n)
    real = structure.edges.tails != structure.edges.heads
    return structure.edges.tails[real], structure.edges.heads[real]


def _sum_around(structure: Structure, values: Floats) -> Floats:
    """Sum the values near each one, but not that one."""
    if isinstance(structure, GraphStructure):
        return np.asarray(structure.edges.links() @ values)
    width = 2 * max(5, math.isqrt(structure.n)) + 1
    around = width * scipy.ndimage.uniform_filter1d(values, width, mode="constant")
    return np.maximum(around - values, 0.0)
