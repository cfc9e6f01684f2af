"""The app's controls for reading a file."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets as widgets

from .._data.files.events import PERIODS
from .._messages import Option
from .._widgets.parts.frontend import fold, tip
from .._widgets.parts.style import dropdown, row

# The options that can change the names of the columns.
LAYOUT = ("separator", "header", "start", "comment", "sheet", "encoding")
_AUTO = [("Automatic", None)]


class ReadingControls:
    """The column to use, and a fold with the first rows as read and all that can correct them."""

    def __init__(self) -> None:
        self.column = dropdown("Column", [], "The values")
        self.index = dropdown("Dates or labels", [], "The column that says when each value was")
        self.by = dropdown("Series by", [], "In a long table, the column that names each series")
        self.columns = widgets.SelectMultiple(
            description="Only these columns", rows=4, layout={"width": "auto"}
        )
        self.covariate = dropdown(
            "Allow for", [], "Another column that explains part of the values"
        )
        self.exposure = dropdown(
            "Population or total", [], "For counts: the column of populations or totals"
        )
        self.options = {
            "dayfirst": dropdown(
                "Dates", [*_AUTO, ("Day first", True), ("Month first", False)], ""
            ),
            "decimal": dropdown("Decimal", [*_AUTO, ("Point", "."), ("Comma", ",")], ""),
            "separator": dropdown(
                "Separator", [*_AUTO, ("Comma", ","), ("Semicolon", ";"), ("Tab", "\t")], ""
            ),
            "header": dropdown(
                "Header", [*_AUTO, ("None", False), *((f"Line {n}", n) for n in range(1, 21))], ""
            ),
            "start": _text("Start", "The first line of data"),
            "comment": _text("Comment", "The mark that starts a line of comment"),
            "missing": _text("Missing", "Codes for no value, with spaces between them"),
            "parts": _text("Date parts", "Columns to join as the date, such as year,month,day"),
            "repeats": dropdown(
                "Repeats", [*_AUTO, ("Keep", "keep"), ("Average", "mean")], "Rows that share a time"
            ),
            "count": dropdown(
                "Count events",
                [("No", None), *((f"By {period}", period) for period in PERIODS)],
                "For a list with one row for each event",
            ),
            "row": _text("Row", "The row to read where the years run across"),
            "sheet": _text("Sheet", "The sheet of a workbook"),
            "encoding": _text("Encoding", "Such as cp1252"),
            "node": _text(
                "Node", "On a graph, the column of the values' file that names the nodes"
            ),
            "weight": _text("Weight", "On a graph, the column with each edge's weight"),
        }
        self.first_rows = widgets.HTML()
        self.first_rows.add_class("tex2jax_ignore").add_class("mathjax_ignore")
        columns = row(self.index, self.by, self.exposure, self.covariate)
        parts = [self.first_rows, columns, row(*self.options.values(), self.columns)]
        self.fold = fold("Reading options: dates, other columns and layout", widgets.VBox(parts))

    @property
    def controls(self) -> dict[str, widgets.Widget]:
        """The control for each option."""
        return {
            "column": self.column,
            "index": self.index,
            "by": self.by,
            "columns": self.columns,
            "covariates": self.covariate,
            "exposure": self.exposure,
            **self.options,
        }

    def given(self, *names: str) -> dict[str, Any]:
        """Return the readers' arguments that are set, of those named or of all."""
        controls = {"column": self.column, "index": self.index, "by": self.by, **self.options}
        values = {name: controls[name].value for name in names or controls}
        given = {name: value for name, value in values.items() if value not in (None, "")}
        if not names and "column" not in given and (picked := list(self.columns.value)):
            given["column"] = picked if len(picked) > 1 else picked[0]
        if given.get("start", "").strip().isdecimal():
            given["start"] = int(given["start"])
        if "missing" in given:
            given["missing"] = re.split(r",?\s+|;\s*|,(?!\d)", given["missing"].strip())
        if "parts" in given:
            given["index"] = given.pop("parts")
        return given

    def clear(self) -> None:
        """Forget the options, which settled the last file and could silently misread the next."""
        self.fold.selected_index = None
        for option in self.options.values():
            if isinstance(option, widgets.Text):
                option.value = ""
            else:
                option.index = 0  # A value of None would leave the list blank.

    def offer_columns(self, names: list[str]) -> None:
        """List a file's columns."""
        named = [(name, name) for name in names]
        self.column.options = [*_AUTO, *named]
        self.index.options = [*_AUTO, ("None", False), *named]
        self.covariate.options = self.exposure.options = [("Nothing", None), *named]
        self.by.options, self.columns.options = [("Nothing", None), *named], names
        for control in (self.column, self.index, self.by, self.covariate, self.exposure):
            control.index = 0

    @contextmanager
    def opening_on_error(self) -> Iterator[None]:
        """Open the fold if an error asks for one of its controls."""
        try:
            yield
        except ValueError as error:
            if {option.name for option in _named_in(error)} & (self.controls.keys() - {"column"}):
                self.fold.selected_index = 0
            raise

    def advised_by(self, error: ValueError) -> str | None:
        """Return the column that an error says to separate the series by, if it names just one."""
        advised = [option.value for option in _named_in(error) if option.name == "by"]
        return next((name for _, name in self.by.options if [repr(name)] == advised), None)


def _named_in(error: ValueError) -> list[Option]:
    parts = getattr(error.args[0], "parts", ()) if error.args else ()
    return [part for part in parts if isinstance(part, Option)]


def _text(description: str, tooltip: str) -> widgets.Text:
    return widgets.Text(
        description=description,
        placeholder="Automatic",
        continuous_update=False,
        layout={"width": "180px"},
        **tip(tooltip),
    )
