"""Any function as a detector."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.noise.model import Noise
from .._core.rules.base import Rerun, Sample
from .._core.rules.direct import DirectChoice, DirectRule, Finder
from .._core.rules.holding import Holding
from .._core.rules.line import Line
from .._core.structures.base import Structure
from .._types import Floats, Ints


@dataclass(frozen=True)
class Detector(DirectRule):
    """Find changes with a function of your own, and get valid tests of them.

    A test calls the function a few hundred times, on slightly different data.

    Parameters
    ----------
    function : callable
        It takes an array of the observed values, and must be deterministic. For a series it
        returns locations in that array, each the first point after a change; 0 and a trailing
        ``n`` are ignored. For a graph or an image it returns a label for each node.

    Examples
    --------
    >>> import gsi_widgets as gsi
    >>> largest_step = gsi.Detector(lambda y: [abs(np.diff(y)).argmax() + 1])
    >>> gsi.fused_lasso([0.1, -0.2, 0.0, 5.2, 4.9]).select(largest_step, sigma=1).changepoints
    [3]
    """

    function: Callable[[Any], Any]

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise TypeError(
                "Detector takes a function from an array to its changes, such as "
                f"lambda y: algorithm.fit_predict(y, pen=10); got {self.function!r:.60}."
            )

    def __repr__(self) -> str:
        name = getattr(self.function, "__name__", type(self.function).__name__)
        return f"Detector({name.strip('<>')})"

    def __hash__(self) -> int:
        return hash(repr(self))  # Not every callable object has a hash.

    def _code(self, name_of: Callable[[str, object], str]) -> str:
        return f"gsi.Detector({name_of('function', self.function)})"

    def _finder(self, structure: Structure, noise: Noise) -> "_Calls":
        return _Calls(self, structure)

    def _choose(self, sample: Sample, noise: Noise) -> DirectChoice:
        choice = super()._choose(sample, noise)
        self._finder(sample.structure, noise).insist(sample.y, choice._signed_rows[0])
        return choice


class _Calls(Finder):
    def __init__(self, rule: Detector, structure: Structure) -> None:
        self._function, self._structure, self._name = rule.function, structure, repr(rule)

    def find(self, y: Floats) -> Ints:
        # On a graph or an image, a node that was skipped keeps its place.
        data = self._structure.shaped(y).copy() if self._structure.has_clusters else y.copy()
        return self._structure.rows_from(self._function(data), self._name)

    def along(
        self, line: Line, rows: Ints, limits: tuple[float, float]
    ) -> Rerun | Iterator[Holding]:
        # The function may read a variable that has changed since the selection.
        self.insist(line.y, rows)
        return super().along(line, rows, limits)

    def insist(self, y: Floats, rows: Ints) -> None:
        """Raise unless the data still give these rows."""
        if not np.array_equal(self.find(y), rows):
            raise ValueError(
                f"{self._name} gave two answers for the same data, so no test of them is valid. "
                "Fix any random seed inside the function, and any setting that it reads."
            )
