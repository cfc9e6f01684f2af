"""A control for a setting that is estimated, or typed as a number, or was passed as an array."""

from collections.abc import Collection
from typing import Any

import ipywidgets as widgets

from ..parts.style import dropdown, set_visible

_PASSED = "As passed"


class Estimable:
    """A list of sources, with a box for the typed one.

    The box starts empty. Filled with the estimate, it would pass that off as known.
    """

    def __init__(self, name: str, fixed: dict[str, Any], typed: str) -> None:
        self._name, self._typed = name, typed
        # A setting that is a word is its own key, so that a message which names it finds its label.
        self._labels = {
            own if isinstance(own, str) else label: label for label, own in fixed.items()
        }
        self._fixed = dict(zip(self._labels, fixed.values(), strict=True))
        self._array: Any = None
        self.source = dropdown(name, [], f"Where the {name.lower()} comes from")
        self.number = widgets.Text(
            placeholder="type, then Enter", continuous_update=False, layout={"width": "130px"}
        )
        self.widget = widgets.HBox([self.source, self.number])
        self.source.observe(lambda _: set_visible(self.number, self.source.value == typed), "value")

    @property
    def ready(self) -> bool:
        """Whether there is a value to read."""
        return bool(self.source.value != self._typed or self.number.value.strip())

    @property
    def value(self) -> Any:
        """The setting."""
        if self.source.value != self._typed:
            return self._fixed.get(self.source.value, self._array)
        try:
            return float(self.number.value)
        except ValueError:
            raise ValueError(
                f"{self._name} must be a number such as 0.5; got {self.number.value!r}."
            ) from None

    def show(self, value: Any, without: Collection[str] = ()) -> None:
        """Match a setting, and leave the words in `without` off the list."""
        value = None if value is False else value
        if value is None or isinstance(value, str):
            chosen = next((key for key, own in self._fixed.items() if own == value), _PASSED)
            self._array = value if chosen == _PASSED else self._array
        elif isinstance(value, int | float):
            chosen, self.number.value = self._typed, repr(value)
        else:
            chosen, self._array = _PASSED, value
        keys = [key for key in self._fixed if key == chosen or key not in without]
        keys += [self._typed] if self._array is None else [self._typed, _PASSED]
        self.source.options = [(self._labels.get(key, key), key) for key in keys]
        self.source.value = chosen
