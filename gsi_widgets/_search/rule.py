"""The rule, and which search it runs for each kind of problem."""

import math
from dataclasses import dataclass

from .._core.noise.fit import is_steps
from .._core.noise.model import Noise
from .._core.rules.base import Knob, Offer, Sample
from .._core.rules.direct import DirectRule, Finder
from .._core.structures.base import Structure
from .._core.structures.graph import GraphStructure
from .._core.structures.rows import RowStructure
from .._data.inputs.checks import real_number, whole_number
from .clusters import Clusters
from .levels import Levels
from .regions import Regions
from .windows import Windowed


@dataclass(frozen=True)
class Search(DirectRule):
    """Choose the model with the least squared error over sigma squared, plus a penalty.

    For changes of level under independent noise, in up to 5,000 points, that is the exact
    optimum. Otherwise it is a good local one.

    Parameters
    ----------
    penalty : float, default 1
        A change costs ``penalty * 2 * log(n)``. On a graph a cluster does, and each edge of a
        border adds to it. A lower penalty finds more.
    min_size : int, default 1
        The fewest points in a segment, or nodes in a cluster.

    Examples
    --------
    >>> import gsi_widgets as gsi
    >>> gsi.fused_lasso(gsi.datasets.nile()).select(gsi.Search()).changepoints
    [28]
    """

    penalty: float = 1.0
    min_size: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "penalty", real_number(self.penalty, "penalty"))
        object.__setattr__(self, "min_size", whole_number(self.min_size, "min_size", least=1))

    def __repr__(self) -> str:
        given = (f"{name}={value!r}" for name, value in vars(self).items() if value != 1)
        return f"Search({', '.join(given)})"

    @classmethod
    def _offer(cls, sample: Sample) -> Offer | None:
        if not sample.structure.searchable:
            return None
        part = "nodes in a cluster" if sample.structure.has_clusters else "points in a segment"
        knobs = (
            Knob("penalty", "Penalty", "A lower penalty finds more", 1.0),
            Knob("min_size", "Smallest size", f"The fewest {part}", 1),
        )
        return Offer("Search", cls(), knobs)

    def _finder(self, structure: Structure, noise: Noise) -> Finder:
        if isinstance(structure, GraphStructure):
            finder = Clusters if noise.field is None else Regions
            return finder(structure, noise, self.penalty, self.min_size)
        assert isinstance(structure, RowStructure)
        price = self.penalty * 2 * math.log(structure.n)
        if is_steps(structure, noise):
            return Levels(noise, price, self.min_size)
        return Windowed(structure, noise, price, self.min_size)
