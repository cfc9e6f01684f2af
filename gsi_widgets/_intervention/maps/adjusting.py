"""Take the part that covariates explain out of a map's values, or put it into its exposure."""

import numpy as np

from ..._core.structures.graph import GraphStructure
from ..._types import Floats, Ints
from .scan import RegionScan
from .scores import Counts, Measurements

_LEVEL = 0.95  # at which a region gets a level of its own
_MOST_STEPS, _SETTLED = 50, 1e-8


def explained_by(rows: Floats, structure: GraphStructure, data: Measurements | Counts) -> Floats:
    """Return each node's part, which for counts is on the scale of logs. It is 0 at the means.

    A region would bias the coefficient of any covariate that is high there. So the regions that a
    first fit leaves get levels of their own in a second.
    """
    groups = np.zeros(structure.n, np.intp)
    explained = _fitted(rows, groups, data)
    patches = RegionScan(structure, data.without(explained)).patches([], _LEVEL)
    for group, patch in enumerate(patches, start=1):
        groups[patch.nodes] = group
    return _fitted(rows, groups, data) if patches else explained


def _fitted(rows: Floats, groups: Ints, data: Measurements | Counts) -> Floats:
    """Fit by iteratively reweighted least squares. Measurements need only one step."""
    explained = np.zeros(len(groups))
    for _ in range(_MOST_STEPS):
        residuals, weights = data.without(explained).working_residuals(groups)
        totals = np.bincount(groups, weights)
        means = np.array([np.bincount(groups, weights * own) / totals for own in rows])
        within = rows - means[:, groups]
        roots = np.sqrt(weights)
        step = np.linalg.lstsq((within * roots).T, residuals * roots, rcond=1e-8)[0] @ rows
        explained = explained + (step := data.damped(step))
        if np.abs(step).max() <= _SETTLED * np.abs(explained).max():
            break
    return explained
