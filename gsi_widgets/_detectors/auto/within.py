"""Sigma from neighbours within one segment or cluster, since every border would inflate it."""

import math
from dataclasses import replace

import numpy as np

from ..._noise.model import Noise
from ..._noise.sigma import robust_sigma
from ..._noise.ties import tied_noise
from ..._structures.base import Structure
from ..._types import Floats
from ..search.rule import Search

_CLIP = 4.5  # sigmas, beyond which a difference is a border that was missed
_FEWEST = 20
_LONG = 5_000  # points in a series, from which its changes are too few to matter


def rough_noise(structure: Structure, y: Floats) -> Noise:
    """Return the robust estimate, or where a few rare values are all the noise, that of those."""
    try:
        found = robust_sigma(y, structure, None)
    except ValueError:
        if (ties := tied_noise(structure, y)) is None:
            raise
        return ties.noise
    return Noise(found.sigma, found.source, remarks=found.remarks)


def noise_within(structure: Structure, raw: Floats, y: Floats) -> Noise:
    """Search with the robust estimate, and then use the differences that cross no change.

    y is the `raw` data less any seasons and covariates.
    """
    noise = rough_noise(structure, y)
    if noise.source != "none" and (ties := tied_noise(structure, raw, y)):
        return ties.noise
    if noise.source != "mad" or (structure.ordered and len(y) > _LONG):
        return noise
    probes = structure.probes()
    sizes = np.abs(probes @ y) / np.sqrt(np.maximum((probes * probes).sum(axis=1), 1e-300))
    inside = (sizes > 0) & (sizes < _CLIP * noise.scale)
    inside[Search()._finder(structure, noise).find(y)] = False
    if inside.sum() < _FEWEST:
        return noise
    return replace(noise, scale=math.sqrt(np.mean(sizes[inside] ** 2)), source="fit")
