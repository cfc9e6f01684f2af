"""Notice when the residuals plainly contradict the assumed noise."""

import math

from ..._messages import Message
from ..._types import Floats
from ..structures.base import Structure
from .model import Noise
from .ties import tied_noise

_FEWEST = 20
_TOO_SMALL = 1.5


def rare_values(structure: Structure, y: Floats, noise: Noise) -> str | None:
    """Return a warning if an estimated sigma is far too small for the rare values of tied data."""
    ties = tied_noise(structure, y) if noise.source in ("mad", "discrete") else None
    if ties is None or ties.scale < _TOO_SMALL * noise.scale:
        return None
    return Message(
        "The values are often tied, and the rare others can pass for changes. To allow for them, "
        f"give ⟦sigma={ties.scale:.2g}⟧."
    )


def caution(residuals: Floats, noise: Noise, *, ordered: bool) -> str | None:
    """Return one line on what is wrong with the residuals, or None.

    The thresholds are high enough that Gaussian noise passes them about once in a
    thousand data sets.
    """
    n = len(residuals)
    white = noise.whiten(residuals)
    total = float(white @ white)
    if n < _FEWEST or total <= 1e-12 * n:
        return None
    lag_one = float(white[1:] @ white[:-1]) / total
    if ordered and lag_one > max(0.2, 3.1 / math.sqrt(n)):
        remedy = "⟦correlation='ar1'⟧" if noise.correlation is None else "a correlation that fits"
        return Message(
            f"The residuals are autocorrelated (lag 1: {lag_one:.2f}), so p-values may be too "
            f"small: use {remedy}, or a model with more changes."
        )
    white *= white
    kurtosis = n * float(white @ white) / total**2 - 3
    if kurtosis > max(1.0, 6 * math.sqrt(24 / n)):
        return (
            f"The residuals are heavy-tailed (excess kurtosis {kurtosis:.1f}), so p-values may be "
            "too small: transform y, remove outliers, or give one sigma for each observation."
        )
    return None
