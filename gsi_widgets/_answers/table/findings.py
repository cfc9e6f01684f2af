"""Gather the answers of a table's series, and allow for their number."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._caching import Cached
from ..._core.results.finding import verdict_of
from ..._core.results.kind import Symbol
from ..._data.inputs.columns import name_text
from ..._intervention.panel.coincidences import Moment
from ..._intervention.panel.timeline import Timeline
from ..._text import counted, label_text, listing, series_text
from ..._types import Bools, Floats
from ..events.sentences import date_of, size_text
from ..events.story import Story
from .overview import Curve, Meeting, Overview, Pin, Row, sketch

_MOST_PINS = 40  # in a row


class BriefEvent(NamedTuple):
    """What a table tells of one event of a series. Its `phrase` says what changed."""

    location: int
    label: str
    pvalue: float
    shift_pvalue: float
    share: float
    symbol: Symbol
    phrase: str


class Digest(NamedTuple):
    """All that a table shows of one series. It is small, since there may be thousands."""

    events: list[BriefEvent]
    frame: pd.DataFrame
    data: Curve
    trend: Curve
    is_doubted: bool
    newest: str

    @classmethod
    def of(cls, story: Story, *, is_doubted: bool, newest: str) -> "Digest":
        """Return that of a series' story."""
        events = []
        for event in story.events:
            own, phrase = event.first, size_text(story, event.first)
            events.append(
                BriefEvent(
                    location=story.structure.axis.location(own.point),
                    label=date_of(story, own.point),
                    pvalue=own.pvalue,
                    shift_pvalue=own.shift_pvalue,
                    share=event.share,
                    symbol=own.kind.symbol(own.change),
                    phrase=phrase,
                )
            )
        return cls(events, story.frame(), *sketch(story), is_doubted, newest)


