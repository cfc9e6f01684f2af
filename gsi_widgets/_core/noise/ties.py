"""The noise of data that are often tied: rare events, rainfall, or coarsely rounded readings.

Their rare large values are the noise, but far beyond what their standard deviation would let
Gaussian noise reach. A model would take each for two changes, and then find no noise left.
"""

import math

import numpy as np
import pandas as pd
import scipy

from ..._types import Floats
from ..structures.base import Structure
from ..structures.graph import GraphStructure
from ..structures.series import SeriesStructure
from .model import Noise
from .tails import Tails

_OFTEN = 0.2  # the share of neighbours that are equal
_RETURNING = 0.55  # the share of moves that turn back: 2/3 or more in noise, 1/2 in a walk
_WINDOW = 11  # points
_REACH = 25.0  # times the usual departure, beyond which one is an outlier or a change


def tied_noise(structure: Structure, y: Floats, plain: Floats | None = None) -> Noise | None:
    """Describe y's noise, if it is often tied. `plain` is y less any seasons and covariates."""
    if not isinstance(structure, SeriesStructure | GraphStructure):
        return None
    steps = _steps(structure, y)
    if np.count_nonzero(steps == 0) <= _OFTEN * len(steps):
        return None
    plain = y if plain is None else plain
    plain_steps = steps if plain is y else _steps(structure, plain)
    moves = np.sign(plain_steps[steps != 0])
    if structure.ordered and np.sum(moves[1:] != moves[:-1]) < _RETURNING * (len(moves) - 1):
        return None  # It goes on from where it got to, as a balance does, and has no level.
    departures = y - _around(structure, y)
    if not (away := departures != 0).any():
        return None
    if plain is not y:
        departures = plain - _around(structure, plain)
    if not (usual := float(np.median(np.abs(departures[away])))):
        return None
    departures, steps = (own[np.abs(own) <= _REACH * usual] for own in (departures, plain_steps))
    # A median of a few tied values adds noise of its own, which the steps do not have.
    deviation = min(float(departures.std()), math.sqrt(np.mean(steps**2) / 2))
    if not deviation:
        return None
    tails = Tails.of(departures)
    return Noise(deviation * float(tails.widening(1)), "tied", least=deviation, tails=tails)


def _steps(structure: SeriesStructure | GraphStructure, y: Floats) -> Floats:
    if isinstance(structure, SeriesStructure):
        return np.diff(y)
    tails, heads = structure.edges.tails, structure.edges.heads
    return (y[heads] - y[tails])[heads != tails]


def _around(structure: SeriesStructure | GraphStructure, y: Floats) -> Floats:
    """Return the median of each value's neighbourhood."""
    if isinstance(structure, SeriesStructure):
        return np.asarray(scipy.ndimage.median_filter(y, _WINDOW, mode="mirror"))
    edges, nodes = structure.edges, np.arange(len(y))
    values = pd.Series(y[np.concatenate([nodes, edges.heads, edges.tails])])
    groups = values.groupby(np.concatenate([nodes, edges.tails, edges.heads]))
    return groups.quantile(0.5, interpolation="lower").to_numpy()
