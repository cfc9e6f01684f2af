"""Gather what a figure or a report shows."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from .._events.sentences import where_text
from .._events.story import Story
from .._guarantees.base import Guarantee
from .._guarantees.options import TestOptions
from .._messages import Option
from .._plots.answer import Answer
from .._plots.figure import Picture
from .._plots.report import report_html
from .._structures.base import Structure
from .._structures.series import SeriesStructure
from .._text import pvalue_text
from .._types import Floats, Ints
from .analysis import Analysis
from .answer import tested
from .spelling import Variables
from .tables import adjusted, whole_fit, whole_trend

NO_SOURCE = "# The names below stand for the data that you passed."


def picture_parts(
    analysis: Analysis, guarantee: Guarantee
) -> tuple[Structure, Floats, Floats, Ints]:
    """Return the structure with all its points, the raw data, their fit, and the outliers."""
    assumed, sample = analysis.assumptions, analysis.sample
    structure, y = (assumed.structure, assumed.y) if assumed else (sample.structure, sample.y)
    fit, value = whole_fit(guarantee, assumed), structure.units.value
    return structure, value(y), value(fit), assumed.outliers if assumed else np.empty(0, np.intp)


def story(analysis: Analysis, guarantee: Guarantee, table: pd.DataFrame, level: float) -> Story:
    """Return the events of a series, from its summary."""
    assumed = analysis.assumptions
    trend = np.delete(whole_trend(guarantee, assumed), assumed.outliers if assumed else [])
    return Story(guarantee, table, adjusted(guarantee, assumed), trend, level)


def picture(
    analysis: Analysis,
    guarantee: Guarantee,
    table: pd.DataFrame,
    events: Story | None,
    radius: int = 0,
) -> Picture:
    """Return all that a figure shows."""
    listed = None if events is None else events.frame()
    return Picture(*picture_parts(analysis, guarantee), guarantee.model, table, listed, radius)


def report(
    analysis: Analysis,
    guarantee: Guarantee,
    table: pd.DataFrame,
    events: Story | None,
    options: TestOptions,
    answer: Answer,
    source: str,
    spell: Callable[[Option], str],
) -> str:
    """Return a whole page. `source` is code that loads the data."""
    variables = Variables()
    given = {name: own for name, own in vars(options).items() if own != getattr(TestOptions, name)}
    code = [
        *("import gsi_widgets as gsi", "", source or NO_SOURCE),
        *([] if analysis.assumptions else [f"problem = {analysis.origin._recipe}"]),
        f"found = {analysis.call(guarantee.choices, variables)}{variables.remark()}",
        f"table = found.summary({', '.join(variables.keywords(given))})",
    ]
    shown = picture(analysis, guarantee, table, events, options.declutter)
    return report_html(shown, answer, _readable(guarantee, table, options), "\n".join(code), spell)


def _readable(
    guarantee: Guarantee, table: pd.DataFrame, options: TestOptions
) -> list[dict[str, str]]:
    structure, rows = guarantee.sample.structure, []
    changes, units, level = tested(guarantee, options), structure.units, options.level
    for change, row in zip(changes, table.to_dict("records"), strict=True):
        cells = {
            "What": change.name.removeprefix("the "),
            "Confirmed": "yes" if row["confirmed"] else "no",
        }
        if pd.notna(row["change"]):
            cells |= {
                "Change": units.size_text(row["change"]),
                f"{100 * level:g}% interval": units.range_text(
                    row["change_low"], row["change_high"]
                ),
                "p-value, allowing for all tests": pvalue_text(
                    row["adjusted_pvalue"], bound=row["is_bound"]
                ).lstrip("= "),
            }
        if pd.notna(row["before"]):
            cells["From and to"] = units.levels_text(row["before"], row["after"])
        if isinstance(structure, SeriesStructure):
            cells["May lie"] = where_text(structure, row["location_low"], row["location_high"])
        rows.append(cells)
    return rows
