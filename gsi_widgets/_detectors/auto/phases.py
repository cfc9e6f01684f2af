"""Notice noise that is louder at some times of the day, the week or the year."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._noise.model import Noise
from ..._noise.seasons import Season
from ..._noise.tails import Tails
from ..._types import Floats

_MOST_BINS = 24
_FEWEST = 12  # values in a bin
_LOUDER = 1.35  # the largest sigma over their root mean square


class Phased(NamedTuple):
    """A `noise` that covers the loudest phase, and each point's sigma, for judging outliers."""

    noise: Noise
    sigmas: Floats


def phased_noise(seasons: tuple[Season, ...], plain: Floats) -> Phased | None:
    """Describe noise that plainly follows one of the seasons. `plain` is y less those."""
    found = filter(None, (_following(season, plain) for season in seasons))
    return max(found, key=lambda each: each.noise.scale / each.noise.least, default=None)


def _following(season: Season, plain: Floats) -> Phased | None:
    points = 1 / float(np.median(np.diff(season.cycles)))
    bins = min(round(points), _MOST_BINS, len(plain) // _FEWEST)
    if bins < 2 or np.ptp(season.cycles) < _FEWEST:
        return None
    phases = np.floor(season.cycles * bins + 0.25).astype(np.intp) % bins
    sizes = pd.Series(np.abs(np.diff(plain)) / math.sqrt(2))
    # A change or an outlier is cut down to the size of its phase.
    sizes = sizes.clip(upper=2.5 * sizes.groupby(phases[1:]).transform("quantile", 0.75))
    variances = (sizes**2).groupby(phases[1:]).mean()
    if not (mean := float(variances.mean())) or variances.max() < _LOUDER**2 * mean:
        return None
    # Bartlett's statistic, at a price that heavy tails seldom pay.
    ratios = np.maximum(variances.to_numpy() / mean, 1e-6)
    if -len(plain) * np.log(ratios).mean() < 3 * bins * math.log(len(plain)):
        return None
    tails, sigma = Tails.of_cycle(ratios, points), math.sqrt(mean)
    noise = Noise(sigma * float(tails.widening(1)), "phased", least=sigma, tails=tails)
    return Phased(noise, np.sqrt(np.fmax(variances.reindex(phases).to_numpy(), mean)))
