"""Decide which changes are main, and list them with the confirmed ones."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..._api.bridge.fitted import Fitted
from ..._core.results.finding import KIND_ORDER, SPREAD, Event, Finding
from ..._core.structures.series import SeriesStructure
from ..._data.inputs.clock import clock
from ..._guarantees.base import Guarantee
from ..._intervention.series.breaks import FittedOutline
from ..._intervention.series.findings import fitted_findings, spread_findings, summary_findings
from ..._intervention.series.kinds import BEND
from ..._search.outline import Outliner
from ..._types import Floats, Ints
from .episodes import AT_ONCE, number_episodes

_FARTHEST = 10  # points by which a change of spread is moved, to share a row


@dataclass(frozen=True, eq=False)
class Story:
    """The events of a series, from its summary `table`.

    `adjusted` are the values that were kept, without any seasons and covariates, and `trend` is
    their fit.
    """

    guarantee: Guarantee
    table: pd.DataFrame
    adjusted: Floats
    trend: Floats
    level: float

    @property
    def structure(self) -> SeriesStructure:
        """The series, without any outliers."""
        assert isinstance(self.guarantee.sample.structure, SeriesStructure)
        return self.guarantee.sample.structure

    @cached_property
    def events(self) -> list[Event]:
        """Those that are main, confirmed or planned, in order."""
        at_point = defaultdict(list)
        for finding in self.moves:
            if (
                finding.confirmed
                or finding.planned
                or finding.point in self._breaks
                or self._by_hand(finding)
            ):
                at_point[finding.point].append(finding)
        moves, spreads = np.array(sorted(at_point), dtype=np.intp), dict[int, float]()
        for finding, share in self._spread_shares().items():
            # A change of spread is hard to place, so it takes the date of a move that is close.
            first = max(finding.earliest - AT_ONCE, finding.point - _FARTHEST)
            last = min(finding.latest + AT_ONCE, finding.point + _FARTHEST)
            near = set(moves[(moves >= first) & (moves <= last)].tolist()).difference(spreads)
            point = min(near, key=lambda at: abs(at - finding.point), default=finding.point)
            first, last = min(finding.earliest, point), max(finding.latest, point)
            at_point[point].append(finding._replace(point=point, earliest=first, latest=last))
            spreads[point] = share
        events = [self._event(at, at_point[at], spreads.get(at, 0.0)) for at in sorted(at_point)]
        self._add_shares(events)
        lines = self._outliner.lines([event.point for event in events], fine=True)
        number_episodes(events, lines, self._outliner.x)
        return events

    @property
    def doubtful(self) -> list[Finding]:
        """The changes of the summary that have no row, and are no part of a move that has."""
        left = {own.point for own in self.moves} - {event.point for event in self.events}
        return [own for own in self.tabled if own.point in left]

    @cached_property
    def tabled(self) -> list[Finding]:
        """The findings of the summary."""
        return summary_findings(self.guarantee, self.table)

    @property
    def wanders(self) -> bool:
        """Whether the noise carries over from point to point, or may well do so."""
        rivalled = isinstance(self.guarantee, Fitted) and self.guarantee.may_wander
        return rivalled or self.guarantee.noise.correlation is not None

    @property
    def steady_slope(self) -> float:
        """The slope of the outline, if that is one sloping line, and otherwise zero."""
        return 0.0 if self._breaks else self._outliner.lines([])[0].slope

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
        return pd.DataFrame(columns)

    def percent(self, finding: Finding) -> float:
        """Return a change in percent, or NaN for a slope, or a level that zero does not bound."""
        if finding.kind == BEND.name:
            return math.nan
        if finding.kind == SPREAD:
            return 100 * (finding.after / finding.before - 1)
        return self.percent_between(finding.before, finding.after)

    def percent_between(self, before: float, after: float) -> float:
        """Return the change between two levels in percent, if the data are never negative."""
        positive = self.structure.units.logged or self._is_positive
        return 100 * (after / before - 1) if positive and before > 0 and after >= 0 else math.nan

    @cached_property
    def _is_positive(self) -> bool:
        return bool(self.guarantee.sample.y.min() >= 0)

    def _by_hand(self, finding: Finding) -> bool:
        """Say whether the user placed a change that the summary has no row for."""
        automatic = self.guarantee.automatic if isinstance(self.guarantee, Fitted) else None
        return bool(
            automatic and automatic.others is not None and finding.kind != automatic.kind.name
        )

    @cached_property
    def _fitted(self) -> FittedOutline | None:
        if not isinstance(guarantee := self.guarantee, Fitted):
            return None
        fit = guarantee.own_fit
        others = [own for own in fit.description.changes if own[1] != guarantee.automatic.kind]
        tested = self.tabled + fitted_findings(guarantee, fit, others, self.level)
        return FittedOutline(guarantee, tested, self.adjusted)

    @cached_property
    def moves(self) -> list[Finding]:
        """Every jump and bend that was tested."""
        return self._fitted.findings(self.level) if self._fitted else self.tabled

    @cached_property
    def _outliner(self) -> Outliner:
        if self._fitted:
            return self._fitted.outliner
        noise, x = self.guarantee.tested_noise, clock(self.structure.axis).steps
        slopes = bool(self.structure.order or (noise.background and noise.background.drifts))
        return Outliner(x, self.adjusted, float(np.mean(np.square(noise.sigma))), slopes=slopes)

    @cached_property
    def _breaks(self) -> list[int]:
        """The outline. Only the automatic fit can test a break that is not in its model."""
        if self._fitted:
            return self._fitted.breaks
        return self._outliner.breaks_among(np.array([own.point for own in self.tabled], np.intp))

    def _spread_shares(self) -> dict[Finding, float]:
        """Return each confirmed change of spread, with the share of the variation that it makes."""
        if not isinstance(self.guarantee, Fitted):
            return {}
        findings, shares = spread_findings(self.guarantee, self.level), {}
        counts = np.diff([0, *(own.point for own in findings), self._outliner.n])
        for own, first, second in zip(findings, counts, counts[1:], strict=False):
            if own.confirmed:
                # As for a jump between two levels, which here are the sigmas.
                squares = first * second / (first + second) * own.change**2
                shares[own] = min(squares / self._outliner.variation, 1.0)
        return shares

    def _event(self, point: int, findings: list[Finding], share: float) -> Event:
        """Make a row. `share` is that of any change of spread."""
        # A row that is confirmed names only the kinds that are.
        findings = sorted(findings, key=lambda own: (not own.planned, KIND_ORDER.index(own.kind)))
        sure = [own for own in findings if own.confirmed or own.planned]
        move = next((own for own in (*sure, *findings) if own.kind != SPREAD), None)
        large = share * self._outliner.variation > self._outliner.price
        return Event(sure or findings, move, main=point in self._breaks or large, share=share)

    def _add_shares(self, events: list[Event]) -> None:
        """Measure a main change between its like, and a smaller one between its neighbours."""
        outliner, breaks = self._outliner, self._breaks
        every = np.array([0, *(own.point for own in events if own.moves), outliner.n])
        main = np.array([0, *breaks, outliner.n])
        for event in events:
            if event.moves:
                edges = main if event.point in breaks else every
                start, _, stop = edges[edges.searchsorted(event.point) - 1 :][:3].tolist()
                event.share = min(event.share + outliner.share(start, event.point, stop), 1.0)
