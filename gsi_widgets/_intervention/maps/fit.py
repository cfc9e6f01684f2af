"""Fit the noise on a graph: outliers, white noise, and a smooth field if one is needed."""

import copy
import math
from dataclasses import dataclass, replace

import numpy as np

from ..._core.noise.fit import means
from ..._core.noise.model import Noise
from ..._core.results.assumptions import Assumptions
from ..._core.structures.graph import GraphStructure
from ..._core.structures.scales import OWN_SCALE
from ..._types import Floats, Ints
from ..criterion import IN_REACH
from ..independent import noise_within
from .concerns import unconnected, vary_smoothly
from .field_choice import MOST_CLUSTERS, FieldChoice
from .scale import map_scale
from .wild_nodes import about_nearer, broad_fit, clipped, is_wild

FEWEST_NODES = 20
# A field's strength and range are estimated far less well than a sigma, and tests must allow
# for that. With this factor on its size they hold their level in the validation's smooth maps.
_ALLOWANCE = 1.15


@dataclass(frozen=True, eq=False)
class MapFit:
    """The values with their wild ones pulled in, and their noise.

    Attributes
    ----------
    wild : ndarray
        The nodes that lay far from the rest.
    may_be_independent : bool
        Whether a field was chosen, though clusters alone leave residuals that look independent.
    tried_fields : bool
        False if the clusters were too many for that.
    """

    y: Floats
    noise: Noise
    wild: Ints
    may_be_independent: bool
    tried_fields: bool


def settle_map(
    structure: GraphStructure, y: Floats, stated: Noise | None, *, auto: bool, rescales: bool
) -> tuple[Assumptions, Noise, MapFit | None]:
    """Settle a graph's scale and noise. A sigma or an exposure may have `stated` the noise."""
    noise, scale = stated or noise_within(structure, y, y), OWN_SCALE
    if auto and rescales and stated is None and structure.n >= FEWEST_NODES:
        scale = map_scale(structure, y)
    if scale.name:
        y = scale.forward(y)
        noise = noise_within(structure, y, y)
    mapped = _fit_map(structure, y, noise) if auto and _can_fit_map(structure, noise) else None
    noise = mapped.noise if mapped else noise
    if scale.name:
        structure = copy.copy(structure)
        structure.units = structure.units._replace(scale=scale, sigma=noise.scale)
    assumed = Assumptions(structure, y, scale)
    if mapped is not None:
        assumed = replace(
            assumed,
            is_estimated=True,
            outliers=mapped.wild,
            may_be_independent=mapped.may_be_independent,
        )
    return assumed, noise, mapped


def _can_fit_map(structure: GraphStructure, rough: Noise) -> bool:
    """Say whether there is noise to fit. A given sigma says that it is independent."""
    return structure.n >= FEWEST_NODES and rough.source not in ("given", "none", "tied")


def _fit_map(structure: GraphStructure, raw: Floats, rough: Noise) -> MapFit:
    """Return the fit. `rough` is the size of the noise from a node to its neighbour."""
    fit = broad_fit(structure, raw, rough)
    around = about_nearer(structure, raw, fit, rough)
    choice = FieldChoice(structure, y := clipped(raw, *around), rough)
    best, plain = choice.best(), choice.plain_labels
    if best.smoothness is None:
        # With no field to follow, the neighbours' median would only carry a run of outliers along.
        y = clipped(raw, *(around := (fit, rough.sigma)))
        noise = replace(rough, scale=_local_sigma(structure, y, best.labels, rough), source="fit")
    else:
        local = max(_local_sigma(structure, y, best.labels, rough), best.sigma)
        field, share = choice.field(best.smoothness), _ALLOWANCE * best.sigma / local
        noise = replace(rough, scale=local, source="fit", field=field, white_share=share)
    # Enough terraces leave any residuals looking independent, but they then score far worse.
    independent = 0 < choice.white.score - best.score < IN_REACH and not vary_smoothly(
        structure, raw, raw - means(plain, raw, rough.weights)[plain]
    )
    wild = np.flatnonzero(is_wild(raw, *around))
    return MapFit(y, noise, wild, independent, choice.is_affordable)


def map_concerns(structure: GraphStructure, fit: MapFit) -> tuple[str, ...]:
    """Return what the fit could not allow for."""
    crowded = (
        f"With over {MOST_CLUSTERS:,} clusters, no smooth variation could be fitted, and the "
        "noise was taken as independent. To allow for it, analyse a part of the graph."
    )
    return tuple(filter(None, (crowded * (not fit.tried_fields), unconnected(structure))))


def _local_sigma(structure: GraphStructure, y: Floats, labels: Ints, rough: Noise) -> float:
    """Measure the noise by the steps between neighbours in one cluster."""
    edges = structure.edges
    inner = (labels[edges.tails] == labels[edges.heads]) & (edges.tails != edges.heads)
    if not inner.any():
        return rough.scale
    tails, heads = edges.tails[inner], edges.heads[inner]
    sizes = np.ones(len(y)) if rough.relative is None else rough.relative
    steps = (y[heads] - y[tails]) / np.hypot(sizes[heads], sizes[tails])
    return max(math.sqrt(np.mean(steps**2)), rough.least) or rough.scale
