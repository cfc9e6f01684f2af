"""The list of a model's changes, with buttons to step through it."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets

from ..parts.frontend import focus
from ..parts.style import button, dropdown, set_visible

# Widgets report no keys, and JupyterLab takes the arrows for moving between cells.
_KEEP_KEYS = """<style onload="
const box = this.closest('.widget-hbox'), ways = {Left: 0, Up: 0, Right: 1, Down: 1};
box.setAttribute('data-lm-suppress-shortcuts', 1);
box.onkeydown = event => {
  const button = box.querySelectorAll('button')[ways[event.key.replace('Arrow', '')]];
  if (button && !event.altKey) { event.preventDefault(); event.stopPropagation(); button.click(); }
}"></style>"""


class Picker:
    """Reports the analyst's choices, and not the page's own. The arrow keys work in the list."""

    def __init__(self, on_select: Callable[[Any], None]) -> None:
        self._quiet = False
        self.choices = dropdown("", [], "The changes. The arrow keys step through them")
        self.choices.add_class("gsi-pick")
        self.choices.observe(
            lambda _: None if self._quiet else on_select(self.choices.value), "index"
        )
        self.previous, self.next = button("‹ Previous"), button("Next ›")
        self.previous.on_click(lambda _: self._step(-1))
        self.next.on_click(lambda _: self._step(1))
        keys = widgets.HTML(_KEEP_KEYS, layout={"display": "none"})
        self.widget = widgets.HBox([self.previous, self.choices, self.next, keys])
        self.offer([])

    @property
    def targets(self) -> list[Any]:
        """All that are listed."""
        return [target for _, target in self.choices.options]

    def offer(self, changes: Sequence[tuple[str, Any]], chosen: Any = None) -> None:
        """List some changes, each with its caption and its target."""
        self._quiet = True
        with self.choices.hold_sync():
            self.choices.options = list(changes)
            self.choices.index = 0 if changes else None
            self.show(chosen)
        self._quiet = False
        set_visible(self.widget, bool(changes))
        for stepper in (self.previous, self.next):
            set_visible(stepper, len(changes) > 1)

    def show(self, target: Any) -> None:
        """Move to a target, if it is listed."""
        if target in (targets := self.targets):
            quiet, self._quiet = self._quiet, True
            self.choices.index = targets.index(target)
            self._quiet = quiet

    def take_keys(self) -> None:
        """Let the arrow keys go on from here."""
        if len(self.choices.options) > 1:
            focus(self.choices)

    def _step(self, way: int) -> None:
        self.choices.index = (self.choices.index + way) % len(self.choices.options)
        self.take_keys()
