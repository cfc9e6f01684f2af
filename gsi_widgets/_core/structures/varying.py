"""Changes in the coefficients of a regression over time."""

from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from ..._data.inputs.models import locations
from ..._data.inputs.series import Axis
from ..._text import label_text, listing
from ..._types import Floats, Ints, Model
from ..algebra.boundary import rows_of
from ..algebra.errors import NotEstimable
from ..algebra.least_squares import LeastSquares
from ..algebra.segments import Segments, segment_basis
from .base import Change
from .probes import window_probes
from .rows import Basis, RowStructure


class VaryingStructure(RowStructure):
    """One track for each column of X. A changepoint is ``(column, location)``."""

    title = "varying-coefficient regression"
    noun = "changepoint"
    columns = ("column", "location", "last_before", "first_after")

    def __init__(self, axis: Axis, design: Floats, names: Sequence[Hashable], ridge: float) -> None:
        super().__init__(axis)
        self.design, self.names = design, list(names)
        self.tracks = tuple(name if isinstance(name, str) else f"column {name}" for name in names)
        self.ridge, self.sizes = ridge, range(len(names) * (self.n - 1) + 1)

    def place(self, row: int) -> tuple[int, int]:
        track, before = divmod(row, len(self.design) - 1)
        return track, self.axis.location(before + 1)

    def target(self, row: int) -> Hashable:
        track, location = self.place(row)
        return self.names[track], location

    def normalise(self, target: Any) -> Any:
        column, location = self._split(target)
        return column, super().normalise(location)

    def literal(self, target: Any) -> Any:
        plain = type(target[0]) in (str, int)
        return target if plain else (self.names.index(target[0]), target[1])

    def change(self, row: int, sign: int, kept: bool) -> Change:
        track, before = divmod(row, len(self.design) - 1)
        columns = {"column": self.names[track], **self.axis.sides(before + 1)}
        name = f"the change in {self.tracks[track]} at {label_text(columns['first_after'])}"
        return Change(self.target(row), sign, name, columns, kept)

    def find(self, model: Model, label: Any) -> Hashable:
        column, label = self._split(label)
        return self._labelled(
            [row for row, _ in sorted(model) if self.place(row)[0] == self.names.index(column)],
            label,
        )

    def refit(self, model: Model, y: Floats) -> Floats:
        return LeastSquares(Segments(self.design.T, rows_of(model)).design).fitted(y)

    def segment_contrast(self, rows: Ints, row: int) -> Floats:
        segments = Segments(self.design.T, rows)
        return LeastSquares(segments.design).contrast(segments.differences[rows.searchsorted(row)])

    def basis(self, rows: Ints) -> Basis:
        return Basis(*segment_basis(self.design.T, rows))

    def rows_from(self, answer: Any, source: str) -> Ints:
        """Read ``(column, location)`` pairs. A bare location is a change in every column."""
        pairs = isinstance(answer, list | tuple) and all(isinstance(a, tuple) for a in answer)
        named = [self._split(pair) for pair in answer] if pairs else []
        rows = []
        for track, name in enumerate(self.names):
            own = [place for column, place in named if column == name] if pairs else answer
            rows.append(track * (self.n - 1) + locations(own, source, self.n, self.n - 1) - 1)
        return np.concatenate(rows)

    def spike_contrast(self, row: int) -> Floats:
        # Every coefficient is free at every point, which only one predictor can bear.
        if len(self.names) > 1:
            raise NotEstimable(
                "A spike contrast cannot be estimated with several predictors, since one "
                "observation cannot tell their coefficients apart. Use the segment contrast."
            )
        contrast = np.zeros(len(self.design))
        contrast[row : row + 2] = LeastSquares(np.diag(self.design[row : row + 2, 0])).contrast(
            np.array([-1.0, 1.0])
        )
        return contrast

    def probes(self) -> sparse.csr_array:
        return window_probes(self.design, len(self.names) + 1)

    def null_design(self) -> Floats:
        return self.design

    def shaped(self, coefficients: Floats) -> Floats:
        return coefficients.reshape(len(self.names), -1).T

    def extents(self, rows: Ints) -> list[tuple[Hashable, int, int]]:
        """Return the column of each segment, with its first point and its last."""
        tracks, points = np.divmod(rows, self.n - 1)
        return [
            (name, start, stop - 1)
            for track, name in enumerate(self.names)
            for start, stop in pairwise([0, *(points[tracks == track] + 1).tolist(), self.n])
        ]

    def _split(self, pair: Any) -> tuple[Hashable, Any]:
        """Return a pair's column, which may be given by name or by position, and the rest."""
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise TypeError(f"A changepoint here is a pair, (column, location); got {pair!r}.")
        column = pair[0]
        if column in self.names:
            return column, pair[1]
        if isinstance(column, int | np.integer) and 0 <= column < len(self.names):
            return self.names[column], pair[1]
        raise ValueError(f"X has no column {column!r}. Its columns are {listing(self.names)}.")
