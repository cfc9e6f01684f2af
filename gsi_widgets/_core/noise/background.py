"""Columns whose coefficients stay constant: a drift, seasons and covariates."""

from dataclasses import dataclass, replace
from typing import Any

from ..._types import Floats


@dataclass(frozen=True, eq=False)
class Background:
    """A row of `columns` for each. If it `drifts`, the first is time."""

    columns: Floats
    drifts: bool = False

    def at(self, points: Any) -> "Background":
        """Return the columns at some of the points."""
        return replace(self, columns=self.columns[:, points])
