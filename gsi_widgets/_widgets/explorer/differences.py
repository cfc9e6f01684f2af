"""Say in a few words which settings differ among the tests of a table."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

from ..._api.spelling import same
from ..._text import counted
from ..exploration.record import Plan
from ..exploration.settings import NAMES

# For each setting: the words for any value, and then those for particular ones. An estimate is
# named by its method, since a blind explorer must not show its value.
_WORDS: dict[str, tuple[str, dict[Any, str]]] = {
    "sigma": ("sigma {}", {None: "sigma estimated", "cv": "sigma cross-validated"}),
    "correlation": ("correlation {}", {None: "no correlation", "ar1": "correlation estimated"}),
    "declutter": ("declutter radius {}", {}),
    "same_sign": ("", {True: "declutters runs of one sign", False: "declutters either sign"}),
    "contrast": ("{} contrast", {}),
    "condition_on": ("given the {}", {}),
    "alternative": ("{}", {"greater": "one-sided", "less": "opposite side"}),
    "level": ("level {}", {}),
    "guarantee": ("{} guarantee", {}),
    "seed": ("seed {}", {}),
    "noise": ("{} noise", {"auto": "noise may vary", "ar1": "AR(1) noise"}),
    "season": ("season {}", {None: "no season", "auto": "season from the dates"}),
    "log_scale": ("scale {}", {True: "in percent", False: "not in percent"}),
    "covariates": ("covariates {}", {None: "no covariates"}),
}


def differences(plans: Iterable[Plan]) -> dict[Plan, str]:
    """Return each plan's settings, of those that they do not all share. The rule is left out."""
    words: dict[Plan, list[str]] = {plan: [] for plan in plans}
    for name in (own for own in NAMES if own != "stop"):
        distinct: list[Any] = []
        places = [_place(getattr(plan.scene.settings, name), distinct) for plan in words]
        if len(distinct) > 1:
            for own, place in zip(words.values(), places, strict=True):
                own.append(_text(name, distinct, place))
    # The same settings give another p-value once more models have been viewed.
    blind = [plan for plan in words if plan.scene.settings.abilities.conditions]
    if len({len(plan.viewed) for plan in blind}) > 1:
        for plan in blind:
            words[plan].append(f"{counted(len(plan.viewed), 'model')} viewed")
    return {plan: ", ".join(own) for plan, own in words.items()}


def _place(value: Any, distinct: list[Any]) -> int:
    """Return a value's position among the distinct ones, to which it is added if it is new."""
    for place, known in enumerate(distinct):
        if same(value, known):
            return place
    distinct.append(value)
    return len(distinct) - 1


def _text(name: str, distinct: list[Any], place: int) -> str:
    (pattern, particular), value = _WORDS[name], distinct[place]
    if not _is_plain(value):
        number = sum(not _is_plain(own) for own in distinct[: place + 1])
        return pattern.format(f"from list {number}")
    if value in particular:
        return particular[value]
    if name == "level":
        return pattern.format(f"{100 * value:g}%")
    return pattern.format(f"{value:.10g}" if isinstance(value, float) else value)


def _is_plain(value: Any) -> bool:
    return value is None or isinstance(value, str | Real)
