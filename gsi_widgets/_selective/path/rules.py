"""Rules that choose a step of the path."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._core.noise.model import Noise
from ..._core.rules.base import Choice, CriterionCurve, Knob, Offer, Rule, Sample
from ..._core.rules.range import check_range
from ..._data.inputs.checks import real_number, whole_number
from ..._text import counted
from ..._types import Model
from .algorithm import DualPath
from .primal.algorithm import PrimalPath
from .primal.cluster import Unsure
from .setup import has_cuts, path_of, penalty_of, primal_path_of
from .transitions import Transition, size_at, solution_at, transitions

AnyPath = DualPath | PrimalPath

_STEPS_PAST_THE_STOP = 5


class Comparison(NamedTuple):
    """A criterion's verdict on some steps: whether they lower the squared error by over `price`.

    Each step adds its squared score to that fall, or for a merge takes it away.
    """

    steps: tuple[int, ...]
    price: float
    pays: bool


class Stop(NamedTuple):
    """Where a rule stopped, and all that it looked at to decide.

    `step` and `model` are None if the path has no such step. `seen` is the last step looked at,
    which is one past the path's last if the rule saw it end. It is `tied` if it met a tie in the
    data, which the least move of them may break.
    """

    step: int | None
    model: Model | None
    seen: int
    comparisons: tuple[Comparison, ...] = ()
    tied: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class PathChoice(Choice):
    """A stop rule's choice. It was made `by_cuts` if the primal path could settle it."""

    sample: Sample
    offered: Noise
    by_cuts: bool

    takes_steps = True

    @cached_property
    def stop(self) -> Stop:
        """Where the rule stops on the dual path, which on a large graph takes long to follow."""
        return self.rerun(path_of(self.sample))

    @property
    def step(self) -> int | None:
        return self.stop.step

    @property
    def whole_noise(self) -> Noise | None:
        return self.noise and self.offered

    def rerun(self, path: AnyPath, sigma: float | None = None) -> Stop:
        """Run the same rule along another path, by default with the same sigma."""
        assert isinstance(self.explicit_rule, StopRule)
        return self.explicit_rule._stop(path, sigma or self.offered.scale)

    def trace(self, sample: Sample, noise: Noise) -> CriterionCurve:
        rule = self.rule if isinstance(self.rule, Criterion) else BIC()
        path = primal_path_of(sample) if self.by_cuts else path_of(sample)
        stop = self.rerun(path)
        assert stop.step is not None
        last = stop.seen + _STEPS_PAST_THE_STOP
        changes = np.zeros(last + 1)
        with suppress(Unsure):  # The curve then ends at the tie.
            for transition, _, change in rule._changes(path, noise.scale, last):
                changes[min(transition.arrival, last)] += change
        values = changes[: len(path.steps) + 1].cumsum()
        unit = "clustering" if self.by_cuts else "step"
        return CriterionCurve(type(rule).__name__, values, stop.step, unit)


def by_method(choices: Sequence[PathChoice]) -> list[list[PathChoice]]:
    """Group some choices by the path that their tests follow, the quicker first."""
    groups = ([own for own in choices if own.by_cuts == by_cuts] for by_cuts in (True, False))
    return [own for own in groups if own]


class StopRule(Rule):
    """The base class of `Steps`, `Size`, `AIC`, `BIC` and `EBIC`."""

    # Whether it needs the dual path's steps, and not just the models that they lead to.
    _counts_steps = False

    def _choose(self, sample: Sample, noise: Noise) -> PathChoice:
        explicit, stop = self._explicit(sample), None
        check_range(sample.structure, sample.y, noise.scale, penalty_of(sample).precision)
        if has_cuts(sample) and not self._counts_steps:
            with suppress(Unsure):
                stop = explicit._stop(primal_path_of(sample), noise.scale)
        by_cuts, stop = stop is not None, stop or explicit._stop(path_of(sample), noise.scale)
        used = Noise(noise.scale) if isinstance(self, Criterion) else None
        failure = self._failure(sample) if stop.step is None else ""
        return PathChoice(
            self, explicit, used, stop.model, failure, sample=sample, offered=noise, by_cuts=by_cuts
        )

    def _failure(self, sample: Sample) -> str:
        """Say why the path had no step to stop at."""
        return _too_many_steps(self, counted(len(path_of(sample).steps), "step"))

    @abstractmethod
    def _explicit(self, sample: Sample) -> "StopRule":
        """Fill in the defaults, and refuse a rule that no data could satisfy."""

    @abstractmethod
    def _stop(self, path: AnyPath, sigma: float) -> Stop:
        """Run the rule along a path."""


@dataclass(frozen=True)
class Steps(StopRule):
    """Stop after a fixed number of steps.

    Parameters
    ----------
    k : int
        The number of steps. Zero gives the model with no change.
    """

    k: int

    _counts_steps = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "k", whole_number(self.k, "The number of steps"))

    def __repr__(self) -> str:
        return f"Steps({self.k})"

    @classmethod
    def _offer(cls, sample: Sample) -> Offer:
        penalty = penalty_of(sample)
        reach = 20 if penalty.full_row_rank else 100, penalty.most_steps
        return Offer("Number of steps", cls(1), (Knob("k", "Steps", "", 1, reach),))

    def _explicit(self, sample: Sample) -> StopRule:
        if self.k > (most := penalty_of(sample).most_steps):
            raise ValueError(_too_many_steps(self, f"at most {counted(most, 'step')}"))
        return self

    def _stop(self, path: AnyPath, sigma: float) -> Stop:
        if path.reach(self.k):
            return Stop(self.k, path.model(self.k), self.k)
        return Stop(None, None, len(path.steps) + 1)


