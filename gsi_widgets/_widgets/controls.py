"""The controls for the settings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as widgets

from .._detectors.base import Offer
from .._exploration.settings import TEST_OPTIONS, Settings
from .._structures.base import Structure
from .._structures.series import SeriesStructure
from .estimable import Estimable
from .rule_controls import RuleControls
from .style import dropdown, number_box, row, set_visible

_ESTIMABLE = ("sigma", "correlation")


class Controls:
    """Shows settings, and reports each edit as a function from old settings to new."""

    def __init__(
        self,
        structure: Structure,
        offers: list[Offer],
        on_edit: Callable[[Callable[[Settings], Settings]], None],
    ) -> None:
        self._on_edit, self._showing = on_edit, False
        on_graph, plural = structure.has_clusters, f"{structure.noun}s"

        self.rule = RuleControls(offers)
        merged = "clusters of at most this many nodes" if on_graph else f"{plural} this close"
        self.declutter = number_box("Declutter radius", 0, f"Merge {merged}")
        self.same_sign = widgets.Checkbox(
            description="Declutter only runs of one sign", indent=False, layout={"width": "auto"}
        )
        self.contrast = dropdown(
            "Contrast",
            [("Segment", "segment"), ("Spike", "spike")],
            "Compare whole segments, or only the points beside the change",
        )
        self.condition_on = dropdown(
            "Condition on",
            [("The model", "model"), ("The whole path", "path")],
            "Both are exact. The model gives more power; the path is the paper's method",
        )
        self.alternative = dropdown(
            "Side",
            [("One-sided", "greater"), ("Two-sided", "two-sided"), ("Opposite side", "less")],
            "One-sided tests in the direction that the model shows",
        )
        self.level = widgets.FloatText(
            95, description="Level (%)", tooltip="Confidence level", layout={"width": "140px"}
        )
        estimates: dict[str, str | None] = {"Robust estimate": None}
        if isinstance(structure, SeriesStructure):
            estimates["Cross-validation"] = "cv"
        self.sigma = Estimable("Sigma", estimates, "Given")
        self.correlation = Estimable(
            "Correlation", {"None": None, "AR(1), estimated": "ar1"}, "AR(1), given"
        )
        set_visible(self.same_sign, not on_graph)
        set_visible(self.correlation.widget, structure.ordered)

        fold = widgets.VBox(
            [
                row(self.contrast, self.condition_on, self.alternative, self.level),
                row(self.sigma.widget, self.correlation.widget, self.same_sign),
            ]
        )
        self.widget = row(self.rule.choice, *self.rule.knobs.values(), self.declutter)
        self.fold = widgets.Accordion([fold], titles=["More settings"])

        for control in (self.rule.choice, *self.rule.knobs.values()):
            self._watch(control, "stop", lambda _: self.rule.value)
        for name in TEST_OPTIONS:
            self._watch(getattr(self, name), name, partial(self._read_value, name))
        self._watch(self.level, "level", self._read_level)
        for name in _ESTIMABLE:
            estimable = getattr(self, name)
            for control in (estimable.source, estimable.number):
                self._watch(control, name, partial(self._read_value, name))

    def show(self, settings: Settings) -> None:
        """Make the controls match some settings."""
        self._showing = True
        try:
            self.rule.show(settings.stop)
            for name in TEST_OPTIONS:
                getattr(self, name).value = getattr(settings, name)
            self.level.value = round(100 * settings.level, 10)
            self.sigma.show(settings.sigma)
            self.correlation.show(settings.correlation)
        finally:
            self._showing = False

    def _watch(self, control: widgets.Widget, name: str, read: Callable[[Settings], Any]) -> None:
        def edited(_: object) -> None:
            if not self._showing and (name not in _ESTIMABLE or getattr(self, name).ready):
                self._on_edit(lambda old: replace(old, **{name: read(old)}))

        control.observe(edited, "value")

    def _read_value(self, name: str, old: Settings) -> Any:
        return getattr(self, name).value

    def _read_level(self, old: Settings) -> float:
        if not 50 <= self.level.value < 100:
            raise ValueError(
                f"The level is a percentage of 50 or more, such as 95; got {self.level.value:g}."
            )
        return round(float(self.level.value) / 100, 12)
