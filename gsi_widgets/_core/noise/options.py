"""Turn the `sigma` and `correlation` arguments into a noise model."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from ..._data.inputs.checks import real_number
from ..._messages import Message
from ..._types import Floats
from ..structures.base import Structure
from ..structures.graph import GraphStructure
from ..structures.series import SeriesStructure
from .ar1 import estimate_ar1
from .correlation import Autoregressive, Correlation, MatrixCorrelation
from .model import Noise
from .sigma import SigmaEstimate, robust_sigma

UNKNOWN_SIGMA = "unknown"
NOT_FOR_DETECT = Message(
    "⟦sigma='unknown'⟧ is for the paper's conditional test, and detect fits the noise itself. "
    "Leave it out."
)


def is_unknown(sigma: Any) -> bool:
    """Say whether an argument asks for the test with sigma unknown."""
    return isinstance(sigma, str) and sigma == UNKNOWN_SIGMA


def allows_unknown(structure: Structure) -> bool:
    """Say whether a kind of problem has the test with sigma unknown."""
    return isinstance(structure, SeriesStructure | GraphStructure)


def resolve_noise(
    structure: Structure,
    y: Floats,
    sigma: Any,
    correlation: Any,
    cv_sigma: Callable[[SeriesStructure, Floats], SigmaEstimate],
) -> Noise:
    """Check what was given, and estimate what was not."""
    scale, relative, linked = check_noise(structure, sigma, correlation)
    if isinstance(correlation, str):
        linked = estimate_ar1(y, structure.null_design(), structure.times(), relative)
    if scale is not None:
        return Noise(scale, "given", relative, linked, as_given=(sigma, correlation))
    if sigma == "cv":
        assert isinstance(structure, SeriesStructure)
        found = cv_sigma(structure, y)
    else:
        found = robust_sigma(y, structure, linked)
    if is_unknown(sigma):
        # The remarks on an estimate are about treating it as known.
        return Noise(
            found.sigma, found.source, None, linked, as_given=(sigma, correlation), unknown=True
        )
    return Noise(
        found.sigma, found.source, None, linked, found.remarks, as_given=(sigma, correlation)
    )


def check_noise_spelling(sigma: Any, correlation: Any) -> None:
    """Refuse a single number or word that no problem accepts."""
    if isinstance(sigma, str):
        if sigma not in ("mad", "cv", UNKNOWN_SIGMA):
            raise ValueError(
                "sigma must be a positive number, one for each observation, 'unknown', 'mad' or "
                f"'cv'; got {sigma!r}."
            )
    elif np.isscalar(sigma):
        real_number(sigma, "sigma")
    if isinstance(correlation, str | Real) and not (
        correlation == "ar1" if isinstance(correlation, str) else abs(float(correlation)) < 1
    ):
        raise ValueError(
            "correlation must be an AR(1) coefficient between -1 and 1, a matrix, or 'ar1'; "
            f"got {correlation!r}."
        )
    if is_unknown(sigma) and isinstance(correlation, str):
        raise ValueError(
            Message(
                "⟦sigma='unknown'⟧ is exact only if the correlation is known, and "
                "⟦correlation='ar1'⟧ estimates it. Give its value, or let sigma be estimated too."
            )
        )


def check_noise(
    structure: Structure, sigma: Any, correlation: Any
) -> tuple[float | None, Floats | None, Correlation | None]:
    """Return the scale, relative sigmas and correlation, as far as they were given."""
    check_noise_spelling(sigma, correlation)
    linked = _given_correlation(structure, correlation)
    if sigma is None or isinstance(sigma, str):
        if sigma == "cv" and not (isinstance(structure, SeriesStructure) and correlation is None):
            raise ValueError(
                Message(
                    "sigma='cv' is for a series or trend with independent noise. "
                    "Give ⟦sigma=|sigma⟧, or leave it out for the robust estimate."
                )
            )
        if is_unknown(sigma) and not allows_unknown(structure):
            raise ValueError(
                Message(
                    f"⟦sigma='unknown'⟧ is for a series, a trend or a graph, not a "
                    f"{structure.title}. Give ⟦sigma=|sigma⟧, or leave it out for the robust "
                    "estimate."
                )
            )
        return None, None, linked
    if isinstance(sigma, np.ndarray) and sigma.ndim == 0:
        sigma = sigma.item()
    if np.isscalar(sigma):
        return real_number(sigma, "sigma"), None, linked
    each = structure.observations.align(sigma, "sigma")
    if each.min() <= 0:
        raise ValueError(f"Every sigma must be positive; the smallest is {each.min():g}.")
    scale = float(each.max() * np.sqrt(np.mean((each / each.max()) ** 2)))
    return scale, each / scale, linked


def _given_correlation(structure: Structure, given: Any) -> Correlation | None:
    if given is None:
        return None
    if not isinstance(given, str | Real):
        return MatrixCorrelation(given, structure.observations)
    if not structure.ordered:
        raise ValueError(
            f"AR(1) noise needs observations in order, which a {structure.title} lacks. "
            "Give correlation as a matrix."
        )
    return None if isinstance(given, str) else Autoregressive(float(given), structure.times())
