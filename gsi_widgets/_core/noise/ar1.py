"""Estimate an AR(1) coefficient from contrasts that cancel the signal."""

import numpy as np
import scipy

from ..._types import Floats, Ints
from ..structures.probes import blind_windows
from .correlation import Autoregressive
from .sigma import FEW, MAD_TO_SIGMA

_MOST_CORRELATION = 0.98
_SPARE_POINTS = 6  # in a window, beyond those that its design uses up


def estimate_ar1(y: Floats, design: Floats, times: Ints, relative: Floats | None) -> Autoregressive:
    """Estimate an AR(1) coefficient without fitting the changes.

    In each short window, take the smoothest and the roughest contrast that cancel the
    design. The more the noise is correlated, the more the first varies relative to the
    second. A change spoils only the few windows that hold it, and those are clipped.
    """
    width = design.shape[1] + _SPARE_POINTS
    if len(y) < max(FEW + width, 3 * width):
        raise ValueError(
            f"correlation='ar1' needs at least {max(FEW + width, 3 * width)} observations here. "
            "Give the coefficient instead."
        )
    if relative is not None:
        y, design = y / relative, design / relative[:, None]
    points, vectors = blind_windows(design, width)
    slopes = np.diff(vectors, axis=1)
    vectors = vectors @ np.linalg.eigh(slopes.transpose(0, 2, 1) @ slopes)[1]
    pair = vectors[:, :, 0], vectors[:, :, -1]
    smooth, rough = (_clipped_variance((each * y[points]).sum(axis=1)) for each in pair)
    if rough <= (1e-13 * np.abs(y).max()) ** 2:
        raise ValueError("y is too often tied to estimate a correlation. Give the coefficient.")

    # A contrast's expected square is a polynomial in the coefficient, with a power for each lag.
    apart = np.abs(times[points][:, :, None] - times[points][:, None, :])
    lags, which = np.unique(apart.ravel(), return_inverse=True)
    weights = [np.bincount(which, (each[:, :, None] * each[:, None, :]).ravel()) for each in pair]

    def excess(value: float) -> float:
        return float(weights[0] @ value**lags / (weights[1] @ value**lags) - smooth / rough)

    # Even gaps hide the sign, and give a second root. Prefer the positive one.
    grid = np.linspace(_MOST_CORRELATION, -_MOST_CORRELATION, 99)
    misses = np.array([excess(value) for value in grid])
    if len(crossings := np.flatnonzero(misses[1:] * misses[:-1] <= 0)):
        value = scipy.optimize.brentq(excess, grid[crossings[0] + 1], grid[crossings[0]], xtol=1e-9)
    else:
        value = grid[np.argmax(np.abs(misses) <= np.abs(misses).min() + 1e-12)]
    # Across a gap we see a power of the coefficient, whose root would magnify mere noise.
    gap = int(np.median(np.diff(times)))
    if gap > 1 and abs(value) ** gap < 2 / np.sqrt(len(y)):
        value = 0.0
    return Autoregressive(float(value), times, estimated=True)


def _clipped_variance(values: Floats) -> float:
    """Return the mean square of the values within 3.5 robust standard deviations."""
    sizes = np.abs(values)
    return float(np.mean(sizes[sizes <= 3.5 * MAD_TO_SIGMA * np.median(sizes)] ** 2))
