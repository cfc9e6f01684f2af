"""Gather what a figure or a report shows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .._answers.events.overlay import Overlay, overlay
from .._answers.events.sentences import Names, date_of, spelling_of, where_text
from .._answers.events.story import Story
from .._answers.plots.picture import Picture, Values
from .._answers.plots.series import BAND
from .._answers.text.answer import Answer
from .._answers.text.report import report_html
from .._core.results.options import TestOptions
from .._core.structures.base import Structure
from .._core.structures.series import SeriesStructure
from .._core.structures.units import Spelling
from .._data.inputs.known import points_of
from .._data.inputs.literals import literal, script
from .._guarantees.base import Guarantee
from .._messages import Option
from .._text import label_text, listing, pvalue_text
from .analysis import Analysis
from .answer import tested
from .spelling import Variables, label_literal
from .tables import adjusted, whole_trend

NO_SOURCE = "# The names below stand for the data that you passed."


@dataclass(frozen=True)
class Titles:
    """What the user calls a figure or a report, and some changes by their labels."""

    title: str | None = None
    names: Mapping[Any, str] = field(default_factory=dict)

    def keywords(self) -> list[str]:
        """Spell them as arguments."""
        names = {label_literal(label): str(name) for label, name in self.names.items()}
        title = [f"title={literal(self.title)}"] * bool(self.title)
        return title + [f"names={names!r}"] * bool(names)


def whole_structure(analysis: Analysis) -> Structure:
    """Return the structure with all its points, outliers too."""
    return (analysis.assumptions or analysis.sample).structure


def values_of(analysis: Analysis, guarantee: Guarantee, drawn: Overlay) -> Values:
    """Return the raw data and their trend."""
    assumed, value = analysis.assumptions, analysis.sample.structure.units.value
    trend, without = whole_trend(guarantee, assumed), None
    if assumed and (assumed.seasons or assumed.covariates):
        without = value(adjusted(guarantee, assumed))
    band = None
    if drawn.sigmas is not None:
        band = value(trend - BAND * drawn.sigmas), value(trend + BAND * drawn.sigmas)
    outliers = assumed.outliers if assumed else np.empty(0, np.intp)
    means = analysis.sample.structure.units.mean(trend)
    return Values(value((assumed or analysis.sample).y), means, outliers, without, band)


@dataclass(frozen=True, eq=False)
class Presentation:
    """A summary `table`, made with some `options`, and all that is told or drawn from it."""

    analysis: Analysis
    guarantee: Guarantee
    table: pd.DataFrame
    options: TestOptions

    @cached_property
    def story(self) -> Story | None:
        """The events, if the problem is a series."""
        structure, assumed = self.analysis.sample.structure, self.analysis.assumptions
        if not isinstance(structure, SeriesStructure) or structure.order > 1:
            return None
        whole = adjusted(self.guarantee, assumed), whole_trend(self.guarantee, assumed)
        without, trend = (np.delete(own, assumed.outliers if assumed else []) for own in whole)
        return Story(self.guarantee, self.table, without, trend, self.options.level)

    def names(self, titles: Titles) -> Names:
        """Return the names by point. A label finds the event at it, or one that may lie there."""
        if not titles.names:
            return {}
        if (story := self.story) is None:
            raise ValueError("names are for the changes of a series.")
        names = {}
        for label, name in titles.names.items():
            (point,) = points_of([label], story.structure.axis, 0, "names")
            near = [
                own
                for own in story.events
                if own.point == point or own.first.earliest <= point <= own.first.latest
            ]
            if not near:
                dates = listing(date_of(story, own.point) for own in story.events) or "none"
                raise ValueError(f"names has {label_text(label)}, but the events are at: {dates}.")
            names[min(near, key=lambda own: abs(own.point - point)).point] = str(name)
        return names

    def picture(self, titles: Titles, *, remove_season: bool = False) -> Picture:
        """Return all that a figure shows."""
        names = self.names(titles)
        drawn = overlay(self.story, names) if self.story else Overlay()
        return Picture(
            whole_structure(self.analysis),
            values_of(self.analysis, self.guarantee, drawn),
            self.guarantee.model,
            self.table,
            drawn,
            self.options.declutter,
            titles.title or "",
            remove_season,
        )

    def report(
        self,
        answer: Answer,
        titles: Titles,
        source: str,
        spell: Callable[[Option], str],
        *,
        remove_season: bool = False,
    ) -> str:
        """Return a whole page. `source` is code that loads the data."""
        analysis, variables = self.analysis, Variables()
        given = {
            name: own
            for name, own in vars(self.options).items()
            if own != getattr(TestOptions, name)
        }
        drawing = titles.keywords() + ["remove_season=True"] * remove_season
        level, events = self.options.level, self.story is not None
        call = analysis.call(self.guarantee.choices, variables, level, events=events)
        code = [
            source or NO_SOURCE,
            *([] if analysis.assumptions else [f"problem = {analysis.origin._recipe}"]),
            f"found = {call}{variables.remark()}",
            f"table = found.summary({', '.join(variables.keywords(given))})",
            *(["events = found.events"] if events else []),
            *([f"found.plot({', '.join(drawing)})"] if drawing else []),
        ]
        picture = replace(self.picture(titles, remove_season=remove_season), title="")
        rows = (
            self._event_rows(picture.overlay, self.names(titles))
            if self.story
            else self._test_rows()
        )
        return report_html(picture, answer, rows, script(code), spell, titles.title)

    def _event_rows(self, drawn: Overlay, names: Names) -> list[dict[str, str]]:
        assert self.story is not None
        rows = []
        for mark in drawn.marks:
            own, name = mark.finding, names.get(mark.finding.point)
            what = f"{own.kind.capitalize()} at {date_of(self.story, own.point)}"
            cells = {
                "What": f"{name}: {what}" if name else what,
                "Main": "yes" if mark.main else "no",
            }
            cells |= self._cells(
                spelling_of(own), own.before, own.after, own.pvalue, own.confirmed, own.is_bound
            )
            rows.append(
                cells | {"May lie": where_text(self.story.structure, mark.earliest, mark.latest)}
            )
        return rows

    def _test_rows(self) -> list[dict[str, str]]:
        units, rows = self.guarantee.sample.structure.units, []
        for change, row in zip(
            tested(self.guarantee, self.options), self.table.itertuples(), strict=True
        ):
            spelling = Spelling(units, row.change, row.change_low, row.change_high)
            cells = self._cells(
                spelling, row.before, row.after, row.adjusted_pvalue, row.confirmed, row.is_bound
            )
            rows.append({"What": change.name.removeprefix("the ")} | cells)
        return rows

    def _cells(
        self,
        spelling: Spelling,
        before: float,
        after: float,
        pvalue: float,
        sure: bool,
        bound: bool,
    ) -> dict[str, str]:
        cells = {"Confirmed": "yes" if sure else "no"}
        if pd.notna(spelling.change):
            cells["Change"] = spelling.size()
            cells[f"{100 * self.options.level:g}% interval"] = spelling.interval()
            cells["p-value"] = pvalue_text(pvalue, bound=bound).lstrip("= ")
        if pd.notna(before):
            cells["From and to"] = spelling.levels(before, after)
        return cells
