"""A chosen model, and the tests that it offers."""

import os
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._answers.events.story import Story
from .._answers.plots.figure import draw
from .._answers.plots.picture import Picture
from .._answers.text.answer import Answer
from .._caching import Cached
from .._core.algebra.errors import NotEstimable
from .._core.results.options import TestOptions
from .._core.results.result import FINDINGS, Result, result_table
from .._core.rules.base import Choice, Rule
from .._core.structures.base import Change, Declutter, Question
from .._core.structures.series import SeriesStructure
from .._data.inputs.clock import doubt_about
from .._guarantees.base import Progress
from .._guarantees.simultaneous import Simultaneous
from .._messages import Option
from .._search.rule import Search
from .._status import status
from .._text import counted, listing
from .._types import Floats
from . import tables
from .advice import MAY_BE_INDEPENDENT, better_model, many_tests, more_if_independent
from .analysis import Analysis
from .answer import answer, headline, story_headline, tested
from .bridge.fitted import Fitted
from .detect_input import DetectInput
from .menu import check_rule
from .presenting import Presentation, Titles, whole_structure
from .progress import Bar


class _Default(float):
    """A default that can be told from the same number given."""


# Stands for a selection's own level, which is this unless `detect` was given another.
OWN_LEVEL = _Default(0.95)
DATA_SEEN = "the data had been seen"

_UNTITLED = Titles()
_PRINTING_TIME = 5.0  # seconds for all tests; a slower one is printed as a bound


