"""The box in which an analyst names a change."""

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as widgets

from ..._answers.events.overlay import Mark
from ..._answers.events.story import Story
from ..parts.style import set_visible


class Naming:
    """Keeps names by label, so that one comes back with its change after an undo.

    `on_name` is given the target that was named.
    """

    def __init__(self, on_name: Callable[[Any], None]) -> None:
        self._on_name, self._selected = on_name, None
        self._names: dict[Any, str] = {}
        self._labels: dict[Any, Any] = {}
        self.box = widgets.Text(
            description="Name", placeholder="What do you call this change?", continuous_update=False
        )
        self.box.observe(lambda _: self._typed(), "value")
        set_visible(self.box, False)

    @property
    def names(self) -> dict[Any, str]:
        """The names of the events on show, by label."""
        shown = set(self._labels.values())
        return {label: name for label, name in self._names.items() if name and label in shown}

    def load(self, story: Story | None, marks: Mapping[Any, Mark]) -> None:
        """Take the marks on show, by target. Only those that are events can be named."""
        self._labels = {}
        if story is not None:
            listed, label = {event.point for event in story.events}, story.structure.axis.label
            points = {target: mark.finding.point for target, mark in marks.items()}
            self._labels = {target: label(at) for target, at in points.items() if at in listed}

    def name_of(self, target: Any) -> str:
        """Return what a target is called, if anything."""
        return self._names.get(self._labels.get(target), "") if self._labels else ""

    def offer(self, target: Any) -> None:
        """Let a target be named, if it can be."""
        self._selected = target
        self.box.value = self.name_of(target)
        set_visible(self.box, bool(self._labels) and target in self._labels)

    def _typed(self) -> None:
        target, name = self._selected, self.box.value.strip()
        if self._labels and target in self._labels and name != self.name_of(target):
            self._names[self._labels[target]] = name
            self._on_name(target)
