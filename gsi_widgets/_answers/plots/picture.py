"""What a figure shows."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..._core.results.explanation import Coefficient, Expected
from ..._core.results.region import Region
from ..._core.results.summary import Summary
from ..._core.structures.base import Structure
from ..._types import Floats, Ints
from ..events.overlay import Overlay


@dataclass(frozen=True, eq=False)
class Values:
    """The data at every observed point, in the user's units.

    Attributes
    ----------
    trend : ndarray
        Their fit, without any seasons and covariates.
    outliers : ndarray
        The points that were set aside.
    adjusted : ndarray or None
        The data without seasons and covariates, if there are any.
    band : tuple of ndarray or None
        The bottom and the top of the noise around the trend, if its spread changes.
    expected : Expected or None
        The series had the known changes not happened, with NaN before the first of them.
    tracks : sequence
        Each term's coefficients, if they are free to change.
    """

    y: Floats
    trend: Floats
    outliers: Ints
    adjusted: Floats | None = None
    band: tuple[Floats, Floats] | None = None
    expected: Expected | None = None
    tracks: Sequence[Sequence[Coefficient]] = ()


@dataclass(frozen=True, eq=False)
class Picture:
    """The values, with their summary and a series' events or a map's regions and clusters."""

    structure: Structure
    values: Values
    summary: Summary
    overlay: Overlay = field(default_factory=Overlay)
    title: str = ""
    remove_season: bool = False
    regions: Sequence[Region] = ()
    has_clusters: bool = True

    @property
    def size(self) -> tuple[float, float]:
        """A figure's width and height, in inches."""
        return (7.0, 5.0) if self.structure.has_clusters else (9.0, 4.6 + len(self.values.tracks))
