"""The fold with the download link and the code."""

from base64 import b64encode
from html import escape

import ipywidgets as widgets

from .._exploration.export import record_code, record_csv
from .._exploration.record import Record
from .style import set_visible


class Takeaway:
    """Appears with the first test. It is filled only while open, to keep clicks quick."""

    def __init__(self, record: Record) -> None:
        self._record, self._content = record, widgets.HTML()
        self.widget = widgets.Accordion(
            [self._content], titles=["Download the tests, or get the code"]
        )
        self.widget.observe(lambda _: self.refresh(), "selected_index")
        self.refresh()

    def refresh(self) -> None:
        """Catch up with the record."""
        set_visible(self.widget, bool(self._record.entries))
        if self.widget.selected_index is None:
            return
        # The byte-order mark tells Excel that the text is UTF-8.
        data = b64encode(record_csv(self._record).encode("utf-8-sig")).decode()
        self._content.value = (
            f'<a download="tests.csv" href="data:text/csv;base64,{data}">Download tests.csv</a>'
            f"<pre>{escape(record_code(self._record))}</pre>"
        )
