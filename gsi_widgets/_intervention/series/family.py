"""The family of noise, and a quick ranking of its members by the Whittle likelihood."""

import math
from functools import lru_cache

import numpy as np
import scipy

from ..._core.noise.wander import Dynamics, forecast_variance, spectra_of
from ..._types import Floats

WHITE = Dynamics()
_WALK_UNDER_WHITE = Dynamics(1.0, 1.0)

_MOST_BANDS = 200
_SMOOTHEST = 1e7  # as a ratio of white noise to shocks; beyond it the solves lose their digits
# In log n, for each branch: about its number of parameters, as in BIC.
_PRICES = {"white": 0.0, "autoregressive": 1.0, "walk": 1.0, "mixed": 2.0, "smooth": 2.5}


def branch(dynamics: Dynamics) -> str:
    """Name the part of the family that some dynamics belong to."""
    if dynamics.momentum:
        return "smooth"
    if dynamics.white:
        return "walk" if dynamics.value == 1 else "mixed"
    return "autoregressive" if dynamics.value else "white"


def price_of_noise(n: int, dynamics: Dynamics) -> float:
    """Return the price of assuming some dynamics."""
    return _PRICES[branch(dynamics)] * math.log(n)


def _powers(first: float, last: float, ratio: float) -> list[float]:
    return [first * ratio**k for k in range(1 + int(math.log(max(last / first, 1), ratio)))]


class NoiseFamily:
    """White noise, AR(1) up to a walk, and smooth walks, each alone or under white noise.

    Attributes
    ----------
    members : list of Dynamics
    hiding : Dynamics
        One that wanders enough to hide any changes.
    """

    def __init__(self, n: int, only_ar1: bool, only_white: bool) -> None:
        # Evenly spaced in the log of the variance of a long mean, which is what a test feels.
        values = [(ratio - 1) / (ratio + 1) for ratio in _powers(1.3, min(n / 2, 300), 1.3)]
        slow = [1 - 1 / life for life in _powers(4, n / 8, 3)]
        self.members = [
            WHITE,
            *(Dynamics(value) for value in (*values, 1.0)),
            *(Dynamics(1.0, white) for white in _powers(0.25, n * n / 10, 2)),
            *(
                Dynamics(value, white)
                for value in slow
                for white in _powers(1, (1 - value) ** -2, 4)
            ),
            *(
                Dynamics(1.0, white, momentum)
                for momentum in (0.35, 0.6, 0.85, 1 - 1 / n)
                for white in (0.0, *_powers(1, min((1 - momentum) ** -3, _SMOOTHEST), 5))
            ),
        ]
        self.hiding = _WALK_UNDER_WHITE
        if only_ar1:
            self.members = [WHITE] if only_white else [own for own in self.members if own.is_ar1]
            self.hiding = self.members[-1]
        # Cosine waves nearly diagonalise every member. Like frequencies are pooled into bands.
        self._edges = np.unique(np.geomspace(1, n, _MOST_BANDS).round().astype(np.intp))
        counts = np.diff(self._edges)
        angles = np.pi * (self._edges[:-1] + (counts - 1) / 2) / n
        spectra = spectra_of(self.members, angles)
        spectra /= np.array([forecast_variance(own) for own in self.members])[:, None]
        prices = [price_of_noise(n, own) for own in self.members]
        self._precisions, self._fixed = 1 / spectra, np.log(spectra) @ counts + prices

    def deviances(self, residuals: Floats, sigma: float | None) -> Floats:
        """Return each member's approximate deviance and price, at a sigma or else at its best."""
        powers = np.add.reduceat(scipy.fft.dct(residuals, norm="ortho") ** 2, self._edges[:-1])
        errors = np.maximum(self._precisions @ powers, 1e-300)
        misfit = (len(residuals) - 1) * np.log(errors) if sigma is None else errors / sigma**2
        return np.asarray(self._fixed + misfit)


@lru_cache(maxsize=8)
def family(n: int, only_ar1: bool, only_white: bool) -> NoiseFamily:
    """Return the family for a length of series."""
    return NoiseFamily(n, only_ar1, only_white)
