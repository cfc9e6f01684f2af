"""Rerun the rules at many points of a plane through the data, by minimum cuts."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...._core.rules.base import Sample
from ...._types import Bools, Floats
from ..plane import PlanePaths
from ..rules import PathChoice, Stop
from ..setup import clusterings_of, penalty_of
from .algorithm import PrimalPath
from .cluster import Unsure

_FEWEST = 5  # points, that are worth certifying together
_FEWEST_CYCLES = 120  # that are independent, as on a map of 65 nodes


def plane_of(
    sample: Sample, directions: Floats, choices: Sequence[PathChoice]
) -> "PrimalPlane | PlanePaths":
    """Return the quicker way to rerun some rules.

    The dual path is followed for many points at once, but each cycle of a graph lengthens it.
    """
    by_cuts = choices[0].by_cuts and penalty_of(sample).rows - len(sample.y) >= _FEWEST_CYCLES
    return (PrimalPlane if by_cuts else PlanePaths)(sample, directions, choices)


class PrimalPlane:
    """Says at which points ``y + move @ directions`` some rules keep their clusterings.

    The rules are run at one point. Their outcome is shared by the run of points after it that
    take the same steps, which is certified at the corners of a box around it.
    """

    def __init__(self, sample: Sample, directions: Floats, choices: Sequence[PathChoice]) -> None:
        self._sample, self._directions, self._choices = sample, directions, choices
        self._clusterings = clusterings_of(sample, *directions)

    def holds(self, moves: Floats, sigmas: Floats) -> Bools:
        """Judge each move. `sigmas` has a row for each choice, with its sigma after each move."""
        points = np.column_stack([np.ones(len(moves)), moves])
        holds, at = np.zeros(len(moves), bool), 0
        while at < len(moves):
            try:
                path = PrimalPath(self._clusterings, points[at])
                stops = [
                    own.rerun(path, float(sigma))
                    for own, sigma in zip(self._choices, sigmas[:, at], strict=True)
                ]
            except Unsure:
                holds[at] = self._dual.holds(moves[[at]], sigmas[:, [at]])[0]
                at += 1
                continue
            count = _leading(_same_verdicts(path, stops, points[at:], sigmas[:, at:]))
            count = _certified(path, points[at : at + count])
            pairs = zip(stops, self._choices, strict=True)
            holds[at : at + count] = all(stop.model == own.model for stop, own in pairs)
            at += count
        return holds

    @cached_property
    def _dual(self) -> PlanePaths:
        return PlanePaths(self._sample, self._directions, self._choices)


def _leading(marks: Bools) -> int:
    """Count the first point, and those after it that are marked."""
    return 1 + int(np.argmin(np.append(marks[1:], False)))


def _same_verdicts(path: PrimalPath, stops: list[Stop], points: Floats, sigmas: Floats) -> Bools:
    alike = np.ones(len(points), bool)
    for stop, own in zip(stops, sigmas, strict=True):
        for (step,), price, pays in stop.comparisons:
            falls = path.growth(step) * (points @ path.scores[step - 1]) ** 2
            alike &= (falls >= price * (own / own[0]) ** 2) == pays
    return alike


def _certified(path: PrimalPath, points: Floats) -> int:
    """Count the leading points that surely take the steps which a path took at the first."""
    count = len(points)
    while True:
        count = _leading((points[:count] @ path.constraints().T).min(axis=1, initial=0.0) >= 0)
        if count < _FEWEST:
            return 1
        try:
            if not path.certify(points[count - 1]):
                continue
            corners = _far_corners(points[:count])
            if all(map(path.certify, corners)) and (corners @ path.constraints().T >= 0).all():
                return count
        except Unsure:  # A corner is no point of the lattice, and may have other clusters.
            pass
        count //= 2


def _far_corners(points: Floats) -> Floats:
    """Return points that, with the first and the last of some points, enclose them all."""
    first, chord = points[0], points[-1] - points[0]
    across = np.array([0.0, -chord[2], chord[1]])
    along, aside = ((points - first) @ own / (chord @ chord) for own in (chord, across))
    shares = {(a, b) for a in (along.min(), along.max()) for b in (aside.min(), aside.max())}
    corners = [
        first + a * chord + b * across
        for a, b in sorted(shares)
        if not (abs(b) < 1e-12 and min(abs(a), abs(a - 1)) < 1e-12)
    ]
    return np.array(corners).reshape(-1, 3)
