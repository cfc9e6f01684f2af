"""Problems in which each row of the model is one test."""

import re
from abc import abstractmethod
from collections.abc import Callable, Hashable
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ..._data.dates.indexes import moment_of
from ..._data.inputs.series import Axis
from ..._text import counted, label_text, listing
from ..._types import Floats, Ints, Model
from .base import Change, Declutter, Question, Structure

# Each row's survivor, each target's row, each row's sign, and the rows that survive.
_Lookup = tuple[dict[int, int], dict[Hashable, int], dict[int, int], Ints]


_FOR_PANDAS = r"\d{4}([-/]\d.*|Q\d)?|[A-Za-z]+ \d{4}"


class Basis(NamedTuple):
    """Local columns that span a model's fits, and the map from coefficients to each piece's level.

    On a trend a level is the derivative that jumps. `before` is the piece before each change.
    """

    columns: sparse.csc_array
    levels: sparse.csr_array
    before: Ints


class RowStructure(Structure):
    """A structure whose rows lie along one or more tracks, such as time.

    Attributes
    ----------
    tracks : tuple of str
        The name of each track.
    labels : pandas.Index
        The label of each position along a track.
    order : int or None
        The derivative that jumps at a change, or None if D could be anything.
    """

    labels: pd.Index
    tracks: tuple[str, ...] = ("",)
    order: int | None = 0
    position_name = "position"

    def __init__(self, axis: Axis) -> None:
        self.axis, self.observations, self.notes = axis, axis.observations, axis.notes
        self.labels, self.name = axis.labels, axis.name

    @abstractmethod
    def place(self, row: int) -> tuple[int, int]:
        """Return a row's track and its position along it."""

    @abstractmethod
    def change(self, row: int, sign: int, kept: bool) -> Change:
        """Describe a row of the model."""

    @abstractmethod
    def spike_contrast(self, row: int) -> Floats:
        """Return the contrast that looks at this row alone."""

    @abstractmethod
    def segment_contrast(self, rows: Ints, row: int) -> Floats:
        """Return the contrast that estimates the change at `row` from a fit with `rows`."""

    def basis(self, rows: Ints) -> Basis:
        """Return the basis of a model, if the structure is `searchable`."""
        raise NotImplementedError

    def target(self, row: int) -> Hashable:
        """Return what users call a row."""
        return self.place(row)[1]

    def normalise(self, target: Any) -> Any:
        """Return a user's target in the form that `target` gives."""
        if isinstance(target, bool) or not isinstance(target, int | np.integer):
            raise TypeError(
                f"Name one of selection.changepoints by its whole number; got {target!r}. "
                "For an index label, use test(label=...)."
            )
        return target

    def times(self) -> Ints:
        return self.axis.locations()

    def survivors(self, model: Model, declutter: Declutter) -> dict[int, int]:
        """Map each row of the model, in order, to the row that stands for its run."""
        runs: list[list[int]] = []
        before = None
        for row, sign in sorted(model):
            track, position = self.place(row)
            kind = (track, sign if declutter.same_sign else 0)
            if before is None or before[0] != kind or position - before[1] > declutter.radius:
                runs.append([])
            runs[-1].append(row)
            before = kind, position
        return {row: run[(len(run) - 1) // 2] for run in runs for row in run}

    def changes(self, model: Model, declutter: Declutter) -> list[Change]:
        signs = dict(model)
        return [
            self.change(row, signs[row], survivor == row)
            for row, survivor in self.survivors(model, declutter).items()
        ]

    def describe(self, model: Model, declutter: Declutter) -> str:
        if not model:
            return "No change"
        kept = len(set(self.survivors(model, declutter).values()))
        merged = f", decluttered to {kept}" if kept < len(model) else ""
        return counted(len(model), self.noun) + merged

    def question(self, model: Model, target: Any, contrast: str, declutter: Declutter) -> Question:
        survivors, rows, signs, kept = self._lookup(model, declutter)
        row = rows.get(self.normalise(target))
        if row is None:
            raise ValueError(f"{target!r} is not in the model. {self._offer(list(rows), target)}")
        if survivors[row] != row:
            raise ValueError(
                f"Decluttering with radius {declutter.radius} merges {target!r} into "
                f"{self.target(survivors[row])!r}. Test that one, or use a smaller radius."
            )

        def build() -> Floats:
            spike = contrast == "spike"
            vector = self.spike_contrast(row) if spike else self.segment_contrast(kept, row)
            return np.negative(vector, out=vector) if signs[row] < 0 else vector

        change, index = self.change(row, signs[row], True), int(kept.searchsorted(row))
        return Question(change, build, len(kept), kept, index)

    @cached_property
    def _lookup(self) -> Callable[[Model, Declutter], _Lookup]:
        """Worked out once for all of a model's tests, which may be thousands."""

        def lookup(model: Model, declutter: Declutter) -> _Lookup:
            survivors = self.survivors(model, declutter)
            kept = np.array(sorted(set(survivors.values())), dtype=np.intp)
            return survivors, {self.target(row): row for row in survivors}, dict(model), kept

        return lru_cache(maxsize=2)(lookup)

    def _labelled(self, rows: list[int], label: Any) -> Hashable:
        """Return the target of the one row among `rows` that has a label."""
        labels = self.labels[[self.place(row)[1] for row in rows]]
        try:
            found = np.atleast_1d(np.arange(len(rows))[labels.get_loc(self._read(label))]).tolist()
        except (KeyError, TypeError, ValueError):
            found = [i for i, own in enumerate(labels) if label_text(own) == label_text(label)]
        if not found and isinstance(label, int | np.integer) and not self.observations.reordered:
            # Dates that were packed into integers still answer to those.
            given = self.observations.index[[self.place(row)[1] for row in rows]]
            found = [i for i, own in enumerate(given) if label_text(own) == label_text(label)]
        if len(found) == 1:
            return self.target(rows[found[0]])
        if found:
            raise ValueError(
                f"The label {label!r} fits several {self.noun}s. Name one of "
                f"{listing(self.target(rows[i]) for i in found)} by position."
            )
        offer = f"Their labels are {listing(labels, 20)}." if rows else "It has none."
        raise ValueError(f"No {self.noun} of the model has the label {label!r}. {offer}")

    def _read(self, label: Any) -> Any:
        """Read a date as the data's were. pandas knows ISO text, in which a month fits its days."""
        is_dated = isinstance(self.labels, pd.DatetimeIndex | pd.PeriodIndex)
        if not (is_dated and isinstance(label, str)) or re.fullmatch(_FOR_PANDAS, label):
            return label
        return moment_of(label, self.labels, self.axis.dayfirst)

    def _offer(self, targets: list[Hashable], asked: Any) -> str:
        if not targets:
            return f"The model has no {self.noun}s. To test one anyway, select with Steps or Size."
        return f"Its {self.noun}s are {listing(targets, 20)}."
