"""Read an edge list, and make a simple graph of any edges."""

from collections.abc import Iterable

import networkx as nx
import numpy as np
import pandas as pd

from .._inputs.limits import MAX_EDGES
from .._text import counted
from .._types import Floats
from .cells import Column, tidy
from .nodes import Names
from .numbers import as_numbers
from .source import Source, quoted
from .table import Table, read_table

_TAIL = r"(source|from|src|origin|start)([ _]?(node|id|name))*|node[ _]?[1a]"
_HEAD = r"(target|to|dst|dest|destination|end)([ _]?(node|id|name))*|node[ _]?[2b]"


def read_edges(
    source: Source, nodes: list[str], weight: str | int | None, values: Source
) -> nx.Graph:
    """Return the graph of an edge list, on the nodes that the file `values` names."""
    names = Names(nodes)
    table = read_table(source, several=True, is_node=names.holds).without_empty_rows()
    source.limit(len(table.lines), MAX_EDGES, "edges")
    weight_at = None if weight is None else table.find(weight, "weight")
    ends = _end_columns(table, names, weight_at)
    tails, heads = match_nodes([table.column(position) for position in ends], names, values)
    weights = None if weight_at is None else as_weights(table.column(weight_at))
    if weight is None and table.named("weights?"):
        source.notes.append(f"The weights in {source.name} are not used. Give weight= to use them.")
    return simple_graph(source, nodes, zip(tails, heads, strict=True), weights)


def _end_columns(table: Table, names: Names, weight_at: int | None) -> list[int]:
    tails, heads = table.named(_TAIL), table.named(_HEAD)
    if len(tails) == len(heads) == 1:
        return [*tails, *heads]
    ruled_out = {weight_at, *table.named(r"weights?|(edge[ _]?)?id")}
    others = [i for i in range(len(table.names)) if i not in ruled_out and table.sample(i)]
    if len(others) > 2 and table.headed and table.unnamed(others[0]):
        del others[0]  # Row numbers.
    if len(others) < 2:
        raise table.source.error(
            f"an edge list needs two columns of nodes, but has {quoted(table.names)}. "
            "Check separator= and header=."
        )
    if not table.headed:
        return others[:2]
    likely = [i for i in others if np.mean([names.holds(cell) for cell in table.sample(i)]) > 0.5]
    if len(likely) > 2:
        raise table.source.error(
            f"{quoted(table.names[i] for i in likely)} all hold nodes. Name the two ends "
            "'source' and 'target', or give weight= if one holds weights."
        )
    ends = likely if len(likely) == 2 else others[:2]
    if table.source.header is None:
        table.source.notes.append(
            f"Read {quoted(table.names[i] for i in ends)} in {table.source.name} as the header. "
            "Give header=False if that is an edge."
        )
    return ends


def match_nodes(columns: list[Column], names: Names, values: Source) -> list[list[str]]:
    """Return the node that each cell means, column by column."""
    source = columns[0].source
    matched, unknown, loose = [], dict[str, tuple[Column, int]](), set()
    for column in columns:
        codes, cells = pd.factorize(np.array(column.cells.tolist(), object))
        nodes = []
        for cell, row in zip(cells, np.unique(codes, return_index=True)[1], strict=True):
            found = names.matches(cell)
            if not cell:
                raise column.error(row, "names no node. Fill it in, or delete the row.")
            if len(found) > 1:
                raise column.error(
                    row, f"may mean any of {quoted(found)}. Spell it as one of them."
                )
            if not found:
                unknown.setdefault(tidy(cell), (column, row))
            elif found[0] != tidy(cell):
                loose.add(tidy(cell))
            nodes.append(found[0] if found else "")
        matched.append(np.array(nodes, object)[codes].tolist())
    if unknown:
        column, row = min(unknown.values(), key=lambda place: place[1])
        guessed = source.guessed_encoding or values.guessed_encoding
        raise source.error(
            f"{values.name} has no value for {counted(len(unknown), 'node')}: {quoted(unknown)}. "
            f"Add or correct them, or check node= and {'encoding' if guessed else 'header'}=.",
            None if column.lines is None else int(column.lines[row]),
        )
    if loose:
        source.notes.append(f"Matched {quoted(sorted(loose))} to nodes spelled slightly otherwise.")
    return matched


def as_weights(column: Column) -> Floats:
    """Return a column of weights, which every edge must have."""
    weights = as_numbers(column, ", or check weight=")
    if (bad := ~(weights >= 0)).any():
        raise column.error(int(bad.argmax()), "is no weight. Give every edge zero or more.")
    return weights


def simple_graph(
    source: Source, nodes: list[str], edges: Iterable[tuple[str, str]], weights: Floats | None
) -> nx.Graph:
    """Return an undirected graph in which each pair of nodes counts once."""
    graph = nx.Graph()
    graph.add_nodes_from(nodes)
    edges = list(edges)
    if weights is None:
        graph.add_edges_from(edges)
    else:
        for (tail, head), weight in zip(edges, weights.tolist(), strict=True):
            if graph.get_edge_data(tail, head, {}).get("weight", weight) != weight:
                raise source.error(
                    f"the edge between {tail!r} and {head!r} is listed with different weights. "
                    "Keep one, or leave out weight=."
                )
            graph.add_edge(tail, head, weight=weight)
    if repeats := len(edges) - graph.number_of_edges():
        source.notes.append(f"Merged {counted(repeats, 'repeated or reversed edge')}.")
    if isolated := list(nx.isolates(graph)):
        source.notes.append(f"No edge reaches {quoted(isolated)}.")
    return graph
