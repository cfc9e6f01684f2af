"""What the joint search needs of one series, once that has been analysed alone."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from ..._core.noise.model import Noise
from ..._core.noise.wander import Wander
from ..._core.results.finding import AT_ONCE, Event, Finding
from ..._core.results.kind import ChangeKind
from ..._core.structures.series import SeriesStructure
from ..._data.inputs.clock import clock
from ..._data.inputs.series import Axis
from ..._types import Floats, Ints
from ..criterion import price_of_drift
from ..series.candidates import Candidates
from ..series.family import WHITE
from ..series.kinds import BEND, BY_DEGREE, JUMP
from ..series.kinds.base import MeanKind
from ..series.regression import Fit

_PAID_FOR = 4.0  # the z of a change that only just pays its price


class DatedChange(NamedTuple):
    """A change that was tested. Its places are locations, of a series or of the whole table."""

    kind: ChangeKind
    location: int
    earliest: int
    latest: int
    pvalue: float
    planned: bool = False

    def meets(self, other: "DatedChange") -> bool:
        """Say whether another may lie at the same place."""
        return max(self.earliest, other.earliest) <= min(self.latest, other.latest)

    def overlaps(self, other: "DatedChange") -> bool:
        """Say whether another of the same kind may lie at the same place."""
        return self.kind == other.kind and self.meets(other)

    def placed(self, places: Ints) -> "DatedChange":
        """Return this with each location looked up in some `places`."""
        location, earliest, latest = places[[self.location, self.earliest, self.latest]].tolist()
        return self._replace(location=location, earliest=earliest, latest=latest)


@dataclass(frozen=True, eq=False)
class Trace:
    """A series on the scale of its fit, without its seasons, covariates and outliers.

    Attributes
    ----------
    labels : pandas.Index
        Those of all its rows.
    locations : ndarray
        The row of each value.
    values : ndarray
        In sigmas, and without the changes that are confirmed in the table on their own.
    baseline : ndarray
        Their fit, with any wandering. It stands in where the series misses a few values.
    innovations : ndarray
        The values, whitened under the series' noise.
    step_error : float
        The standard error of a jump in the middle of the series, in sigmas.
    evidence : ndarray
        The z of a jump at each value, and in a second row that of a bend.
    events : list of DatedChange
        The series' own.
    """

    labels: pd.Index
    locations: Ints
    values: Floats
    baseline: Floats
    innovations: Floats
    step_error: float
    evidence: Floats
    events: list[DatedChange]


class Parts(NamedTuple):
    """A fit at the points that were kept, in sigmas."""

    x: Floats
    line: Floats
    steps: Floats
    residuals: Floats
    noise: Wander
    changes: list[tuple[int, MeanKind]]


def moves_of(events: list[Event], axis: Axis) -> list[DatedChange]:
    """Return each kind of change in each event of a series.

    One that passes is shared by its onset, as a jump would be.
    """
    locations, moves = axis.locations(), []
    for own in (finding for event in events for finding in event.findings):
        # A few quiet values can hold back a change of spread, so `events` gives it this room too.
        room = 0 if own.kind.moves_mean else AT_ONCE
        first, last = max(own.earliest - room, 1), min(own.latest + room, len(locations) - 1)
        kind = own.kind if own.kind.lasts else JUMP
        moves.append(
            DatedChange(kind, own.point, first, last, own.pvalue, own.planned).placed(locations)
        )
    return moves


def trace_of(
    parts: Parts, axis: Axis, tested: list[Finding], events: list[Event], alpha: float
) -> Trace:
    """Return a series' trace. A change with a p-value of at most `alpha` is taken out of it."""
    x, noise = parts.x, parts.noise
    jumps, ramps = _sure_changes(parts, [own for own in tested if own.pvalue <= alpha])
    # A drift that one series cannot show may still add up over many, so every baseline has one.
    along = (x - x.mean()) / np.ptp(x)
    line = parts.line - ramps + along * (along @ parts.residuals) / (along @ along)
    values = parts.line - ramps + parts.steps - jumps + parts.residuals
    values -= values.mean()
    about = values - (line + parts.steps - jumps)
    about -= about.mean()
    baseline = values - about + noise.state(about)
    innovations = noise.whiten(values - baseline[0] * noise.dynamics.walks)
    evidence, step_error = _evidence(parts, tested)
    return Trace(
        axis.labels,
        axis.locations(),
        values,
        baseline,
        innovations - innovations.mean(),
        step_error,
        evidence,
        moves_of(events, axis),
    )


