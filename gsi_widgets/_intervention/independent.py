"""The fit under independent noise, which has only a sigma, seasons and covariates."""

import math
from dataclasses import replace

import numpy as np

from .._core.noise.fit import regression
from .._core.noise.model import Noise
from .._core.noise.regression import Regression
from .._core.noise.sigma import robust_sigma
from .._core.noise.ties import tied_noise
from .._core.structures.base import Structure
from .._core.structures.series import SeriesStructure
from .._search.rule import Search
from .._types import Floats
from .regressors import Regressors

_CLIP = 4.5  # sigmas, beyond which a difference is a border that was missed
_FEWEST = 20
_LONG = 5_000  # points in a series, from which its changes are too few to matter


def independent(
    structure: SeriesStructure, y: Floats, given: Noise | None, regressors: Regressors
) -> tuple[Noise, Regressors]:
    """Return the noise, and the seasons and covariates that the series needs."""
    if regressors.seasons:
        rough = given or rough_noise(structure, regressors.removed_from(y))

        def searched(own: Regressors) -> tuple[Regression, float]:
            noise = replace(rough, background=own.background)
            rows = Search()._finder(structure, noise).find(y)
            white = noise.whiten(y - (fit := regression(structure, rows, noise)).fitted(y))
            return fit, float(white @ white) + 2 * math.log(len(y)) * (len(rows) + own.waves)

        regressors = regressors.pruned(searched(regressors)[0], y, rough.scale)
        for slow in regressors.slow:
            regressors = min(regressors, regressors.without(slow), key=lambda own: searched(own)[1])
    noise = given or noise_within(structure, y, regressors.removed_from(y))
    return replace(noise, background=regressors.background), regressors


def rough_noise(structure: Structure, y: Floats) -> Noise:
    """Return the robust estimate, or where a few rare values are all the noise, that of those."""
    try:
        found = robust_sigma(y, structure, None)
    except ValueError:
        if (ties := tied_noise(structure, y)) is None:
            raise
        return ties
    return Noise(found.sigma, found.source, remarks=found.remarks)


def noise_within(structure: Structure, raw: Floats, y: Floats) -> Noise:
    """Search with the robust estimate, and then use the differences that cross no change.

    y is the `raw` data less any seasons and covariates.
    """
    noise = rough_noise(structure, y)
    if noise.source != "none" and (ties := tied_noise(structure, raw, y)):
        return ties
    if noise.source != "mad" or (structure.ordered and len(y) > _LONG):
        return noise
    probes = structure.probes()
    sizes = np.abs(probes @ y) / np.sqrt(np.maximum((probes * probes).sum(axis=1), 1e-300))
    inside = (sizes > 0) & (sizes < _CLIP * noise.scale)
    inside[Search()._finder(structure, noise).find(y)] = False
    if inside.sum() < _FEWEST:
        return noise
    return replace(noise, scale=math.sqrt(np.mean(sizes[inside] ** 2)), source="fit")
