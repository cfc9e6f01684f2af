"""What a picture of a series draws over its data, in a figure or in the explorer."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..._core.results.finding import Finding
from ..._core.structures.units import Spelling, Units
from ..._types import Floats
from .sentences import (
    Episode,
    Names,
    course_of,
    date_of,
    episodes_of,
    move_percent_text,
    name_of,
    ranked_episodes,
    size_words,
    strongest,
)
from .story import Story


class Mark(NamedTuple):
    """A finding, placed by rows."""

    location: int
    earliest: int
    latest: int
    main: bool
    finding: Finding


class Caption(NamedTuple):
    """A few short lines that label an episode."""

    location: int
    lines: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Overlay:
    """The default draws nothing.

    Attributes
    ----------
    episodes : list
        The first and last location of each main episode that has several moves.
    captions : list of Caption
        The weightiest first.
    sigmas : ndarray or None
        The noise's size at every observed point, if a change in it is confirmed.
    """

    marks: list[Mark] = field(default_factory=list)
    episodes: list[tuple[int, int]] = field(default_factory=list)
    captions: list[Caption] = field(default_factory=list)
    sigmas: Floats | None = None


def overlay(story: Story, names: Names) -> Overlay:
    """Return the marks of a story's events, and of the summary's other changes."""
    location = story.structure.axis.location
    spreads = [own for event in story.events for own in event.findings if not own.kind.moves_mean]
    leading = {
        id(own) for event in story.events if event.main for own in (*event.findings, event.move)
    }
    findings = [(own, id(own) in leading) for own in (*story.moves, *spreads)]
    marks = [
        Mark(
            location(own.point),
            location(own.earliest),
            location(own.latest),
            main,
            own,
        )
        for own, main in sorted(
            findings, key=lambda pair: (pair[0].point, not pair[0].confirmed, not pair[0].is_real)
        )
    ]
    stretches = []
    for episode in episodes_of(story):
        moves = [event for event in episode if event.moves]
        if len(moves) > 1 and any(event.main for event in episode):
            stretches.append((location(moves[0].point), location(moves[-1].point)))
    captions = [
        _caption(story, own, names)
        for own in ranked_episodes(story, names)[0]
        if name_of(own, names) or any(event.main or event.first.planned for event in own)
    ]
    return Overlay(marks, stretches, captions, story.sigmas if spreads else None)


def _caption(story: Story, episode: Episode, names: Names) -> Caption:
    moves = [event for event in episode if event.moves]
    lead = moves[0] if moves else episode[0]
    if len(moves) > 1:
        course = course_of(story, moves)
        size = Spelling(Units(), course.farthest - course.origin).size()
        if not course.returns:
            size += move_percent_text(story, course.origin, course.end)
        elif course.is_back:
            size += ",\nthen back"
        else:
            size += f",\nthen {Spelling(Units(), course.end - course.peak).size()}"
    else:
        size = lead.first.kind.caption(size_words(story, lead.first))
    verdict = strongest(episode)
    lines = (
        name_of(episode, names),
        date_of(story, lead.point),
        *size.splitlines(),
        {"shift": "real, maybe gradual", "unclear": "not confirmed"}.get(verdict),
    )
    return Caption(story.structure.axis.location(lead.point), tuple(filter(None, lines)))
