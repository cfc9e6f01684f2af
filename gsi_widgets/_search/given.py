"""A model picked by hand."""

from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._core.noise.model import Noise
from .._core.rules.direct import DirectRule, Finder
from .._core.structures.base import Structure
from .._core.structures.rows import RowStructure
from .._core.structures.series import SeriesStructure
from .._data.inputs.known import points_of
from .._data.inputs.literals import joined, label_code, plain
from .._data.inputs.models import locations
from .._text import counted, listing
from .._types import Floats, Ints


@dataclass(frozen=True)
class Given(DirectRule):
    """Name the changes yourself. That needs ``guarantee="simultaneous"`` or ``"split"``.

    Parameters
    ----------
    changes : sequence
        Locations, as in `Selection.changepoints`, or labels such as ``"2020-03"``. A whole number
        is a location, unless all the labels are too large to be one, as years are.
        On a graph or image: sets of nodes, as in `Selection.clusters`, with all other nodes as
        one more; or a label for each node. A set that is not connected becomes several clusters.
        Except on an image, a list of nodes serves as a set.
    labels : sequence, optional
        More changes, which are always taken as labels. Each is at the first point on or after it.
    jumps, bends : sequence, optional
        Changes of one kind, given as `changes` are. For the kind that the summary is not about,
        they replace those that `detect` found, and that needs its default noise and guarantee.

    Examples
    --------
    >>> import gsi_widgets as gsi
    >>> problem = gsi.fused_lasso(gsi.datasets.nile())
    >>> selection = problem.select(gsi.Given([28, 60]), guarantee="simultaneous")
    >>> selection.summary()["confirmed"].tolist()
    [True, False]
    """

    changes: Any = ()
    _: KW_ONLY
    labels: Any = ()
    jumps: Any = None
    bends: Any = None
    _repeatable = False

    def __post_init__(self) -> None:
        given = self.changes
        if isinstance(given, pd.Series) and not isinstance(given.index, pd.RangeIndex):
            given = dict(given.items())
        if isinstance(given, Mapping):
            groups: dict[Any, set[Any]] = {}
            for node, label in given.items():
                groups.setdefault(label, set()).add(node)
            given = groups.values()
        lists = {"changes": given, **self._extras()}
        for name, own in lists.items():
            if isinstance(own, str) or not isinstance(own, Iterable):
                raise TypeError(f"Given takes a list, such as Given([28, 60]); got {own!r:.60}.")
            object.__setattr__(self, name, tuple(map(_frozen, own)))

    def __repr__(self) -> str:
        if self.changes and isinstance(self.changes[0], frozenset):
            return f"Given({counted(len(self.changes), 'set')} of nodes)"
        extras = "".join(f", {name}=[{listing(own)}]" for name, own in self._extras().items())
        return f"Given([{listing(self.changes)}]{extras})"

    @property
    def _label(self) -> str:
        return "By hand"

    def _extras(self) -> dict[str, Any]:
        """Return the keyword arguments that were given."""
        extras = {"labels": self.labels, "jumps": self.jumps, "bends": self.bends}
        unset = isinstance(self.labels, tuple) and not self.labels
        return {
            name: own
            for name, own in extras.items()
            if own is not None and not (unset and name == "labels")
        }

    def _code(self, name_of: Callable[[str, object], str]) -> str:
        def spelled(name: str, own: tuple[Any, ...]) -> str:
            return joined("[{}]", own, label_code) or name_of(name, own)

        extras = "".join(f", {name}={spelled(name, own)}" for name, own in self._extras().items())
        return f"gsi.Given({spelled('changes', self.changes)}{extras})"

    def _finder(self, structure: Structure, noise: Noise) -> Finder:
        changes = self.changes
        if isinstance(structure, SeriesStructure):
            own = (self.jumps, self.bends)[structure.order] if structure.order <= 1 else None
            changes = _points(structure, (*changes, *(own or ())), structure.order)
            changes += points_of(self.labels, structure.axis, structure.order, "Given")
        elif self._extras():
            raise ValueError(f"A {structure.title} takes no {min(self._extras())}= in Given.")
        elif isinstance(structure, RowStructure):
            changes = tuple(_as_point(structure, change) for change in changes)
        return _Fixed(structure.rows_from(changes, "Given"))

    def _other_kind(self, structure: Structure) -> tuple[int, ...] | None:
        """Return the points of the jumps on a trend, or of the bends on a series, if given."""
        if not isinstance(structure, SeriesStructure):
            return None
        if (others := self.jumps if structure.order else self.bends) is None:
            return None
        order, n = int(not structure.order), structure.n
        return tuple(
            locations(_points(structure, others, order), "Given", n, n - 1 - order).tolist()
        )


def _points(structure: SeriesStructure, changes: tuple[Any, ...], order: int) -> tuple[Any, ...]:
    """Return the point of each location or label."""
    index = structure.labels
    years = pd.api.types.is_any_real_numeric_dtype(index) and index.min() > len(index)

    def point(change: Any) -> Any:
        whole = isinstance(change, int) or (isinstance(change, float) and change.is_integer())
        if isinstance(change, float) and not whole and index.dtype.kind != "f":
            return change  # It is neither, and is refused as a location.
        if whole and not (years and change > len(index)):
            return _as_point(structure, change)
        return points_of([change], structure.axis, order, "Given")[0]

    return tuple(map(point, changes))


class _Fixed(Finder):
    def __init__(self, rows: Ints) -> None:
        self._rows = rows

    def find(self, y: Floats) -> Ints:
        return self._rows


def _as_point(structure: RowStructure, change: Any) -> Any:
    """Count a location in points. One within a gap moves to the first point after it."""
    if isinstance(change, tuple) and len(change) == 2:
        return change[0], _as_point(structure, change[1])
    observed, rows = structure.axis.observed, len(structure.labels)
    if observed is None:
        return change
    checked = locations([change], "Given", rows, rows - 1)
    return int(observed.searchsorted(checked[0])) if len(checked) else 0


def _frozen(item: Any) -> Any:
    if isinstance(item, Set):
        return frozenset(item)
    if isinstance(item, list | tuple | np.ndarray):
        return tuple(map(_frozen, item))
    return plain(item)
