"""A rule applied to the data."""

from dataclasses import dataclass, replace

from .._path.algorithm import DualPath
from .._types import Model
from .rules import Criterion, Stop, StopRule, default_rises


@dataclass(frozen=True)
class Choice:
    """A rule, the noise level that it was run with, and what it chose.

    `model` is None if the rule found no step. That too is an outcome to condition on.
    `explicit_rule` has its defaults filled in, so that two spellings of one rule are equal.
    """

    rule: StopRule
    sigma: float
    stop: Stop
    model: Model | None
    explicit_rule: StopRule

    @property
    def key(self) -> tuple[StopRule, float | None]:
        """What sets this choice apart from others on the same data."""
        return self.explicit_rule, self.sigma if isinstance(self.rule, Criterion) else None

    def other_sigma(self, sigma: float) -> float | None:
        """Return the sigma that the rule used, if it matters and is not `sigma`."""
        return None if self.key[1] in (None, sigma) else self.sigma


def choose(path: DualPath, rule: StopRule, sigma: float) -> Choice:
    """Run a rule along a path."""
    explicit = rule
    if isinstance(rule, Criterion) and rule.rises is None:
        explicit = replace(rule, rises=default_rises(path.solver.penalty.full_row_rank))
    stop = explicit._stop(path, sigma)
    model = None if stop.step is None else path.model(stop.step)
    return Choice(rule, sigma, stop, model, explicit)
