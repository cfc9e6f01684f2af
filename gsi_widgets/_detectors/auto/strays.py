"""The outliers that only a fit shows: those beside others, and those in a heavy tail."""

import math

import numpy as np

from ..._noise.fit import fitted_at, jumps
from ..._noise.outliers import least_outlier
from ..._noise.wander import Wander
from ..._structures.series import SeriesStructure
from ..._types import Bools, Floats
from ..search.rule import Search
from .contest import Fit

_LONGEST = 2  # points in a run of outliers; a longer one is a segment
_TRIMMED = 2.8  # sigmas, at which heavy tails are cut so that short means are nearly Gaussian


def strays(structure: SeriesStructure, y: Floats, fit: Fit, known: int) -> Bools:
    """Mark more outliers, given the number that are `known`."""
    n, noise, residuals = len(y), fit.noise, fit.residuals
    marked = np.zeros(n, dtype=bool)
    if (
        isinstance(noise.correlation, Wander)
        and noise.correlation.white < 1
        and noise.correlation.value > 0.5
    ):
        return marked  # Such a fit says no more of a point than its neighbours did.
    if not structure.order:
        # A little keener than the final search, so that it leaves that no short bump to find.
        rows = Search(0.9)._finder(structure, noise).find(y)
        edges, signs = structure.edges(rows), np.sign(jumps(structure, rows, noise, y))
        turns = np.concatenate([[True], signs[1:] != signs[:-1], [True]])[: len(rows) + 1]
        short = (np.diff(edges) <= _LONGEST) & turns
        marked = short.repeat(np.diff(edges))
        residuals = y - fitted_at(structure, rows, noise, y)
    white = noise.whiten(residuals)
    if noise.source != "discrete":
        # In standard errors. Outliers that are gone still make a heavy tail more likely.
        excess = np.mean(white**4) / max(float(np.mean(white**2)) ** 2, 1e-300) - 3
        heavy = excess / math.sqrt(24 / n) > (3.5 if known < 2 else 0.5 if n < 500 else 2.5)
        marked |= np.abs(white) > (_TRIMMED if heavy else least_outlier(n))
    return marked if marked.sum() < n / 4 else np.zeros(n, dtype=bool)
