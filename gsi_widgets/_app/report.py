"""Print a summary as a table, CSV or JSON."""

import json
import math
import sys
from collections.abc import Hashable
from functools import reduce
from typing import Any

import pandas as pd

from .._api.advice import many_tests
from .._api.inquiry import Inquiry
from .._api.selection import Selection, inquiry_of
from .._api.table_inquiry import TableInquiry
from .._api.table_selection import TableSelection, table_inquiry_of
from .._core.results.options import TestOptions
from .._core.results.summary import Summary
from .._core.structures.graph import GraphStructure
from .._text import label_text, listing, number_text
from .._widgets.exploration.export import csv_text
from .flags import flag, for_command_line


def print_report(selection: Selection, options: TestOptions, form: str) -> None:
    """Write the summary to standard output. Beside CSV or JSON, remarks go to standard error."""
    found, tidy = inquiry_of(selection), options.tidy
    structure = found.structure
    found.guarantee.check(options)
    headline = f"{structure.describe(found.model, tidy)}, by {selection.stop!r}."
    # The tests may take long, so what is known is said first.
    if form == "table":
        print(headline, flush=True)
    tests = len(structure.tested(found.model, tidy))
    for remark in (many_tests(tests, found.choice), found.advice):
        if remark:
            stream = sys.stdout if form == "table" else sys.stderr
            print(for_command_line(remark), file=stream, flush=True)
    summary = found.summary(options, progress=True)
    if form == "table":
        print(_table(found, summary, _members(found, tidy.radius)), end="")
        return
    _print_rows(summary.frame(), form, _members(found, tidy.radius))
    if not summary.outcomes:
        print(headline, *map(for_command_line, selection.notes), file=sys.stderr)


def print_answer(found: Selection | TableSelection, form: str, tables: list[str]) -> None:
    """Write what `detect` found, with any of its `tables`, such as ``events``.

    Beside CSV or JSON, its sentences go to standard error.
    """
    print(behind(found).answer().text(flag), file=sys.stdout if form == "table" else sys.stderr)
    if form == "table":
        for table in filter(len, (getattr(found, name) for name in tables)):
            print(f"\n{table.to_string(index=False, float_format=number_text)}")
    elif tables:
        _print_rows(getattr(found, tables[0]), form, {})
    elif isinstance(found, TableSelection):
        _print_rows(found.summary(), form, {})
    else:
        inquiry = inquiry_of(found)
        _print_rows(inquiry.tested().summary.frame(), form, _members(inquiry, 0))


def behind(found: Selection | TableSelection) -> Inquiry | TableInquiry:
    """Return what gives an answer's sentences, its report and its figure."""
    return table_inquiry_of(found) if isinstance(found, TableSelection) else inquiry_of(found)


def _members(found: Inquiry, radius: int) -> dict[int, list[Hashable]]:
    structure = found.structure
    return structure.members(found.model, radius) if isinstance(structure, GraphStructure) else {}


def _print_rows(summary: pd.DataFrame, form: str, members: dict[int, list[Hashable]]) -> None:
    if members:
        summary = summary.copy()
        for side in "ba":
            nodes = pd.Series([members[host] for host in summary[f"cluster_{side}"]], dtype=object)
            summary.insert(summary.columns.get_loc("notes") + 1, f"nodes_{side}", nodes)
    if form == "csv":
        sys.stdout.write(csv_text(summary))
    else:
        rows = [
            {key: _plain(cell) for key, cell in row.items()} for row in summary.to_dict("records")
        ]
        print(json.dumps(rows, indent=2))


def _table(found: Inquiry, tests: Summary, members: dict[int, list[Hashable]]) -> str:
    lines, summary = [], tests.frame()
    if not summary.empty:
        shown = summary[list(found.structure.columns)].map(label_text)
        for name in ("change", "change_low", "change_high"):
            shown[name] = summary[name].map(number_text)
        for name in ("pvalue", "adjusted_pvalue", "naive_pvalue"):
            bounds = summary["is_bound"] & (name != "naive_pvalue")
            shown[name] = [f"{'<=' * b}{p:.3g}" for p, b in zip(summary[name], bounds, strict=True)]
        lines.append(shown.to_string(index=False))
        lines += [f"Cluster {host}: {listing(nodes)}" for host, nodes in members.items()]
        lines.append("The naive p-value ignores the selection, and is not valid.")
    shared = (*found.guarantee.cautions * (not summary.empty), *found.notes)
    # What is left of each row's notes is its own, such as that it is a bound.
    own = (
        reduce(lambda text, note: text.replace(note, ""), shared, each) for each in summary["notes"]
    )
    lines += [*dict.fromkeys(text.strip() for text in own), *map(for_command_line, shared)]
    return "".join(f"{line}\n" for line in lines if line)


def _plain(cell: Any) -> Any:
    """Return a cell as JSON holds it. It has no infinity, so an open end is null."""
    if isinstance(cell, list):
        return [_plain(item) for item in cell]
    if cell is pd.NA or cell is pd.NaT or cell is None:
        return None
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    return cell if isinstance(cell, int | str) else label_text(cell)
