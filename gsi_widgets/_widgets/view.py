"""What the explorer needs from a picture of a model."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from .._structures.base import Declutter
from .._types import Floats, Model

# Called with the target that the analyst picked.
OnPick = Callable[[Any], None]


class View(ABC):
    """Draws the models that it is handed. It has no way to reach y until `reveal`.

    Attributes
    ----------
    widget : Widget
    hint, idle_hint : str
        A sentence on how to run a test, and one for a model that offers none.
    extras : tuple of Widget
        Folds with rarer ways to pick a test.
    """

    widget: widgets.Widget
    hint: str
    idle_hint = "There is nothing to test."
    extras: tuple[widgets.Widget, ...] = ()

    @abstractmethod
    def draw(self, model: Model, declutter: Declutter) -> None:
        """Draw a model, with nothing highlighted."""

    @abstractmethod
    def highlight(self, target: Any, contrast: str) -> None:
        """Shade what a test of the drawn model compares."""

    @abstractmethod
    def reveal(self, y: Floats, fit: Floats) -> None:
        """Add the data, and the drawn model's fit."""

    def spares(self) -> list[widgets.Widget]:
        """Return the view's widgets that are not on the page, so that they too can be closed."""
        return []
