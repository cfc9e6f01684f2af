"""Read an edge list, and make a simple graph of any edges."""

import networkx as nx
import numpy as np
import pandas as pd

from ..._text import counted, quoted
from ..cells import tidy
from ..inputs.limits import MAX_EDGES
from .column import Column
from .edge_like import HEAD, TAIL
from .nodes import Names
from .numbers import as_numbers
from .source import Source
from .table import Table, read_table


def read_edges(
    source: Source, nodes: list[str], weight: str | int | None, values: Source
) -> nx.Graph:
    """Return the graph of an edge list, on the nodes that the file `values` names."""
    names = Names(nodes)
    table = read_table(source, several=True, is_node=names.holds)
    source.limit(len(table.lines), MAX_EDGES, "edges")
    ends = _end_columns(table, names, None if weight is None else table.find(weight, "weight"))
    tails, heads = match_nodes([table.column(position) for position in ends], names, values)
    if weight is None and table.named("weights?"):
        source.note(f"The weights in {source.name} are not used. Give ⟦weight=⟧ to use them.")
    return simple_graph(table, nodes, list(zip(tails, heads, strict=True)), weight)


def _end_columns(table: Table, names: Names, weight_at: int | None) -> list[int]:
    tails, heads = table.named(TAIL), table.named(HEAD)
    if len(tails) == len(heads) == 1:
        return [*tails, *heads]
    ruled_out = {weight_at, *table.named(r"weights?|(edge[ _]?)?id")}
    others = [i for i in range(len(table.names)) if i not in ruled_out and table.sample(i)]
    if len(others) > 2 and any(table.heading) and table.unnamed(others[0]):
        del others[0]  # Row numbers.
    if len(others) < 2:
        problem = f"an edge list needs two columns of nodes, but has {quoted(table.names)}."
        raise table.source.error(f"{problem} Check ⟦separator=⟧ and ⟦header=⟧.")
    if not any(table.heading):
        return others[:2]
    likely = [i for i in others if np.mean([names.holds(cell) for cell in table.sample(i)]) > 0.5]
    if len(likely) > 2:
        raise table.source.error(
            f"{quoted(table.names[i] for i in likely)} all hold nodes. Name the two ends "
            "'source' and 'target', or give ⟦weight=⟧ if one holds weights."
        )
    ends = likely if len(likely) == 2 else others[:2]
    if table.source.header is None:
        header = f"{quoted(table.names[i] for i in ends)} in {table.source.name}"
        table.source.note(f"Read {header} as the header. Give ⟦header=False⟧ if that is an edge.")
    return ends


def match_nodes(columns: list[Column], names: Names, values: Source) -> list[list[str]]:
    """Return the node that each cell means, column by column."""
    source = columns[0].source
    cells = pd.concat(pd.Series(column.cells.tolist(), dtype=object) for column in columns)
    firsts = cells.sort_index(kind="stable").drop_duplicates()
    found = {cell: names.matches(cell) for cell in firsts}
    unknown = firsts[[not found[cell] for cell in firsts]]
    for row, cell in firsts.items():
        if not cell or len(found[cell]) > 1:
            column = next(column for column in columns if column.cells[row] == cell)
            several = f"may mean any of {quoted(found[cell])}. Spell it as one of them."
            raise column.error(row, several if cell else "names no node. Fill it in, or delete it.")
    if len(unknown):
        raise source.error(
            f"{values.name} has no value for {counted(len(unknown), 'node')}: {quoted(unknown)}. "
            "Add or correct them, or check ⟦node=⟧, ⟦header=⟧ and ⟦encoding=⟧.",
            columns[0].lines[unknown.index[0]],
        )
    if loose := {tidy(cell) for cell, nodes in found.items() if nodes[0] != tidy(cell)}:
        source.note(f"Matched {quoted(sorted(loose))} to nodes spelled slightly otherwise.")
    return [[found[cell][0] for cell in column.cells.tolist()] for column in columns]


def simple_graph(
    table: Table, nodes: list[str], edges: list[tuple[str, str]], weight: str | int | None
) -> nx.Graph:
    """Return an undirected graph in which each pair of nodes counts once."""
    source, graph = table.source, nx.empty_graph(nodes)
    graph.add_edges_from(edges)
    if weight is not None:
        column = table.column(table.find(weight, "weight"))
        for row, number in enumerate(as_numbers(column, ", or check ⟦weight=⟧").tolist()):
            if not number >= 0:
                raise column.error(row, "is no weight. Give every edge zero or more.")
            if graph.edges[edges[row]].setdefault("weight", number) != number:
                problem = f"gives the edge of {quoted(edges[row])} different weights. Keep one."
                raise column.error(row, problem)
    if repeats := len(edges) - graph.number_of_edges():
        source.note(f"Merged {counted(repeats, 'repeated or reversed edge')}.")
    if isolated := list(nx.isolates(graph)):
        source.note(f"No edge reaches {quoted(isolated)}.")
    return graph
