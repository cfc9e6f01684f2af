"""Refuse data whose range is so wide that rounding error would hide their noise."""

import numpy as np

from ..._text import label_text
from ..._tolerances import MOST_BLUR, SAFE_RANGE
from ..._types import Floats
from ..structures.base import Structure


def check_range(structure: Structure, y: Floats, sigma: float, precision: float) -> None:
    """Raise unless sums of y, good to a relative `precision`, still resolve sigma."""
    if np.ptp(y) <= SAFE_RANGE * sigma:
        return
    sizes = np.abs(y - structure.refit(frozenset(), y))
    if sizes.max() <= SAFE_RANGE * sigma or precision * sizes.sum() <= MOST_BLUR * sigma:
        return
    at, observations = int(sizes.argmax()), structure.observations
    label = observations.index[at if observations.used is None else observations.used[at]]
    raise ValueError(
        f"The values range from {y.min():.4g} to {y.max():.4g}, which beside a sigma of "
        f"{sigma:.3g} is too wide to compute with accurately. The most extreme is {y[at]:g}, at "
        f"{label_text(label)}. If that marks missing data, replace it with NaN; if not, analyse "
        "the parts on each side of the largest jump separately."
    )
