"""The tested changes of a series, and the rows of `Selection.events` that they make."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..._text import series_text
from ..structures.units import Units
from .kind import ChangeKind
from .outcome import Outcome
from .pivot import Pivot

AT_ONCE = 3  # points, a wait between two changes that is as good as none


def verdict_of(*, confirmed: bool, is_real: bool) -> str:
    """Name the strongest claim that holds."""
    if confirmed:
        return "break"
    return "shift" if is_real else "unclear"


class Estimate(NamedTuple):
    """A change before any logs are turned into percent. Its pivot points upwards.

    `shift_pvalue` rules out only noise that returns to a fixed level.
    """

    before: float
    after: float
    change: float
    std_error: float
    pivot: Pivot
    shift_pvalue: float = 1.0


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
    estimate : Estimate or None
        What its figures come from; None if it is a row of the summary.
    is_by_hand : bool
        Whether the user placed it, though the summary has no row for it.
    squares : float
        The variation that it makes, if it is of a kind that no outline draws.
    duration : int
        The points that it takes to fade, if it does not last.
    as_shift, is_shift : float and bool
        The p-value and the outcome of any test under AR(1) noise alone.
    """

    point: int
    kind: ChangeKind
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
    estimate: Estimate | None = None
    is_by_hand: bool = False
    squares: float = 0.0
    duration: int = 0
    as_shift: float = 1.0
    is_shift: bool = False

    @classmethod
    def of(
        cls, kind: ChangeKind, estimate: Estimate, units: Units, places: Sequence[int], level: float
    ) -> "Finding":
        """Report an estimate. `places` are its point, and the first and last where it may lie."""
        before, after, change, error, pivot, shift_pvalue = estimate
        sizes = Outcome.of(1, change, error, pivot.margins(level), units)
        pvalue, point = pivot.pvalue(change / error, "two-sided"), places[0]
        return cls(
            point=point,
            kind=kind,
            before=float(units.level(before)),
            after=float(units.level(after)),
            change=sizes.change,
            low=sizes.change_low,
            high=sizes.change_high,
            pvalue=pvalue,
            confirmed=pvalue <= 1 - level,
            earliest=min(places[1], point),
            latest=max(places[2], point),
            units=units,
            estimate=estimate,
        ).with_shift(shift_pvalue, level)

    def with_shift(self, pvalue: float, level: float) -> "Finding":
        """Return this with its test as a shift."""
        return self._replace(as_shift=pvalue, is_shift=pvalue <= 1 - level)

    @property
    def shift_pvalue(self) -> float:
        """The p-value for its being real. A break is also a shift."""
        return min(self.pvalue, self.as_shift)

    @property
    def is_real(self) -> bool:
        """Whether it is at least a shift."""
        return self.confirmed or self.is_shift

    @property
    def verdict(self) -> str:
        """The strongest claim that holds."""
        return verdict_of(confirmed=self.confirmed, is_real=self.is_real)

    @property
    def is_tabled(self) -> bool:
        """Whether it is a row of the summary."""
        return self.estimate is None

    @property
    def is_outlined(self) -> bool:
        """Whether it is of a kind that an outline draws."""
        return self.kind.moves_mean and self.kind.lasts and not self.kind.stands_alone


@dataclass
class Event:
    """The findings at one point. The first gives the row its numbers.

    `move` is its change in the mean, even one that is unconfirmed beside a change of spread.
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
    def is_real(self) -> bool:
        """Whether it is at least a shift."""
        return self.first.is_real

    @property
    def kind(self) -> str:
        """Its kinds, as in ``"jump and bend"``."""
        return series_text(list(dict.fromkeys(finding.kind.name for finding in self.findings)))

    @property
    def moves(self) -> bool:
        """Whether the mean changes, and not only the spread."""
        return self.move is not None
