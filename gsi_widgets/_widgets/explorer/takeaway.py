"""The report, and the fold with the table's download and the code."""

from base64 import b64encode
from html import escape
from typing import Any

import ipywidgets as widgets

from ..._api.spelling import Titles
from ..exploration.export import record_code, record_csv
from ..exploration.record import Record
from ..parts.frontend import fold
from ..parts.style import button, row, set_visible


class Takeaway:
    """The fold appears with the first test. It is filled only while open, to keep clicks quick."""

    def __init__(self, record: Record) -> None:
        self._record, self._content, self._link = record, widgets.HTML(), widgets.HTML()
        self.fold = fold("Download the tests, or get the code", self._content)
        self.fold.observe(lambda _: self.refresh(), "selected_index")
        self.report = button(
            "Make a report", "One file, with the figure, the findings and the code"
        )
        self.title = widgets.Text(
            description="Title", placeholder="Optional", layout={"width": "260px"}
        )
        self.title.observe(lambda _: self.withdraw_report(), "value")
        self.names: dict[Any, str] = {}
        self.removes_season = False
        self.widget = widgets.VBox([self.fold, row(self.title, self.report, self._link)])
        self.refresh()

    @property
    def titles(self) -> Titles:
        """What the analyst calls the report, and the changes."""
        return Titles(self.title.value.strip() or None, dict(self.names))

    def code(self) -> str:
        """Return Python that repeats the tests, and the picture if it is not the default."""
        return record_code(self._record, self.titles.keywords(remove_season=self.removes_season))

    def refresh(self) -> None:
        """Catch up with the record."""
        record = self._record
        set_visible(self.fold, bool(record.every) or record.is_live)
        for part in (self.title, self.report):
            set_visible(part, record.revealed or bool(record.entries))
        self.report.description = (
            "Make a report" if record.revealed else "Test all, reveal, and make a report"
        )
        if self.fold.selected_index is not None:
            # The byte-order mark tells Excel that the text is UTF-8.
            link = download_link("tests.csv", "text/csv", record_csv(record).encode("utf-8-sig"))
            self._content.value = f"{link}<pre>{escape(self.code())}</pre>"

    def offer_report(self, report: str) -> None:
        """Show a link to a report."""
        self._link.value = download_link("report.html", "text/html", report.encode())

    def withdraw_report(self) -> None:
        """Take away a report of a model that is no longer on show."""
        self._link.value = ""


def download_link(name: str, kind: str, content: bytes) -> str:
    """Return a link that holds a file."""
    address = f"data:{kind};base64,{b64encode(content).decode()}"
    return f'<a download="{name}" href="{address}">Download {name}</a>'
