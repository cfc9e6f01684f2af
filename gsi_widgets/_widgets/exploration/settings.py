"""Everything that an analyst can set."""

import copy
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ..._api.analysis import GUARANTEES
from ..._api.detect_options import check_assumptions
from ..._api.menu import check_rule
from ..._api.spelling import same
from ..._core.results.options import ALTERNATIVES, TestOptions
from ..._core.results.terms import Abilities
from ..._core.rules.base import Rule
from ..._core.structures.base import Declutter
from ..._data.inputs.checks import confidence_level, one_of, whole_number

TEST_OPTIONS = ("contrast", "declutter", "same_sign", "condition_on", "alternative")
# The setting for each argument that describes the noise. A widget's `log` is its logger.
ASSUMPTIONS = {
    **{name: name for name in ("sigma", "correlation", "noise", "season", "covariates")},
    "log": "log_scale",
}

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
    "guarantee": "the guarantee",
    "seed": "the seed",
    "noise": "the noise",
    "season": "the season",
    "log_scale": "the scale",
    "covariates": "the covariates",
}


@dataclass(frozen=True, eq=False)
class Settings:
    """The arguments of `Problem.select` and `Selection.test`, and a confidence level.

    The last five are those of `detect`, and keep their defaults for a `Problem`.
    """

    stop: Rule
    sigma: Any = None
    correlation: Any = None
    declutter: int = 0
    same_sign: bool = False
    contrast: str = "segment"
    condition_on: str = "model"
    alternative: str = "greater"
    level: float = 0.95
    guarantee: str = "conditional"
    seed: int = 0
    noise: str = "auto"
    season: Any = "auto"
    log_scale: bool = False
    covariates: Any = None
    rescales: bool = True  # whether the fit may choose its own scale, where `log_scale` is off

    def __post_init__(self) -> None:
        one_of(self.alternative, "alternative", ALTERNATIVES)
        TestOptions(**self.test_options())
        check_assumptions(self.noise, self.season, self.log_scale)
        checked = {
            "stop": check_rule(self.stop),
            "sigma": _frozen(self.sigma),
            "correlation": _frozen(self.correlation),
            "declutter": whole_number(self.declutter, "declutter"),
            "same_sign": bool(self.same_sign),
            "level": confidence_level(self.level),
            "guarantee": one_of(self.guarantee, "guarantee", GUARANTEES),
            "seed": whole_number(self.seed, "seed"),
            "season": copy.deepcopy(self.season),
            "log_scale": _frozen(self.log_scale),
            "covariates": copy.deepcopy(self.covariates),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def abilities(self) -> Abilities:
        """Those of the guarantee."""
        return GUARANTEES[self.guarantee].abilities

    @property
    def tidy(self) -> Declutter:
        """The decluttering."""
        return Declutter(self.declutter, self.same_sign)

    @property
    def options(self) -> TestOptions:
        """The options of its tests."""
        return TestOptions(**self.test_options(), level=self.level)

    def assumptions(self) -> dict[str, Any]:
        """Return the arguments that describe the noise, where they differ from the defaults."""
        given = {
            argument: getattr(self, name)
            for argument, name in ASSUMPTIONS.items()
            if not same(getattr(self, name), getattr(Settings, name))
        }
        return given if self.rescales else {"log": False} | given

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


NAMES = tuple(field.name for field in fields(Settings) if field.name != "rescales")


def _frozen(value: Any) -> Any:
    """Return a plain number, or a copy that later edits of the original cannot reach."""
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        return value.item()
    if hasattr(value, "toarray"):
        return value.toarray()
    if isinstance(value, str) and value == "mad":
        return None
    return copy.deepcopy(value)
