"""What the engine and the views need to know about a kind of problem."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..._caching import Cached
from ..._data.inputs.observations import Observations
from ..._types import Bools, Floats, Ints, Model
from .units import Units

CONTRASTS = ("segment", "spike")


class Declutter(NamedTuple):
    """How to merge a model's near neighbours before building a contrast."""

    radius: int = 0
    same_sign: bool = False


@dataclass(frozen=True)
class Change:
    """Something in a model that can be tested.

    Attributes
    ----------
    target : hashable
        What to pass to `Selection.test`.
    sign : int
        The model's direction; 0 if it gives none.
    name : str
        A phrase such as ``"the change at 1899"``.
    columns : mapping
        What identifies it in a table.
    kept : bool
        False if decluttering has merged it into another.
    """

    target: Hashable
    sign: int
    name: str
    columns: Mapping[str, Any]
    kept: bool = True

    @property
    def caption(self) -> str:
        """The name for a list, with the direction."""
        way = {1: " (up)", -1: " (down)", 0: ""}[self.sign]
        return self.name.removeprefix("the ") + way


@dataclass(frozen=True, eq=False)
class Question:
    """A contrast, pointing the way of its change's sign.

    `family` is the number of tests that the model offers, or None if this is not one of
    them. For a change in a sequence, `rows` are those that decluttering keeps, and `index` is
    its own among them. Between clusters, `sides` marks the nodes of each, and `labels` has every
    node's cluster.
    """

    change: Change
    build: Callable[[], Floats] = field(repr=False)
    family: int | None = None
    rows: Ints | None = None
    index: int = 0
    sides: tuple[Bools, Bools] | None = None
    labels: Ints | None = None

    @cached_property
    def contrast(self) -> Floats:
        """The vector, which not every test needs."""
        return self.build()


class Structure(Cached, ABC):
    """A problem without its data: what a model means. It holds no solver.

    Attributes
    ----------
    title : str
        The method's name.
    noun : str
        What `Size` counts, in the singular.
    columns : tuple of str
        The keys of each `Change.columns`.
    sizes : range
        The sizes that a model could have.
    name : str
        What the data are called, if anything.
    ordered : bool
        Whether the observations form a sequence.
    has_clusters : bool
        Whether a model is a set of clusters, and not of changepoints.
    searchable : bool
        Whether a model means something without the lasso, so that any detector can find one.
    units : Units
        How sizes are reported.
    sparsity : float
        The weight of a pull towards zero.
    """

    observations: Observations
    title: str
    noun: str
    columns: tuple[str, ...]
    sizes: range
    name = ""
    ordered = True
    has_clusters = False
    sparsity = 0.0
    units = Units()
    notes: tuple[str, ...] = ()

    @property
    def searchable(self) -> bool:
        return not self.sparsity

    @property
    def n(self) -> int:
        """The number of observations."""
        return self.observations.count

    @abstractmethod
    def changes(self, model: Model, declutter: Declutter) -> list[Change]:
        """List what a model offers for testing."""

    def tested(self, model: Model, declutter: Declutter) -> list[Change]:
        """List those that decluttering keeps, which are the rows of a summary."""
        return [change for change in self.changes(model, declutter) if change.kept]

    @abstractmethod
    def question(self, model: Model, target: Any, contrast: str, declutter: Declutter) -> Question:
        """Build the contrast that tests a target."""

    @abstractmethod
    def describe(self, model: Model, declutter: Declutter) -> str:
        """Say what a model has, such as ``"3 changepoints"``."""

    @abstractmethod
    def probes(self) -> sparse.csr_array:
        """Return rows that mostly cancel the signal, and so measure the noise."""

    @abstractmethod
    def refit(self, model: Model, y: Floats) -> Floats:
        """Return the least squares fitted values of a model."""

    def rows_from(self, answer: Any, source: str) -> Ints:
        """Return the sorted rows of D that a function's answer names. `source` is for errors."""
        raise NotImplementedError

    def shaped(self, coefficients: Floats) -> Floats:
        """Return a vector of coefficients in the shape that users think of it."""
        return coefficients

    def times(self) -> Ints:
        """Return each observation's place in time, if they are `ordered`."""
        return np.arange(self.n)

    def null_design(self) -> Floats:
        """Return columns that span the fit with no change."""
        return np.ones((self.n, 1))

    def clusters(self, model: Model) -> list[set[Hashable]] | None:
        """Return a model's sets of nodes, or None if the problem has no nodes."""
        return None

    def literal(self, target: Any) -> Any:
        """Return a target in a form whose `repr` is valid code."""
        return target

    def find(self, model: Model, label: Any) -> Hashable:
        """Return the target that has a label."""
        raise ValueError(f"label= is for series. A {self.title} names its tests by position.")
