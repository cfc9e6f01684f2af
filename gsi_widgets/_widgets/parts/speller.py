"""Name an option as the page shows it."""

import ipywidgets as widgets

from ..._messages import Option


class Speller:
    """Knows the control for each option. One with no control keeps its Python name."""

    def __init__(self) -> None:
        self.controls: dict[str, widgets.Widget] = {}
        self.outer: Speller | None = None

    def __call__(self, option: Option) -> str:
        """Return, say, ``“Day first” under Dates``."""
        if (control := self.controls.get(option.name)) is None:
            return str(option) if self.outer is None else self.outer(option)
        name = control.description
        if isinstance(control, widgets.Checkbox):
            return f"“{name}”"
        if not option.value:
            return f"the {name} setting"
        pairs = (
            own if isinstance(own, tuple) else (own, own) for own in getattr(control, "options", ())
        )
        if label := next((label for label, value in pairs if repr(value) == option.value), None):
            return f"“{label}” under {name}"
        if isinstance(control, widgets.SelectionSlider):
            return f"a lower {name}"
        return f"{option.value.strip(chr(39))} under {name}"
