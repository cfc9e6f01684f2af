"""Tell a series' episodes, once each."""

import math
from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..._core.results.finding import Event, Finding, verdict_of
from ..._core.results.kind import SizeWords, percent_between
from ..._core.structures.series import SeriesStructure
from ..._core.structures.units import Spelling, Units
from ..._data.inputs.clock import clock
from ..._data.inputs.series import Axis
from ..._intervention.series.kinds import JUMP
from ..._text import brief_pvalue_text, closed, counted, label_text, listing, rounded_text
from .story import Story

EXPLORATORY = "Its test is exploratory, and so cannot confirm it."
SHIFT = "A real change, which may have been gradual"
_MOST_TOLD, _MOST_DATES = 8, 5
_FEWEST_TOLD = 3  # Smaller episodes are told while there is room for them under this many.
_MOST_PERCENT = 5_000
_TURNS = 0.25  # the share of a move that must be undone, for the story to tell of its return
_CARRIED = 0.1  # the share of a move that may come after it, and still be left out
_THE_REST = {
    "break": "smaller confirmed change",
    "shift": "smaller real change",
    "unclear": "unconfirmed change",
}
_IN_DAYS = {
    "year": 365.25,
    "month": 365.25 / 12,
    "week": 7,
    "day": 1,
    "hour": 1 / 24,
    "minute": 1 / 1_440,
    "second": 1 / 86_400,
}

Episode = list[Event]
# What the user calls the changes at some points.
Names = Mapping[int, str]


class Course(NamedTuple):
    """Where several moves took the series, in the user's units, and where they left it."""

    origin: float
    peak: float
    end: float
    peak_at: int
    end_at: int

    @property
    def returns(self) -> bool:
        """Whether it came some way back."""
        return (self.peak - self.end) / (self.peak - self.origin or 1.0) > _TURNS

    @property
    def is_back(self) -> bool:
        """Whether it ended about where it began."""
        return abs(self.end - self.origin) <= _TURNS * abs(self.peak - self.origin)

    @property
    def farthest(self) -> float:
        """The level that the story is about."""
        return self.peak if self.returns else self.end


def episodes_of(story: Story) -> list[Episode]:
    """Return the events of each episode."""
    return [list(own) for _, own in groupby(story.events, key=lambda event: event.episode)]


def ranked_episodes(story: Story, names: Names) -> tuple[list[Episode], list[Episode]]:
    """Return the episodes that are told, the weightiest first, and the rest."""

    def weight(episode: Episode) -> tuple[bool, bool, float]:
        asked = episode[0].first.planned or bool(name_of(episode, names))
        return asked, any(own.main for own in episode), sum(own.share for own in episode)

    ranked = sorted(episodes_of(story), key=weight, reverse=True)
    asked = sum(weight(own)[0] for own in ranked)
    leading = sum(any(weight(own)[:2]) for own in ranked)
    count = max(asked, min(leading, _MOST_TOLD), _FEWEST_TOLD)
    return ranked[:count], ranked[count:]


def strongest(events: Episode) -> str:
    """Return the strongest verdict on any of some events."""
    confirmed = any(own.confirmed for own in events)
    return verdict_of(confirmed=confirmed, is_real=any(own.is_real for own in events))


def name_of(episode: Episode, names: Names) -> str:
    """Return what the user calls an episode, if anything."""
    return ", ".join(filter(None, (names.get(event.point) for event in episode)))


def tell(story: Story, names: Names, *, one_sided: bool) -> list[str]:
    """Return a sentence for each planned, named or main episode, and one that counts the rest."""
    teller, sentences = _Teller(story, one_sided), []
    told, rest = (
        sorted(own, key=lambda each: each[0].point) for own in ranked_episodes(story, names)
    )
    for episode in told:
        name = name_of(episode, names)
        sentences.append(f"{name}. " * bool(name) + teller.episode(episode))
    for verdict, noun in _THE_REST.items():
        if left := [own for own in rest if strongest(own) == verdict]:
            dates = listing((date_of(story, own[0].point) for own in left), _MOST_DATES)
            sentences.append(closed(f"And {counted(len(left), noun)}, at {dates}"))
    return sentences


