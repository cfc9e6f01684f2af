"""The options of `detect`, checked once."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.noise.seasons import check_season
from .._data.inputs.checks import confidence_level, one_of
from .._search.rule import Search
from .analysis import GUARANTEES
from .spelling import same

CHANGES, NOISES = ("level", "slope", "coefficients"), ("auto", "ar1", "independent")
# The options that say what is assumed of the data. An explorer can change them.
ASSUMED = ("noise", "season", "log", "sigma", "covariates")


def check_assumptions(noise: Any, season: Any, log: Any) -> None:
    """Refuse arguments that no data could suit."""
    one_of(noise, "noise", NOISES)
    check_season(season)
    if not isinstance(log, bool | np.bool_) and not is_auto(log):
        raise ValueError(f"log must be True, False or 'auto'; got {log!r}.")


def is_auto(value: object) -> bool:
    """Say whether an option, which may be an array, is left to be chosen."""
    return isinstance(value, str) and value == "auto"


@dataclass(frozen=True, eq=False)
class DetectOptions:
    """See `detect`. A mistake is raised here, so that it is not repeated for a thousand series."""

    change: str = "level"
    graph: Any = None
    noise: str = "auto"
    season: Any = "auto"
    log: bool | str = "auto"
    covariates: Any = None
    sigma: Any = None
    penalty: float = 1.0
    min_size: int = 1
    guarantee: str | None = None
    level: float = 0.95
    seed: int = 0
    weight: Hashable | None = None
    known: Any = None
    exposure: Any = None

    def __post_init__(self) -> None:
        one_of(self.change, "change", CHANGES)
        if self.guarantee:
            one_of(self.guarantee, "guarantee", GUARANTEES)
        check_assumptions(self.noise, self.season, self.log)
        Search(self.penalty, self.min_size)
        object.__setattr__(self, "level", confidence_level(self.level))

    @property
    def companions(self) -> dict[str, Any]:
        """Those that hold a value for each row, or in a table may name columns."""
        return {"covariates": self.covariates, "exposure": self.exposure, "sigma": self.sigma}

    def given(self) -> dict[str, Any]:
        """Return those that differ from their defaults."""
        options = vars(self).items()
        return {name: own for name, own in options if not same(own, getattr(DetectOptions, name))}
