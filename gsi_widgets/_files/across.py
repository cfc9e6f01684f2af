"""Turn one row of a table whose years or dates run across into a table of its own."""

import re

import numpy as np

from .._text import listing
from .cells import TEXT, folded
from .kinds import kind_of
from .source import quoted
from .table import Table


def times_across(table: Table) -> dict[int, str]:
    """Return the names that are years or dates, by position."""
    names = (re.sub(r" \[YR\d+\]$", "", name) for name in table.heading)
    return {i: n for i, n in enumerate(names) if re.fullmatch(r"\d{4}", n) or kind_of(n) == "date"}


def pick_row(table: Table, row: str | int, column: str | int | None) -> Table:
    """Return the row that has a label, or else a position, as columns of times and values."""
    table, times = table.rows(~table.empty), times_across(table)
    if not times or column is not None:
        raise table.source.error("⟦row=⟧ needs years or dates in the header, and no ⟦column=⟧.")
    labels = np.delete(table.cells, list(times), axis=1).tolist()
    found = [i for i, cells in enumerate(labels) if folded(str(row)) in map(folded, cells)]
    if str(row).isdecimal() and int(row) < len(labels) and not (found and isinstance(row, str)):
        found = [int(row)]
    if len(found) != 1:
        offer = f"the positions {listing(found)}" if found else quoted(table.sample(0))
        raise table.source.error(f"{row!r} names no single row. Give ⟦row=⟧ one of {offer}.")
    own, each = table.rows(found), np.ones(len(times), int)
    cells = np.array([[time, own.column(i).cells[0]] for i, time in times.items()], TEXT)
    heading = ["year" if times[min(times)].isdecimal() else "date", [*labels[found[0]], ""][0]]
    return Table(table.source, heading, cells, own.lines * each, 2 * each, table.separator)