class Selection(Cached):
    """The model that a rule chose. Get one from `detect` or `Problem.select`.

    Attributes
    ----------
    stop : Search, Detector, Given, Steps, Size, AIC, BIC or EBIC
        The rule.
    guarantee : {"conditional", "simultaneous", "split"}
        What makes its tests valid; see `Problem.select`.
    seed : int or None
        That of the jitter, under ``"split"``.
    correlation : float, ndarray or None
        The AR(1) coefficient or correlation matrix, given or estimated.
    """

    def __init__(
        self,
        analysis: Analysis,
        choice: Choice,
        viewed: Iterable[Choice] = (),
        *,
        level: float = 0.95,
        blind: bool = False,
        spoilt: str = "",
        progress: bool = True,
    ) -> None:
        self._analysis, self._level, self._blind = analysis, level, blind
        self._progress = progress
        self._guarantee = guarantee = analysis.tests(choice, viewed, spoilt)
        self._structure, self._noise = analysis.sample.structure, analysis.noise
        self._choices, self._model = guarantee.choices, guarantee.model
        # What has been handed out, of "results" and "data". An explorer must allow for it.
        self._exposed: set[str] = set()
        self.stop = choice.rule
        self.guarantee, self.seed = guarantee.name, guarantee.seed
        self.correlation = analysis.noise.correlation_value

    @property
    def step(self) -> int | None:
        """The step of the path at which the rule stopped, or None if it has no path.

        Step 0 means no change. On a graph the rule itself needs no steps, so on a large one
        this takes a while.
        """
        return self._choices[0].step

    @property
    def sigma(self) -> Any:
        """The noise level that tests use, given or estimated: one value, or one for each point.

        With ``sigma="unknown"`` it is the estimate that only the rule uses.
        """
        return self._guarantee.tested_noise.sigma

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done to the input, and what was estimated or assumed."""
        if (assumptions := self._analysis.assumptions) is None:
            return self._guarantee.notes
        assumed = assumptions.text(self._guarantee), assumptions.outliers_text()
        open_to_view = self._guarantee.cautions if self.guarantee == Simultaneous.name else ()
        remarks = (self._index_caution, *open_to_view, self._cost_of_auto, *assumed)
        return tuple(filter(None, (*remarks, *self._guarantee.notes)))

    @property
    def segments(self) -> pd.DataFrame:
        """Each segment or cluster, with its ``size`` and ``level``.

        A segment is ``y[start:stop]``, from the label ``first`` to ``last``, and on a linear
        trend it has a ``slope``. A cluster has ``members``.
        """
        self._exposed.add("data")
        return tables.segments(self._guarantee)

    @property
    def fitted(self) -> Any:
        """The least squares fit, as a Series on the labels of y, or for an image an array.

        Where `detect` found noise that wanders, it includes the wandering part.
        """
        self._exposed.add("data")
        return self._labelled(tables.whole_fit(self._guarantee, self._analysis.assumptions))

    @property
    def trend(self) -> Any:
        """`fitted` without any seasons and covariates."""
        self._exposed.add("data")
        return self._labelled(tables.whole_trend(self._guarantee, self._analysis.assumptions))

    @property
    def events(self) -> pd.DataFrame:
        """A row for each change of a series that is main, confirmed or planned.

        Any problem but a series or a linear trend raises ``AttributeError``.

        ``at``, ``location``
            The label and the position of the first point after the change.
        ``kind``
            ``"jump"``, ``"bend"``, ``"spread"``, or several, as in ``"jump and bend"``.
        ``before``, ``after``, ``change``, ``low``, ``high``
            The level, slope or sigma on each side, the change, and its interval. With several
            kinds, they are those of the first. The units are as in `summary`.
        ``percent``
            The change in percent. It is NaN for a slope, and for data with negative values.
        ``pvalue``, ``confirmed``
            Whether it is more than noise, allowing for the search.
        ``main``, ``share``
            Whether it is part of the series' outline, and the part of the series' variation
            that it accounts for. These describe, and do not test.
        ``earliest``, ``latest``
            The labels between which it may lie.
        ``episode``
            Rows that tell one story, such as a dip and its recovery, share a number.
        ``planned``
            Whether its date was given as ``known``.
        """
        if not isinstance(self._structure, SeriesStructure) or self._structure.order > 1:
            raise AttributeError(
                f"A {self._structure.title} has no events, which are for a series. See summary()."
            )
        with self._status("Testing"):
            return self._story.frame()

    @property
    def outliers(self) -> "pd.Series[float]":
        """The outliers that `detect` set aside, or on a graph gave less weight, by label."""
        assumed = self._analysis.assumptions
        if assumed is None or not (assumed.automatic or assumed.mapped):
            return pd.Series(dtype=float)
        return assumed.outlier_values()

    @property
    def changepoints(self) -> list[Any]:
        """The sorted locations, each the position of the first point after a change.

        For `varying_coefficients` they are ``(column, location)``, and for
        `generalized_lasso` rows of D.
        """
        return [change.target for change in self._rows("changepoints")]

    @property
    def signs(self) -> list[int]:
        """The direction of each of `changepoints`: 1 for up, -1 for down."""
        return [change.sign for change in self._rows("signs")]

    @property
    def clusters(self) -> list[set[Hashable]]:
        """The clusters of a graph or image, as sets of nodes, ordered by first node."""
        if (clusters := self._structure.clusters(self._model)) is None:
            raise AttributeError(f"A {self._structure.title} has changepoints, not clusters.")
        return clusters

    def test(
        self,
        target: Any = None,
        *,
        label: Any = None,
        contrast: str = "segment",
        declutter: int = 0,
        same_sign: bool = False,
        condition_on: str = "model",
        alternative: str | None = None,
        time_limit: float | None = None,
        progress: bool | Progress = True,
    ) -> Result:
        """Test a changepoint, or the difference between two clusters.

        Parameters
        ----------
        target : int or tuple
            One of `changepoints`, or a pair of positions in `clusters`. Either side of
            the pair may be a list of positions, for a union.
        label : optional
            The index label of the first point after the change, in place of `target`.
        contrast : {"segment", "spike"}, default "segment"
            Compare the whole segments on each side, or just the neighbouring points.
        declutter : int, default 0
            Merge changepoints at most this far apart, or clusters of at most this many
            nodes, before building the contrast.
        same_sign : bool, default False
            Merge only changepoints of the same sign, which keeps narrow bumps.
        condition_on : {"model", "path"}, default "model"
            Condition on the chosen model alone, or as the paper does on the whole path.
        alternative : {"greater", "less", "two-sided"}, optional
            ``"greater"`` is the model's direction, and the default. Where the model gives no
            direction, as for clusters that are not adjacent, the default is two-sided. So it is
            under the simultaneous guarantee, whose p-value covers both sides anyway.
        time_limit : float, optional
            Seconds after which to return a bound, marked by `Result.is_bound`.
        progress : bool or callable, default True
            Whether a long test shows a bar. A function is called instead with the running
            bound, as a `Result`, and the share of the work that is done.

        Returns
        -------
        Result

        Examples
        --------
        >>> import gsi_widgets as gsi
        >>> result = gsi.fused_lasso(gsi.datasets.nile()).select().test(label=1899)
        >>> print(f"{result.change:.1f}, p = {result.pvalue:.1e}")
        -247.8, p = 1.6e-20
        """
        options = TestOptions(
            contrast, declutter, same_sign, condition_on, alternative, time_limit, self._level
        )
        self._guarantee.check(options)
        with Bar(progress) as bar:
            return self._test(self._target(target, label), options, bar)

    def test_contrast(
        self,
        v: Any,
        *,
        condition_on: str = "model",
        alternative: str = "two-sided",
        time_limit: float | None = None,
        progress: bool | Progress = True,
    ) -> Result:
        """Test ``v'theta = 0`` for any vector v that was chosen from the model alone.

        Parameters
        ----------
        v : array_like or mapping
            A weight for each entry of y, zero where y is missing. A mapping from labels
            or nodes may leave out the zeros. If y had to be sorted, v must have labels.
        condition_on, alternative, time_limit, progress
            As in `test`.

        Returns
        -------
        Result
        """
        observations = self._structure.observations
        by_label = isinstance(v, Mapping) or (isinstance(v, pd.Series) and observations.keyed)
        if observations.reordered and not by_label:
            raise ValueError(
                "y was sorted by date, so v could follow either order. Give v as a Series with "
                "the labels of y, or sort y before passing it."
            )
        vector = observations.align(v, "v", absent=0.0)
        given = np.nan_to_num(observations.entries(v, "v", absent=0.0))
        if np.count_nonzero(given) != np.count_nonzero(vector):
            raise ValueError("v gives weight to entries where y is missing. Make those zero.")
        if not vector.any():
            raise ValueError("v is all zeros, so there is nothing to test.")
        question = Question(Change(None, 0, "the contrast", {}), lambda: vector)
        options = TestOptions(
            condition_on=condition_on,
            alternative=alternative,
            time_limit=time_limit,
            level=self._level,
        )
        self._guarantee.check(options, "custom")
        self._exposed.add("results")
        with Bar(progress) as bar:
            return self._guarantee.test(question, "custom", options, bar.report)

    def summary(
        self,
        *,
        level: float = OWN_LEVEL,
        contrast: str = "segment",
        declutter: int = 0,
        same_sign: bool = False,
        condition_on: str = "model",
        alternative: str | None = None,
        time_limit: float | None = None,
        progress: bool | Progress = True,
    ) -> pd.DataFrame:
        """Test every changepoint, or every pair of adjacent clusters.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level of the intervals. After `detect` the default is its own.
        contrast, declutter, same_sign, condition_on, alternative, time_limit, progress
            As in `test`. The time limit applies to each test, and one bar covers them all.

        Returns
        -------
        DataFrame
            A row for each test; none if there is no change. ``ci_low`` and ``ci_high`` go
            with ``estimate``, and ``change_low`` and ``change_high`` with the signed
            ``change``. A change that cannot be estimated has NaN, and the reason in ``notes``.
            ``confirmed`` says that the adjusted p-value is at most ``1 - level``. ``before`` and
            ``after`` are as in `Result`. On a series, ``location_low`` and ``location_high``
            bound, approximately, where the change is, and ``last_before`` and ``first_after`` are
            the labels on each side of it. ``planned`` marks the rows of any known dates.
        """
        level = self._level if level is OWN_LEVEL else level
        options = TestOptions(
            contrast, declutter, same_sign, condition_on, alternative, time_limit, level
        )
        if progress is True and self.guarantee == "conditional":
            tests = len(tested(self._guarantee, options))
            if warning := many_tests(tests, self._choices[0]):
                print(warning, file=sys.stderr, flush=True)
        with status("Testing", shown=progress is True and self._progress):
            return self._summary(options, progress)

    def reselect(self, stop: Rule, *, viewed: Iterable[Rule] = ()) -> "Selection":
        """Apply another rule to the same data, under the same assumptions and guarantee.

        Once this selection has shown the data or a result, another model's tests are exploratory
        and confirm nothing, unless the guarantee is simultaneous.

        Parameters
        ----------
        stop : rule
            Any that `Problem.select` takes.
        viewed : iterable of rules, optional
            As in `Problem.select`. This selection's own rule is not counted unless listed.

        Returns
        -------
        Selection

        Examples
        --------
        >>> import gsi_widgets as gsi
        >>> gsi.detect(gsi.datasets.nile()).reselect(gsi.Given([28, 60])).changepoints
        [28, 60]
        """
        choices = [self._analysis.choose(check_rule(rule)) for rule in (stop, *viewed)]
        spoilt = self._guarantee.spoilt
        if self.guarantee != Simultaneous.name and not spoilt:
            if "data" in self._exposed:
                spoilt = DATA_SEEN
            elif self._exposed and choices[0].model != self._model:
                spoilt = "the model changed after a result was seen"
        other = Selection(self._analysis, choices[0], choices[1:], level=self._level, spoilt=spoilt)
        other._exposed |= self._exposed
        return other

    def plot(
        self,
        ax: Any = None,
        *,
        title: str | None = None,
        names: Mapping[Any, str] | None = None,
        remove_season: bool = False,
    ) -> Any:
        """Draw the data and their trend, and label the main changes with their dates and sizes.

        On a graph or an image, draw the clusters over the values.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            The default is a new figure.
        title : str, optional
            The default says what was found, unless `ax` has a title. ``""`` gives none.
        names : mapping, optional
            What to call some events of a series, by their labels: ``{1899: "The dam"}``.
        remove_season : bool, default False
            Draw the data without their seasons and covariates.

        Returns
        -------
        matplotlib Axes
        """
        self._exposed.add("data")
        if title is None and ax is not None and (ax.get_title() or ax.get_title("left")):
            title = ""
        with self._status("Drawing"):
            return draw(self._picture(Titles(title, names or {}), remove_season=remove_season), ax)

    def to_html(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        title: str | None = None,
        names: Mapping[Any, str] | None = None,
    ) -> str | None:
        """Write a report in one file: the figure, the findings, the table and the code.

        Parameters
        ----------
        path : str or path, optional
            Without one, the report is returned.
        title, names
            As in `plot`.

        Returns
        -------
        str or None
        """
        report = self._report(titles=Titles(title, names or {}))
        if path is None:
            return report
        Path(path).expanduser().write_text(report, encoding="utf-8")
        return None

    def __repr__(self) -> str:
        if self._answers:
            return self._printed_answer().text()
        structure = self._structure
        if not self._model:
            found = "no change"
        elif (clusters := structure.clusters(self._model)) is not None:
            found = counted(len(clusters), "cluster")
        else:
            found = f"{counted(len(self._model), structure.noun)} ({listing(self.changepoints)})"
        sigma = "unknown" if self._noise.unknown else f"{self._noise.scale:.4g}"
        line = f"<Selection by {self.stop!r}: {found}, sigma {sigma}>"
        return f"{line}\n{self._advice()}".rstrip()

    def _repr_html_(self) -> str | None:
        return self._printed_answer().html() if self._answers else None

    def _printed_answer(self) -> Answer:
        with self._status("Testing"):
            return self._answer(self._printed())

    def _status(self, stage: str) -> AbstractContextManager[None]:
        return status(stage, shown=self._progress)

    @property
    def _answers(self) -> bool:
        """Whether printing it gives the findings, and not just the model."""
        asked = self._analysis.assumptions is not None or self.guarantee == Simultaneous.name
        return asked and not self._blind

    def _answer(
        self, shown: Presentation | None = None, remark: str = "", titles: Titles = _UNTITLED
    ) -> Answer:
        shown, remarks = shown or self._shown, [remark, self._index_caution, self._advice()]
        findings, names = shown.story or shown.table, shown.names(titles)
        return answer(
            self._analysis,
            self._guarantee,
            findings,
            shown.options,
            names,
            remarks,
            self._cost_of_auto,
        )

    @cached_property
    def _shown(self) -> Presentation:
        return Presentation(
            self._analysis, self._guarantee, self._table, TestOptions(level=self._level)
        )

    @property
    def _story(self) -> Story:
        assert self._shown.story is not None
        return self._shown.story

    def _presented(self, options: TestOptions) -> Presentation:
        if options == TestOptions(level=self._level):
            return self._shown
        return Presentation(
            self._analysis, self._guarantee, self._summary(options, progress=False), options
        )

    def _labelled(self, values: Floats) -> Any:
        return tables.labelled(values, whole_structure(self._analysis))

    def _picture(self, titles: Titles = _UNTITLED, *, remove_season: bool = False) -> Picture:
        story, table = self._shown.story, self._shown.table
        if titles.title is None and (story or self._structure.has_clusters):
            confirmed = int(table["confirmed"].sum())
            found = (
                story_headline(story) if story else headline(confirmed, len(table), "difference")
            )
            titles = replace(titles, title=": ".join(filter(None, (self._structure.name, found))))
        return self._shown.picture(titles, remove_season=remove_season)

    def _report(
        self,
        options: TestOptions | None = None,
        source: str = "",
        remark: str = "",
        spell: Callable[[Option], str] = str,
        titles: Titles = _UNTITLED,
        *,
        remove_season: bool = False,
    ) -> str:
        self._exposed.add("data")
        with self._status("Writing the report"):
            shown = self._shown if options is None else self._presented(options)
            found = self._answer(shown, remark, titles)
            return shown.report(found, titles, source, spell, remove_season=remove_season)

    def _advice(self) -> str:
        if self._blind or self.guarantee == "split":
            return ""
        return better_model(self._guarantee.sample, self._noise, self._choices[0])

    @cached_property
    def _cost_of_auto(self) -> str:
        assumed = self._analysis.assumptions
        if assumed and assumed.mapped and assumed.mapped.may_be_independent:
            return MAY_BE_INDEPENDENT
        if not isinstance(self._guarantee, Fitted) or not isinstance(self.stop, Search):
            return ""
        return more_if_independent(self._analysis, self.stop, self._story, self._level)

    @cached_property
    def _index_caution(self) -> str:
        """Warn if the answer rests on an index that may not be time."""
        analysis, origin = self._analysis, self._analysis.origin
        if not isinstance(origin, DetectInput) or (even := origin.evenly_spaced()) is None:
            return ""
        # Under the other guarantees, a warning that depends on y would give something away.
        if self.guarantee == Simultaneous.name:
            with suppress(ValueError):
                plain = even._analysis(self.guarantee, analysis.seed, **analysis.arguments)
                other = Selection(plain, plain.choose(self.stop), level=self._level)
                if other._confirmed() == self._confirmed():
                    return ""
        return doubt_about(self._structure.observations.index)

    def _confirmed(self) -> list[int]:
        """Return the locations of the confirmed changes."""
        events = self._story.frame()
        return list(events["location"][events["confirmed"]].tolist())

    @cached_property
    def _table(self) -> pd.DataFrame:
        with self._status("Testing"):
            return self._summary(TestOptions(level=self._level), self._progress)

    def _printed(self) -> Presentation:
        if self.guarantee != "conditional" or "_table" in vars(self):
            return self._shown
        limit = _PRINTING_TIME / max(len(self._model), 1)
        return self._presented(TestOptions(time_limit=limit, level=self._level))

    def _rows(self, asked: str) -> list[Change]:
        if self._structure.has_clusters:
            raise AttributeError(f"A {self._structure.title} has clusters, not {asked}.")
        return self._structure.changes(self._model, Declutter())

    def _target(self, target: Any, label: Any) -> Any:
        if (target is None) == (label is None):
            raise TypeError("Name one thing to test: either a target such as test(28), or label=.")
        return target if label is None else self._structure.find(self._model, label)

    def _summary(self, options: TestOptions, progress: bool | Progress) -> pd.DataFrame:
        guarantee, structure = self._guarantee, self._structure
        guarantee.check(options)
        self._exposed.add("results")
        if isinstance(guarantee, Simultaneous):
            assert isinstance(structure, SeriesStructure)
            rows, signs = tables.kept_rows(guarantee, options.tidy)
            columns = structure.axis.all_sides(rows + 1) | guarantee.columns(rows, signs, options)
        else:
            table = result_table(self._tested(options, progress), structure.columns, FINDINGS)
            columns = dict(table.astype({"confirmed": bool}).items())
            columns["confirmed"] &= not guarantee.spoilt
        columns |= tables.location_columns(guarantee, options.tidy, options.level)
        seed = {} if self.seed is None else {"seed": self.seed}
        table = pd.DataFrame(columns | {"guarantee": self.guarantee} | seed)
        if guarantee.planned:
            table["planned"] = np.isin(
                tables.kept_rows(guarantee, options.tidy)[0], guarantee.planned
            )
        return table

    def _tested(self, options: TestOptions, progress: bool | Progress) -> list[dict[str, Any]]:
        changes, rows = tested(self._guarantee, options), []
        with Bar(progress, len(changes)) as bar:
            for change in changes:
                try:
                    rows.append(self._test(change.target, options, bar)._row(options.level))
                except NotEstimable as error:
                    untested = {"sign": change.sign, "is_bound": False, "confirmed": False}
                    rows.append({**change.columns, **untested, "notes": str(error)})
                bar.advance()
        return rows

    def _test(self, target: Any, options: TestOptions, bar: Bar) -> Result:
        self._exposed.add("results")
        question = self._structure.question(self._model, target, options.contrast, options.tidy)
        return self._guarantee.test(question, options.contrast, options, bar.report)
