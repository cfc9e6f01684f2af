"""Read the columns that explain part of a series."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ..._types import Floats
from .matrices import as_design
from .observations import Observations


def standardised(covariates: Any, points: Observations) -> tuple[Floats, dict[Hashable, float]]:
    """Return a row for each covariate that varies, and its standard deviation by name."""
    if covariates is None:
        return np.empty((0, points.count)), {}
    design, names = as_design(covariates, points, "covariates")
    if design.shape[1] > len(design) / 2:
        raise ValueError(f"{design.shape[1]} covariates are too many for {len(design)} points.")
    varying = np.flatnonzero(np.ptp(design, axis=0) > 0)  # A constant is already in the model.
    design = design[:, varying] - design[:, varying].mean(axis=0)
    deviations = design.std(axis=0)
    terms = {names[at]: float(own) for at, own in zip(varying.tolist(), deviations, strict=True)}
    return np.ascontiguousarray((design / deviations).T), terms
