"""Tell a series' episodes, once each."""

import math
from itertools import groupby

import numpy as np

from .._fitting.kinds import BEND, JUMP
from .._structures.series import SeriesStructure
from .._structures.units import Units
from .._text import closed, counted, label_text, listing, number_text, pvalue_text
from .event import SPREAD, Event, Finding
from .story import Story

_MOST_TOLD, _MOST_DATES = 8, 5
_FEWEST_TOLD = 3  # Smaller episodes are told while there is room for them under this many.
_TURNS = 0.25  # the share of a move that must be undone, for the story to tell of its return

Episode = list[Event]


def episodes_of(story: Story) -> list[Episode]:
    """Return the events of each episode."""
    return [list(own) for _, own in groupby(story.events, key=lambda event: event.episode)]


def tell(story: Story, *, one_sided: bool) -> list[str]:
    """Return a sentence for each planned or main episode, and one that counts the rest."""
    episodes = episodes_of(story)
    ranked = sorted(episodes, key=_weight, reverse=True)
    planned = sum(own[0].first.planned for own in episodes)
    leading = sum(own[0].first.planned or _is_main(own) for own in episodes)
    count = max(planned, min(leading, _MOST_TOLD), _FEWEST_TOLD)
    teller = _Teller(story, one_sided)
    told = [teller.episode(own) for own in sorted(ranked[:count], key=lambda own: own[0].point)]
    rest = sorted(ranked[count:], key=lambda own: own[0].point)
    for noun, confirmed in (("smaller confirmed change", True), ("unconfirmed move", False)):
        if left := [own for own in rest if any(event.confirmed for event in own) == confirmed]:
            dates = listing((teller.date(own[0].point) for own in left), _MOST_DATES)
            told.append(closed(f"And {counted(len(left), noun)}, at {dates}"))
    return told


def where_text(structure: SeriesStructure, low: int, high: int) -> str:
    """Spell the range in which a change may lie, from its locations."""
    first, last = (label_text(structure.labels[int(end)]) for end in (low, high))
    return first if low == high else f"{first} to {last}"


def misplaced(structure: SeriesStructure, location: int, low: int, high: int) -> str:
    """Say so if a change, as when placed by hand, is outside the range in which it may lie."""
    if low <= location <= high:
        return ""
    return (
        f"It is misplaced: the best place between its neighbours is "
        f"{where_text(structure, low, high)}."
    )


def _is_main(episode: Episode) -> bool:
    return any(event.main for event in episode)


def _weight(episode: Episode) -> tuple[bool, bool, float]:
    return episode[0].first.planned, _is_main(episode), sum(event.share for event in episode)


class _Teller:
    def __init__(self, story: Story, one_sided: bool) -> None:
        self._story, self._side = story, "one-sided " * one_sided

    def date(self, point: int) -> str:
        return label_text(self._story.structure.axis.label(point))

    def episode(self, events: Episode) -> str:
        moves = [event for event in events if event.moves]
        lead = moves[0] if moves else events[0]
        parts = [self._course(moves)] if len(moves) > 1 else self._single(lead)
        spreads = [own for event in events for own in event.findings if own.kind == SPREAD]
        if moves and spreads:
            spread = spreads[0]
            when = "" if spread.point == lead.point else f" at {self.date(spread.point)}"
            parts.append(f"Also{when}: {self._size(spread)} ({self._pvalue(spread)}).")
        elif len(spreads) > 1:
            parts.append(
                f"By {self.date(spreads[-1].point)} it was {number_text(spreads[-1].after)}."
            )
        if not any(event.confirmed for event in events):
            parts.append(self._doubt(lead.first))
        return " ".join(filter(None, parts))

    def _single(self, event: Event) -> list[str]:
        first, story = event.move or event.first, self._story
        text = f"At {self.date(first.point)}{', as planned' * first.planned}: {self._size(first)}"
        at, low, high = map(
            story.structure.axis.location, (first.point, first.earliest, first.latest)
        )
        parts = [f"{text}.", misplaced(story.structure, at, low, high)]
        if first.confirmed or (first.planned and not math.isnan(first.change)):
            interval = first.units.range_text(first.low, first.high)
            parts[0] = (
                f"{text} ({100 * story.level:g}% interval {interval}; {self._pvalue(first)})."
            )
            if low < high and not parts[1]:
                parts[1] = f"It may lie anywhere from {where_text(story.structure, low, high)}."
        others = (own for own in event.findings if own.kind not in (first.kind, SPREAD))
        return parts + [f"Also: {self._size(own)}." for own in others]

    def _course(self, moves: Episode) -> str:
        """Tell where several moves took the series, and how far it came back."""
        start, end_at, units = moves[0].point, moves[-1].point, self._story.structure.units
        trend = units.value(self._story.trend[start - 1 : end_at + 1])
        origin, end = trend[0], trend[-1]
        # The outline puts a jump halfway down a steep slope, and knows the levels on each side.
        opening, closing = moves[0].move, moves[-1].move
        if opening and opening.kind == JUMP.name and not opening.confirmed:
            origin = opening.before
        if closing and closing.kind == JUMP.name and not closing.confirmed:
            end = closing.after
        peak_at = start + int(np.abs(trend[1:] - origin).argmax())
        peak, first, last = trend[1 + peak_at - start], self.date(start), self.date(end_at)
        away, back = ("Rose", "fell") if peak > origin else ("Fell", "rose")
        if (peak - end) / (peak - origin or 1.0) <= _TURNS:
            text = f"{away} from {Units().levels_text(origin, end)} between {first} and {last}"
        else:
            when = (
                f"at {first}" if peak_at == start else f"between {first} and {self.date(peak_at)}"
            )
            text = f"{away} from {Units().levels_text(origin, peak)} {when}, "
            text += f"then {back} to {number_text(end)} by {last}"
        if not (sure := [own.move for own in moves if own.move and own.move.confirmed]):
            return f"{text}."
        surest, count = min(sure, key=lambda own: own.pvalue), counted(len(moves), "change")
        which = count if len(sure) == len(moves) else f"{len(sure)} of {count}"
        return f"{text} ({which} confirmed; the surest has {self._pvalue(surest)})."

    def _size(self, finding: Finding) -> str:
        units = finding.units
        if math.isnan(finding.change):
            return "the data cannot tell this change from the others"
        levels = units.levels_text(finding.before, finding.after)
        if finding.kind == SPREAD:
            return f"the spread {'grew' if finding.change > 0 else 'shrank'}, from sigma {levels}"
        what = "the slope went " * (finding.kind == BEND.name)
        return f"{what}{units.size_text(finding.change)}, from {levels}"

    def _pvalue(self, finding: Finding) -> str:
        return f"{self._side}p {pvalue_text(finding.pvalue, bound=finding.is_bound)}"

    def _doubt(self, finding: Finding) -> str:
        if self._story.wanders and not finding.planned:
            return "A series that wanders this much could do that by chance."
        return "That is not confirmed: noise could explain it."
