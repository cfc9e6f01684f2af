"""All that was worked out for a table. A `TableSelection` is its public face."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from pathlib import Path

from .._answers.plots.picture import Picture
from .._answers.table.answer import table_answer, table_headline
from .._answers.table.findings import TableFindings
from .._answers.table.overview import Overview
from .._answers.table.overview_figure import draw_overview, overview_size
from .._answers.table.report import table_report
from .._answers.text.answer import Answer
from .._data.inputs.literals import script
from .._messages import Option
from .detect_options import DetectOptions
from .selection import Detection, inquiry_of
from .spelling import NO_SOURCE, Titles, Variables


@dataclass(frozen=True, eq=False)
class TableInquiry:
    """`names` has every series in order, and `selections` those that could be analysed."""

    findings: TableFindings
    selections: dict[Hashable, Detection]
    names: list[Hashable]
    options: DetectOptions

    def overview(self) -> Overview:
        """Return what a picture of the table shows, which is the data of every series."""
        for selection in self.selections.values():
            inquiry_of(selection).values()
        return self.findings.overview

    def answer(self) -> Answer:
        """Return the findings in sentences."""
        return table_answer(self.findings)

    def save_figure(self, path: Path) -> None:
        """Write the overview, in the format that the file's ending names."""
        from matplotlib.figure import Figure

        figure = Figure(figsize=overview_size(overview := self.overview()), layout="constrained")
        draw_overview(overview, table_headline(self.findings), figure.add_subplot())
        figure.savefig(path, format=path.suffix[1:] or "png", dpi=200)

    def report(
        self, source: str = "", spell: Callable[[Option], str] = str, title: str | None = None
    ) -> str:
        """Return a whole page. `source` is code that loads the table."""
        variables = Variables()
        call = ", ".join(["table", *variables.keywords(self.options.given())])
        found = f"found = gsi.detect({call}){variables.remark()}"
        code = script([source or NO_SOURCE, found, "events, shared = found.events, found.shared"])
        return table_report(self.findings, self.overview(), self._alone, code, spell, title)

    def _alone(self, name: Hashable) -> tuple[Answer, Picture]:
        inquiry = inquiry_of(self.selections[name])
        return inquiry.answer(), inquiry.picture(Titles(""))
