"""The outliers that only a fit shows: those beside others, and those in a heavy tail."""

import math

import numpy as np

from ..._noise.fit import fitted_at, jumps
from ..._noise.outliers import least_outlier
from ..._noise.wander import Wander
from ..._structures.series import SeriesStructure
from ..._types import Bools, Floats, Ints
from ..search.rule import Search
from .contest import Fit

# Points in a run of outliers, under Gaussian tails and under heavy ones. More are a segment.
_LONGEST, _LONGEST_HEAVY = 2, 5
_TRIMMED = 2.8  # sigmas, at which heavy tails are cut so that short means are nearly Gaussian


def strays(structure: SeriesStructure, y: Floats, fit: Fit, known: int) -> Bools:
    """Mark more outliers, given the number that are `known`."""
    n, noise, wander = len(y), fit.noise, fit.noise.correlation
    none = np.zeros(n, dtype=bool)
    if isinstance(wander, Wander) and wander.white < 1 and wander.value > 0.5:
        return none  # Such a fit says no more of a point than its neighbours did.
    white = noise.whiten(fit.residuals)
    squares = (white / (np.abs(white).max() or 1.0)) ** 2
    # In standard errors. Outliers that are gone still make a heavy tail more likely.
    excess = (n * (squares @ squares) / max(squares.sum() ** 2, 1e-300) - 3) / math.sqrt(24 / n)
    heavy = noise.source != "discrete" and excess > (3.5 if known < 2 else 0.5 if n < 500 else 2.5)
    marked = none
    if not structure.order:
        # A little keener than the final search, so that it leaves that no short bump to find.
        rows = Search(0.9)._finder(structure, noise).find(y)
        sizes, signs = np.diff(structure.edges(rows)), np.sign(jumps(structure, rows, noise, y))
        turns = np.concatenate([[True], signs[1:] != signs[:-1], [True]])[: len(rows) + 1]
        marked = (turns & (sizes <= _LONGEST)).repeat(sizes)
        if (short := turns & (sizes <= (_LONGEST_HEAVY if heavy else _LONGEST))).any():
            white = _judged_from_outside(structure, y, fit, rows, short)
    if noise.source != "discrete":
        marked = marked | (np.abs(white) > (_TRIMMED if heavy else least_outlier(n)))
    return marked if marked.sum() < n / 4 else none


def _judged_from_outside(
    structure: SeriesStructure, y: Floats, fit: Fit, rows: Ints, short: Bools
) -> Floats:
    """Return white residuals, with each short segment given the level of the nearer neighbour."""
    edges, noise = structure.edges(rows), fit.noise
    fitted = fitted_at(structure, rows, noise, y)
    white, sigma = noise.whiten(y - fitted), np.broadcast_to(noise.sigma, len(y))
    levels = np.append(0.0, jumps(structure, rows, noise, y).cumsum())
    long = np.flatnonzero(~short)
    for own in np.flatnonzero(short) if len(long) else ():
        beside = levels[long.take(long.searchsorted(own) - np.arange(2), mode="clip")]
        points, gaps = slice(edges[own], edges[own + 1]), levels[own] - beside
        white[points] = (y[points] - fitted[points] + gaps[np.abs(gaps).argmin()]) / sigma[points]
    return white
