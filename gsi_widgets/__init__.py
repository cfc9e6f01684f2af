"""Exact post-selection inference for the generalized lasso, with blind Jupyter explorers."""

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
from ._api.path import Path
from ._api.problem import Problem
from ._api.selection import Selection
from ._inference.result import Interval, Result
from ._selection.rules import AIC, BIC, EBIC, Size, Steps

if TYPE_CHECKING:
    from ._widgets.explore import explore

__version__ = "0.1.0"

__all__ = [
    "AIC",
    "BIC",
    "EBIC",
    "Interval",
    "Path",
    "Problem",
    "Result",
    "Selection",
    "Size",
    "Steps",
    "datasets",
    "explore",
    "fused_lasso",
    "generalized_lasso",
    "graph_fused_lasso",
    "grid_fused_lasso",
    "trend_filter",
    "varying_coefficients",
]


def __getattr__(name: str) -> Any:
    # Widget libraries load only when an explorer is asked for.
    if name == "explore":
        from ._widgets.explore import explore

        return explore
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