@dataclass(frozen=True, eq=False)
class TableFindings(Cached):
    """`failures` has the reason for each. A moment names its series by their positions."""

    series: dict[Hashable, Digest]
    failures: dict[Hashable, str]
    timeline: Timeline
    moments: list[Moment]
    notes: tuple[str, ...]
    level: float

    def adjusted(self, name: Hashable) -> Floats:
        """Return the p-values of a series' events, allowing for the other series (Bonferroni)."""
        pvalues = np.array([own.pvalue for own in self.series[name].events], float)
        return np.minimum(pvalues * len(self.series), 1.0)

    def confirmed(self, name: Hashable) -> Bools:
        """Mark the events of a series that are confirmed in the table."""
        return self.adjusted(name) <= 1 - self.level

    def verdicts(self, name: Hashable) -> list[str]:
        """Return those of a series' events, allowing for the other series."""
        alpha = (1 - self.level) / len(self.series)
        pairs = zip(self.series[name].events, self.confirmed(name).tolist(), strict=True)
        return [
            verdict_of(confirmed=sure, is_real=own.shift_pvalue <= alpha) for own, sure in pairs
        ]

    def is_confirmed(self, moment: Moment) -> bool:
        """Say whether a shared change is more than noise."""
        return moment.move.pvalue <= 1 - self.level

    def names_in(self, moment: Moment) -> list[Hashable]:
        """Return the series that took part."""
        return [self._names[at] for at in moment.series]

    def events(self) -> pd.DataFrame:
        """Return `TableSelection.events`."""
        frames = [own.frame for own in self.series.values()]
        table = pd.concat([own for own in frames if len(own)] or frames[:1], ignore_index=True)
        names = pd.Series(self._names, dtype=object).repeat([*map(len, frames)])
        table.insert(0, "series", names.to_numpy())
        adjusted = np.concatenate([*map(self.adjusted, self.series)])
        released = table.loc[:, :"planned"]
        return released.assign(confirmed=adjusted <= 1 - self.level, adjusted_pvalue=adjusted)

    def shared(self) -> pd.DataFrame:
        """Return `TableSelection.shared`."""
        moves, labels = [own.move for own in self.moments], self.timeline.labels
        locations = np.array([own.location for own in moves], dtype=np.intp)
        return pd.DataFrame(
            {
                "at": labels[locations],
                "location": locations,
                "series": pd.Series([*map(self.names_in, self.moments)], dtype=object),
                "pvalue": np.array([own.pvalue for own in moves], float),
                "confirmed": np.array([*map(self.is_confirmed, self.moments)], bool),
                "kind": pd.array([own.kind for own in self.moments], dtype=object),
                "earliest": labels[[own.earliest for own in moves]],
                "latest": labels[[own.latest for own in moves]],
            }
        )

    @cached_property
    def weightiest_moments(self) -> list[Moment]:
        """The confirmed ones first, and of those the ones with the most series."""
        return sorted(
            self.moments,
            key=lambda own: (not self.is_confirmed(own), -len(own.series), own.move.pvalue),
        )

    @cached_property
    def ranked(self) -> list[Hashable]:
        """The names, by how much happened: the share of the variation that events account for."""

        def weight(name: Hashable) -> tuple[bool, float]:
            changed = bool(self.confirmed(name).any() or self._shared_by[name])
            return changed, sum(own.share for own in self.series[name].events)

        return sorted(self.series, key=weight, reverse=True)

    def leading_event(self, name: Hashable) -> int | None:
        """Return the position of the largest of a series' events with its strongest verdict."""
        pairs = zip(self.verdicts(name), self.series[name].events, strict=True)
        weights = [(verdict == "break", verdict == "shift", own.share) for verdict, own in pairs]
        return weights.index(max(weights)) if weights else None

    def moment_text(self, moment: Moment) -> str:
        """Say when a change was shared, and by which series."""
        names, move = self.names_in(moment), moment.move
        what = series_text([kind.verb for kind in moment.kinds])
        when = f"At {label_text(self.timeline.labels[move.location])}"
        if len(names) < 2:
            return f"{when}, several series {what} together, each too little to be named"
        count = f"{len(names):,} of {len(self.series):,} series"
        return f"{when}, {count} {what} together: {listing(map(name_text, names))}"

    @cached_property
    def overview(self) -> Overview:
        """All that its pictures show."""
        places = dict(zip(self.series, self.timeline.places, strict=True))
        rows = []
        for name in self.ranked:
            data, trend = (own.placed(places[name]) for own in self._curves(name))
            pins = [pin._replace(location=places[name][pin.location]) for pin in self._pins(name)]
            caption = self._caption(name)
            rows.append(Row(name_text(name), caption, data, trend, pins, self._shared_by[name]))
        meetings = [
            Meeting(
                own.move.location, len(own.series), self.is_confirmed(own), self.moment_text(own)
            )
            for own in self.weightiest_moments
        ]
        return Overview(self.timeline.labels, rows, meetings)

    @cached_property
    def _names(self) -> list[Hashable]:
        return list(self.series)

    @cached_property
    def _shared_by(self) -> dict[Hashable, list[int]]:
        """The locations of the confirmed moments that each series took part in."""
        found: dict[Hashable, list[int]] = {name: [] for name in self.series}
        for moment in filter(self.is_confirmed, self.moments):
            for name in self.names_in(moment):
                found[name].append(moment.move.location)
        return found

    def _curves(self, name: Hashable) -> tuple[Curve, Curve]:
        return self.series[name].data, self.series[name].trend

    def _pins(self, name: Hashable) -> list[Pin]:
        pairs = zip(self.series[name].events, self.confirmed(name).tolist(), strict=True)
        return [
            Pin(own.location, own.symbol, confirmed, f"{own.label}: {own.phrase}")
            for own, confirmed in sorted(pairs, key=lambda pair: -pair[0].share)[:_MOST_PINS]
        ]

    def _caption(self, name: Hashable) -> str:
        count, lead = int(self.confirmed(name).sum()), self.leading_event(name)
        if count == 1 and lead is not None:
            return self.series[name].events[lead].phrase.partition(", from")[0]
        if count:
            return f"{counted(count, 'change')} confirmed"
        if self._shared_by[name]:
            return "part of a shared change"
        if "shift" in self.verdicts(name):
            return "a real change, maybe gradual"
        return "no change found" if lead is None else "no change confirmed"
