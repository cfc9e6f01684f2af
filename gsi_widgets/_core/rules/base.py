"""The interface between a detector and the rest: data in, a model out."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from ..._caching import Cached
from ..._types import Bools, Floats, Model
from ..noise.model import Noise
from ..structures.base import Structure

T = TypeVar("T")


class Sample(Cached):
    """Data on a structure, and the work that detectors have done on them."""

    def __init__(self, structure: Structure, y: Floats) -> None:
        self.structure, self.y = structure, y

    def cached(self, build: Callable[["Sample"], T]) -> T:
        """Return ``build(self)``, computed once. Pickles and copies compute it again."""
        if build not in self._work:
            self._work.setdefault(build, build(self))
        return self._work[build]

    @cached_property
    def _work(self) -> dict[Hashable, Any]:
        return {}


class CriterionCurve(NamedTuple):
    """A criterion at each step of a rule, less that at step 0, over sigma squared."""

    name: str
    values: Floats
    chosen: int
    unit: str = "step"


class Rerun(NamedTuple):
    """Says at which of some offsets on a line a model holds. It likes `batch` at a time.

    If it is `quick`, a finer lattice is worth its cost. That must not depend on the estimate.
    `admits` is a further condition, which the data meet and which is cheap to check everywhere.
    """

    holds: Callable[[Floats], Bools]
    batch: int = 1
    quick: bool = False
    admits: Callable[[Floats], Bools] | None = None


class Knob(NamedTuple):
    """A field of a rule that the explorer offers. A slider's `reach` is its first and last end."""

    field: str
    label: str
    tooltip: str
    default: float
    reach: tuple[int, int] | None = None


class Offer(NamedTuple):
    """A rule as it appears in the explorer's list."""

    label: str
    rule: "Rule"
    knobs: tuple[Knob, ...] = ()


class Rule(ABC):
    """The base class of everything that `Problem.select` takes."""

    # Whether it allows for unequal or correlated noise, and its tests' estimates with it.
    _weighted = False
    # Whether it could be run on other data, which a conditional test needs.
    _repeatable = True

    @classmethod
    def _offer(cls, sample: Sample) -> Offer | None:
        """Describe the rule for the explorer, if it can be chosen there. It must not read y."""
        return None

    @abstractmethod
    def _choose(self, sample: Sample, noise: Noise) -> "Choice":
        """Apply the rule to some data."""

    @property
    def _label(self) -> str:
        """The rule's name in a list."""
        return repr(self)

    def _code(self, name_of: Callable[[str, object], str]) -> str:
        """Spell the rule for generated code. `name_of` gives a variable to what has no literal."""
        return f"gsi.{self!r}"


@dataclass(frozen=True, eq=False)
class Choice(Cached):
    """What a rule chose.

    Attributes
    ----------
    explicit_rule : Rule
        The rule with its defaults filled in, so that two spellings of one rule are equal.
    noise : Noise or None
        What the rule was run with; None if it makes no use of the noise.
    model : Model or None
        None if the rule found none, and `failure` then says why. That too is an outcome to
        condition on.
    """

    rule: Rule
    explicit_rule: Rule
    noise: Noise | None
    model: Model | None
    failure: str = ""

    takes_steps = False

    @property
    def key(self) -> Hashable:
        """What sets this choice apart from others on the same data."""
        return self.explicit_rule, self.noise and (self.noise.scale, self.noise.shape_key)

    @property
    def step(self) -> int | None:
        """The step at which the rule stopped, if it takes steps."""
        return None

    @property
    def whole_noise(self) -> Noise | None:
        """`noise` as it was given or estimated, with the parts that the rule ignores."""
        return self.noise

    def other_sigma(self, noise: Noise) -> float | None:
        """Return the sigma that the rule used, if it matters and is not that of `noise`."""
        return None if self.noise is None or self.noise.scale == noise.scale else self.noise.scale

    def trace(self, sample: Sample, noise: Noise) -> CriterionCurve | None:
        """Return a curve that shows why the rule stopped. It depends on y."""
        return None
