"""One row of `Selection.events`."""

from dataclasses import dataclass
from typing import NamedTuple

from ..structures.units import Units

SPREAD = "spread"
KIND_ORDER = ("jump", "bend", SPREAD)


class Finding(NamedTuple):
    """A change of one kind, as it is reported. Its places count the points that were kept.

    Attributes
    ----------
    earliest, latest : int
        Where else it may lie.
    planned : bool
        Whether its date was named before anyone saw the data.
    is_bound : bool
        Whether its p-value is only an upper bound.
    """

    point: int
    kind: str
    before: float
    after: float
    change: float
    low: float
    high: float
    pvalue: float
    confirmed: bool
    earliest: int
    latest: int
    units: Units
    planned: bool = False
    is_bound: bool = False


@dataclass
class Event:
    """The findings at one point. The first gives the row its numbers.

    `move` is its jump or bend, even one that is unconfirmed beside a confirmed change of spread.
    """

    findings: list[Finding]
    move: Finding | None
    main: bool
    share: float
    episode: int = 0

    @property
    def first(self) -> Finding:
        """The finding that leads."""
        return self.findings[0]

    @property
    def point(self) -> int:
        """The first point after the change."""
        return self.first.point

    @property
    def confirmed(self) -> bool:
        """Whether it is more than noise."""
        return self.first.confirmed

    @property
    def kind(self) -> str:
        """Its kinds, as in ``"jump and bend"``."""
        *others, last = (finding.kind for finding in self.findings)
        return f"{', '.join(others)} and {last}" if others else last

    @property
    def moves(self) -> bool:
        """Whether the mean changes, and not only the spread."""
        return self.move is not None
