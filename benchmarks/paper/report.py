"""Monte Carlo estimates, and the tables and pictures that hold them."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .simulation import ALPHA, CONDITIONINGS, Floats, kept


@dataclass(frozen=True)
class Mean:
    """An average over independent draws, with its standard error."""

    value: float
    error: float
    count: int

    def __str__(self) -> str:
        return f"{self.value:.2f} ± {self.error:.2f}" if self.count else "no draws"


class Rate(Mean):
    """A share of independent draws, shown as a percentage."""

    def __str__(self) -> str:
        return f"{100 * self.value:.1f} ± {100 * self.error:.1f}" if self.count else "no draws"

    def errors_from(self, nominal: float) -> float:
        """Return the distance from a rate, in the standard errors that it would have."""
        return abs(self.value - nominal) / math.sqrt(nominal * (1 - nominal) / self.count)


@dataclass(frozen=True)
class Exact:
    """A probability that was computed and not simulated, shown as a percentage."""

    value: float

    def __str__(self) -> str:
        return f"{100 * self.value:.1f}"


def mean(values: ArrayLike) -> Mean:
    """Average some numbers."""
    return Mean(*_moments(values))


def rate(events: ArrayLike) -> Rate:
    """Average some truth values."""
    return Rate(*_moments(events))


def rejections(draws: pd.DataFrame, prefix: str = "") -> dict[str, Rate]:
    """Return the share of the tests made that rejected, under each conditioning."""
    return {name: rate(kept(draws, prefix + name) < ALPHA) for name in CONDITIONINGS}


@dataclass
class Table:
    """Rows that share their keys, which are the headings.

    Where rates have like standard errors, a `brief` table gives only the largest, at its foot.
    """

    title: str
    rows: list[dict[str, Any]] = field(default_factory=list)
    brief: bool = False

    def markdown(self) -> str:
        headings = list(self.rows[0])
        lines = [headings, ["---"] * len(headings)]
        lines += [[_cell(row[heading], self.brief) for heading in headings] for row in self.rows]
        text = [f"**{self.title}**", "", *(f"| {' | '.join(line)} |" for line in lines)]
        if self.brief:
            cells = (cell for row in self.rows for cell in row.values())
            largest = max(cell.error for cell in cells if isinstance(cell, Rate) and cell.count)
            text += ["", f"No standard error is above {100 * largest:.1f} points."]
        return "\n".join(text)


@dataclass(frozen=True)
class Curve:
    """A line in a panel. Its group picks the colour and marker, and its method the dashes."""

    group: str
    method: str
    x: Floats
    y: Floats


@dataclass(frozen=True)
class Panel:
    """One set of axes."""

    title: str
    curves: list[Curve]
    xlabel: str = "Uniform quantile"
    ylabel: str = "p-value"
    diagonal: bool = True


def qq_curves(group: str, draws: pd.DataFrame, prefix: str = "") -> list[Curve]:
    """Return the quantiles of the p-values under each conditioning."""
    levels = np.linspace(0, 1, 101)
    return [
        Curve(group, name, levels, np.quantile(values, levels))
        for name in CONDITIONINGS
        if len(values := kept(draws, prefix + name))
    ]


def power_panel(title: str, table: Table, lines: dict[str, tuple[str, str]]) -> Panel:
    """Plot columns of a table, each with a group and a method, against its jumps."""
    jumps = np.array([row["Jump"] for row in table.rows])
    curves = [
        Curve(*style, jumps, np.array([row[column].value for row in table.rows]))
        for column, style in lines.items()
    ]
    return Panel(title, curves, "Jump", "Power", diagonal=False)


@dataclass
class Report:
    """What an experiment found."""

    tables: dict[str, Table]
    panels: list[Panel] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def markdown(self) -> str:
        parts = [*(table.markdown() for table in self.tables.values()), *self.notes]
        return "\n\n".join(parts) + "\n"


def _moments(values: ArrayLike) -> tuple[float, float, int]:
    array = np.asarray(values, dtype=float)
    if not len(array):
        return math.nan, math.nan, 0
    return float(array.mean()), float(array.std() / math.sqrt(len(array))), len(array)


def _cell(value: object, brief: bool) -> str:
    if brief and isinstance(value, Rate) and value.count:
        return f"{100 * value.value:.1f}"
    if isinstance(value, float):
        return f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)
