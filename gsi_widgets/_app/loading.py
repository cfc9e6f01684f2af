"""Read the data that the command line or the app was given, with the code that does the same."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from .._api.constructors import graph_fused_lasso, trend_filter
from .._api.detect import detect
from .._api.problem import Problem
from .._api.selection import Selection
from .._data.files.geojson import GeoJSON, is_geojson
from .._data.files.graph import read_graph
from .._data.files.series import read_series
from .._data.files.source import Source
from .._messages import Message, worded
from .._status import status
from .as_read import with_reading_line
from .table_loading import TableData, load_table

_FOR_SERIES, _FOR_GRAPHS = ("index", "dayfirst", "row", "repeats", "count"), ("node", "weight")
OPTIONS = (
    *("column", "by", "sheet", "decimal", "separator", "encoding", "header", "start", "comment"),
    *("missing", *_FOR_SERIES, *_FOR_GRAPHS),
)


@dataclass(frozen=True, eq=False)
class Data:
    """A series, or values on a graph. `source` is code that loads them, and `as_read` a summary."""

    y: Any
    source: str
    graph: Any = None
    weight: str | None = None
    covariates: pd.DataFrame | None = None
    exposure: pd.Series | None = None
    as_read: str = ""

    def problem(self, order: int, sparsity: float = 0.0) -> Problem:
        """Return the problem that the paper's rules take."""
        if self.graph is None:
            return trend_filter(self.y, order, sparsity)
        if order:
            raise ValueError(Message("A graph has clusters, and no trend. Leave ⟦order=⟧ out."))
        return graph_fused_lasso(self.y, self.graph, sparsity, weight=self.weight)

    def detected(self, **options: Any) -> Selection:
        """Run `detect`."""
        options |= {"covariates": self.covariates, "exposure": self.exposure}
        return detect(self.y, graph=self.graph, weight=self.weight, **options)


def is_graphml(file: Path) -> bool:
    """Say whether a file is GraphML."""
    return file.suffix.lower() == ".graphml"


def holds_graph(file: Path) -> bool:
    """Say whether a file holds a whole graph or a map."""
    return is_graphml(file) or is_geojson(Source(file))


@status("Reading")
def load_any(
    file: Path,
    values: Path | None,
    options: Mapping[str, Any],
    covariates: list[str] | None = None,
    exposure: str | None = None,
) -> Data | TableData:
    """Do as `load` does, but return a table where there are several series."""
    on_graph = values is not None or holds_graph(file)
    table = None if on_graph else load_table(file, options, covariates, exposure)
    return table or load(file, values, options, covariates, exposure)


def load(
    file: Path,
    values: Path | None,
    options: Mapping[str, Any],
    covariates: list[str] | None = None,
    exposure: str | None = None,
) -> Data:
    """Read a series, or a graph with its `values`. `covariates` and `exposure` are columns."""
    on_graph = values is not None or holds_graph(file)
    if "by" in options or isinstance(options.get("column"), list):
        what = "a graph has one value for each node" if on_graph else "blind tests take one series"
        raise ValueError(Message(f"Name just one ⟦column=⟧, and leave ⟦by=⟧ out: {what}."))
    if wrong := sorted(options.keys() & (_FOR_SERIES if on_graph else _FOR_GRAPHS)):
        kind = (
            "series, not graphs"
            if on_graph
            else "graphs: GeoJSON, GraphML, or edges with ⟦values=⟧"
        )
        name = "⟦dayfirst=True⟧" if wrong[0] == "dayfirst" else f"⟦{wrong[0]}=⟧"
        raise ValueError(Message(f"{name} is for {kind}."))
    if "count" in options and (covariates or exposure):
        other = "⟦covariates=⟧" if covariates else "⟦exposure=⟧"
        raise ValueError(Message(f"Counts of events take no {other}. Leave it or ⟦count=⟧ out."))
    if values is None and "column" not in options and is_geojson(source := Source(file)):
        others = [*(covariates or ()), *([exposure] if exposure else ())]
        options = {**options, "column": GeoJSON(source).only_column(others)}
    reader = _Reader(file, values, options, on_graph)
    if on_graph:
        y, graph = read_graph(file, values=values, **options)
        data = Data(
            y, f"y, graph = {reader.call()}", graph, "weight" if "weight" in options else None
        )
    else:
        data = Data(read_series(file, **options), f"y = {reader.call()}")
    data = replace(data, as_read=with_reading_line(data.y, on_graph=on_graph))
    if covariates:
        frame = pd.DataFrame({own: reader.other(own, "covariates", data.y) for own in covariates})
        calls = ", ".join(f"{own!r}: {reader.other_call(own)}" for own in covariates)
        code = f"{data.source}\nimport pandas as pd\ncovariates = pd.DataFrame({{{calls}}})"
        data = replace(data, source=code, covariates=frame)
    if exposure:
        code = f"{data.source}\nexposure = {reader.other_call(exposure)}"
        data = replace(data, source=code, exposure=reader.other(exposure, "exposure", data.y))
    return data


@dataclass(frozen=True)
class _Reader:
    """Reads further columns as the values were read, and spells the calls."""

    file: Path
    values: Path | None
    options: Mapping[str, Any]
    on_graph: bool

    def call(self, column: str | None = None) -> str:
        options = {} if self.values is None else {"values": self.values.name}
        options |= {**self.options, **({} if column is None else {"column": column})}
        spelled = "".join(f", {name}={value!r}" for name, value in options.items())
        return f"gsi.read_{'graph' if self.on_graph else 'series'}({self.file.name!r}{spelled})"

    def other_call(self, column: str) -> str:
        return f"{self.call(column)}[0]" if self.on_graph else self.call(column)

    def other(self, column: str, option: str, y: pd.Series) -> pd.Series:
        """Read the column that an option names. Errors then name that option."""
        options = {**self.options, "column": column}
        try:
            if self.on_graph:
                found = read_graph(self.file, values=self.values, **options)[0]
            else:
                found = read_series(self.file, **options)
        except ValueError as error:
            spelled = worded(
                error, lambda own: f"⟦{option}=⟧" if own.name == "column" else f"⟦{own}⟧"
            )
            raise ValueError(Message(spelled)) from None
        if found.name == y.name:
            raise ValueError(Message(f"{y.name!r} cannot explain itself. Change ⟦{option}=⟧."))
        return found
