"""Everything that an analyst can set."""

import copy
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from .._detectors.base import Rule
from .._detectors.menu import check_rule
from .._guarantees.options import ALTERNATIVES, TestOptions
from .._inputs.checks import confidence_level, one_of, whole_number
from .._structures.base import Declutter

TEST_OPTIONS = ("contrast", "declutter", "same_sign", "condition_on", "alternative")

_SPOKEN = {
    "stop": "the rule",
    "sigma": "sigma",
    "correlation": "the correlation",
    "declutter": "decluttering",
    "same_sign": "decluttering",
    "contrast": "the contrast",
    "condition_on": "the conditioning",
    "alternative": "the side",
    "level": "the level",
}


@dataclass(frozen=True, eq=False)
class Settings:
    """The arguments of `Problem.select` and `Selection.test`, and a confidence level."""

    stop: Rule
    sigma: Any = None
    correlation: Any = None
    declutter: int = 0
    same_sign: bool = False
    contrast: str = "segment"
    condition_on: str = "model"
    alternative: str = "greater"
    level: float = 0.95

    def __post_init__(self) -> None:
        one_of(self.alternative, "alternative", ALTERNATIVES)
        TestOptions(**self.test_options())
        checked = {
            "stop": check_rule(self.stop),
            "sigma": _frozen(self.sigma),
            "correlation": _frozen(self.correlation),
            "declutter": whole_number(self.declutter, "declutter"),
            "same_sign": bool(self.same_sign),
            "level": confidence_level(self.level),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def tidy(self) -> Declutter:
        """The decluttering."""
        return Declutter(self.declutter, self.same_sign)

    def test_options(self) -> dict[str, Any]:
        """Return the keyword arguments of `Selection.test` that differ from its defaults.

        That leaves out "greater", the default wherever the model gives a direction.
        """
        options = {name: getattr(self, name) for name in TEST_OPTIONS}
        return {name: value for name, value in options.items() if value != getattr(Settings, name)}

    def differences(self, other: "Settings") -> list[str]:
        """Name, in plain words, what differs from other settings."""
        changed = (
            _SPOKEN[name] for name in NAMES if not same(getattr(self, name), getattr(other, name))
        )
        return list(dict.fromkeys(changed))


NAMES = tuple(field.name for field in fields(Settings))


def same(first: Any, second: Any) -> bool:
    """Compare two values of a setting, which may be arrays."""
    if first is second:
        return True
    if hasattr(first, "equals"):
        return bool(first.equals(second))
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray) or hasattr(second, "equals"):
        return bool(np.array_equal(first, second))
    return bool(first == second)


def _frozen(value: Any) -> Any:
    """Return a plain number, or a copy that later edits of the original cannot reach."""
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        return value.item()
    if hasattr(value, "toarray"):
        return value.toarray()
    if isinstance(value, str) and value == "mad":
        return None
    return copy.deepcopy(value)