@dataclass(frozen=True)
class Size(StopRule):
    """Stop at the first model with a given number of changepoints, or of clusters.

    Parameters
    ----------
    d : int
        The number of changepoints, or of clusters on a graph.
    """

    d: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "d", whole_number(self.d, "The size"))

    def __repr__(self) -> str:
        return f"Size({self.d})"

    @classmethod
    def _offer(cls, sample: Sample) -> Offer:
        plural, first = f"{sample.structure.noun}s", 1 + sample.structure.has_clusters
        knob = Knob("d", plural.capitalize(), "How many to find", first)
        return Offer(f"Number of {plural}", cls(first), (knob,))

    def _explicit(self, sample: Sample) -> StopRule:
        sizes, noun = sample.structure.sizes, sample.structure.noun
        if self.d not in sizes:
            raise ValueError(
                f"{self!r} is out of reach: a model of these data has from {sizes[0]:,} to "
                f"{counted(sizes[-1], noun)}."
            )
        return self

    def _failure(self, sample: Sample) -> str:
        size = counted(self.d, sample.structure.noun)
        return f"No model on the path has exactly {size}. Ask for another size, or use BIC."

    def _stop(self, path: AnyPath, sigma: float) -> Stop:
        if path.size(0) == self.d:
            return Stop(0, path.model(0), 0)
        tied = False
        for transition in transitions(path):
            step, tied = transition.arrival, tied or transition.tied
            if size_at(path, step) == self.d:
                return Stop(step, solution_at(path, step), transition.last, tied=tied)
        return Stop(None, None, len(path.steps) + 1, tied=tied)


@dataclass(frozen=True)
class Criterion(StopRule):
    """Stop before an information criterion rises several times in a row."""

    rises: int | None = None

    def __post_init__(self) -> None:
        if self.rises is not None:
            object.__setattr__(self, "rises", whole_number(self.rises, "rises", least=1))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({'' if self.rises is None else f'rises={self.rises}'})"

    @classmethod
    def _offer(cls, sample: Sample) -> Offer:
        rises = default_rises(penalty_of(sample).full_row_rank)
        knob = Knob("rises", "Rises", "Stop before this many rises of the criterion", rises)
        return Offer(cls.__name__, cls(), (knob,))

    def _explicit(self, sample: Sample) -> StopRule:
        return replace(self, rises=self.rises or default_rises(penalty_of(sample).full_row_rank))

    @abstractmethod
    def _price(self, dimension: int, n: int) -> float:
        """Return the penalty for growing from `dimension`, in units of sigma squared."""

    def _changes(
        self, path: AnyPath, sigma: float, furthest: float = math.inf
    ) -> Iterator[tuple[Transition, float, float]]:
        """Yield each change of model, with its price and the change in the criterion."""
        n = path.n
        for transition in transitions(path, furthest):
            above, below = transition.dimensions
            price = sum(self._price(own, n) for own in range(above, below))
            price -= sum(self._price(own, n) for own in range(below, above))
            fall = sum(
                path.growth(at) * (path.score(at) / sigma) ** 2 for at in transition.resizings
            )
            yield transition, price, price - fall

    def _stop(self, path: AnyPath, sigma: float) -> Stop:
        assert self.rises is not None, "`_explicit` fills in the default"
        comparisons, chosen, rises, tied = [], 0, 0, False
        for transition, price, change in self._changes(path, sigma):
            comparisons.append(Comparison(transition.resizings, price * sigma**2, change <= 0))
            tied = tied or transition.tied
            if change > 0:
                rises += 1
            else:
                chosen, rises = transition.arrival, 0
            if rises == self.rises:
                seen = transition.last
                break
        else:
            seen = len(path.steps) + 1
        return Stop(chosen, solution_at(path, chosen), seen, tuple(comparisons), tied)


class AIC(Criterion):
    """Stop by Akaike's criterion, with penalty ``2 sigma^2 d`` for dimension d.

    Parameters
    ----------
    rises : int, optional
        Stop before this many rises in a row. The default is 2 where D has full row
        rank, as for series and trends, and 1 otherwise.
    """

    def _price(self, dimension: int, n: int) -> float:
        return 2.0


class BIC(Criterion):
    """Stop by the Bayesian criterion, with penalty ``sigma^2 d log(n)`` for dimension d.

    Parameters
    ----------
    rises : int, optional
        As in `AIC`.
    """

    def _price(self, dimension: int, n: int) -> float:
        return math.log(n)


@dataclass(frozen=True)
class EBIC(Criterion):
    """Stop by the extended BIC, which adds ``2 gamma sigma^2 log(n choose d)`` to BIC.

    Parameters
    ----------
    rises : int, optional
        As in `AIC`.
    gamma : float, default 0.5
        From 0, which is BIC, to 1.
    """

    gamma: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        gamma = real_number(self.gamma, "gamma", allow_zero=True)
        if gamma > 1:
            raise ValueError(f"gamma must lie between 0 and 1; got {self.gamma!r}.")
        object.__setattr__(self, "gamma", gamma)

    def _price(self, dimension: int, n: int) -> float:
        # A regression's dimension can pass n, where the binomial term stops changing.
        choices = math.log((n - dimension) / (dimension + 1)) if dimension < n else 0.0
        return math.log(n) + 2 * self.gamma * choices


def default_rises(full_row_rank: bool) -> int:
    """Return the number of rises that the paper found to work for this kind of D."""
    return 2 if full_row_rank else 1


def _too_many_steps(rule: StopRule, length: str) -> str:
    return (
        f"{rule!r} asks for more steps than the path has: it ends after {length}. "
        "Ask for fewer, or use BIC."
    )
