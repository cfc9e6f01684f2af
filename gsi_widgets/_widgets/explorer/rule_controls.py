"""The list of rules, and a control for each field that a rule offers. It knows no rule by name."""

from dataclasses import replace
from typing import Any

import ipywidgets as widgets

from ..._core.rules.base import Knob, Offer, Rule
from ..parts.style import dropdown, number_box, set_visible


class RuleControls:
    """No range here depends on y, and a slider never follows a criterion's step.

    Attributes
    ----------
    choice : Dropdown
    knobs : dict
        The control for each field. Rules with a field of the same name share one.
    """

    def __init__(self, offers: list[Offer]) -> None:
        # Each as it was last shown, so that coming back to one keeps its other fields.
        self._offers = {type(offer.rule).__name__: offer for offer in offers}
        self.choice = dropdown("Rule", self._options(), "How the model is chosen")
        knobs = {knob.field: knob for offer in offers for knob in offer.knobs}
        self.knobs = {field: _control(knob) for field, knob in knobs.items()}

    @property
    def value(self) -> Rule:
        """The rule that the controls describe."""
        offer = self._offers[self.choice.value]
        rule: Any = offer.rule
        edits = {
            knob.field: self.knobs[knob.field].value
            for knob in offer.knobs
            if self.knobs[knob.field].value != _shown(rule, knob)
        }
        return replace(rule, **edits) if edits else offer.rule

    def show(self, rule: Rule) -> None:
        """Match a rule. One that is not on offer, such as a user's detector, joins the list."""
        name = type(rule).__name__
        known = self._offers.get(name)
        self._offers[name] = offer = (
            known._replace(rule=rule) if known and known.knobs else Offer(rule._label, rule)
        )
        if tuple(options := self._options()) != self.choice.options:
            self.choice.options = options
        self.choice.value = name
        for field, control in self.knobs.items():
            set_visible(control, any(knob.field == field for knob in offer.knobs))
        for knob in offer.knobs:
            control, value = self.knobs[knob.field], _shown(rule, knob)
            if knob.reach:
                # The slider grows when it is pulled to its end.
                first, last = knob.reach
                control.max = max(min(first * (1 + value // first), last), value)
            control.value = value

    def _options(self) -> list[tuple[str, str]]:
        return [(offer.label, name) for name, offer in self._offers.items()]


def _shown(rule: Rule, knob: Knob) -> Any:
    value = getattr(rule, knob.field)
    return knob.default if value is None else value


def _control(knob: Knob) -> widgets.Widget:
    if knob.reach is None:
        return number_box(knob.label, knob.default, knob.tooltip)
    # Each model drawn costs power, so a slider reports on release only.
    return widgets.IntSlider(
        knob.default, max=min(knob.reach), description=knob.label, continuous_update=False
    )
