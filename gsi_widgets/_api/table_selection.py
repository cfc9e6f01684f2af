"""The answer for a table of series."""

import os
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import pandas as pd

from .._answers.table.answer import table_headline
from .._answers.table.overview_figure import draw_overview, overview_size
from .._data.inputs.columns import name_text
from .._text import listing
from .many import Failure
from .scan_rows import detected_rows, scan_table
from .selection import Detection, inquiry_of, written
from .table_inquiry import TableInquiry


class TableSelection(Mapping[Hashable, Detection]):
    """What `detect` found in a table. It maps the name of each series to its `Detection`.

    A series' own answer is the one that it would get alone. `events` and `shared` allow for the
    number of series.
    """

    def __init__(self, inquiry: TableInquiry) -> None:
        self._inquiry, self._findings = inquiry, inquiry.findings

    @property
    def events(self) -> pd.DataFrame:
        """The rows of every `Selection.events` up to ``planned``, led by a ``series`` column.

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
        return dict(self._findings.failures)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done to the table, such as which columns were skipped."""
        return self._findings.notes

    def summary(self) -> pd.DataFrame:
        """Return every series' summary, as ``scan(..., detect=True)`` does."""
        failures, names = self._findings.failures, self._inquiry.names
        outcomes: list[Failure | list[dict[str, Any]]] = [
            Failure(failures[name]) if name in failures else detected_rows(inquiry_of(self[name]))
            for name in names
        ]
        return scan_table(names, outcomes)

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
        overview = self._inquiry.overview()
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
        return written(self._inquiry.report(title=title), path)

    def __getitem__(self, name: Hashable) -> Detection:
        findings = self._findings
        if name in findings.failures:
            raise KeyError(f"{name!r} could not be analysed: {findings.failures[name]}")
        if name not in findings.series:
            raise KeyError(
                f"No series is called {name!r}. They are {listing(map(name_text, self))}."
            )
        return self._inquiry.selections[name]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._findings.series)

    def __len__(self) -> int:
        return len(self._findings.series)

    def __repr__(self) -> str:
        return self._inquiry.answer().text()

    def _repr_html_(self) -> str:
        return self._inquiry.answer().html()


def table_inquiry_of(selection: TableSelection) -> TableInquiry:
    """Return what lies behind a table's answer. The widgets and the app work with that."""
    return selection._inquiry
