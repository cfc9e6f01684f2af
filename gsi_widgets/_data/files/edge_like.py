"""Tell a table that is an edge list from one that holds a series."""

import numpy as np

from .table import Table

TAIL = r"(source|from|src|origin|start)([ _]?(node|id|name))*|node[ _]?[1a]"
HEAD = r"(target|to|dst|dest|destination|end)([ _]?(node|id|name))*|node[ _]?[2b]"


def refuse_edge_list(table: Table) -> None:
    """Refuse a table with no dates, in which two columns name the same nodes."""
    ends = [*table.named(TAIL), *table.named(HEAD)]
    if len(ends) != 2:
        # Unnamed ones must be all that there is, and no fractions.
        ends = [0, 1] if len(table.names) == 2 and table.kinds[0] == table.kinds[1] else []
        if not ends or not _are_node_pairs(table):
            return
    if table.of_kind("date"):
        return
    tails, heads = (set(table.cells[:, position].tolist()) for position in ends)
    if len(tails & heads) >= min(len(tails), len(heads)) / 4:
        raise table.source.error(
            "this looks like an edge list, which holds no node values. Give their table as "
            "⟦values=|values in read_graph⟧. If it is a series, name its ⟦column=⟧."
        )


def _are_node_pairs(table: Table) -> bool:
    """Say whether rows are distinct pairs of names or whole numbers, which recur on both sides."""
    tails, heads = table.cells.T
    if table.kinds[0] == "number" and not np.strings.isdigit(table.cells).all():
        return False
    recur = all(len(set(side.tolist())) < 0.8 * len(side) for side in (tails, heads))
    distinct = len(set(zip(tails.tolist(), heads.tolist(), strict=True))) == len(tails)
    return recur and distinct and not (tails == heads).any()