def episode_text(story: Story, point: int) -> str:
    """Tell the episode that a change is part of, if that has several moves."""
    numbers = {event.episode for event in story.events if event.point == point}
    moves = [event for event in story.events if event.episode in numbers and event.moves]
    return _Teller(story, one_sided=False).course(moves)[0] if len(moves) > 1 else ""


def date_of(story: Story, point: int) -> str:
    """Spell a point's label."""
    return label_text(story.structure.axis.label(point))


def spelling_of(finding: Finding) -> Spelling:
    """Return what spells a finding's figures."""
    return Spelling(finding.units, finding.change, finding.low, finding.high)


def percent_text(percent: float) -> str:
    """Spell a percentage to follow a size, such as `` (23%)``, or nothing if there is none."""
    if not percent < _MOST_PERCENT:  # From next to nothing, any rise is a vast multiple.
        return ""
    if percent >= 200:
        return f" ({rounded_text(1 + percent / 100, 1 + percent / 100)} times as much)"
    return f" ({rounded_text(abs(percent), abs(percent))}%)"


def size_text(story: Story, finding: Finding) -> str:
    """Say what changed, by how much, and from what to what."""
    if math.isnan(finding.change):
        return "the data cannot tell this change from the others"
    return finding.kind.phrase(size_words(story, finding))


def size_words(story: Story, finding: Finding) -> SizeWords:
    """Spell a finding's figures."""
    spelling = spelling_of(finding)
    return SizeWords(
        rises=finding.change > 0,
        size=spelling.size(),
        levels=spelling.levels(finding.before, finding.after),
        percent="" if finding.units.logged else percent_text(story.percent(finding)),
        duration=lambda steps: _duration_text(story.structure.axis, steps),
    )


def _duration_text(axis: Axis, steps: float) -> str:
    """Spell some steps in the largest unit of time of which they make two, or else in points."""
    times, amount, unit = clock(axis), steps, "point"
    if times.days is not None:
        days = steps * float(np.ptp(times.days) / np.ptp(times.steps))
        unit = next((name for name, length in _IN_DAYS.items() if days >= 2 * length), "second")
        amount = days / _IN_DAYS[unit]
    return f"{amount:.2g} {unit}s" if amount < 10 else f"{amount:,.0f} {unit}s"


def move_percent_text(story: Story, before: float, after: float) -> str:
    """Spell the percentage between two levels, if the data have one."""
    return percent_text(percent_between(before, after)) if story.is_positive else ""


def doubt_text(story: Story, finding: Finding) -> str:
    """Say what a move that is not confirmed may be."""
    if finding.is_shift:
        return f"{SHIFT} (p {brief_pvalue_text(finding.shift_pvalue)})."
    if story.terms.is_exploratory:
        return EXPLORATORY
    if story.wanders and not finding.planned:
        return "Could be noise: a series that wanders this much could do that by chance."
    return "That is not confirmed: noise could explain it."


def course_of(story: Story, moves: Episode) -> Course:
    """Follow the trend through several moves."""
    start = moves[0].point
    last = max(own.point + own.duration for event in moves for own in event.findings)
    trend = story.structure.units.value(story.trend[start - 1 : last + 1])
    origin, end = float(trend[0]), float(trend[-1])
    # The outline puts a jump halfway down a steep slope, and knows the levels on each side.
    opening, closing = moves[0].move, moves[-1].move
    if opening and opening.kind == JUMP and not opening.confirmed:
        origin = opening.before
    if closing and closing.kind == JUMP and not closing.confirmed and closing.point == last:
        end = closing.after
    distances = np.abs(trend[1:] - origin)
    farthest = int(distances.argmax())
    # A drift carries the trend a little further after a move, which is no part of that move.
    latest = max(own.point - start for own in moves if own.point - start <= farthest)
    if distances[latest] >= (1 - _CARRIED) * distances[farthest]:
        farthest = latest
    return Course(origin, float(trend[1 + farthest]), end, start + farthest, last)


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


