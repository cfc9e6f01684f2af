"""A model picked by hand."""

from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._inputs.models import locations
from .._noise.model import Noise
from .._structures.base import Structure
from .._structures.rows import RowStructure
from .._text import counted, listing
from .._types import Floats, Ints
from .direct import DirectRule, Finder


@dataclass(frozen=True)
class Given(DirectRule):
    """Name the changes yourself. That needs ``guarantee="simultaneous"`` or ``"split"``.

    Parameters
    ----------
    changes : sequence
        Locations, as in `Selection.changepoints`. On a graph or image: sets of nodes, as in
        `Selection.clusters`, with all other nodes as one more; or a label for each node.
        A set that is not connected becomes several clusters.

    Examples
    --------
    >>> import gsi_widgets as gsi
    >>> problem = gsi.fused_lasso(gsi.datasets.nile())
    >>> selection = problem.select(gsi.Given([28, 60]), guarantee="simultaneous")
    >>> selection.summary()["confirmed"].tolist()
    [True, False]
    """

    changes: Any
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
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise TypeError(f"Given takes a list, such as Given([28, 60]); got {given!r:.60}.")
        object.__setattr__(self, "changes", tuple(map(_frozen, given)))

    def __repr__(self) -> str:
        if self.changes and isinstance(self.changes[0], frozenset):
            return f"Given({counted(len(self.changes), 'set')} of nodes)"
        return f"Given([{listing(self.changes)}])"

    @property
    def _label(self) -> str:
        return "By hand"

    def _code(self, name_of: Callable[[str, object], str]) -> str:
        literal = _literal(self.changes)
        return f"gsi.Given({name_of('changes', self.changes) if literal is None else literal})"

    def _finder(self, structure: Structure, noise: Noise) -> Finder:
        changes = self.changes
        if isinstance(structure, RowStructure):
            changes = tuple(_as_point(structure, change) for change in changes)
        return _Fixed(structure.rows_from(changes, "Given"))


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
    return item.item() if isinstance(item, np.generic) else item


def _literal(item: Any, brackets: str = "[]") -> str | None:
    """Spell nested numbers and names. Any other object has no literal."""
    if not isinstance(item, tuple | frozenset):
        item = _frozen(item)
        return repr(item) if type(item) in (int, float, str, bool) else None
    parts = [_literal(each, "()") for each in item]
    if None in parts:
        return None
    if isinstance(item, frozenset):
        return f"{{{', '.join(sorted(map(str, parts)))}}}" if item else "set()"
    comma = "," * (len(parts) == 1 and brackets == "()")
    return f"{brackets[0]}{', '.join(map(str, parts))}{comma}{brackets[1]}"
