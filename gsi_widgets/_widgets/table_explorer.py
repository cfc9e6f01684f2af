"""The explorer of a table: an overview, from which each series opens in its own explorer."""

import os
from collections.abc import Hashable
from dataclasses import replace
from html import escape

import ipywidgets as widgets

from .._answers.table.overview_html import CSS, overview_html
from .._api.selection import written
from .._api.table_selection import TableSelection, table_inquiry_of
from .._data.inputs.columns import name_text
from .._text import listing
from .exploration.export import csv_text
from .explore_one import explorer_for
from .explorer.explorer import Explorer
from .explorer.takeaway import download_link
from .parts.closing import close_all
from .parts.jobs import Job, Jobs
from .parts.saved_copy import Stillable
from .parts.speller import Speller
from .parts.still import live_only
from .parts.style import button, dropdown, row, set_visible, stylesheet

_PAGE = 20  # rows
_ALL = -1  # in place of a row's position
# HTML cannot call the kernel, so a row moves the list of series, which can.
_OPEN = (
    'tabindex="0" onkeydown="if (event.key == \'Enter\') this.click()" '
    "onclick=\"const list = this.closest('.gsi').querySelector('.gsi-series select'); "
    "list.selectedIndex = {}; list.dispatchEvent(new Event('change', {{bubbles: true}}))\""
)


class TableExplorer(Stillable):
    """A clickable overview of a table. Get one from `explore`.

    Attributes
    ----------
    selection : TableSelection
        What is shown. Edits to one series do not change it.
    """

    def __init__(
        self, found: TableSelection, source: str = "", outer: Speller | None = None, said: str = ""
    ):
        self.selection, self._source, self._spell = found, source, outer or Speller()
        self._inquiry, self._jobs = table_inquiry_of(found), Jobs(self._spell)
        self._findings, self._drawn = self._inquiry.findings, self._inquiry.overview()
        self._opened: dict[Hashable, Explorer] = {}
        self._first, names = 0, self._findings.ranked
        choices = [(name_text(name), at) for at, name in enumerate(names)]
        self._series = dropdown("Show", [("All series", _ALL), *choices], "Open one series")
        self._series.add_class("gsi-series").add_class("gsi-pick")
        self._back = button("‹ All series", "Go back to the overview")
        self._previous, self._next = button("‹ Previous rows"), button("Next rows ›")
        self._rows, self._range, self._links = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self._report = button("Make a report of all series", "One file, with the overview")
        # A page around this one may have `said` one of the remarks already.
        answer = self._inquiry.answer()
        answer = replace(answer, remarks=[own for own in answer.remarks if own != said])
        pager = row(self._previous, self._range, self._next)
        set_visible(pager, len(names) > _PAGE)
        self._overview = widgets.VBox(
            [self._rows, pager, widgets.HTML(answer.body_html(self._spell))]
        )
        self._stage = widgets.VBox()
        title = f'<style>{CSS}</style><span class="gsi-title">{escape(answer.headline)}</span>'
        controls = row(self._back, self._series, self._report, self._links)
        parts = widgets.HTML(title), controls, self._jobs.widget, self._overview, self._stage
        super().__init__([stylesheet(), *parts])
        self.add_class("gsi")

        self._series.observe(lambda _: self._chosen(), "value")
        self._back.on_click(lambda _: setattr(self._series, "index", 0))
        self._previous.on_click(lambda _: self._turn(-_PAGE))
        self._next.on_click(lambda _: self._turn(_PAGE))
        self._report.on_click(lambda _: self._jobs.start("Making the report", self._offer_report))
        self._turn(0)
        self._chosen()

    def show(self, name: Hashable | None = None) -> Explorer | None:
        """Do what a click on a series' row does, and return its explorer.

        With no name, go back to the overview.
        """
        if name is not None and name not in self.selection:
            names = listing(map(name_text, self.selection))
            raise KeyError(f"No series called {name!r} was analysed. They are {names}.")
        self._series.index = 0 if name is None else 1 + self._findings.ranked.index(name)
        return None if name is None else self._opened[name]

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str | None:
        """Write the report of all the series, as `TableSelection.to_html` does."""
        return written(self._inquiry.report(self._source, self._spell), path)

    def close(self) -> None:
        """Stop any work, and close the widget with all its parts."""
        if self.comm is not None and hasattr(self, "_stage"):
            self._jobs.stop()
            self._leave_picture()
            for explorer in self._opened.values():
                explorer.close()
            close_all([*self.children, self.layout])
        super().close()

    def _turn(self, rows: int) -> None:
        count = len(self._findings.ranked)
        self._first += rows
        shown = slice(self._first, min(self._first + _PAGE, count))
        hint = f'<div class="gsi-quiet">{live_only("Click a row to open that series.")}</div>'
        self._rows.value = hint + overview_html(self._drawn, shown, lambda at: _OPEN.format(at + 1))
        self._range.value = f"Rows {shown.start + 1:,} to {shown.stop:,} of {count:,}"
        self._previous.disabled, self._next.disabled = not shown.start, shown.stop == count

    def _chosen(self) -> None:
        at = self._series.value
        set_visible(self._back, at != _ALL)
        set_visible(self._overview, at == _ALL)
        with self._jobs.guard():
            self._stage.children = [] if at == _ALL else self._alone(self._findings.ranked[at])

    def _alone(self, name: Hashable) -> list[widgets.Widget]:
        if name not in self._opened:
            options = {"level": self._findings.level}
            loading = self._source and self._source_of(name)
            found = self.selection[name]
            self._opened[name] = explorer_for(found, options, outer=self._spell, loading=loading)
        remark = (
            '<div class="gsi-quiet">Here the series is tested alone, with no allowance for the '
            "others. Edits stay here, and do not change the overview or its report.</div>"
        )
        return [widgets.HTML(remark), self._opened[name]]

    def _source_of(self, name: Hashable) -> str:
        """Return code that loads one series, and the columns that explain it."""
        options = self._inquiry.options
        columns = {"y": name, "covariates": options.covariates, "exposure": options.exposure}
        lines = (f"{key} = table[{own!r}]" for key, own in columns.items() if own is not None)
        return "\n".join([self._source, *lines])

    def _offer_report(self, job: Job) -> None:
        report = self._inquiry.report(self._source, self._spell).encode()
        links = [download_link("report.html", "text/html", report)]
        for name, table in (("events", self.selection.events), ("shared", self.selection.shared)):
            links.append(
                download_link(f"{name}.csv", "text/csv", csv_text(table).encode("utf-8-sig"))
            )
        with job.current():
            self._links.value = " &ensp; ".join(links)
