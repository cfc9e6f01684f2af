"""Group the events that tell one story: a gradual move, or a move and its return."""

import numpy as np

from ..._core.results.finding import AT_ONCE, Event
from ..._search.outline import OutlinePiece
from ..._types import Floats

_REACH = 1 / 6  # of the series, the longest wait between two events of an episode
_SMALL = 0.1  # of an episode's extent, a move that counts for nothing
_OWN_STORY = 0.25  # of its extent, a new move away that starts another episode


class _Episode:
    """Follows how far the series strays from the line that it was on when an episode began."""

    def __init__(self, x: Floats, point: int, before: OutlinePiece, calm: int) -> None:
        self._x, self._start, self._before, self._calm = x, point, before, calm
        self._last, self._extent, self._decay = point, 0.0, 0.0
        self._levels = [before.last]

    def takes(self, event: Event, end: int, before: OutlinePiece, after: OutlinePiece) -> bool:
        """Say whether the next event carries it on. The line `after` that runs up to `end`."""
        point, jumps = event.point, event.move is not None and event.move.kind.is_sudden
        left, reached = self._offset(self._last, before.first), self._offset(point - 1, before.last)
        now, later = self._offset(point, after.first), self._offset(end - 1, after.last)
        wait, self._last = point - self._last, point
        self._extent = max(self._extent, left, reached, key=abs)
        extent = self._extent or 1.0
        left, reached, now, later = (own / extent for own in (left, reached, now, later))
        self._levels += [before.first, before.last]
        self._decay += max(left - reached, 0.0)
        if wait <= AT_ONCE:
            return True
        if (
            wait > _REACH * len(self._x)
            or not self._extent
            or not event.first.kind.lasts  # It comes and goes, and so is a story of its own.
            or (jumps and now - reached > _OWN_STORY)
        ):
            return False
        if self._turns_again(after):
            return False
        if self._decay > _SMALL or reached - left > _SMALL:
            return abs(now) < abs(reached) + _OWN_STORY or reached > _OWN_STORY
        # A return belongs to its dip only if the dip was shorter than the calm before it.
        returns = reached > _SMALL and min(abs(now), abs(later)) < (1 - _OWN_STORY) * reached
        return returns and wait <= self._calm

    def _turns_again(self, after: OutlinePiece) -> bool:
        """Say whether the series has gone one way and back, and now goes the first way again."""
        moves = np.array([*self._levels, after.last]) - self._levels[0]
        least = _OWN_STORY * np.ptp(moves[:-1])
        moves *= np.sign(moves[(np.abs(moves) > least).argmax()])
        back = np.maximum.accumulate(moves) - moves
        again = np.maximum.accumulate(moves[::-1])[::-1] - moves
        return bool(np.minimum(back, again).max() > least)

    def _offset(self, point: int, value: float) -> float:
        carried = self._before.slope * (self._x[point] - self._x[self._start])
        return float(value - self._before.last - carried)


def number_episodes(events: list[Event], lines: list[OutlinePiece], x: Floats) -> None:
    """Give each event its episode, from 1. `lines` run between the events."""
    edges, number = [0, *(event.point for event in events), len(x)], 0
    episode: _Episode | None = None
    for index, event in enumerate(events):
        last, point, end = edges[index : index + 3]
        # A date that was named in advance is a question of its own.
        is_apart = event.first.planned or event.first.kind.stands_alone
        if is_apart or not (episode and episode.takes(event, end, *lines[index : index + 2])):
            episode, number = _Episode(x, point, lines[index], point - last), number + 1
        event.episode = number
        episode = None if is_apart else episode
