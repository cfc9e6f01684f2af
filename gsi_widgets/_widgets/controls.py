"""The controls for the settings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as widgets

from .._detectors.base import Rule
from .._detectors.path.penalties.base import Penalty
from .._detectors.path.rules import AIC, BIC, EBIC, Criterion, Size, Steps, default_rises
from .._exploration.settings import TEST_OPTIONS, Settings
from .._structures.base import Structure
from .._structures.series import SeriesStructure
from .estimable import Estimable
from .style import dropdown, row, set_visible

_ESTIMABLE = ("sigma", "correlation")


class Controls:
    """Shows settings, and reports each edit as a function from old settings to new.

    No range here depends on y, and the slider never follows a criterion's step.
    """

    def __init__(
        self,
        structure: Structure,
        penalty: Penalty,
        on_edit: Callable[[Callable[[Settings], Settings]], None],
    ) -> None:
        self._on_edit, self._showing = on_edit, False
        self._default_rises = default_rises(penalty.full_row_rank)
        # Each as it was last shown, so that coming back to one keeps its gamma.
        self._criteria: dict[str, Criterion] = {"BIC": BIC(), "EBIC": EBIC(), "AIC": AIC()}
        on_graph = structure.has_clusters
        self._least_range = 20 if penalty.full_row_rank else 100
        self._most_steps = penalty.most_steps
        plural = f"{structure.noun}s"

        rules = [*((name, name) for name in self._criteria), ("Number of steps", "Steps")]
        rules.append((f"Number of {plural}", "Size"))
        self.rule = dropdown("Rule", rules, "How far along the path to go")
        # Each model drawn costs power, so the slider reports on release only.
        self.steps = widgets.IntSlider(1, description="Steps", continuous_update=False)
        self.size = self._whole(plural.capitalize(), 2 if on_graph else 1, "How many to find")
        self.rises = self._whole("Rises", 2, "Stop before this many rises of the criterion")
        merged = "clusters of at most this many nodes" if on_graph else f"{plural} this close"
        self.declutter = self._whole("Declutter radius", 0, f"Merge {merged}")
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
        self.widget = row(self.rule, self.steps, self.size, self.rises, self.declutter)
        self.fold = widgets.Accordion([fold], titles=["More settings"])

        for control in (self.rule, self.steps, self.size, self.rises):
            self._watch(control, "stop", self._read_rule)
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
            stop = settings.stop
            self.rule.value = type(stop).__name__
            if isinstance(stop, Steps):
                self.steps.max = max(self.steps.max, stop.k)
                self.steps.value = stop.k
            elif isinstance(stop, Size):
                self.size.value = stop.d
            elif isinstance(stop, Criterion):
                self._criteria[self.rule.value] = stop
                self.rises.value = stop.rises or self._default_rises
            # The slider grows when it is pulled to its end.
            grown = self._least_range * (1 + self.steps.value // self._least_range)
            self.steps.max = max(min(grown, self._most_steps), self.steps.value)
            set_visible(self.steps, isinstance(stop, Steps))
            set_visible(self.size, isinstance(stop, Size))
            set_visible(self.rises, isinstance(stop, Criterion))
            for name in TEST_OPTIONS:
                getattr(self, name).value = getattr(settings, name)
            self.level.value = round(100 * settings.level, 10)
            self.sigma.show(settings.sigma)
            self.correlation.show(settings.correlation)
        finally:
            self._showing = False

    @staticmethod
    def _whole(description: str, value: int, tooltip: str) -> widgets.IntText:
        width = f"{80 + 7 * len(description)}px"
        return widgets.IntText(
            value, description=description, tooltip=tooltip, layout={"width": width}
        )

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

    def _read_rule(self, old: Settings) -> Rule:
        if self.rule.value == "Steps":
            return Steps(self.steps.value)
        if self.rule.value == "Size":
            return Size(self.size.value)
        criterion = self._criteria[self.rule.value]
        if self.rises.value == (criterion.rises or self._default_rises):
            return criterion
        return replace(criterion, rises=self.rises.value)
