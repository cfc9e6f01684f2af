"""Draw the outline for the automatic fit, and test the breaks that the fit did not confirm."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import scipy

from ..._core.noise.wander import forecast_variance
from ..._core.results.finding import Estimate, Finding
from ..._core.results.pivot import Pivot
from ..._search.outline import OutlinePiece, Outliner
from ..._types import Floats, Ints
from .curves import Curves
from .inference import Inference
from .kinds import BEND, JUMP
from .kinds.base import MeanKind
from .regression import Fit
from .runs import LONGEST_BUMP
from .search_space import NEWEST

_ON_OTHER_SCALE = 0.5  # of its price, what a break must earn on the scale of the fit too
_NEAR, _LEAST_NEAR = 1 / 20, 10  # the reach of one gradual move: of the series, and in points


@dataclass(frozen=True)
class _Moved(Pivot):
    """Another test, with its estimate moved by some standard errors. Its interval spans both."""

    other: Pivot
    shift: float

    def pvalue(self, x: float, alternative: str) -> float:
        return self.other.pvalue(x - self.shift, alternative)

    def margins(self, level: float) -> tuple[float, float]:
        below, above = self.other.margins(level)
        return below + max(self.shift, 0.0), above + max(-self.shift, 0.0)


class FittedOutline:
    """`tested` are the jumps and bends of a `model`, and `adjusted` the values that were kept.

    `min_size` is that of the search for the summary's changes, or None if the user chose them.
    Their model is then described as it is, with nothing added or merged.
    """

    def __init__(
        self,
        inference: Inference,
        model: Fit,
        tested: list[Finding],
        adjusted: Floats,
        min_size: int | None,
    ) -> None:
        self._inference, self._model, self._tested = inference, model, tested
        self._by_hand, self._min_size = min_size is None, min_size or 1
        fit, kept = inference.usual, inference.kept
        self._gains, self._near = Curves(fit).gains, max(_LEAST_NEAR, _NEAR * len(kept))
        sizes = self._gains * (1.0 if fit.noise.sizes is None else fit.noise.sizes)
        variance = _long_run_variance(fit) * float(np.mean(sizes[kept] ** 2))
        # A change that passes has a row of its own, and lines through it would add others.
        passing = Curves(model).passing[kept]
        adjusted = adjusted - passing
        self.outliner = Outliner(fit.observed.x[kept], adjusted, variance, left_out=passing)
        # Like an outlier, a very short one does not make the other changes look small.
        passing = scipy.ndimage.median_filter(passing, 2 * LONGEST_BUMP + 1, mode="mirror")
        # One or two points are no part of an outline, even where loud noise makes them no outliers.
        smoothed = scipy.ndimage.median_filter(adjusted, 2 * NEWEST + 1, mode="mirror")
        self._drawing = Outliner(self.outliner.x, smoothed, variance, left_out=passing)

    @cached_property
    def breaks(self) -> list[int]:
        """The outline's breaks, moved onto nearby changes of the model, the confirmed first."""
        outliner, fit = self._drawing, self._inference.usual
        points = np.unique([own.point for own in self._tested]).astype(np.intp)
        if self._by_hand:
            return outliner.breaks_among(points)
        breaks = outliner.breaks(points)
        # A running median can shift a break that is not sharp, so the values themselves place it.
        sharp = outliner.moved_onto(breaks, points)
        placed = zip(breaks, sharp, self.outliner.placed(breaks), strict=True)
        breaks = sorted({at if near in points else better for at, near, better in placed})
        if fit.observed.scale.name:
            # Steady growth is a curve in the data's units, and no event.
            rescaled = (fit.observed.y - fit.background - self._model.passing)[self._inference.kept]
            other = Outliner(outliner.x, rescaled, _long_run_variance(fit))
            breaks = other.worthwhile(breaks, _ON_OTHER_SCALE)
        sure = np.unique([own.point for own in self._tested if own.is_real]).astype(np.intp)
        moved = outliner.moved_onto(breaks, sure)
        lines = outliner.lines(moved)
        sizes = (after.first - before.last for before, after in pairwise(lines))
        ends = {at for own in zip(moved, sizes, strict=True) for at in self._ends(*own, sure)}
        return sorted({at if at in sure else self._stand_in(at) for at in ends})

    def _stand_in(self, point: int) -> int:
        """Return a break, or the confirmed change that `min_size` held off from it.

        The outline knows no least size, so it would otherwise tell that change a second time.
        """
        named = [own for own in self._tested if own.is_tabled]
        edges = np.array([0, *(own.point for own in named), self.outliner.n])
        if not 0 < np.abs(edges - point).min() < self._min_size:
            return point
        held = (
            own.point
            for own in named
            if own.is_real
            and (abs(own.point - point) < self._min_size or own.earliest <= point <= own.latest)
        )
        return min(held, key=lambda at: abs(at - point), default=point)

    def _ends(self, point: int, size: float, sure: Ints) -> list[int]:
        """Return a break, or the two confirmed changes of the gradual move that it stands for."""
        index, kept = int(sure.searchsorted(point)), self._inference.kept
        if point in sure or not 0 < index < len(sure):
            return [point]
        ends, fit = sure[index - 1 : index + 1], self._model
        first, last = kept[ends]
        mean = fit.line[[first - 1, last]] + fit.steps[[first - 1, last]]
        move = (mean[1] - mean[0]) * self._gains[first : last + 1].mean()
        explains = move * np.sign(size) > abs(size) / 2 > 0
        return ends.tolist() if explains and np.abs(ends - point).max() <= self._near else [point]

    def findings(self, level: float) -> list[Finding]:
        """Return the model's findings, with one for each break that had no confirmed change.

        Such a break is added to the model, in place of the unclear changes near it. So a
        gradual move that the fit split into weak pieces is tested as one. So is a shift that has
        such pieces, since they may be all that keeps it from being a break.
        """
        if self._by_hand:
            return self._tested
        settled = {own.point for own in self._tested if own.is_real or own.planned}
        unclear = [own for own in self._tested if own.point not in settled]
        pieces = {
            at: {own.point for own in unclear if abs(own.point - at) <= self._near}
            for at in self.breaks
            if at not in settled
        }
        shifts = self._split_shifts(unclear)
        if not (pieces := pieces | shifts):
            return self._tested
        kept, own = self._inference.kept, self._model.description
        drawn = self._drawn(sorted(pieces))
        gone = set(kept[list(set().union(*pieces.values()))].tolist())
        added = [(int(kept[at]), kind) for at, (kind, _, _) in drawn.items()]
        changes = [*(change for change in own.changes if change[0] not in gone), *added]
        fit = Fit(self._model.observed, own.with_changes(changes))
        found = []
        for joint in self._inference.findings(fit, added, level):
            # Where the joint test shows no more, the model's own change says as much.
            if joint.point in shifts and not joint.confirmed:
                del pieces[joint.point]
            elif joint.is_real or joint.point not in pieces[joint.point]:
                found.append(self._described(joint, *drawn[joint.point], level))
        merged = set().union(*pieces.values()).difference(drawn) | {each.point for each in found}
        return [*(each for each in self._tested if each.point not in merged), *found]

    def _split_shifts(self, unclear: list[Finding]) -> dict[int, set[int]]:
        """Return the pieces of each break that is a shift, with `unclear` ones going its way."""
        sure = {own.point for own in self._tested if own.confirmed or own.planned}
        found = {}
        for shift in self._tested:
            if shift.is_shift and shift.point not in sure and shift.point in self.breaks:
                near = (own for own in unclear if abs(own.point - shift.point) <= self._near)
                alike = (own for own in near if own.kind == shift.kind)
                if pieces := {own.point for own in alike if own.change * shift.change > 0}:
                    found[shift.point] = {shift.point, *pieces}
        return found

    def _drawn(self, points: list[int]) -> dict[int, tuple[MeanKind, float, float]]:
        """Return the kind of some breaks, and the level or slope before and after each."""
        lines, drawn = self.outliner.lines(self.breaks), {}
        spans = np.diff(self.outliner.x[[0, *self.breaks, -1]])
        for point in points:
            index = self.breaks.index(point)
            drawn[point] = _shape(*lines[index : index + 2], span=spans[index : index + 2].min())
        return drawn

    def _described(
        self, finding: Finding, kind: MeanKind, before: float, after: float, level: float
    ) -> Finding:
        """Give an unconfirmed move the outline's size, since the noise took up a part of it."""
        if finding.confirmed:
            return finding
        tested = finding.estimate
        assert tested is not None
        rate, error = self._inference.rate**kind.degree, tested.std_error
        size = rate * (after - before)
        pivot = _Moved(tested.pivot, (size - tested.change) / error)
        estimate = Estimate(rate * before, rate * after, size, error, pivot, tested.shift_pvalue)
        places = finding.point, finding.earliest, finding.latest
        return Finding.of(kind, estimate, finding.units, places, level)


def _long_run_variance(fit: Fit) -> float:
    """Return n times the variance of a long mean of the noise. A walk's swings are all drawn."""
    dynamics = fit.description.dynamics
    if dynamics.walks:
        return fit.sigma**2
    return fit.sigma**2 * float(dynamics.spectrum(np.zeros(1))[0]) / forecast_variance(dynamics)


def _shape(
    before: OutlinePiece, after: OutlinePiece, *, span: float
) -> tuple[MeanKind, float, float]:
    """Say whether two lines differ more in level or in slope, over a span, and from and to what."""
    if abs(after.slope - before.slope) * span / 2 > abs(after.first - before.last):
        return BEND, before.slope, after.slope
    return JUMP, before.last, after.first
