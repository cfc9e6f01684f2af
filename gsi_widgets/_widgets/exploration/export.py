"""Results to take away: a CSV file that is safe to open, and code that reproduces them."""

import re
from collections.abc import Sequence
from datetime import timedelta
from numbers import Number

import pandas as pd

from ..._api.problem import Problem
from ..._api.spelling import NO_SOURCE, Variables
from ..._data.inputs.literals import script
from .record import LATER_COLUMNS, Entry, Record

# A spreadsheet runs a cell that starts with one of these as a formula.
_FORMULA_START = re.compile(r" *[\t\r\n]|\s*[=+\-@]")
_LINE_BREAKS = "\r\n\v\f\x1c\x1d\x1e\x85\u2028\u2029"


def csv_text(table: pd.DataFrame) -> str:
    """Return a table as CSV, with an apostrophe before any text that could run as a formula."""
    # The writer quotes a cell only for the breaks that end its rows, so it is given them all.
    cells, header = table.astype(object).map(_inert), [_inert(name) for name in table.columns]
    parts = cells.to_csv(index=False, header=header, lineterminator=_LINE_BREAKS).split('"')
    parts[::2] = [unquoted.replace(_LINE_BREAKS, "\n") for unquoted in parts[::2]]
    return '"'.join(parts)


def _inert(cell: object) -> object:
    runs = not isinstance(cell, Number | timedelta) and _FORMULA_START.match(str(cell))
    return f"'{cell}" if runs else cell


def record_csv(record: Record) -> str:
    """Return the tests made, each with the data's name and the problem."""
    origin, table = record.origin, record.table()
    recipe = origin._recipe if isinstance(origin, Problem) else f"gsi.detect({origin._recipe})"
    first = table.drop(columns=list(LATER_COLUMNS)).assign(
        data=origin._structure.name, problem=recipe
    )
    return csv_text(first.join(table[list(LATER_COLUMNS)]))


def record_code(record: Record, drawing: Sequence[str] = ()) -> str:
    """Return Python that repeats every test. Users' text enters it only through `repr`.

    `drawing` has the arguments of a figure, if it is not the default one.
    """
    origin = record.origin
    lines = [
        record.source or NO_SOURCE,
        *([f"problem = {origin._recipe}"] if isinstance(origin, Problem) else []),
        "results = []",
    ]
    plan, variables = None, Variables()
    for entry in record.every:
        if entry.plan is not plan:
            plan = entry.plan
            scene, live = plan.scene, bool(record.live) and plan is record.live[0].plan
            choices, level = plan.inquiry.guarantee.choices, scene.settings.level
            call = scene.analysis.call(choices, variables, level, events=live)
            lines += ["", f"selection = {call}{variables.remark()}"]
        lines += _test_lines(entry)
    if record.scene is not None and (record.is_live or _has_regions(record)):
        if plan is None or plan.scene.differences(record.scene):
            scene = record.scene
            call = scene.analysis.call([scene.choice], variables, scene.settings.level, events=True)
            lines += ["", f"selection = {call}{variables.remark()}"]
        lines += ["events = selection.events"]
        lines += [f"selection.plot({', '.join(drawing)})"] * bool(drawing)
    return script(lines) + "\n"


def _has_regions(record: Record) -> bool:
    """Say whether the model on show is a map's, and was settled in time to have breaks."""
    scene = record.scene
    return bool(scene and scene.analysis.scan and record.planned(scene))


def _test_lines(entry: Entry) -> list[str]:
    settings, result = entry.plan.scene.settings, entry.result
    target = entry.plan.scene.structure.literal(result.target)
    options = "".join(f", {name}={value!r}" for name, value in settings.test_options().items())
    status = f"Exploratory: {entry.reason}." if entry.reason else "Planned."
    if result.is_bound:
        status += " It was stopped at a bound; this runs it to the end."
    return [
        f"# {status}",
        f"results.append(selection.test({target!r}{options}))",
        f"print(results[-1].pvalue, results[-1].change_interval({settings.level!r}))",
    ]
