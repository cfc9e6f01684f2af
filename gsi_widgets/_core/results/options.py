"""The options of a test, checked once."""

from dataclasses import dataclass

from ..._data.inputs.checks import confidence_level, one_of, real_number, whole_number
from ..structures.base import CONTRASTS, Declutter

CONDITIONINGS = ("model", "path")
ALTERNATIVES = ("greater", "less", "two-sided")


@dataclass(frozen=True)
class TestOptions:
    """See `Selection.test` and `Selection.summary`."""

    contrast: str = "segment"
    declutter: int = 0
    same_sign: bool = False
    condition_on: str = "model"
    alternative: str | None = None
    time_limit: float | None = None
    level: float = 0.95

    def __post_init__(self) -> None:
        one_of(self.contrast, "contrast", CONTRASTS)
        whole_number(self.declutter, "declutter")
        one_of(self.condition_on, "condition_on", CONDITIONINGS)
        if self.alternative is not None:
            one_of(self.alternative, "alternative", ALTERNATIVES)
        if self.time_limit is not None:
            real_number(self.time_limit, "time_limit", allow_zero=True)
        confidence_level(self.level)

    @property
    def tidy(self) -> Declutter:
        """The decluttering."""
        return Declutter(int(self.declutter), bool(self.same_sign))
