"""The app's page: choose data and a model, then explore. It previews no values."""

import re
import shutil
import tempfile
from hashlib import blake2b
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from .. import datasets
from .._api.constructors import graph_fused_lasso, trend_filter
from .._api.problem import Problem
from .._files.series import column_names, read_series
from .._widgets.explore import explore
from .._widgets.explorer import Explorer
from .._widgets.jobs import Job, Jobs
from .._widgets.style import dropdown, row, set_visible, stylesheet
from .messages import for_page

MOST_UPLOAD_BYTES = 100 * 1024**2

_NILE, _CO2, _STATES = "Nile flow", "Mauna Loa CO2, yearly", "US income by state, 1929"
_BUILT_IN = (_NILE, _CO2, _STATES)
_OWN = "own"
_OTHER_MODEL = "these data had been viewed in another way"
# The reading options that can change the names of the columns.
_LAYOUT = ("separator", "header", "start", "comment", "sheet", "encoding")


class App:
    """The widgets of the app. `start` is a file to open at once."""

    def __init__(self, start: str | None = None) -> None:
        self._jobs, self._folder = Jobs(reword=for_page), tempfile.TemporaryDirectory()
        self._file: Path | None = None
        # Coming back to the same data must not forget what was shown of them.
        self._explorers: dict[bytes, dict[tuple[str, str], Explorer]] = {}

        self.data = dropdown("Data", _BUILT_IN, "What to explore")
        self.upload = widgets.FileUpload(description="Upload a file", layout={"width": "auto"})
        self.upload.tooltip = "CSV, TSV, text or xlsx, up to 100 MB"
        self.column = dropdown("Column", [], "The values")
        self.index = dropdown("Index", [], "The dates or labels")
        kinds = [("Changes of level", 0), ("Changes of slope", 1), ("Changes of curvature", 2)]
        self.model = dropdown("Model", kinds, "What to look for")
        self.open = widgets.Button(description="Explore", button_style="primary")
        auto = [("Detect", None)]
        self.options = {
            "dayfirst": dropdown("Dates", [*auto, ("Day first", True), ("Month first", False)], ""),
            "decimal": dropdown("Decimal", [*auto, ("Point", "."), ("Comma", ",")], ""),
            "separator": dropdown(
                "Separator", [*auto, ("Comma", ","), ("Semicolon", ";"), ("Tab", "\t")], ""
            ),
            "header": dropdown(
                "Header", [*auto, ("None", False), *((f"Line {n}", n) for n in range(1, 21))], ""
            ),
            "start": _text("Start", "The first line of data"),
            "comment": _text("Comment", "The mark that starts a line of comment"),
            "missing": _text("Missing", "Codes for no value, with spaces between them"),
            "parts": _text("Date parts", "Columns to join as the index, such as year,month,day"),
            "repeats": dropdown(
                "Repeats", [*auto, ("Keep", "keep"), ("Average", "mean")], "Rows that share a time"
            ),
            "row": _text("Row", "The row to read where the years run across"),
            "sheet": _text("Sheet", "The sheet of a workbook"),
            "encoding": _text("Encoding", "Such as cp1252"),
        }
        self._reading = widgets.Accordion([row(*self.options.values())], titles=["Reading options"])
        self._stage = widgets.VBox(layout={"margin": "14px 0 0 0"})
        title = widgets.HTML(
            '<span class="gsi-title">gsi-widgets</span> <span class="gsi-quiet">'
            "Find changes, click one, and get an exact p-value.</span>"
        )
        choices = row(self.column, self.index, self.model, self.open)
        chooser = widgets.VBox(
            [
                stylesheet(),
                title,
                row(self.data, self.upload),
                choices,
                self._reading,
                self._jobs.widget,
            ]
        )
        chooser.add_class("gsi").add_class("gsi-chooser")
        self.widget = widgets.VBox(
            [chooser, self._stage], layout={"max_width": "920px", "margin": "auto"}
        )

        self.data.observe(lambda _: self._data_chosen(), "value")
        self.upload.observe(lambda _: self._uploaded(), "value")
        self.open.on_click(lambda _: self._jobs.start("Reading the data", self._explore))
        for name in _LAYOUT:
            self.options[name].observe(lambda _: self._list_columns(), "value")
        if start is None:
            self._data_chosen()
        else:
            self._use_file(Path(start))

    def _data_chosen(self) -> None:
        chosen = self.data.value
        for part in (self.column, self.index, self._reading):
            set_visible(part, chosen == _OWN)
        set_visible(self.model, chosen != _STATES)
        self.model.value, self._stage.children = int(chosen == _CO2), []
        if chosen != _OWN:
            self.open.click()

    def _uploaded(self) -> None:
        if not self.upload.value:
            return
        (file,), self.upload.value = self.upload.value, ()
        with self._jobs.guard():
            if file["size"] > MOST_UPLOAD_BYTES:
                raise ValueError(
                    f"The file has {file['size'] / 1024**2:,.0f} MB; the upload limit is 100 MB. "
                    "Start the app with it instead: gsi-widgets app FILE."
                )
            if self._file is not None and self._file.is_relative_to(self._folder.name):
                shutil.rmtree(self._file.parent)
            path = Path(tempfile.mkdtemp(dir=self._folder.name), Path(file["name"]).name or "data")
            path.write_bytes(file["content"])
            self._use_file(path)

    def _use_file(self, path: Path) -> None:
        # Options that settled the last file must not silently misread this one.
        self._file = None
        for option in self.options.values():
            option.value = "" if isinstance(option, widgets.Text) else None
        self._file = path
        # New options select the first, so the file goes there.
        self.data.options = [(path.name, _OWN), *((name, name) for name in _BUILT_IN)]
        self.data.value = _OWN
        self._data_chosen()
        self._list_columns()

    def _read_options(self, *names: str) -> dict[str, Any]:
        values = {name: self.options[name].value for name in names or self.options}
        given = {name: value for name, value in values.items() if value not in (None, "")}
        if given.get("start", "").strip().isdecimal():
            given["start"] = int(given["start"])
        if "missing" in given:
            given["missing"] = re.split(r",?\s+|;\s*|,(?!\d)", given["missing"].strip())
        if "parts" in given:
            given["index"] = given.pop("parts")
        return given

    def _list_columns(self) -> None:
        def work(job: Job) -> None:
            assert self._file is not None
            names = column_names(self._file, **self._read_options(*_LAYOUT))
            with job.current():
                self._offer_columns(names)

        if self._file is not None:
            self._offer_columns([])
            self._jobs.start("Reading the columns", work)

    def _offer_columns(self, names: list[str]) -> None:
        named = [(name, name) for name in names]
        self.column.options = [("Detect", None), *named]
        self.index.options = [("Detect", None), ("None", False), *named]
        self.column.index = self.index.index = 0

    def _explore(self, job: Job) -> None:
        with job.current():
            self._stage.children = []
        problem, source = self._problem()
        with job.current():
            known = self._explorers.setdefault(blake2b(problem._y.tobytes()).digest(), {})
            if (key := (problem._recipe, repr(problem._structure.observations.index))) not in known:
                known[key] = explore(problem)
                known[key]._record.source = source
            if len(known) > 1:
                for explorer in known.values():
                    explorer._compromise(_OTHER_MODEL)
            self._stage.children = [known[key]]

    def _problem(self) -> tuple[Problem, str]:
        """Return the problem, and the code that loads its data."""
        order = self.model.value
        if self.data.value == _STATES:
            graph = datasets.us_income()
            return graph_fused_lasso("income_1929", graph), "graph = gsi.datasets.us_income()"
        if self.data.value == _NILE:
            return trend_filter(datasets.nile(), order), "y = gsi.datasets.nile()"
        if self.data.value == _CO2:
            yearly = datasets.co2().loc["1959":].resample("YS").mean()
            return trend_filter(
                yearly, order
            ), 'y = gsi.datasets.co2().loc["1959":].resample("YS").mean()'
        assert self._file is not None
        chosen = {"column": self.column.value, "index": self.index.value}
        options = {
            name: value for name, value in chosen.items() if value is not None
        } | self._read_options()
        spelled = "".join(f", {name}={value!r}" for name, value in options.items())
        y = read_series(self._file, **options)
        return trend_filter(y, order), f"y = gsi.read_series({self._file.name!r}{spelled})"


def _text(description: str, tooltip: str) -> widgets.Text:
    return widgets.Text(
        description=description,
        tooltip=tooltip,
        placeholder="Detect",
        continuous_update=False,
        layout={"width": "180px"},
    )
