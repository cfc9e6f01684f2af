"""Bring a table whose time runs across, or both ways, to one in which it runs down."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._text import closed, listing, quoted
from ..._types import Ints
from ..cells import TEXT, Texts, folded, tidy
from ..dates.names import TIME
from .layout import distinct
from .table import Table
from .time_names import FEWEST_TIMES, WHOLE_YEAR, cycle_of, may_turn, times_across


def turned(table: Table, wanted: Sequence[object] = ()) -> Table:
    """Return the table with time running down, unless a `wanted` column is one of its times."""
    times, cycle = times_across(table.heading), cycle_of(table.heading)
    names = {folded(table.heading[at]) for at in (*times, *cycle)}
    if not may_turn(table.heading) or any(_names_one(table, own, names) for own in wanted):
        return table
    filled = table.rows(~table.empty)
    if cycle and (whole := _whole_times(filled, cycle)) is not None:
        return _unfolded(filled, whole, cycle)
    if len(times) < FEWEST_TIMES or not _run_one_way([*times.values()]):
        return table
    others = [at for at in range(len(table.names)) if at not in times]
    for at in others:
        if rows := cycle_of(filled.cells[:100, at].tolist()):
            return _unfolded_years(filled, times, at, rows)
    is_timed = {*table.of_kind("date"), *table.named(TIME)}.difference(table.of_kind("text"))
    return table if is_timed.intersection(others) else _transposed(filled, times, others)


def _names_one(table: Table, wanted: object, names: set[str]) -> bool:
    by_position = str(wanted).isdecimal() and int(str(wanted)) < len(table.names)
    return by_position or folded(str(wanted)) in names


def _run_one_way(times: list[str]) -> bool:
    """Tell years from codes that also have four digits."""
    if not all(map(str.isdecimal, times)):
        return True
    return len(set(np.sign(np.diff(np.array(times, int))))) == 1


def _whole_times(table: Table, cycle: dict[int, str]) -> int | None:
    """Return the column of years, or of days, that the names of some others divide."""
    of_days = next(iter(cycle.values())).startswith(" ")
    for at in (at for at in range(len(table.names)) if at not in cycle):
        cells = table.sample(at)
        are_years = bool(cells) and all(re.fullmatch(WHOLE_YEAR, own) for own in cells)
        if table.kinds[at] == "date" if of_days else are_years:
            return at
    return None


def _unfolded(table: Table, whole: int, cycle: dict[int, str]) -> Table:
    """Give each cell of years by months a row, beside any names of its series."""
    keys = [at for at in table.of_kind("text") if at not in (whole, *cycle)]
    wholes = [re.sub(r"\.0*$", "", cell) for cell in table.cells[:, whole].tolist()]
    dates = np.array(wholes, TEXT)[:, None] + np.array([*cycle.values()], TEXT)
    values = np.column_stack([table.column(at).cells for at in cycle])
    rows = np.arange(len(table.cells)).repeat(len(cycle))
    cells = np.column_stack([dates.ravel(), *table.cells[rows][:, keys].T, values.ravel()])
    _note_skipped(table, [at for at in range(len(table.names)) if at not in (whole, *cycle, *keys)])
    heading = ["date", *(table.names[at] for at in keys), table.source.title or "value"]
    across = quoted(table.names[at] for at in cycle)
    table.source.note(closed(f"Joined {table.names[whole]!r} into dates with {across}"))
    return _new(table, heading, cells, table.lines[rows])


def _unfolded_years(table: Table, years: dict[int, str], down: int, cycle: dict[int, str]) -> Table:
    """Do the same where the months run down, and the years across."""
    heading = ["year", *(table.cells[row, down] for row in range(len(table.cells)))]
    values = np.array([table.column(at).cells for at in years], TEXT)
    cells = np.column_stack([np.array([*years.values()], TEXT), values])
    _note_skipped(table, [at for at in range(len(table.names)) if at not in (down, *years)])
    flipped = _new(table, heading, cells, table.lines[:1].repeat(len(years)))
    return _unfolded(flipped, 0, {row + 1: part for row, part in cycle.items()})


def _transposed(table: Table, times: dict[int, str], others: list[int]) -> Table:
    """Give each row a column, under the labels that tell the rows apart."""
    labels = {at: [*map(tidy, table.cells[:, at].tolist())] for at in others}
    texts = sorted(others, key=lambda at: table.kinds[at] != "text")
    used = [at for at in texts if len(set(labels[at]) - {""}) == len(table.cells)][:1]
    used = used or [at for at in texts if table.kinds[at] == "text" and len(set(labels[at])) > 1]
    names = [
        ", ".join(labels[at][row] for at in used) or f"row {row}" for row in range(len(table.cells))
    ]
    _note_skipped(table, [at for at in others if at not in used])
    table.source.note("The times run across, so each row was read as a series.")
    return _with_times(table, times, distinct(names), table.lines[0] - 1)


def pick_row(table: Table, row: str | int, column: str | int | None) -> Table:
    """Return the row that has a label, or else a position, as columns of times and values."""
    table, times = table.rows(~table.empty), times_across(table.heading)
    if not times or column is not None:
        raise table.source.error("⟦row=⟧ needs years or dates in the header, and no ⟦column=⟧.")
    labels = np.delete(table.cells, list(times), axis=1).tolist()
    found = [i for i, cells in enumerate(labels) if folded(str(row)) in map(folded, cells)]
    if str(row).isdecimal() and int(row) < len(labels) and not (found and isinstance(row, str)):
        found = [int(row)]
    if len(found) != 1:
        offer = f"the positions {listing(found)}" if found else quoted(table.sample(0))
        raise table.source.error(f"{row!r} names no single row. Give ⟦row=⟧ one of {offer}.")
    own = table.rows(found)
    return _with_times(own, times, [[*labels[found[0]], ""][0]], own.lines[0])


def _with_times(table: Table, times: dict[int, str], names: list[str], line: int) -> Table:
    values = np.array([table.column(at).cells for at in times], TEXT)
    cells = np.column_stack([np.array([*times.values()], TEXT), values])
    heading = ["year" if re.fullmatch(r"\d{4}", times[min(times)]) else "date", *names]
    return replace(_new(table, heading, cells, np.full(len(times), line)), is_turned=True)


def _new(table: Table, heading: list[str], cells: Texts, lines: Ints) -> Table:
    fields = np.full(len(cells), len(heading))
    return Table(table.source, heading, cells, lines, fields, table.separator)


def _note_skipped(table: Table, positions: list[int]) -> None:
    names = [table.names[at] for at in positions if table.kinds[at] != "missing"]
    table.source.skip(dict.fromkeys(names, "no part of the series"))
