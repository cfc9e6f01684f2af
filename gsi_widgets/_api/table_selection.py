"""The answer for a table of series."""

import os
from collections.abc import Callable, Hashable, Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from .._answers.plots.overview_figure import draw_overview, overview_size
from .._answers.text.answer import Answer
from .._data.inputs.columns import name_text
from .._messages import Option
from .._text import listing
from .many import Failure
from .scan_rows import rows_of, scan_table, summarised
from .selection import Selection
from .table_answer import table_answer, table_headline
from .table_findings import TableFindings
from .table_report import table_report


class TableSelection(Mapping[Hashable, Selection]):
    """What `detect` found in a table. It maps the name of each series to its `Selection`.

    A series' own answer is the one that it would get alone. `events` and `shared` allow for the
    number of series.
    """

    def __init__(
        self, findings: TableFindings, names: list[Hashable], options: Mapping[str, Any]
    ) -> None:
        self._findings, self._names, self._options = findings, names, options

    @property
    def events(self) -> pd.DataFrame:
        """The rows of every `Selection.events`, led by a ``series`` column.

        ``pvalue`` and the interval are those of the series alone. The last column,
        ``adjusted_pvalue``, allows for the number of series, and decides ``confirmed``.
        """
        return self._findings.events()

    @property
    def shared(self) -> pd.DataFrame:
        """A row for each moment at which at least two series change.

        ``at``, ``location``
            The label of the first point after the change, and its position among all the
            table's times.
        ``series``
            A list of the series that took part. If each changed very little, it may be empty.
        ``pvalue``, ``confirmed``
            Whether it is more than noise, allowing for the search and the number of series.
        ``kind``, ``earliest``, ``latest``
            As in `Selection.events`.
        """
        return self._findings.shared()

    @property
    def errors(self) -> dict[Hashable, str]:
        """The reason for each series that could not be analysed."""
        return {name: own.reason for name, own in self._findings.failures.items()}

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done to the table, such as which columns were skipped."""
        return self._findings.notes

    def summary(self) -> pd.DataFrame:
        """Return every series' summary, as ``scan(..., detect=True)`` does."""
        failures = self._findings.failures
        outcomes: list[Failure | list[dict[str, Any]]] = [
            failures[name] if name in failures else rows_of(*summarised(self[name]))
            for name in self._names
        ]
        return scan_table(self._names, outcomes)

    def plot(self, ax: Any = None, *, title: str | None = None) -> Any:
        """Draw the overview: a row for each of the 25 series in which most happened.

        Parameters
        ----------
        ax, title
            As in `Selection.plot`.

        Returns
        -------
        matplotlib Axes
        """
        overview = self._show_data().overview
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(figsize=overview_size(overview), layout="constrained")[1]
        if title is None:
            title = "" if ax.get_title() or ax.get_title("left") else table_headline(self._findings)
        return draw_overview(overview, title, ax)

    def to_html(
        self, path: str | os.PathLike[str] | None = None, *, title: str | None = None
    ) -> str | None:
        """Write a report in one file: the overview, the findings, and the leading series in full.

        Parameters
        ----------
        path, title
            As in `Selection.to_html`.

        Returns
        -------
        str or None
        """
        report = self._report(title=title)
        if path is None:
            return report
        Path(path).expanduser().write_text(report, encoding="utf-8")
        return None

    def __getitem__(self, name: Hashable) -> Selection:
        findings = self._findings
        if name in findings.failures:
            raise KeyError(f"{name!r} could not be analysed: {findings.failures[name].reason}")
        if name not in findings.series:
            raise KeyError(
                f"No series is called {name!r}. They are {listing(map(name_text, self))}."
            )
        return findings.series[name].selection

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._findings.series)

    def __len__(self) -> int:
        return len(self._findings.series)

    def __repr__(self) -> str:
        return self._answer().text()

    def _repr_html_(self) -> str:
        return self._answer().html()

    def _answer(self) -> Answer:
        return table_answer(self._findings)

    def _report(
        self, source: str = "", spell: Callable[[Option], str] = str, title: str | None = None
    ) -> str:
        return table_report(self._show_data(), self._options, source, spell, title)

    def _save_figure(self, path: Path) -> None:
        from matplotlib.figure import Figure

        figure = Figure(figsize=overview_size(self._findings.overview), layout="constrained")
        self.plot(figure.add_subplot())
        figure.savefig(path, format=path.suffix[1:] or "png", dpi=200)

    def _show_data(self) -> TableFindings:
        """Return the findings for drawing. A blind or split test must know that they were seen."""
        for selection in self.values():
            selection._exposed.add("data")
        return self._findings
