"""The app's page: choose data, and see its changes. In the blind mode it previews no values."""

import shutil
import tempfile
from contextlib import suppress
from functools import partial
from hashlib import blake2b
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import numpy as np

from .. import datasets
from .._api.selection import inquiry_of
from .._api.table_selection import TableSelection
from .._data.files.geojson import GeoJSON, is_geojson
from .._data.files.series import column_names
from .._data.files.source import Source
from .._selective.path.rules import BIC
from .._types import Floats
from .._widgets.explore_one import explorer_for
from .._widgets.explorer.explorer import Explorer
from .._widgets.parts.frontend import tip
from .._widgets.parts.jobs import Job, Jobs
from .._widgets.parts.speller import Speller
from .._widgets.parts.style import dropdown, row, set_visible, stylesheet
from .._widgets.table_explorer import TableExplorer
from .as_read import first_rows_html
from .dark import DARK_WHEN_ASKED
from .loading import Data, holds_graph, is_graphml, load, load_any
from .reading import LAYOUT, ReadingControls
from .table_loading import TableData

MOST_UPLOAD_BYTES = 100 * 1024**2

_NILE, _CO2, _STATES = "Nile flow", "Mauna Loa CO2, yearly", "US income by state, 1929"
_BUILT_IN = (_NILE, _CO2, _STATES)
_OWN = "own"
_OTHER_MODEL = "these data had been viewed in another way"
_KINDS = [
    ("Jumps (changes of level)", "level"),
    ("Bends (changes of slope)", "slope"),
    ("Changes of curvature", "curve"),
]
_RELATION = ("Changes in a relation", "coefficients")
_EDGE_NAMES = {"source", "target", "from", "to"}


