"""Read a table of node values, and match the names in an edge list to it."""

import re

import pandas as pd

from ..._text import quoted
from ..cells import folded, tidy
from .missing import read_values
from .table import Table

# In order of preference.
_NODE_COLUMNS = (r"(node|vertex)s?([ _]?(id|name))?", "id", "name", "label")


class Names:
    """The nodes' names. A name that matches none exactly may match a single one loosely."""

    def __init__(self, names: list[str]) -> None:
        self._exact = set(names)
        self._loose: dict[str, list[str]] = {}
        for name in names:
            self._loose.setdefault(_loosely(name), []).append(name)

    def matches(self, cell: str) -> list[str]:
        """Return the nodes that a cell may mean."""
        name = tidy(cell)
        return [name] if name in self._exact else self._loose.get(_loosely(name), [])

    def holds(self, cell: str) -> bool:
        """Tell whether a cell may mean a node."""
        return bool(self.matches(cell))


def _loosely(name: str) -> str:
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", folded(name))


def node_values(table: Table, column: str | int | None, node: str | int | None) -> pd.Series:
    """Return the values by node, with NaN where one is missing."""
    values_at = None if column is None else table.find(column, "column")
    node_at = _node_column(table, values_at) if node is None else table.find(node, "node")
    if values_at is None:
        numeric = [position for position in table.of_kind("number") if position != node_at]
        # pandas and R write row numbers under no name.
        named = [position for position in numeric if position or not table.unnamed(position)]
        values_at = table.only(named or numeric, "numeric values", "column")
    if values_at == node_at:
        raise table.source.error(f"⟦column=⟧ and ⟦node=⟧ both name {table.names[node_at]!r}.")

    nodes = table.column(node_at)
    index = pd.Index(nodes.names(), name=None if table.unnamed(node_at) else nodes.name)
    if (blank := index == "").any():
        raise nodes.error(int(blank.argmax()), "names no node. Fill it in, or check ⟦node=⟧.")
    if (repeated := index.duplicated()).any():
        problem = f"there are several rows for {quoted(index[repeated].unique())}. Keep one each"
        raise table.source.error(f"{problem}, or check ⟦node=⟧.", table.lines[repeated][0])
    return pd.Series(read_values(table.column(values_at)), index, name=table.names[values_at])


def _node_column(table: Table, values_at: int | None) -> int:
    others = [i for i in table.of_kind("text", "number", "date") if i != values_at]
    if found := [i for pattern in _NODE_COLUMNS for i in table.named(pattern) if i in others]:
        return found[0]
    texts = [position for position in others if table.kinds[position] != "number"]
    if others and (not texts or texts[0] == others[0]):
        return others[0]
    return table.only(texts, "node names", "node")
