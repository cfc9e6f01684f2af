"""Print a summary as a table, CSV or JSON."""

import json
import math
import sys
from collections.abc import Hashable
from typing import Any

import pandas as pd

from .._api.advice import many_tests
from .._api.selection import Selection
from .._exploration.export import csv_text
from .._guarantees.options import TestOptions
from .._structures.graph import GraphStructure
from .._text import label_text, listing, number_text
from .messages import for_command_line


def print_report(selection: Selection, options: TestOptions, form: str) -> None:
    """Write the summary to standard output. Beside CSV or JSON, remarks go to standard error."""
    structure, tidy = selection._structure, options.tidy
    selection._guarantee.check(options)
    headline = f"{structure.describe(selection._model, tidy)}, by {selection.stop!r}."
    # The tests may take long, so what is known is said first.
    if form == "table":
        print(headline, flush=True)
    tests = sum(change.kept for change in structure.changes(selection._model, tidy))
    for remark in (many_tests(tests, selection._choices[0]), selection._advice()):
        if remark:
            stream = sys.stdout if form == "table" else sys.stderr
            print(for_command_line(remark), file=stream, flush=True)
    summary = selection._summary(options, progress=True)
    members: dict[int, list[Hashable]] = {}
    if isinstance(structure, GraphStructure):
        members = structure.members(selection._model, tidy.radius)
        summary = summary.assign(
            nodes_a=[members[host] for host in summary["cluster_a"]],
            nodes_b=[members[host] for host in summary["cluster_b"]],
        )
    if form == "table":
        print(_table(selection, summary, members), end="")
        return
    if form == "csv":
        sys.stdout.write(csv_text(summary))
    else:
        rows = [
            {key: _plain(cell) for key, cell in row.items()} for row in summary.to_dict("records")
        ]
        print(json.dumps(rows, indent=2))
    if summary.empty:
        print(headline, *selection.notes, file=sys.stderr)


def _table(selection: Selection, summary: pd.DataFrame, members: dict[int, list[Hashable]]) -> str:
    lines = []
    if not summary.empty:
        shown = summary[list(selection._structure.columns)].map(label_text)
        for name in ("change", "change_low", "change_high"):
            shown[name] = summary[name].map(number_text)
        for name in ("pvalue", "adjusted_pvalue", "naive_pvalue"):
            bounds = summary["is_bound"] & (name != "naive_pvalue")
            shown[name] = [f"{'<=' * b}{p:.3g}" for p, b in zip(summary[name], bounds, strict=True)]
        lines.append(shown.to_string(index=False))
        lines += [f"Cluster {host}: {listing(nodes)}" for host, nodes in members.items()]
        lines.append("The naive p-value ignores the selection, and is not valid.")
    lines += map(for_command_line, dict.fromkeys(summary["notes"]) or selection.notes)
    return "".join(f"{line}\n" for line in lines if line)


def _plain(cell: Any) -> Any:
    """Return a cell as JSON holds it. It has no infinity, so an open end is null."""
    if isinstance(cell, list):
        return [_plain(item) for item in cell]
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    return cell if isinstance(cell, int | str) else label_text(cell)
