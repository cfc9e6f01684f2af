"""Settle what `detect` assumes of a graph: its covariates, its scale, its noise and its scan."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .._core.noise.model import Noise
from .._core.noise.rates import rate_noise
from .._core.results.assumptions import Adjustment
from .._core.rules.base import Sample
from .._core.structures.graph import GraphStructure
from .._intervention.maps.adjusting import explained_by
from .._intervention.maps.fit import settle_map
from .._intervention.maps.scan import RegionScan
from .._intervention.maps.scores import Counts, Measurements
from .._types import Floats
from .analysis import Analysis
from .bridge.diagnosis import Diagnosis


def map_analysis(
    analysis: Callable[..., Analysis],
    whole: Sample,
    counts: Counts | None,
    stated: Noise | None,
    covariates: Floats,
    *,
    auto: bool,
    rescales: bool,
) -> Analysis:
    """Complete an `analysis`. `whole` has the values, or their logs, and `covariates` has rows."""
    structure, y, adjustment = whole.structure, whole.y, Adjustment()
    assert isinstance(structure, GraphStructure)
    logged, sizes = structure.units.logged, stated.relative if stated else None
    sizes = np.ones(len(y)) if sizes is None else sizes
    data = counts or Measurements(y, sizes, np.zeros(len(y), bool))
    if len(covariates):
        data = data.without(explained := explained_by(covariates, structure, data))
        if counts and isinstance(data, Counts):
            factors = data.exposure / counts.exposure
            y, adjustment = y - np.log(factors) if logged else y / factors, Adjustment(factors)
            stated = rate_noise(
                structure, data.counts / data.exposure, data.exposure, logged=logged
            )
        else:
            y = y - explained
            adjustment = Adjustment(np.exp(explained)) if logged else Adjustment(offsets=explained)
    assumed, noise, mapped = settle_map(structure, y, stated, auto=auto, rescales=rescales)
    if isinstance(data, Measurements):
        data = replace(data, wild=np.isin(np.arange(len(y)), assumed.outliers))
    return analysis(
        Sample(assumed.structure, mapped.y if mapped else assumed.y),
        noise,
        assumptions=replace(
            assumed, of_rates=bool(counts), covariates=len(covariates), adjustment=adjustment
        ),
        diagnose=Diagnosis(structure, assumed.y, mapped),
        scan=RegionScan(structure, data),
    )
