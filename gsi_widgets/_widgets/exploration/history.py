"""The models that were on show, for undo and redo."""

from typing import NamedTuple

from ..._core.rules.base import Rule
from ..._search.rule import Search
from .edits import Edits


class Revision(NamedTuple):
    """A rule, and the search and the edits that it came from. `edits` is None if unknown."""

    stop: Rule
    search: Search
    edits: Edits | None = None


class History:
    """A step is kept only once its model is drawn, since drawing may fail or be cancelled."""

    def __init__(self) -> None:
        self._steps: list[Revision] = []
        self._at = -1
        self._intended: tuple[Revision, int | None] | None = None

    @property
    def current(self) -> Revision | None:
        """The step on show."""
        return self._steps[self._at] if self._steps else None

    def can_go(self, way: int) -> bool:
        """Say whether there is a step to undo (-1) or to redo (1)."""
        return 0 <= self._at + way < len(self._steps)

    def going(self, way: int) -> Revision:
        """Return the step to draw, for an undo or a redo."""
        self._intended = self._steps[self._at + way], self._at + way
        return self._intended[0]

    def intend(self, step: Revision) -> None:
        """Say where the next rule to be drawn came from."""
        self._intended = step, None

    def drawn(self, stop: Rule, search: Search) -> None:
        """Note that a rule's model is on show."""
        step, index = Revision(stop, search), None
        if self._intended is not None and self._intended[0].stop is stop:
            (step, index), self._intended = self._intended, None
        if index is not None:
            self._at = index
        elif (now := self.current) is None or (now.stop, now.search) != (stop, step.search):
            self._steps[self._at + 1 :] = [step]
            self._at += 1
