"""What `detect` assumed of the data, and how to say so."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .._caching import Cached
from .._core.algebra.boundary import rows_of
from .._core.noise.model import Noise
from .._core.noise.seasons import Season
from .._core.noise.wander import Dynamics
from .._core.structures.base import Structure
from .._core.structures.graph import GraphStructure
from .._core.structures.series import SeriesStructure
from .._guarantees.base import Guarantee
from .._intervention.maps.concerns import graph_concerns
from .._intervention.maps.fit import MapFit, map_concerns
from .._intervention.series.concerns import fit_concerns, independent_concerns
from .._text import closed, counted, label_text, listing, number_text
from .._types import Floats, Ints, Model
from .bridge.fitted import Fitted
from .bridge.named import NamedFit


@dataclass(frozen=True, eq=False)
class Assumptions(Cached):
    """`structure` and `y` have every point, outliers too.

    Attributes
    ----------
    covariates : int
        Their number.
    automatic : NamedFit or None
        The fit of ``noise="auto"``; None if the noise was taken as independent.
    mapped : MapFit or None
        The same on a graph.
    of_rates : bool
        Whether y is counts over their exposure.
    """

    structure: Structure
    y: Floats
    seasons: tuple[Season, ...] = ()
    covariates: int = 0
    automatic: NamedFit | None = None
    mapped: MapFit | None = None
    of_rates: bool = False

    @cached_property
    def outliers(self) -> Ints:
        """The points set aside, or on a graph pulled in."""
        if self.mapped is not None:
            return self.mapped.wild
        if self.automatic is None:
            return np.empty(0, np.intp)
        return np.flatnonzero(self.automatic.fit.description.spikes)

    def text(self, guarantee: Guarantee) -> str:
        """Return one sentence."""
        noise = guarantee.tested_noise
        scale = (self.automatic.fit.observed if self.automatic else self.structure.units).scale
        parts = ["a log scale" if self.structure.units.logged else scale.name]
        if self.seasons:
            cycles = " and ".join(season.name for season in self.seasons)
            parts += [f"{'a season' if len(self.seasons) == 1 else 'seasons'} with {cycles}"]
        if self.covariates:
            parts += [f"{counted(self.covariates, 'covariate')} (levels are at the mean of each)"]
        kind = "independent noise"
        if self.automatic is not None:
            own = self.automatic.fit.description
            parts += ["a swing whose size changes"] * bool(self.automatic.fit.observed.swings)
            parts += ["a steady drift"] * own.drifts
            parts += [
                f"{counted(len(self.outliers), 'outlier')} set aside"
            ] * own.spikes.any().item()
            parts += ["a spread that changes"] * bool(len(own.spread.points))
            parts += ["a spread that follows the season"] * bool(own.spread.phases)
            kind = _noise_text(own.dynamics, isinstance(guarantee, Fitted) and guarantee.may_wander)
        if self.mapped is not None:
            parts += ["less weight for any outliers"]
            if noise.field is not None:
                kind = "noise that varies smoothly from place to place"
        parts += ["rates that are surer where the exposure is larger"] * self.of_rates
        parts += ["values that are often tied"] * (noise.source == "tied")
        each = noise.source == "given" and noise.sizes is not None
        sigma = "the sigmas given" if each else f"sigma {number_text(noise.scale)}"
        if scale.name:
            sigma += " at the median level"
        sigma += " on average" * self.of_rates + " between neighbours" * (noise.field is not None)
        return f"Assumed: {', '.join(filter(None, [*parts, kind]))}, with {sigma}."

    def outliers_text(self) -> str:
        """List the outliers, if there are any."""
        if not len(self.outliers):
            return ""
        values = self.outlier_values()
        if isinstance(self.structure, GraphStructure):
            lead, values.index = (
                "Outliers, given less weight",
                self.structure.titles[self.outliers],
            )
        else:
            lead = "Outliers, set aside"
        each = (f"{label_text(label)} ({number_text(value)})" for label, value in values.items())
        return closed(f"{lead}: {listing(each)}")

    def outlier_values(self) -> "pd.Series[float]":
        """Return the outliers as the user gave them, by label."""
        structure = self.structure
        if isinstance(structure, GraphStructure):
            labels = structure.names[self.outliers]
        else:
            assert isinstance(structure, SeriesStructure)
            labels = structure.labels[structure.times()[self.outliers]]
        return pd.Series(structure.units.value(self.y[self.outliers]), labels)

    def newest_text(self) -> str:
        """Say so if the last points lie far out. They cannot be told from outliers yet."""
        if self.automatic is None or not self.automatic.fit.description.spikes[-1]:
            return ""
        fit, count = self.automatic.fit, len(self.y) - 1 - int(self.automatic.kept[-1])
        side = "above" if fit.shocks[-1] > 0 else "below"
        values = "value lies" if count == 1 else f"{count} values lie"
        return f"The newest {values} far {side} the rest, and may start a change."

    def diagnose(self, model: Model, residuals: Floats, noise: Noise) -> tuple[str, ...]:
        """Say where the model cannot describe the data, each with a next step."""
        if isinstance(self.structure, GraphStructure):
            if self.mapped is not None:
                return map_concerns(self.structure, self.mapped)
            return graph_concerns(self.structure, self.y, model, residuals, noise)
        assert isinstance(self.structure, SeriesStructure)
        if self.automatic is not None:
            return fit_concerns(self.structure, self.automatic.fit)
        return independent_concerns(self.structure, self.y, rows_of(model), residuals, noise)


def _noise_text(dynamics: Dynamics, may_wander: bool) -> str:
    if dynamics.momentum:
        return "noise that wanders smoothly, like a curve with no fixed course"
    if dynamics.walks or dynamics.white:
        return f"noise that wanders{' slowly' * (dynamics.white > 3)}, like a random walk"
    if dynamics.value:
        return f"noise that wanders about a level (lag-1 correlation {dynamics.value:.2f})"
    if may_wander:
        return "independent noise, or noise that wanders slowly"
    return "independent noise"
