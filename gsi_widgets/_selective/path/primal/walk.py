"""Walk along a test's line by minimum cuts, for as long as the rules keep their clusterings."""

from collections.abc import Sequence

import numpy as np

from ...._cancel import checkpoint
from ...._core.rules.base import Sample
from ...._core.rules.line import Line
from ..rules import PathChoice
from ..setup import clusterings_of
from ..walk import Walk, WalkSide
from ..window import Span
from .algorithm import PrimalPath
from .cluster import Unsure

_TIE = 1e-9  # a piece that ends within so many standard errors of the data ends at them
_ROUNDING = 1e-11  # a rate that is this share of the terms it came from is none


class PrimalWalk(Walk):
    """Each piece is first bounded by the splits that are known, and then certified at its end.

    It raises `Unsure` if the data are tied, or a tie lasts along the line.
    """

    # Whole-number flows cannot tell two splits apart any nearer to where they cross.
    first_stride = 1e-6

    def __init__(self, sample: Sample, choices: Sequence[PathChoice], line: Line) -> None:
        self._clusterings, self._choices = clusterings_of(sample, line.direction), choices
        self._score_noise = 1e-10 * line.scale
        super().__init__(line.x, len(self._clusterings.edges.tails))

    def _start(self) -> None:
        for side in self._sides:
            if (end := self._end_of_piece(side, 0.0) or 0.0) < min(_TIE, side.goal):
                raise Unsure
            side.extend(end)

    def _end_of_piece(self, side: WalkSide, probe: float) -> float | None:
        checkpoint()
        offset = side.way * probe
        try:
            path = PrimalPath(self._clusterings, np.array([1.0, offset]))
            stops = [choice.rerun(path) for choice in self._choices]
        except Unsure:
            if not probe or side.stride >= self.last_stride:
                raise
            return probe  # It may be too near the last piece's end, so look further.
        if any(stop.model != own.model for stop, own in zip(stops, self._choices, strict=True)):
            return None
        span = Span(offset)
        for stop in stops:
            for (step,), price, pays in stop.comparisons:
                span.keep_verdict(
                    [(path.growth(step), *path.scores[step - 1])], price, pays, self._score_noise
                )
        while True:
            rows = path.constraints()
            rates = side.way * rows[:, 1]
            nearing = rates < -_ROUNDING * np.abs(rows[:, 1]).max(initial=self._score_noise)
            room = np.maximum(rows[nearing] @ path.point, 0.0) / -rates[nearing]
            end = min(
                probe + room.min(initial=np.inf),
                span.high if side.way > 0 else -span.low,
                side.goal,
            )
            if end <= probe or path.certify(np.array([1.0, side.way * end])):
                return float(end)
