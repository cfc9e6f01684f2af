"""What `detect` assumed of the data."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._types import Floats, Ints
from ..noise.wander import Dynamics
from ..structures.base import Structure
from ..structures.graph import GraphStructure
from ..structures.scales import OWN_SCALE, Scale
from ..structures.series import SeriesStructure


class Adjustment(NamedTuple):
    """What covariates explain of each value on a map, in the user's units."""

    factors: Floats | float = 1.0
    offsets: Floats | float = 0.0

    def undone(self, adjusted: Floats) -> Floats:
        """Return some values, one for each node, with that put back."""
        return adjusted * self.factors + self.offsets


@dataclass(frozen=True, eq=False)
class Assumptions:
    """`structure` and `y` have every point, outliers too.

    Attributes
    ----------
    scale : Scale
        That on which the data were fitted.
    seasons : tuple of str
        Their names.
    covariates : int
        Their number.
    of_rates : bool
        Whether y is counts over their exposure.
    is_estimated : bool
        Whether the form of the noise was fitted, and not taken as independent.
    outliers : ndarray
        The points set aside, or on a graph pulled in.
    newest : int
        The number of outliers at the very end. It is negative if they lie below the rest.
    dynamics : Dynamics
        How the noise of a series carries over from point to point.
    may_be_independent : bool
        Whether a map's smooth variation could as well be clusters in independent noise.
    adjustment : Adjustment
        What was taken out of a map's values before they became `y`.
    """

    structure: Structure
    y: Floats
    scale: Scale = OWN_SCALE
    seasons: tuple[str, ...] = ()
    covariates: int = 0
    of_rates: bool = False
    is_estimated: bool = False
    outliers: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    newest: int = 0
    dynamics: Dynamics = field(default_factory=Dynamics)
    holidays: int = 0
    only_ar1: bool = False
    drifts: bool = False
    swing_changes: bool = False
    spread_changes: bool = False
    spread_follows_season: bool = False
    may_be_independent: bool = False
    adjustment: Adjustment = field(default_factory=Adjustment)

    def outlier_values(self) -> "pd.Series[float]":
        """Return the outliers as the user gave them, by label."""
        structure = self.structure
        if isinstance(structure, GraphStructure):
            labels = structure.names[self.outliers]
        else:
            assert isinstance(structure, SeriesStructure)
            labels = structure.labels[structure.times()[self.outliers]]
        given = self.adjustment.undone(structure.units.value(self.y))
        return pd.Series(given[self.outliers], labels)
