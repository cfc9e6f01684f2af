"""Results to take away: a CSV file that is safe to open, and code that reproduces them."""

from typing import Any

import pandas as pd

from .._detectors.base import Choice
from .record import Entry, Plan, Record
from .settings import same

# A spreadsheet runs a cell that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def csv_text(table: pd.DataFrame) -> str:
    """Return a table as CSV, with an apostrophe before any text that could run as a formula."""

    def inert(cell: object) -> object:
        runs = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
        return f"'{cell}" if runs else cell

    return str(table.astype(object).map(inert).to_csv(index=False, lineterminator="\n"))


def record_csv(record: Record) -> str:
    """Return the tests made, each with the data's name and the problem."""
    problem = record.problem
    return csv_text(record.table().assign(data=problem._structure.name, problem=problem._recipe))


def record_code(record: Record) -> str:
    """Return Python that repeats every test. Users' text enters it only through `repr`."""
    lines = [
        "import gsi_widgets as gsi",
        "",
        record.source or "# The names in the next line stand for the data that you explored.",
        f"problem = {record.problem._recipe}",
        "results = []",
    ]
    plan = None
    arrays: dict[str, list[Any]] = {"sigma": [], "correlation": []}
    for entry in record.entries:
        if entry.plan is not plan:
            plan = entry.plan
            lines += ["", _select_line(entry.plan, arrays)]
        lines += _test_lines(entry, record)
    return "\n".join(lines) + "\n"


def _select_line(plan: Plan, arrays: dict[str, list[Any]]) -> str:
    """Spell a selection. `arrays` gathers those met so far, to give each its own name."""
    settings = plan.scene.settings
    arguments, variables = [settings.stop._code()], []
    for name, met in arrays.items():
        value = getattr(settings, name)
        if isinstance(value, str | int | float):
            arguments.append(f"{name}={value!r}")
        elif value is not None:
            if not any(same(value, other) for other in met):
                met.append(value)
            number = next(i for i, other in enumerate(met, start=1) if same(value, other))
            variables.append(name if number == 1 else f"{name}_{number}")
            arguments.append(f"{name}={variables[-1]}")

    def viewed(choice: Choice) -> str:
        rule, sigma = choice.rule._code(), choice.other_sigma(plan.scene.noise)
        return rule if sigma is None else f"({rule}, {sigma!r})"

    if others := plan.selection._choices[1:]:
        arguments.append(f"viewed=[{', '.join(map(viewed, others))}]")
    remark = f"  # {' and '.join(variables)}: as you passed" if variables else ""
    return f"selection = problem.select({', '.join(arguments)}){remark}"


def _test_lines(entry: Entry, record: Record) -> list[str]:
    settings, result = entry.plan.scene.settings, entry.result
    target = record.problem._structure.literal(result.target)
    options = "".join(f", {name}={value!r}" for name, value in settings.test_options().items())
    status = f"Exploratory: {entry.reason}." if entry.reason else "Planned."
    if result.is_bound:
        status += " It was stopped at a bound; this runs it to the end."
    return [
        f"# {status}",
        f"results.append(selection.test({target!r}{options}))",
        f"print(results[-1].pvalue, results[-1].change_interval({settings.level!r}))",
    ]