def _sure_changes(parts: Parts, sure: list[Finding]) -> tuple[Floats, Floats]:
    """Return the sum of the fit's jumps that lie where some findings may, and that of its bends."""
    jumps, bends = np.zeros((2, len(parts.x)))
    slopes = np.diff(parts.line) / np.diff(parts.x)
    for at, kind in parts.changes:
        if not any(min(own.earliest, own.point) <= at <= own.latest for own in sure):
            continue
        if kind == JUMP:
            jumps[at] = parts.steps[at] - parts.steps[at - 1]
        elif at < len(slopes):
            bends[at + 1] = slopes[at] - slopes[at - 1]
    return jumps.cumsum(), (bends.cumsum() * np.diff(parts.x, prepend=parts.x[0])).cumsum()


def automatic_parts(fit: Fit) -> Parts:
    """Return those of the fitted model, without the changes that pass."""
    kept = fit.description.kept
    sizes = None if fit.noise.sizes is None else fit.noise.sizes[kept]
    noise = Wander(fit.description.dynamics, fit.observed.lags[kept], sizes)
    changes = [
        (min(int(kept.searchsorted(at)), len(kept) - 1), kind)
        for at, kind in fit.description.changes
        if kind.lasts
    ]
    line, steps, residuals = (own[kept] / fit.sigma for own in (fit.line, fit.steps, fit.residuals))
    return Parts(fit.observed.x[kept], line, steps, residuals, noise, changes)


def independent_parts(
    structure: SeriesStructure, noise: Noise, y: Floats, trend: Floats, points: list[int]
) -> Parts:
    """Return those of a `trend` with one kind of change, at some points, in independent noise."""
    times, kind, sigma = clock(structure.axis), BY_DEGREE[structure.order], noise.scale or 1.0
    trend, flat = trend / sigma, np.zeros(len(trend))
    line, steps = (trend, flat) if kind == BEND else (flat, trend)
    white = Wander(WHITE, times.lags, noise.relative)
    return Parts(times.steps, line, steps, y / sigma - trend, white, [(at, kind) for at in points])


def _evidence(parts: Parts, tested: list[Finding]) -> tuple[Floats, float]:
    """Return the root of the likelihood ratio of each further change, and `step_error`."""
    n, x = len(parts.x), (parts.x - parts.x[-1]) / np.ptp(parts.x)
    # A drift may have stood in for a small change, so the two compete again.
    y = parts.residuals + (0.0 if parts.changes else parts.line)
    candidates = Candidates(BY_DEGREE, x, np.ones((1, n)), parts.noise)
    scores, lengths = candidates.scores(y), np.maximum(candidates.lengths, candidates.floor)
    shared, drift = candidates.products([n])[0], scores[n] ** 2 / lengths[n]
    rest = np.maximum(lengths - shared**2 / lengths[n], candidates.floor + 1e-9 * lengths)
    beside = scores - shared * scores[n] / lengths[n]
    drift -= price_of_drift(n)
    gains = np.maximum(scores**2 / lengths, drift + beside**2 / rest) - max(drift, 0.0)
    evidence = np.sqrt(np.maximum(gains, 0.0))[: 2 * n].reshape(2, n)
    fitted = {at for at, _ in parts.changes}
    for own in tested:
        span = evidence[int(own.kind == BEND), own.earliest : own.latest + 1]
        if own.planned:  # It is in the fit whether or not it pays.
            span[:] = -scipy.special.ndtri(own.pvalue / 2)
        elif own.confirmed or own.point in fitted:
            span[:] = np.maximum(span, _PAID_FOR)
    return evidence, 1 / math.sqrt(lengths[n // 2])
