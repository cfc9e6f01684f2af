"""Decide which changes are main, and list them with the confirmed ones."""

import math
from collections import ChainMap, defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from ..._core.results.finding import AT_ONCE, Event, Finding
from ..._core.results.terms import Terms
from ..._core.structures.series import SeriesStructure
from ..._intervention.series.kinds import JUMP, SHAPE_COLUMNS, rank_of
from ..._search.outline import Outline
from ..._types import Floats, Ints
from .episodes import number_episodes

_LEAST_SHARE = 0.1  # of the variation, for what passes or could be noise to be main
_LEAST_SPREAD = 0.005  # the same, for a change in the noise
# Least squares overlooks a brief level in a long series, which the eye does not.
_VISIBLE, _HELD = 0.3, 20  # standard deviations of the series, and points on each side
_MANY_DOUBTFUL = 8  # episodes
_FARTHEST = 10  # points by which a change of spread is moved, to share a row


@dataclass(frozen=True, eq=False)
class Story:
    """The events of a series. Its `structure` and its arrays leave out any outliers.

    Attributes
    ----------
    findings : list of Finding
        Every change that was tested.
    adjusted, trend : ndarray
        The values without any seasons and covariates, and their fit.
    is_positive : bool
        Whether the data are never negative, so that a percentage means something.
    sigmas : ndarray or None
        The size of the noise at every point, outliers too, if it changes.
    rules_out_wandering : bool
        Whether its tests allow for noise that has no level to return to.
    """

    structure: SeriesStructure
    findings: list[Finding]
    outline: Outline
    adjusted: Floats
    trend: Floats
    level: float
    terms: Terms
    is_positive: bool
    sigmas: Floats | None = None
    rules_out_wandering: bool = False

    @cached_property
    def moves(self) -> list[Finding]:
        """The findings about the mean."""
        return [own for own in self.findings if own.kind.moves_mean]

    @cached_property
    def events(self) -> list[Event]:
        """Those that are main, real or planned, in order."""
        at_point = defaultdict(list)
        for own in self.moves:
            if own.is_real or own.planned or own.is_by_hand or self._is_main(own):
                at_point[own.point].append(own)
        free = set(at_point)
        for own in self.findings:
            if own.confirmed and not own.kind.moves_mean:
                # A change in the noise is hard to place, so it takes the date of a close move.
                first = max(own.earliest - AT_ONCE, own.point - _FARTHEST)
                last = min(own.latest + AT_ONCE, own.point + _FARTHEST)
                near = free.intersection(range(first, last + 1))
                point = min(sorted(near), key=lambda at: abs(at - own.point), default=own.point)
                first, last = min(own.earliest, point), max(own.latest, point)
                at_point[point].append(own._replace(point=point, earliest=first, latest=last))
                free.discard(point)
        events = [self._event(at_point[at]) for at in sorted(at_point)]
        self._add_shares(events)
        lines = self.outline.outliner.lines([event.point for event in events], fine=True)
        number_episodes(events, lines, self.outline.outliner.x)
        self._mark_visible_steps(events)
        return _worth_listing(events)

    @property
    def doubtful(self) -> list[Finding]:
        """The changes of the summary that have no row, and are no part of a move that has."""
        listed = {event.point for event in self.events}
        return [own for own in self.moves if own.is_tabled and own.point not in listed]

    @property
    def wanders(self) -> bool:
        """Whether the noise carries over from point to point, or may well do so."""
        return self.terms.may_wander or self.terms.noise.correlation is not None

    @property
    def steady_slope(self) -> float:
        """The slope of the outline, if that is one sloping line, and otherwise zero."""
        return 0.0 if self.outline.breaks else self.outline.outliner.lines([])[0].slope

    def confirmed_locations(self) -> list[int]:
        """Return those of the confirmed events."""
        return [self.structure.axis.location(own.point) for own in self.events if own.confirmed]

    def frame(self) -> pd.DataFrame:
        """Return `Selection.events`."""
        events, axis = self.events, self.structure.axis

        def rows(name: str) -> Ints:
            return axis.located(np.array([getattr(own.first, name) for own in events], np.intp))

        def numbers(name: str) -> Floats:
            return np.array([getattr(own.first, name) for own in events], float)

        columns: dict[str, Any] = {"at": axis.labels[rows("point")], "location": rows("point")}
        columns["kind"] = pd.array([own.kind for own in events], dtype=object)
        columns |= {name: numbers(name) for name in ("before", "after", "change", "low", "high")}
        columns["percent"] = np.array([self.percent(own.first) for own in events], float)
        columns["pvalue"] = numbers("pvalue")
        columns["confirmed"] = np.array([own.confirmed for own in events], bool)
        columns["main"] = np.array([own.main for own in events], bool)
        columns["share"] = np.array([own.share for own in events], float)
        columns |= {name: axis.labels[rows(name)] for name in ("earliest", "latest")}
        columns["episode"] = np.array([own.episode for own in events], np.int64)
        columns["planned"] = np.array([own.first.planned for own in events], bool)
        columns["verdict"] = pd.array([own.first.verdict for own in events], dtype=object)
        columns["shift_pvalue"] = numbers("shift_pvalue")
        shapes = [ChainMap(*(vars(own.kind) for own in event.findings)) for event in events]
        for name, dtype in SHAPE_COLUMNS.items():
            columns[name] = pd.Series([own.get(name) for own in shapes], dtype=dtype)
        return pd.DataFrame(columns)

    def percent(self, finding: Finding) -> float:
        """Return a change in percent, or NaN if its kind or the data have none."""
        return finding.kind.percent(finding.before, finding.after, from_zero=self.is_positive)

    def _is_main(self, finding: Finding) -> bool:
        if finding.kind.stands_alone:
            return True
        if finding.is_outlined:
            return finding.point in self.outline.breaks
        outliner = self.outline.outliner
        share = _LEAST_SHARE if finding.kind.moves_mean else _LEAST_SPREAD
        return finding.squares > max(outliner.price, share * outliner.variation)

    def _event(self, findings: list[Finding]) -> Event:
        # A row names only the kinds that have its verdict.
        findings = sorted(findings, key=lambda own: (not own.planned, rank_of(own.kind)))
        sure = [own for own in findings if own.confirmed or own.planned]
        real = [own for own in findings if own.is_real]
        move = next((own for own in (*sure, *real, *findings) if own.kind.moves_mean), None)
        main = findings[0].point in self.outline.breaks or any(map(self._is_main, findings))
        share = sum(own.squares for own in findings) / (self.outline.outliner.variation or 1.0)
        return Event(sure or real or findings, move, main, min(share, 1.0))

    def _mark_visible_steps(self, events: list[Event]) -> None:
        """Make main the confirmed jumps between two levels that are well apart, and that hold."""
        outliner = self.outline.outliner
        steps = [own for own in events if own.first.kind == JUMP]
        waits = np.diff([0, *(own.point for own in steps), outliner.n])
        least = _VISIBLE * math.sqrt(outliner.variation / outliner.n)
        for event, held in zip(steps, np.minimum(waits[:-1], waits[1:]).tolist(), strict=True):
            size = abs(float(self.trend[event.point] - self.trend[event.point - 1]))
            event.main |= event.confirmed and held >= _HELD and size > least

    def _add_shares(self, events: list[Event]) -> None:
        """Measure a main change between its like, and a smaller one between its neighbours."""
        breaks, outliner = self.outline
        drawn = [own for own in events if own.move and own.move.is_outlined]
        every = np.array([0, *(own.point for own in drawn), outliner.n])
        main = np.array([0, *breaks, outliner.n])
        for event in drawn:
            edges = main if event.point in breaks else every
            start, _, stop = edges[edges.searchsorted(event.point) - 1 :][:3].tolist()
            event.share = min(event.share + outliner.share(start, event.point, stop), 1.0)


def _worth_listing(events: list[Event]) -> list[Event]:
    """Drop the small episodes that could be noise, if they are so many that they are the noise."""
    episodes = [list(group) for _, group in groupby(events, key=lambda own: own.episode)]
    kept = [own for own in episodes if _stands_out(own)]
    if len(episodes) - len(kept) <= _MANY_DOUBTFUL:
        return events
    return [replace(own, episode=at + 1) for at, episode in enumerate(kept) for own in episode]


def _stands_out(episode: list[Event]) -> bool:
    findings = [own for event in episode for own in event.findings]
    is_claimed = any(own.is_real or own.planned or own.is_by_hand for own in findings)
    return is_claimed or sum(event.share for event in episode) > _LEAST_SHARE
