"""The table of all tests in a report."""

import math

from ..._core.results.finding import Finding
from ..._core.results.outcome import Outcome
from ..._core.structures.units import Spelling
from ..._text import pvalue_text
from ..events.overlay import Mark
from ..events.sentences import Names, date_of, spelling_of, where_text
from ..tested import Tested


def report_rows(tested: Tested, marks: list[Mark], names: Names) -> list[dict[str, str]]:
    """Return the cells of each mark of a series, or else of each row of the summary."""
    summary, story, rows = tested.summary, tested.story, []
    level = summary.options.level
    if story is None:
        for change, own in zip(summary.changes, summary.outcomes, strict=True):
            spelling = Spelling(
                summary.structure.units, own.change, own.change_low, own.change_high
            )
            cells = _cells(own, spelling, own.adjusted_pvalue, level)
            rows.append({"What": change.name.removeprefix("the ")} | cells)
        return rows
    for mark in marks:
        finding, name = mark.finding, names.get(mark.finding.point)
        what = f"{finding.kind.name.capitalize()} at {date_of(story, finding.point)}"
        cells = {"What": f"{name}: {what}" if name else what, "Main": "yes" if mark.main else "no"}
        cells |= _cells(finding, spelling_of(finding), finding.pvalue, level)
        if finding.verdict == "shift":
            cells["Confirmed"] = f"real, maybe gradual (p {pvalue_text(finding.shift_pvalue)})"
        rows.append(cells | {"May lie": where_text(story.structure, mark.earliest, mark.latest)})
    return rows


def _cells(
    own: Outcome | Finding, spelling: Spelling, pvalue: float, level: float
) -> dict[str, str]:
    cells = {"Confirmed": "yes" if own.confirmed else "no"}
    if not math.isnan(own.change):
        cells["Change"] = spelling.size()
        cells[f"{100 * level:g}% interval"] = spelling.interval()
        cells["p-value"] = pvalue_text(pvalue, bound=own.is_bound).lstrip("= ")
    if not math.isnan(own.before):
        cells["From and to"] = spelling.levels(own.before, own.after)
    return cells
