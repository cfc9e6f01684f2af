"""What is fitted, and one description of it."""

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np
import pandas as pd

from ..._caching import Cached
from ..._core.noise.seasons import Season
from ..._core.noise.wander import Dynamics, Wander
from ..._core.structures.scales import OWN_SCALE, Scale
from ..._types import Bools, Floats, Ints
from .family import NoiseFamily, family
from .kinds import BEND, MEAN_KINDS
from .kinds.base import MeanKind
from .spread import Spread

# A change's first point, and its kind.
Change = tuple[int, MeanKind]


class RunnerUp(NamedTuple):
    """The changes of a fit that lost, and how much worse it scored."""

    changes: tuple[Change, ...]
    excess: float


def between(changes: Sequence[Change], points: slice) -> slice:
    """Return the part of some sorted changes that lies strictly within a stretch."""
    return slice(bisect_left(changes, (points.start + 1,)), bisect_left(changes, (points.stop,)))


def columns_of(changes: Iterable[Change], x: Floats, start: int) -> list[Floats]:
    """Return the column of each change, in a stretch that begins at some point."""
    return [kind.columns(x, np.array([at - start]))[0] for at, kind in changes]


def reaching(passing: Iterable[Change], point: int, x: Floats) -> list[MeanKind]:
    """Return the kinds of those changes that have begun by a point, and not yet passed."""
    return sorted({kind for at, kind in passing if 0 <= x[point] - x[at] < kind.reach})


@dataclass(frozen=True, eq=False)
class Observed(Cached):
    """A series on one scale, with all that is known of it.

    Attributes
    ----------
    raw : ndarray
        The values as given.
    x, lags, counts : ndarray
        Each point's time in steps: for slopes, for the noise, and for a cycle of so many points.
    covariates : ndarray
        A row for each. The user's come first, and are standardised.
    terms : dict
        The name and the standard deviation of each of the user's.
    seasons : tuple of Season
        Those asked for, or suggested by the dates.
    seeks_cycle : bool
        Whether to look for a cycle of any other period.
    sigma, sizes
        The noise's size if it was given, and each point's own over that.
    floor : float
        A sigma under which the noise is known not to be.
    kinds : tuple of MeanKind
        Those that are searched for.
    known : tuple
        Changes that are always in the model.
    dates : pandas.DatetimeIndex or None
        Each point's, if holidays are to be looked for.
    holidays : int
        The number of covariates that were added for those.
    only_ar1, only_white : bool
        Whether the noise is known to be AR(1), and whether also to be independent.
    swings : tuple
        The last covariates may have been added, to let the swing of the seasons change. These
        are the first and last point at which each such change may lie.
    splits, known_splits : tuple of int
        The points at which the level and the user's coefficients all change, and those among
        them that were known. Their columns are the last of the covariates.
    """

    raw: Floats
    x: Floats
    lags: Floats
    counts: Floats
    covariates: Floats
    seasons: tuple[Season, ...] = ()
    seeks_cycle: bool = False
    sigma: float | None = None
    sizes: Floats | None = None
    floor: float = 0.0
    kinds: tuple[MeanKind, ...] = MEAN_KINDS
    known: tuple[Change, ...] = ()
    dates: pd.DatetimeIndex | None = None
    holidays: int = 0
    only_ar1: bool = False
    only_white: bool = False
    terms: Mapping[Hashable, float] = field(default_factory=dict)
    scale: Scale = OWN_SCALE
    swings: tuple[tuple[int, int], ...] = ()
    splits: tuple[int, ...] = ()
    known_splits: tuple[int, ...] = ()

    @property
    def n(self) -> int:
        """The number of points."""
        return len(self.raw)

    @property
    def family(self) -> NoiseFamily:
        """The noises that it may have."""
        return family(self.n, self.only_ar1, self.only_white)

    @property
    def varying(self) -> Floats:
        """The rows whose coefficients change at a split: the level's, and the user's."""
        return np.vstack([np.ones(self.n), self.covariates[: len(self.terms)]])

    def split_rows(self, index: int) -> Ints:
        """Return the positions of one split's columns among the covariates."""
        count = 1 + len(self.terms)
        return len(self.covariates) - count * (len(self.splits) - index) + np.arange(count)

    def with_splits(self, points: Iterable[int]) -> "Observed":
        """Return this with other splits, in any order."""
        points, varying, every = sorted(points), self.varying, np.arange(self.n)
        steady = self.covariates[: len(self.covariates) - len(varying) * len(self.splits)]
        covariates = np.vstack([steady, *(varying * (every >= at) for at in points)])
        return replace(self, covariates=covariates, splits=tuple(points))

    @cached_property
    def centre(self) -> float:
        """What is taken off the values, so that a large offset costs no precision."""
        return float(np.median(self.scale.forward(self.raw)))

    @cached_property
    def y(self) -> Floats:
        """The values that are fitted."""
        return self.scale.forward(self.raw) - self.centre

    @cached_property
    def scores(self) -> dict[Hashable, float]:
        """Those of the descriptions that have been tried, by their keys."""
        return {}

    @cached_property
    def noises(self) -> WeakValueDictionary[Hashable, Wander]:
        """Those that some fit still holds, so that the next need not factorise its own again."""
        return WeakValueDictionary()

    @cached_property
    def jacobian(self) -> float:
        """What turns a deviance on this scale into one of the values as given."""
        return -2 * (self.n - 1) * float(np.log(self.scale.slope(self.raw)).mean())

    @cached_property
    def least_sigma(self) -> float:
        """The error of rounding, under which no noise can be (Sheppard's correction)."""
        values = np.unique(self.raw)
        gaps, rounded = np.diff(values), len(values) < self.n / 2
        unit = np.median(gaps) if rounded and len(gaps) else 0.0
        rounding = unit * float(np.median(self.scale.slope(self.raw))) / 12**0.5
        return max(rounding, self.floor, 1e-7 * float(np.ptp(self.y)), 1e-150)