class _Teller:
    def __init__(self, story: Story, one_sided: bool) -> None:
        self._story, self._side = story, "one-sided " * one_sided

    def episode(self, events: Episode) -> str:
        story, moves = self._story, [event for event in events if event.moves]
        lead = moves[0] if moves else events[0]
        parts = self.course(moves) if len(moves) > 1 else self._single(lead)
        spreads = [own for event in events for own in event.findings if not own.kind.moves_mean]
        if moves and spreads:
            when = f" at {date_of(story, spreads[0].point)}" * (spreads[0].point != lead.point)
            also = any(own.move and own.move.confirmed for own in moves)
            verdict = "Also confirmed" if also else "But this is confirmed"
            parts.append(f"{verdict}{when}: {size_text(story, spreads[0])}.")
        elif len(spreads) > 1:
            last = rounded_text(spreads[-1].after, spreads[-1].after)
            parts.append(f"By {date_of(story, spreads[-1].point)} it was {last}.")
        return " ".join(filter(None, parts))

    def _single(self, event: Event) -> list[str]:
        first, story = event.move or event.first, self._story
        when = f"At {date_of(story, first.point)}{', a date known in advance' * first.planned}"
        parts = [f"{when}: {size_text(story, first)}."]
        at, low, high = map(
            story.structure.axis.location, (first.point, first.earliest, first.latest)
        )
        if first.confirmed or (first.planned and not math.isnan(first.change)):
            interval = f"{100 * story.level:g}% interval: {spelling_of(first).interval()}"
            verdict = self._confirmed(first) if first.confirmed else "Not confirmed"
            parts.append(f"{verdict} ({interval}; {self._pvalue(first)}).")
            if first.is_shift and not first.confirmed:
                parts.append(doubt_text(story, first))
        else:
            parts.append(doubt_text(story, first))
        if elsewhere := misplaced(story.structure, at, low, high):
            parts.append(elsewhere)
        elif first.is_real and low < high:
            parts.append(f"It may lie anywhere from {where_text(story.structure, low, high)}.")
        others = (own for own in event.findings if own.kind.moves_mean and own.kind != first.kind)
        return parts + [f"Also: {size_text(story, own)}." for own in others]

    def course(self, moves: Episode) -> list[str]:
        story, course = self._story, course_of(self._story, moves)
        first, peak, last = (
            date_of(story, at) for at in (moves[0].point, course.peak_at, course.end_at)
        )
        size = course.farthest - course.origin
        levels = Spelling(Units(), size).levels(course.origin, course.farthest)
        levels += move_percent_text(story, course.origin, course.farthest)
        away, back = ("Rose", "fell") if size > 0 else ("Fell", "rose")
        if course.returns:
            when = f"at {first}" if peak == first else f"between {first} and {peak}"
            end = rounded_text(course.end, min(abs(size), abs(course.end) or math.inf))
            text = f"{away} from {levels} {when}, then {back} to {end} by {last}."
        else:
            text = f"{away} from {levels} between {first} and {last}."
        if not (sure := [own.move for own in moves if own.move and own.move.confirmed]):
            return [
                text,
                doubt_text(
                    story,
                    min((own.move or own.first for own in moves), key=lambda own: own.shift_pvalue),
                ),
            ]
        surest, count = min(sure, key=lambda own: own.pvalue), counted(len(moves), "change")
        which = count if len(sure) == len(moves) else f"{len(sure)} of its {count}"
        return [text, f"Confirmed ({which}; the surest has {self._pvalue(surest)})."]

    def _confirmed(self, finding: Finding) -> str:
        """Only a test against wandering noise can say that a change was sudden."""
        is_sudden = self._story.rules_out_wandering and finding.kind.moves_mean
        return "Confirmed as a real and sudden change" if is_sudden else "Confirmed"

    def _pvalue(self, finding: Finding) -> str:
        return f"{self._side}p {brief_pvalue_text(finding.pvalue, bound=finding.is_bound)}"
