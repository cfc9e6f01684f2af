"""Turn what the analyst does in the open explorer into rules, with undo and redo."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..._core.rules.base import Rule
from ..._core.structures.series import SeriesStructure
from ..._data.inputs.known import points_of
from ..._intervention.series.kinds import BY_DEGREE
from ..._search.rule import Search
from ..._types import Ints
from ..exploration.edits import (
    Edits,
    edits_in,
    nearest_place,
    with_change_moved,
    with_cluster,
    with_other_moved,
)
from ..exploration.history import History, Revision
from ..exploration.record import Record
from ..exploration.scene import Scene
from ..exploration.settings import Settings
from ..parts.style import button, set_visible
from ..views.view import Other
from .controls import Controls

# Draws new settings, and then selects a target.
Draw = Callable[[Callable[[Settings], Settings], Any], None]


class Editor:
    """Each edit is worked out inside `draw`, so that any error reaches the page."""

    def __init__(self, record: Record, controls: Controls, draw: Draw) -> None:
        self._record, self._controls, self._draw = record, controls, draw
        self._history = History()
        self.undo = button("Undo", "Go back to the model before")
        self.redo = button("Redo", "Take back an undo")
        self.undo.on_click(lambda _: self._go(-1))
        self.redo.on_click(lambda _: self._go(1))
        self.buttons = (self.undo, self.redo)

    def drawn(self, settings: Settings) -> None:
        """Note the model on show."""
        if editable := not settings.abilities.conditions:
            self._history.drawn(settings.stop, self._controls.search)
        for control, way in zip(self.buttons, (-1, 1), strict=True):
            control.disabled = not self._history.can_go(way)
            set_visible(control, editable)

    def search(self, search: Search) -> None:
        """Search again, and keep the edits."""

        def step(scene: Scene) -> Revision:
            edits = self._edits(scene)
            return Revision(edits.applied(scene, search), search, edits)

        if self._record.scene is None:
            self._draw(lambda old: replace(old, stop=search), None)
        else:
            self._take(step)

    def move(self, old: int | None, new: int | None, kind: str | None = None) -> None:
        """Take out a change, or add one, or both. The default `kind` is that of the summary."""
        if (scene := self._record.scene) is None:
            return
        assert isinstance(scene.structure, SeriesStructure)
        own = BY_DEGREE[scene.structure.order].name
        is_other = kind not in (None, own)
        if new is not None:
            new = nearest_place(scene, new, int(scene.structure.order != is_other))

        def step(scene: Scene) -> Revision:
            edits, search = self._edits(scene), self._controls.search
            if is_other:
                return Revision(with_other_moved(scene, old, new), search, edits)
            return Revision(with_change_moved(scene, old, new), search, edits.moving(old, new))

        self._take(step, Other(kind, new) if kind and is_other and new is not None else new)

    def add_at(self, label: str, kind: str) -> None:
        """Add a change at the first point on or after a label."""
        if (scene := self._record.scene) is not None:
            assert isinstance(scene.structure, SeriesStructure)
            axis, order = scene.structure.axis, [own.name for own in BY_DEGREE].index(kind)
            self.move(None, axis.location(points_of([label], axis, order, "The box")[0]), kind)

    def group(self, nodes: Ints) -> None:
        """Make a cluster of some nodes."""
        search = self._controls.search
        self._take(
            lambda scene: Revision(
                with_cluster(scene, nodes), search, self._edits(scene).drawing(nodes)
            )
        )

    def _edits(self, scene: Scene) -> Edits:
        step = self._history.current
        if step is not None and step.edits is not None:
            return step.edits
        return edits_in(scene, step.search if step else self._controls.search)

    def _take(self, step_for: Callable[[Scene], Revision], chosen: Any = None) -> None:
        def stop(scene: Scene) -> Rule:
            self._history.intend(step := step_for(scene))
            self._controls.search = step.search
            return step.stop

        if (scene := self._record.scene) is not None:
            self._draw(lambda old: replace(old, stop=stop(scene)), chosen)

    def _go(self, way: int) -> None:
        if self._history.can_go(way):
            step = self._history.going(way)
            self._controls.search = step.search
            self._draw(lambda old: replace(old, stop=step.stop), None)
