"""Estimates of the noise from contrasts that cancel the signal."""

import numpy as np
from scipy import optimize, sparse

from .._types import Floats, Ints
from .correlation import Autoregressive, Correlation

_MAD_TO_SIGMA = 1.482602218505602
_MOST_TIES = 0.05  # above this share, ties would drag the median down
_FEWEST_UNTIED = 8
_FEW = 20
_MOST_CORRELATION = 0.98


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
                f"The estimated sigma is zero, because {tied:,} of the {len(sizes):,} differences "
                "between neighbours are tied. Give sigma, the size of the noise."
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


def estimate_ar1(
    y: Floats, probes: sparse.csr_array, times: Ints, relative: Floats | None
) -> Autoregressive:
    """Estimate an AR(1) coefficient without fitting the changes.

    The sum of two neighbouring probes varies more, relative to their difference, the more
    the noise is correlated. A change spoils only a few probes, and those are clipped.
    """
    if relative is not None:
        probes, y = sparse.csr_array(probes * relative), y / relative
    norms = np.sqrt((probes * probes).sum(axis=1))
    probes = sparse.csr_array(probes[norms > 0] / norms[norms > 0, None])
    pairs = (probes[1:] + probes[:-1], probes[1:] - probes[:-1])
    if probes.shape[0] < _FEW:
        raise ValueError(
            f"correlation='ar1' needs more than {_FEW} observations. Give the coefficient instead."
        )
    summed, differenced = (_clipped_variance(_apply(rows, y)) for rows in pairs)
    if not summed or not differenced:
        raise ValueError("y is too often tied to estimate a correlation. Give the coefficient.")

    # The expected ratio depends only on the design, so a stretch of it is enough.
    pairs = (pairs[0][:5000], pairs[1][:5000])
    reach = max(rows.indices.max() for rows in pairs) + 1
    pairs, early = (pairs[0][:, :reach], pairs[1][:, :reach]), times[:reach]

    def excess(value: float) -> float:
        top, bottom = (Autoregressive(value, early).variances(rows).mean() for rows in pairs)
        return float(top / bottom - summed / differenced)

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
