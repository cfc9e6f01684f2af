"""Estimates of the noise from contrasts that cancel the signal."""

import numpy as np
from scipy import optimize, sparse

from .._structures.probes import blind_windows
from .._types import Floats, Ints
from .correlation import Autoregressive, Correlation

_MAD_TO_SIGMA = 1.482602218505602
_MOST_TIES = 0.05  # above this share, ties would drag the median down
_FEWEST_UNTIED = 8
_FEW = 20
_MOST_CORRELATION = 0.98
_SPARE_POINTS = 6  # in a window, beyond those that its design uses up


def mad_sigma(
    y: Floats, probes: sparse.csr_array, correlation: Correlation | None
) -> tuple[float, tuple[str, ...]]:
    """Return the MAD estimate of sigma, and any remarks on it."""
    variances = (
        (probes * probes).sum(axis=1) if correlation is None else correlation.variances(probes)
    )
    usable = variances > 0
    sizes = np.abs(_apply(probes, y)[usable]) / np.sqrt(variances[usable])
    if not len(sizes):
        raise ValueError("There are no neighbouring values to estimate the noise from. Give sigma.")
    remarks = []
    tied = len(sizes) - int(np.count_nonzero(sizes))
    if tied == len(sizes):
        raise ValueError(
            "The estimated sigma is zero, because y is constant or has no noise: there is no "
            "change to find. Give sigma if you know the noise level."
        )
    if tied > _MOST_TIES * len(sizes):
        if len(sizes) - tied < min(_FEWEST_UNTIED, tied + 1):
            raise ValueError(
                "The estimated sigma is zero, because most neighbouring values are tied. "
                "Give sigma, the size of the noise."
            )
        remarks.append(
            f"{tied / len(sizes):.0%} of neighbouring values are tied, so sigma comes from the "
            "others, which errs towards finding no change. Give sigma if you know it."
        )
        sizes = sizes[sizes > 0]
    if len(sizes) < _FEW:
        remarks.append(
            f"Sigma rests on only {len(sizes)} of the differences, so p-values may be too small. "
            "Give sigma if you know it."
        )
    return _MAD_TO_SIGMA * float(np.median(sizes, overwrite_input=True)), tuple(remarks)


def estimate_ar1(y: Floats, design: Floats, times: Ints, relative: Floats | None) -> Autoregressive:
    """Estimate an AR(1) coefficient without fitting the changes.

    In each short window, take the smoothest and the roughest contrast that cancel the
    design. The more the noise is correlated, the more the first varies relative to the
    second. A change spoils only the few windows that hold it, and those are clipped.
    """
    width = design.shape[1] + _SPARE_POINTS
    if len(y) < max(_FEW + width, 3 * width):
        raise ValueError(
            f"correlation='ar1' needs at least {max(_FEW + width, 3 * width)} observations here. "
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

    low, high = -_MOST_CORRELATION, _MOST_CORRELATION
    if excess(low) * excess(high) < 0:
        value = optimize.brentq(excess, low, high, xtol=1e-9)
    else:
        value = min(low, high, key=lambda end: abs(excess(end)))
    return Autoregressive(float(value), times, estimated=True)


def _apply(probes: sparse.csr_array, y: Floats) -> Floats:
    """Return ``probes @ y``, with what is only rounding error set to zero."""
    values: Floats = probes @ y
    values[np.abs(values) <= 1e-15 * (abs(probes) @ np.abs(y))] = 0.0
    return values


def _clipped_variance(values: Floats) -> float:
    """Return the mean square of the values within 3.5 robust standard deviations."""
    sizes = np.abs(values)
    return float(np.mean(sizes[sizes <= 3.5 * _MAD_TO_SIGMA * np.median(sizes)] ** 2))