@dataclass(frozen=True, eq=False)
class Description(Cached):
    """The parts of a model, without their coefficients.

    Attributes
    ----------
    changes : tuple
        In order of time.
    spikes : ndarray
        Marks the outliers. Each has a coefficient of its own, and so no weight in the rest.
    seasons : tuple of Season
        Each with the number of waves that it is given.
    """

    dynamics: Dynamics
    spikes: Bools
    changes: tuple[Change, ...] = ()
    drifts: bool = False
    seasons: tuple[Season, ...] = ()
    spread: Spread = field(default_factory=Spread)

    def points(self, kind: MeanKind) -> Ints:
        """Return where the changes of one kind are, whatever their shapes."""
        return self._points[kind.name]

    @cached_property
    def _points(self) -> dict[str, Ints]:
        return {
            kind.name: np.array([at for at, own in self.changes if own.name == kind.name], np.intp)
            for kind in MEAN_KINDS
        }

    @cached_property
    def kept(self) -> Ints:
        """The points that are no outliers."""
        return np.flatnonzero(~self.spikes)

    @property
    def spike_count(self) -> int:
        """The number of outliers."""
        return int(np.count_nonzero(self.spikes))

    @cached_property
    def passing(self) -> list[Change]:
        """The changes that do not last."""
        return [change for change in self.changes if not change[1].lasts]

    @property
    def waves(self) -> tuple[tuple[str, float, int], ...]:
        """The name, period and number of waves of each season."""
        return tuple((own.name, own.period, own.waves) for own in self.seasons)

    @cached_property
    def key(self) -> Hashable:
        """What two descriptions share if they differ at most in the sizes of their spread."""
        spikes, spread = np.flatnonzero(self.spikes).tobytes(), self.spread.points.tobytes()
        noise = self.dynamics, spread, self.spread.phases
        return noise, self.changes, self.drifts, spikes, self.waves

    def with_changes(self, changes: list[Change] | set[Change]) -> "Description":
        """Return this with other changes, in any order."""
        return replace(self, changes=tuple(sorted(set(changes))))

    def reaching(self, point: int, x: Floats) -> list[MeanKind]:
        """Return the kinds of the changes up to a point that leave more than a level after it."""
        kinds = reaching(self.passing, point, x)
        return [BEND, *kinds] if (self.points(BEND)[:1] <= point).any() else kinds

    def has_terms_of(self, other: "Description") -> bool:
        """Say whether another has the same changes, drift and spikes."""
        same = (self.changes, self.drifts) == (other.changes, other.drifts)
        return same and np.array_equal(self.spikes, other.spikes)

    def noise(self, observed: Observed, points: slice = slice(None)) -> Wander:
        """Return the noise, over the whole series or a stretch."""
        sizes = observed.sizes
        if self.spread.sizes is not None:
            sizes = self.spread.sizes if sizes is None else sizes * self.spread.sizes
        own = None if sizes is None else sizes[points]
        return Wander(self.dynamics, observed.lags[points], own, self.spikes[points])

    def whole_noise(self, observed: Observed) -> Wander:
        """Return the same over the whole series, shared with any other fit that has it."""
        sizes = b"" if self.spread.sizes is None else self.spread.sizes.tobytes()
        key = self.dynamics, np.flatnonzero(self.spikes).tobytes(), hash(sizes)
        return observed.noises.get(key) or observed.noises.setdefault(key, self.noise(observed))
