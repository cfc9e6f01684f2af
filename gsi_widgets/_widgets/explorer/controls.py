"""The controls for the settings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as widgets

from ..._core.noise.options import UNKNOWN_SIGMA, allows_unknown
from ..._core.results.terms import Abilities
from ..._core.rules.base import Offer
from ..._core.structures.base import Structure
from ..._core.structures.series import SeriesStructure
from ..._search.rule import Search
from ..._types import Model
from ..exploration.settings import TEST_OPTIONS, Settings
from ..parts.frontend import fold, tip
from ..parts.style import button, checkbox, dropdown, number_box, set_visible
from .captions import Captions, controls_stylesheet
from .estimable import Estimable
from .explanations import knob_caption, setting_captions
from .hint import Hint
from .rule_controls import RuleControls

_PLAIN = (*TEST_OPTIONS, "noise", "log_scale", "seed")
_ESTIMABLE = ("sigma", "correlation", "season")
_PENALTIES = {"lowest": 4.0, "low": 2.0, "usual": 1.0, "high": 0.7, "higher": 0.5, "highest": 0.3}


class Controls:
    """Shows settings, and reports each edit as a function from old settings to new.

    `detected` says that the data came through `detect`, which has settings of its own.
    `on_search` is given the search that Sensitivity asks for, so that edits by hand can be kept.
    """

    def __init__(
        self,
        structure: Structure,
        offers: list[Offer],
        on_edit: Callable[[Callable[[Settings], Settings]], None],
        on_search: Callable[[Search], None],
        *,
        detected: bool,
    ) -> None:
        self._on_edit, self._showing, self._detected = on_edit, False, detected
        self._structure, self.search = structure, Search()
        self._covariates: Any = None
        self.rule = RuleControls(offers)
        self._add_test_options()
        self._add_assumptions()
        self.sensitivity = widgets.SelectionSlider(
            options=list(_PENALTIES.items()),
            description="Sensitivity",
            continuous_update=False,
            layout={"width": "250px"},
            **tip("How readily changes are proposed. It does not loosen the tests"),
        )
        self.undo = button("Clear my edits", "Go back to the model that the search found")
        self.undo.on_click(lambda _: on_edit(lambda old: replace(old, stop=self.search)))
        self.hint, self._captions = Hint(on_edit), Captions()
        self._add_captions(offers)
        self._first = widgets.Box(_dom_classes=["gsi-controls"])
        self._more = widgets.VBox(_dom_classes=["gsi-more"])
        self.widget = widgets.VBox([controls_stylesheet(), self._first, self.hint.widget])
        self.fold = fold("More settings", self._more)

        for control in (self.rule.choice, *self.rule.knobs.values()):
            self._watch(control, "stop", lambda _: self.rule.value)
        self._on_search = on_search
        self.sensitivity.observe(self._sensitivity_moved, "value")
        self._watch(self.level, "level", self._read_level)
        self._watch(self.covariates, "covariates", self._read_covariates)
        for name in _PLAIN:
            self._watch(getattr(self, name), name, partial(self._read_value, name))
        for name in _ESTIMABLE:
            estimable = getattr(self, name)
            for control in (estimable.source, estimable.number):
                self._watch(control, name, partial(self._read_value, name))

    def show(self, settings: Settings) -> None:
        """Make the controls match some settings."""
        self._showing = True
        try:
            self.rule.show(stop := settings.stop)
            self.search = stop if isinstance(stop, Search) else self.search
            nearest = min(_PENALTIES.values(), key=lambda own: abs(own - self.search.penalty))
            self.sensitivity.value = nearest
            for name in _PLAIN:
                getattr(self, name).value = getattr(settings, name)
            unfit = [UNKNOWN_SIGMA] * (not settings.abilities.conditions)
            for name in _ESTIMABLE:
                getattr(self, name).show(getattr(settings, name), without=unfit)
            self.level.value = round(100 * settings.level, 10)
            self.covariates.value = settings.covariates is not None
            self._covariates = settings.covariates if self.covariates.value else self._covariates
            set_visible(self.covariates, self._covariates is not None)
            set_visible(self.undo, not stop._repeatable)
            boxes = self._first, self._more
            for box, controls in zip(boxes, self._arranged(settings.abilities), strict=True):
                shown = (each for each in controls if each.layout.display != "none")
                box.children = [self._captions.around(each) for each in shown]
        finally:
            self._showing = False

    def advise(
        self, structure: Structure, model: Model, settings: Settings, *, tested: bool
    ) -> None:
        """Offer better settings for the model on show. It is given no values, so it stays blind."""
        self.hint.show(structure, model, settings, tested=tested)

    def by_option(self, abilities: Abilities) -> dict[str, widgets.Widget]:
        """Return the control for each option that a message may name."""
        named = {
            "rule": self.rule.choice,
            "sigma": self.sigma.source,
            "condition_on": self.condition_on,
        }
        if not abilities.conditions:
            named["penalty"] = self.sensitivity
        if not self._detected:
            return named | {"correlation": self.correlation.source}
        return named | {"noise": self.noise, "season": self.season.source, "log": self.log_scale}

    def parts(self) -> list[widgets.Widget]:
        """Return all its widgets, on the page or not, so that they can be closed."""
        own = (getattr(each, "widget", each) for each in vars(self).values())
        return [
            self.rule.choice,
            *self.rule.knobs.values(),
            *self._captions.parts(),
            *(each for each in own if isinstance(each, widgets.Widget)),
        ]

    def _arranged(self, abilities: Abilities) -> list[list[widgets.Widget]]:
        """Return the controls that are always shown, and those in the fold."""
        on_graph, rule = self._structure.has_clusters, [self.rule.choice, *self.rule.knobs.values()]
        seasons = [self.season.widget] * (not on_graph)
        assumed = [self.noise, *seasons, self.log_scale, self.covariates]
        assumed, noise = (
            (assumed, [])
            if self._detected
            else ([], [self.correlation.widget] * self._structure.ordered)
        )
        noise = [self.sigma.widget, *noise, *[self.same_sign] * (not on_graph)]
        if abilities.conditions:
            tests = [self.contrast, self.condition_on, self.alternative, self.level]
            return [[*rule, self.declutter], [*tests, *noise, *assumed]]
        first = [self.sensitivity] * self._structure.searchable
        split = [self.alternative, self.seed] * (abilities.holds_back)
        return [
            [*first, *assumed],
            [*rule, self.declutter, self.contrast, self.level, *split, *noise],
        ]

    def _add_captions(self, offers: list[Offer]) -> None:
        for name, caption in setting_captions(self._structure).items():
            control = self.rule.choice if name == "rule" else getattr(self, name)
            self._captions.add(control.widget if name in _ESTIMABLE else control, caption)
        for knob in (knob for offer in offers for knob in offer.knobs):
            self._captions.add(self.rule.knobs[knob.field], knob_caption(knob.field, knob.tooltip))

    def _add_test_options(self) -> None:
        structure = self._structure
        merged = (
            "clusters of at most this many nodes"
            if structure.has_clusters
            else f"{structure.noun}s this close"
        )
        self.declutter = number_box("Declutter radius", 0, f"Merge {merged}")
        self.same_sign = checkbox("Declutter only runs of one sign")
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
        self.level = number_box("Level (%)", 95.0, "Confidence level")
        self.seed = number_box("Seed", 0, "Of the jitter. A new one makes tests exploratory")

    def _add_assumptions(self) -> None:
        estimates: dict[str, str | None] = {"Robust estimate": None}
        if isinstance(self._structure, SeriesStructure) and not self._detected:
            estimates["Cross-validation"] = "cv"
        if allows_unknown(self._structure) and not self._detected:
            estimates["Unknown (exact)"] = UNKNOWN_SIGMA
        self.sigma = Estimable("Sigma", estimates, "Given")
        self.correlation = Estimable(
            "Correlation", {"None": None, "AR(1), estimated": "ar1"}, "AR(1), given"
        )
        noises = [("May drift or wander", "auto"), ("Returns to a level", "ar1")]
        if self._structure.has_clusters:
            noises = [("May vary smoothly", "auto")]
        self.noise = dropdown(
            "Noise",
            [*noises, ("Independent", "independent")],
            "Whether to allow for slow swings and outliers",
        )
        cycles = {name.capitalize(): name for name in ("daily", "weekly", "yearly")}
        self.season = Estimable(
            "Season", {"From the dates": "auto", "None": None, **cycles}, "Every so many points"
        )
        self.log_scale, self.covariates = (
            checkbox("In percent"),
            checkbox("Allow for the covariates"),
        )

    def _watch(self, control: widgets.Widget, name: str, read: Callable[[Settings], Any]) -> None:
        def edited(_: object) -> None:
            if self._showing:
                return
            if name in _ESTIMABLE and not (estimable := getattr(self, name)).ready:
                self._captions.around(estimable.widget)  # Its caption says what to type.
            else:
                self._on_edit(lambda old: replace(old, **{name: read(old)}))

        control.observe(edited, "value")

    def _read_value(self, name: str, old: Settings) -> Any:
        return getattr(self, name).value

    def _sensitivity_moved(self, _: object) -> None:
        if not self._showing:
            self._on_search(replace(self.search, penalty=self.sensitivity.value))

    def _read_covariates(self, old: Settings) -> Any:
        return self._covariates if self.covariates.value else None

    def _read_level(self, old: Settings) -> float:
        if not 50 <= self.level.value < 100:
            raise ValueError(
                f"The level is a percentage of 50 or more, such as 95; got {self.level.value:g}."
            )
        return round(float(self.level.value) / 100, 12)
