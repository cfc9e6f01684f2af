"""The plane through the data in which the test with sigma unknown moves them."""

import math
from dataclasses import dataclass

import numpy as np

from ..._core.algebra.boundary import rows_of
from ..._core.algebra.errors import NotEstimable
from ..._core.noise.fit import fitted
from ..._core.noise.model import Noise
from ..._core.rules.base import Sample
from ..._core.structures.base import Structure
from ..._core.structures.graph import GraphStructure
from ..._core.structures.series import SeriesStructure
from ..._messages import Message
from ..._text import counted
from ..._types import Floats, Model

_WITHIN_MODEL = 1e-6  # a direction whose residual is this share of it is one of the model's fits
_NO_RESIDUAL = 1e-14  # relative to the data


@dataclass(frozen=True, eq=False)
class Plane:
    """The data ``y + move @ directions``.

    The first direction moves v'y by one standard error. The second is the residual, from the
    model widened to take in the first, and it has `freedom` degrees of freedom. `sigma` and
    `std_error` come from that residual.
    """

    directions: Floats
    estimate: float
    std_error: float
    sigma: float
    freedom: int

    @classmethod
    def through(cls, sample: Sample, model: Model, contrast: Floats, noise: Noise) -> "Plane":
        """Return the plane of a contrast, or raise if the model leaves no noise to measure."""
        structure, y = sample.structure, sample.y

        def residual_of(vector: Floats) -> Floats:
            for _ in range(2):  # The second pass removes the rounding error of a large fit.
                vector = vector - _projection(structure, model, noise, vector)
            return vector

        spread = noise.spread(contrast)
        variance = float(contrast @ spread)
        residual, outside = residual_of(y), residual_of(spread)
        freedom = len(y) - _dimension(structure, model)
        if (size := float(outside @ noise.solve(outside))) > _WITHIN_MODEL**2 * variance:
            residual = residual - outside * (float(residual @ noise.solve(outside)) / size)
            freedom -= 1
        if freedom < 1:
            raise NotEstimable(
                Message(
                    f"The model and the contrast use up all {counted(len(y), 'value')}, which "
                    "leaves ⟦sigma='unknown'⟧ no residual degrees of freedom. Choose a smaller "
                    "model, or give ⟦sigma=|sigma⟧."
                )
            )
        if noise.source == "none" or np.abs(residual).max() <= _NO_RESIDUAL * np.abs(y).max():
            raise NotEstimable(
                Message(
                    "The data show no noise, and ⟦sigma='unknown'⟧ needs some to measure the "
                    "change against. Give ⟦sigma=|sigma⟧."
                )
            )
        largest = float(np.abs(residual).max())  # Squares of the data's own units could overflow.
        unit = residual / largest
        sigma = largest * math.sqrt(float(unit @ noise.solve(unit)) / freedom)
        std_error = sigma * math.sqrt(variance)
        directions = np.array([spread * (std_error / variance), residual])
        return cls(directions, float(contrast @ y), std_error, sigma, freedom)

    @property
    def t(self) -> float:
        """The t statistic."""
        return self.estimate / self.std_error


def _dimension(structure: Structure, model: Model) -> int:
    if isinstance(structure, GraphStructure):
        return int(structure.edges.components(rows_of(model)).max()) + 1
    assert isinstance(structure, SeriesStructure)
    return len(model) + structure.order + 1


def _projection(structure: Structure, model: Model, noise: Noise, vector: Floats) -> Floats:
    """Return the generalised least squares fit. On a graph, `fitted` ignores a correlation."""
    if noise.plain or not isinstance(structure, GraphStructure):
        return fitted(structure, model, noise, vector)
    labels = structure.edges.components(rows_of(model))
    indicators = 1.0 * (labels == np.arange(labels.max() + 1)[:, None])
    weighted = noise.solve(indicators)
    return np.asarray(np.linalg.solve(weighted @ indicators.T, weighted @ vector)[labels])
