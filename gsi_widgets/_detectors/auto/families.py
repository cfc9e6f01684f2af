"""The kinds of noise that are tried, and a quick way to rank them all."""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft

from ..._noise.wander import forecast_variance
from ..._types import Floats

_MOST_BANDS = 300
_FORGETTING = 40  # times over the length of a trend

# The price of each family, in log n.
_PRICES = {"white": 0.0, "ar": 1.0, "walk": 1.5, "mixed": 2.5}


class Kind(NamedTuple):
    """An AR(1) coefficient, the share of white noise on top, and the price of assuming them."""

    family: str
    value: float
    white: float
    price: float


class Families:
    """White noise, AR(1) up to a random walk, a slow walk under white noise, and AR(1) under it."""

    def __init__(self, n: int, span: float, *, bends: bool) -> None:
        walk = 1 - 1 / (50 * span)
        # Evenly spaced in the log of the variance of a long mean, which is what a test feels.
        ratios = 1.2 ** np.arange(1, math.log(span) / math.log(1.2))
        values = (ratios - 1) / (ratios + 1)
        whites = 0.1 * 1.6 ** np.arange(math.log(2 * span * span) / math.log(1.6))
        shapes = [
            ("white", 0.0, 0.0),
            *(("ar", value, 0.0) for value in (*values, walk)),
            *(("walk", walk, white) for white in whites),
            *(
                ("mixed", value, white)
                for value in values[7::3]
                for white in whites[2::2]
                if white * (1 - value) ** 2 < 3
            ),
        ]
        if bends:
            # Under white noise, a walk and a broken line are the same thing, and bends were asked
            # for. So there the noise must forget within a small part of the series.
            shapes = [own for own in shapes if own[2] <= 1 or own[1] <= 1 - _FORGETTING / span]
        self.kinds = [
            Kind(family, float(value), float(white), _PRICES[family] * math.log(n))
            for family, value, white in shapes
        ]
        # Cosine waves nearly diagonalise every kind. Like frequencies are pooled into bands.
        self._edges = np.unique(np.geomspace(1, n, _MOST_BANDS).round().astype(np.intp))
        counts = np.diff(self._edges)
        angles = np.pi * (self._edges[:-1] + (counts - 1) / 2) / n
        value, white, price = np.array([kind[1:] for kind in self.kinds]).T[:, :, None]
        spectra = 1 / ((1 - value) ** 2 + 4 * value * np.sin(angles / 2) ** 2) + white
        spectra /= forecast_variance(value, white)
        self._precisions, self._fixed = 1 / spectra, np.log(spectra) @ counts + price[:, 0]

    def deviances(self, residuals: Floats, scale: float | None) -> Floats:
        """Return each kind's approximate deviance and price, at the scale given or at its best."""
        powers = np.add.reduceat(fft.dct(residuals, norm="ortho") ** 2, self._edges[:-1])
        errors = np.maximum(self._precisions @ powers, 1e-300)
        return self._fixed + (
            (len(residuals) - 1) * np.log(errors) if scale is None else errors / scale**2
        )