class App:
    """The widgets of the app. `start` is a file to open at once."""

    def __init__(self, start: str | None = None, theme: str = "system") -> None:
        self._spell, self._folder = Speller(), tempfile.TemporaryDirectory()
        self._jobs, self._reading, self._quiet = Jobs(self._spell), ReadingControls(), False
        self._file: Path | None = None
        self._values: Path | None = None
        self._holds_graph = False
        # Coming back to the same data must not forget what was shown of them.
        self._explorers: dict[bytes, dict[tuple[Any, ...], Explorer]] = {}
        self._seen_in_tables: set[bytes] = set()

        self.data = dropdown("Data", _BUILT_IN, "What to explore")
        self.upload = widgets.FileUpload(
            description="Upload a file", multiple=True, layout={"width": "auto"}
        )
        self.upload.tooltip = (
            "CSV, TSV, text or xlsx, up to 100 MB. For a graph, pick its two files, "
            "GraphML or GeoJSON"
        )
        self.mode = widgets.ToggleButtons(
            options=[("Show the changes", False), ("Test blind, as in the paper", True)],
            tooltips=[
                "Draw the data, and confirm their changes",
                "Hide the data. Choose this before you upload",
            ],
        )
        self.model = dropdown("Look for", [*_KINDS[:2], _RELATION], "What kind of change")
        self.known = widgets.Text(
            description="Known dates",
            placeholder="2020-01; 2020-03 to 2020-06",
            continuous_update=False,
            layout={"width": "310px"},
            style={"description_width": "initial"},
            **tip("Dates or periods that were fixed before anyone saw the data"),
        )
        self.open = widgets.Button(description="Explore", button_style="primary")
        reading = self._reading
        self.column, self.index, self.options = reading.column, reading.index, reading.options
        self._spell.controls = reading.controls | {"change": self.model, "known": self.known}
        self._stage = widgets.VBox(layout={"margin": "14px 0 0 0"})
        title = widgets.HTML(
            DARK_WHEN_ASKED
            * (theme == "system")
            + '<span class="gsi-title">gsi-widgets</span> <span class="gsi-quiet">'
            "Upload a table, a map or a graph's two files, and see which changes are real.</span>"
        )
        choices = row(self.column, self.model, self.known, self.open)
        self._as_read = widgets.HTML()
        self._as_read.add_class("tex2jax_ignore").add_class("mathjax_ignore")
        parts = title, row(self.data, self.upload, self.mode), choices, self._as_read
        chooser = widgets.VBox([stylesheet(), *parts, self._jobs.widget, reading.fold])
        chooser.add_class("gsi").add_class("gsi-chooser")
        self.widget = widgets.VBox(
            [chooser, self._stage], layout={"max_width": "920px", "margin": "auto"}
        )

        self.data.observe(lambda _: self._data_chosen(), "value")
        self.upload.observe(lambda _: self._uploaded(), "value")
        self.mode.observe(lambda _: self._mode_chosen(), "value")
        self.open.on_click(lambda _: self._jobs.start("Reading the data", self._explore))
        watched = reading.controls | {"model": self.model, "known": self.known}
        for name, control in watched.items():
            control.observe(lambda _, relist=name in LAYOUT: self._changed(relist=relist), "value")
        if start is None:
            self._data_chosen()
        else:
            self._use_files(Path(start), None)

    def _arrange(self) -> None:
        chosen, blind = self.data.value, self.mode.value
        own_graph = self._values is not None or self._holds_graph
        on_graph = own_graph if chosen == _OWN else chosen == _STATES
        for part in (self.column, self._reading.fold):
            set_visible(part, chosen == _OWN)
        set_visible(self.index, chosen == _OWN and not on_graph)
        several = len(self.column.options) > 3
        of_table = chosen == _OWN and len(self.column.options) > 2 and not (on_graph or blind)
        for part in (self._reading.by, self._reading.columns):
            set_visible(part, of_table)
        set_visible(self._reading.covariate, chosen == _OWN and several and not blind)
        set_visible(
            self._reading.exposure, chosen == _OWN and len(self.column.options) > 2 and not blind
        )
        set_visible(self.model, not on_graph)
        set_visible(self.known, not (on_graph or blind))
        set_visible(self.open, blind)

    def _data_chosen(self) -> None:
        if not self._quiet:
            self._quiet, self.model.index = True, int(self.data.value == _CO2)
            self.known.value = ""
            self._quiet = False
            self._changed(at_once=self.data.value != _OWN)

    def _mode_chosen(self) -> None:
        self._quiet, kind = True, self.model.index
        self.model.options = _KINDS if self.mode.value else [*_KINDS[:2], _RELATION]
        self.model.index, self._quiet = min(kind, 1), False
        self._changed(at_once=True)

    def _changed(self, *, relist: bool = False, at_once: bool = False) -> None:
        """Follow a control. In the blind mode every view counts, so that waits to be asked."""

        def work(job: Job) -> None:
            if relist:
                with self._reading.opening_on_error():
                    self._list_columns(job)
            if at_once or not self.mode.value:
                self._explore(job)

        if not self._quiet:
            self._stage.children, self._as_read.value = [], ""
            self._reading.first_rows.value = ""
            self._arrange()
            self._jobs.start("Looking for changes", work)

    def _uploaded(self) -> None:
        if not self.upload.value:
            return
        files, self.upload.value = self.upload.value, ()
        with self._jobs.guard():
            if len(files) > 2:
                raise ValueError(
                    "Upload one table, or a graph's two files: its edges and its values."
                )
            if (size := max(file["size"] for file in files)) > MOST_UPLOAD_BYTES:
                raise ValueError(
                    f"The file has {size / 1024**2:,.0f} MB; the upload limit is 100 MB. "
                    "Start the app with it instead: gsi-widgets app FILE."
                )
            for old in Path(self._folder.name).iterdir():
                shutil.rmtree(old)
            paths = [
                Path(tempfile.mkdtemp(dir=self._folder.name), Path(file["name"]).name or "data")
                for file in files
            ]
            for path, file in zip(paths, files, strict=True):
                path.write_bytes(file["content"])
            first, *second = sorted(paths, key=_likeness_to_edges, reverse=True)
            self._use_files(first, second[0] if second else None)

    def _use_files(self, file: Path, values: Path | None) -> None:
        self._quiet, self._file, self._values = True, file, values
        self._reading.clear()
        self.known.value = ""
        self._reading.offer_columns([])
        # New options select the first, so the file goes there.
        self.data.options = [((values or file).name, _OWN), *((name, name) for name in _BUILT_IN)]
        self.data.value, self.model.index, self._quiet = _OWN, 0, False
        self._changed(relist=True)

    def _list_columns(self, job: Job) -> None:
        assert self._file is not None
        table = self._values or self._file
        whole, layout = holds_graph(self._file), self._reading.given(*LAYOUT)
        if is_geojson(source := Source(table, encoding=layout.get("encoding"))):
            names = GeoJSON(source).numeric_columns()
        else:
            names = [] if is_graphml(table) else column_names(table, **layout)
        with job.current():
            self._quiet, self._holds_graph = True, whole
            self._reading.offer_columns(names)
            self._quiet = False
            self._arrange()

    def _explore(self, job: Job) -> None:
        with self._reading.opening_on_error():
            data, blind = self._data(job), self.mode.value
        self._show_reading(job, data, blind=blind)
        if isinstance(data, TableData):
            self._explore_table(job, data)
            return
        order = 0 if data.graph is not None else self.model.index
        asked = {} if blind or data.graph is not None else self._asked()
        source = data.problem(order) if blind else None
        values = data.y.to_numpy(float) if data.graph is None else data.problem(0)._y
        known = self._explorers.setdefault(digest := _digest(values), {})
        labels = (
            repr(getattr(data.y, "index", None))
            if data.graph is None
            else repr(list(data.graph.edges))
        )
        key = (
            blind,
            order,
            labels,
            repr(asked),
            data.weight,
            data.covariates is not None and tuple(data.covariates),
            data.exposure is not None and data.exposure.name,
        )
        found = None if blind or key in known else data.detected(**asked)
        if found is not None and data.graph is not None:
            inquiry_of(found).tested()  # A map whose answer is known opens on its verdicts.
        with job.current():
            if key not in known:
                options = {"stop": BIC()} if blind else {}
                opened = source if found is None else found
                assert opened is not None
                known[key] = explorer_for(
                    opened, options, outer=self._spell, said=data.as_read, loading=data.source
                )
            if len(known) > 1 or digest in self._seen_in_tables:
                for explorer in known.values():
                    explorer._compromise(_OTHER_MODEL)
            self._stage.children = [known[key]]

    def _asked(self) -> dict[str, Any]:
        """Return the options of `detect` that the page sets."""
        entries = (own.split(" to ") for own in self.known.value.split(";") if own.strip())
        labels = ([label.strip() for label in own] for own in entries)
        known = [own[0] if len(own) == 1 else tuple(own) for own in labels]
        return {"change": self.model.value, "known": known or None}

    def _show_reading(self, job: Job, data: Data | TableData, *, blind: bool) -> None:
        """Say what was read from a file. Values are shown only where the analysis shows them."""
        rows = ""
        if isinstance(data, TableData):
            rows = first_rows_html(data.frame)
        elif data.as_read and not blind and data.graph is None:
            rows = first_rows_html(data.y)
        with job.current():
            self._as_read.value, self._reading.first_rows.value = escape(data.as_read), rows

    def _explore_table(self, job: Job, data: TableData) -> None:
        progress = partial(self._jobs.report, job)
        found = data.detected(progress, **self._asked())
        with job.current():
            if isinstance(found, TableSelection):
                explorer: widgets.Widget = TableExplorer(
                    found, data.source, self._spell, data.as_read
                )
            else:  # Only one of its columns could be read.
                explorer = explorer_for(found, {}, outer=self._spell, said=data.as_read)
            for _, column in data.frame.items():
                self._seen_in_tables.add(_digest(column.to_numpy(float)))
            self._stage.children = [explorer]

    def _data(self, job: Job) -> Data | TableData:
        if self.data.value == _STATES:
            return Data("income_1929", "graph = gsi.datasets.us_income()", datasets.us_income())
        if self.data.value == _NILE:
            return Data(datasets.nile(), "y = gsi.datasets.nile()")
        if self.data.value == _CO2:
            yearly = datasets.co2().loc["1959":].resample("YS").mean()
            return Data(yearly, 'y = gsi.datasets.co2().loc["1959":].resample("YS").mean()')
        assert self._file is not None
        reading = self._reading
        if self.mode.value:
            options = {name: own for name, own in reading.given().items() if name != "by"}
            if isinstance(options.get("column"), list):
                del options["column"]
            return load(self._file, self._values, options)
        covariates = [reading.covariate.value] if reading.covariate.value else None
        others = covariates, reading.exposure.value
        try:
            return load_any(self._file, self._values, reading.given(), *others)
        except ValueError as error:
            if reading.by.value is not None or (advised := reading.advised_by(error)) is None:
                raise
        with job.current():
            self._quiet = True
            reading.by.value = advised
            self._quiet = False
        return load_any(self._file, self._values, reading.given(), *others)


def _digest(values: Floats) -> bytes:
    """Return what tells some data from any others, wherever their gaps are."""
    return blake2b(values[~np.isnan(values)].tobytes()).digest()


def _likeness_to_edges(file: Path) -> tuple[bool, bool, int]:
    """Rank a graph's two files. A graph has more edges than nodes, as a rule."""
    named = False
    with suppress(ValueError):
        named = holds_graph(file) or len(_EDGE_NAMES & {*map(str.lower, column_names(file))}) >= 2
    return named, "edge" in file.name.lower(), file.read_bytes().count(b"\n")
