"""Results to take away: a CSV file that is safe to open, and code that reproduces them."""

from typing import Any

import pandas as pd

from .record import Entry, Plan, Record, Scene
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
    plan, variables = None, _Variables()
    for entry in record.entries:
        if entry.plan is not plan:
            plan = entry.plan
            lines += ["", _select_line(entry.plan, variables)]
        lines += _test_lines(entry, record)
    return "\n".join(lines) + "\n"


class _Variables:
    """Names what the analyst passed that has no literal, such as an array or a function."""

    def __init__(self) -> None:
        self._met: dict[str, list[Any]] = {}
        self.used: dict[str, None] = {}

    def spell(self, kind: str, value: Any) -> str:
        if isinstance(value, str | int | float | None):
            return repr(value)
        met = self._met.setdefault(kind, [])
        if not any(same(value, other) for other in met):
            met.append(value)
        number = next(i for i, other in enumerate(met, start=1) if same(value, other))
        self.used[name := kind if number == 1 else f"{kind}_{number}"] = None
        return name


def _select_line(plan: Plan, variables: _Variables) -> str:
    scene, spell = plan.scene, variables.spell
    variables.used.clear()
    arguments = [scene.settings.stop._code(spell)]
    for name in ("sigma", "correlation"):
        if (value := getattr(scene.settings, name)) is not None:
            arguments.append(f"{name}={spell(name, value)}")

    def viewed(other: Scene) -> str:
        rule, own = other.choice.rule._code(spell), other.choice.noise
        if own is None or not other.choice.rule._weighted:
            sigma = other.choice.other_sigma(scene.noise)
            return rule if sigma is None else f"({rule}, {sigma!r})"
        if (own.scale, own.shape_key) == (scene.noise.scale, scene.noise.shape_key):
            return rule
        noise = (spell(name, getattr(other.settings, name)) for name in ("sigma", "correlation"))
        return f"({rule}, {', '.join(noise)})"

    if others := [each for each in plan.viewed if each.choice.key != scene.choice.key]:
        arguments.append(f"viewed=[{', '.join(map(viewed, others))}]")
    remark = f"  # {' and '.join(variables.used)}: as you passed" if variables.used else ""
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
