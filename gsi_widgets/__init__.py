"""Find changepoints and clusters, and test them validly, in code or by clicking in Jupyter."""

import importlib
from typing import TYPE_CHECKING, Any

from . import datasets
from ._api.constructors import (
    fused_lasso,
    generalized_lasso,
    graph_fused_lasso,
    grid_fused_lasso,
    trend_filter,
    varying_coefficients,
)
from ._api.detect import detect
from ._api.path import Path
from ._api.problem import Problem
from ._api.scan import scan
from ._api.selection import Detection, Selection
from ._api.table_selection import TableSelection
from ._core.results.result import Interval, Result
from ._data.files.frame import read_frame
from ._data.files.graph import read_graph
from ._data.files.series import read_series
from ._search.function import Detector
from ._search.given import Given
from ._search.rule import Search
from ._selective.path.rules import AIC, BIC, EBIC, Size, Steps

if TYPE_CHECKING:
    from . import teaching
    from ._widgets.explore import explore

__version__ = "0.1.0"

__all__ = [
    "AIC",
    "BIC",
    "EBIC",
    "Detection",
    "Detector",
    "Given",
    "Interval",
    "Path",
    "Problem",
    "Result",
    "Search",
    "Selection",
    "Size",
    "Steps",
    "TableSelection",
    "datasets",
    "detect",
    "explore",
    "fused_lasso",
    "generalized_lasso",
    "graph_fused_lasso",
    "grid_fused_lasso",
    "read_frame",
    "read_graph",
    "read_series",
    "scan",
    "teaching",
    "trend_filter",
    "varying_coefficients",
]


def __getattr__(name: str) -> Any:
    # Widget libraries load only when an explorer is asked for.
    if name == "explore":
        from ._widgets.explore import explore

        return explore
    if name == "teaching":
        return importlib.import_module(".teaching", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
