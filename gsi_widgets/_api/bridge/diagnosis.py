"""Where the model that `detect` fitted cannot describe the data, for a guarantee to say."""

from dataclasses import dataclass

from ..._core.algebra.boundary import rows_of
from ..._core.noise.model import Noise
from ..._core.structures.graph import GraphStructure
from ..._core.structures.series import SeriesStructure
from ..._intervention.maps.concerns import graph_concerns
from ..._intervention.maps.fit import MapFit, map_concerns
from ..._intervention.series.concerns import fit_concerns, independent_concerns
from ..._intervention.series.regression import Fit
from ..._types import Floats, Model


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """`structure` and `y` have every point. `fit` is None if the noise was taken as independent."""

    structure: SeriesStructure | GraphStructure
    y: Floats
    fit: Fit | MapFit | None

    def __call__(self, model: Model, residuals: Floats, noise: Noise) -> tuple[str, ...]:
        """Return the concerns, each with a next step."""
        structure, fit = self.structure, self.fit
        if isinstance(structure, GraphStructure):
            if isinstance(fit, MapFit):
                return map_concerns(structure, fit)
            return graph_concerns(structure, self.y, model, residuals, noise)
        if isinstance(fit, Fit):
            return fit_concerns(structure, fit)
        return independent_concerns(structure, self.y, rows_of(model), residuals, noise)
