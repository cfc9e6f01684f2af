"""What the explorer needs from a picture of a model."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple

import ipywidgets as widgets

from ..._core.structures.base import Declutter
from ..._types import Ints, Model
from ..exploration.revelation import Revelation


class Other(NamedTuple):
    """Stands for an event that is no row of the summary. A region's location is its row."""

    kind: str
    location: int


class Actions(NamedTuple):
    """What a view reports. Only an open one edits.

    Attributes
    ----------
    pick : callable
        Takes the target that the analyst picked.
    move : callable
        Takes a change and its new location. The first is None to add one, and the second to
        remove. It may also take their kind.
    add_at : callable
        Takes a label as the analyst typed it, and a kind.
    restyle : callable
        Called when the picture changes, and the model does not.
    group : callable
        Takes the positions of nodes to make a cluster of.
    """

    pick: Callable[[Any], None]
    move: Callable[..., None]
    group: Callable[[Ints], None]
    add_at: Callable[[str, str], None]
    restyle: Callable[[], None]


class View(ABC):
    """Draws the models that it is handed. It has no way to reach any value until `reveal`.

    Attributes
    ----------
    widget : Widget
    hint, idle_hint, split_hint : str
        How to run a test; the same for a model that offers none; and for a split, in which a
        click only selects.
    tools : tuple of Widget
        Buttons for the row under it.
    edit_tools : tuple of Widget
        Controls that edit the model, for a row under the card.
    extras : tuple of Widget
        Folds with rarer ways to pick a test.
    removes_season : bool
        Whether it shows the data without their seasons.
    """

    widget: widgets.Widget
    hint: str
    idle_hint = "There is nothing to test."
    split_hint = "Select a marker, and press Test."
    tools: tuple[widgets.Widget, ...] = ()
    edit_tools: tuple[widgets.Widget, ...] = ()
    extras: tuple[widgets.Widget, ...] = ()
    removes_season = False

    @abstractmethod
    def draw(self, structure: Any, model: Model, declutter: Declutter) -> None:
        """Draw a model. The structure may lack points that it had before."""

    @abstractmethod
    def highlight(self, target: Any, contrast: str) -> None:
        """Shade what a test of the drawn model compares, or with None nothing."""

    @abstractmethod
    def mark(self, verdicts: Mapping[Hashable, bool]) -> None:
        """Show which of the targets tested are confirmed."""

    @abstractmethod
    def reveal(self, revealed: Revelation) -> None:
        """Add values, and the drawn model's fit."""

    def parts(self) -> list[widgets.Widget]:
        """Return all its widgets, on the page or not, so that they can be closed."""
        return [self.widget, *self.tools, *self.edit_tools, *self.extras]
