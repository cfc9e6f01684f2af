"""Read the data that the command line or the app was given, with the code that does the same."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from .._api.constructors import graph_fused_lasso, trend_filter
from .._api.detect import detect
from .._api.problem import Problem
from .._api.selection import Selection
from .._files.graph import read_graph
from .._files.series import read_series
from .._messages import Message, worded

_FOR_SERIES, _FOR_GRAPHS = ("index", "dayfirst", "row", "repeats", "count"), ("node", "weight")
_AS_COVARIATE = {"column=": "covariates="}
OPTIONS = (
    *("column", "sheet", "decimal", "separator", "encoding", "header", "start", "comment"),
    *("missing", *_FOR_SERIES, *_FOR_GRAPHS),
)


@dataclass(frozen=True, eq=False)
class Data:
    """A series, or values on a graph. `source` is Python that loads them."""

    y: Any
    source: str
    graph: Any = None
    weight: str | None = None
    covariates: pd.DataFrame | None = None

    def problem(self, order: int, sparsity: float = 0.0) -> Problem:
        """Return the problem that the paper's rules take."""
        if self.graph is None:
            return trend_filter(self.y, order, sparsity)
        if order:
            raise ValueError(Message("A graph has clusters, and no trend. Leave ⟦order=⟧ out."))
        return graph_fused_lasso(self.y, self.graph, sparsity, weight=self.weight)

    def detected(self, **options: Any) -> Selection:
        """Run `detect`."""
        return detect(
            self.y, graph=self.graph, weight=self.weight, covariates=self.covariates, **options
        )


def is_graphml(file: Path) -> bool:
    """Say whether a file holds a whole graph."""
    return file.suffix.lower() == ".graphml"


def load(
    file: Path, values: Path | None, options: Mapping[str, Any], covariates: list[str] | None = None
) -> Data:
    """Read a series, or a graph with its `values`. `covariates` are other columns of a series."""
    on_graph = values is not None or is_graphml(file)
    given = {*options, *["covariates"] * bool(covariates)}
    if wrong := sorted(given & {*((*_FOR_SERIES, "covariates") if on_graph else _FOR_GRAPHS)}):
        kind = (
            "series, not graphs" if on_graph else "graphs: a GraphML file, or edges with ⟦values=⟧"
        )
        name = "⟦dayfirst=True⟧" if wrong[0] == "dayfirst" else f"⟦{wrong[0]}=⟧"
        raise ValueError(Message(f"{name} is for {kind}."))
    if on_graph:
        named = {} if values is None else {"values": values.name}
        source = f"y, graph = gsi.read_graph({_spelled(file, named | dict(options))})"
        y, graph = read_graph(file, values=values, **options)
        return Data(y, source, graph, "weight" if "weight" in options else None)
    y, source = read_series(file, **options), f"y = gsi.read_series({_spelled(file, options)})"
    if not covariates:
        return Data(y, source)
    if "count" in options:
        raise ValueError(
            Message("Counts of events take no ⟦covariates=⟧. Leave it or ⟦count=⟧ out.")
        )
    if y.name in covariates:
        raise ValueError(Message(f"{y.name!r} cannot explain itself. Change ⟦covariates=⟧."))
    each = {name: {**options, "column": name} for name in covariates}
    calls = (f"{name!r}: gsi.read_series({_spelled(file, own)})" for name, own in each.items())
    source += f"\nimport pandas as pd\ncovariates = pd.DataFrame({{{', '.join(calls)}}})"
    try:
        frame = pd.DataFrame({name: read_series(file, **own) for name, own in each.items()})
    except ValueError as error:
        spelled = worded(error, lambda own: f"⟦{_AS_COVARIATE.get(str(own), own)}⟧")
        raise ValueError(Message(spelled)) from None
    return Data(y, source, covariates=frame)


def _spelled(file: Path, options: Mapping[str, Any]) -> str:
    return repr(file.name) + "".join(f", {name}={value!r}" for name, value in options.items())
