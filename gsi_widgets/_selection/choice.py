"""A rule applied to the data."""

from dataclasses import dataclass

from .._path.algorithm import DualPath
from .._types import Model
from .rules import Criterion, Stop, StopRule


@dataclass(frozen=True)
class Choice:
    """A rule, the noise level that it was run with, and what it chose.

    `model` is None if the rule found no step. That too is an outcome to condition on.
    """

    rule: StopRule
    sigma: float
    stop: Stop
    model: Model | None

    @property
    def key(self) -> tuple[StopRule, float | None]:
        """What sets this choice apart from others on the same data."""
        return self.rule, self.sigma if isinstance(self.rule, Criterion) else None


def choose(path: DualPath, rule: StopRule, sigma: float) -> Choice:
    """Run a rule along a path."""
    stop = rule._stop(path, sigma)
    return Choice(rule, sigma, stop, None if stop.step is None else path.model(stop.step))
