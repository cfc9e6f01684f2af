"""A region of a map that differs from the rest: a row of `Selection.events`."""

from dataclasses import dataclass

from ..._types import Ints
from ..structures.units import Spelling, Units
from .finding import verdict_of
from .outcome import Outcome


@dataclass(frozen=True, eq=False)
class Region:
    """Its levels and sizes are as they are reported.

    Attributes
    ----------
    letter : str
        What stands for it on a figure.
    sizes : Outcome
        The level inside less that outside, with its interval.
    pvalue : float
        That of its border, which is 1 if no cluster of the model has that border.
    cluster : int or None
        The cluster that it is, if its border is confirmed.
    counts : tuple or None
        Those observed and expected, if there is an exposure.
    """

    letter: str
    nodes: Ints
    inside: float
    outside: float
    sizes: Outcome
    units: Units
    pvalue: float
    shift_pvalue: float
    cluster: int | None
    counts: tuple[float, float] | None

    @property
    def confirmed(self) -> bool:
        """Whether it has a sharp border."""
        return self.cluster is not None

    @property
    def verdict(self) -> str:
        """The strongest claim that holds."""
        return verdict_of(confirmed=self.confirmed, is_real=True)

    @property
    def ratio(self) -> float:
        """The count observed over that expected."""
        assert self.counts is not None
        return self.counts[0] / self.counts[1]

    @property
    def spelling(self) -> Spelling:
        """What spells its change and its interval."""
        sizes = self.sizes
        return Spelling(self.units, sizes.change, sizes.change_low, sizes.change_high)
