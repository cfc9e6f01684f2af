"""A chosen model, and the tests that it offers."""

import os
import sys
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any, Self

import pandas as pd

from .._answers.explanation.tables import coefficients_frame, effects_frame, expected_frame
from .._answers.plots.figure import draw
from .._answers.regions.table import regions_frame
from .._core.results.options import TestOptions
from .._core.results.result import Result
from .._core.rules.base import Rule
from .._core.structures.base import Change, Declutter, Question
from .._core.structures.series import SeriesStructure
from .._data.inputs.series import Axis
from .._guarantees.base import Progress
from .._status import status
from .._text import counted, listing
from .advice import many_tests
from .bridge.stories import has_events
from .inquiry import Inquiry
from .spelling import Titles


class _Default(float):
    """A default that can be told from the same number given."""


# Stands for a selection's own level, which is this unless `detect` was given another.
OWN_LEVEL = _Default(0.95)


class Selection:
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

    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry, self.stop = inquiry, inquiry.choice.rule
        self.guarantee, self.seed = inquiry.guarantee.name, inquiry.guarantee.seed
        self.correlation = inquiry.analysis.noise.correlation_value

    @property
    def step(self) -> int | None:
        """The step of the path at which the rule stopped, or None if it has no path.

        Step 0 means no change. On a graph the rule itself needs no steps, so on a large one
        this takes a while.
        """
        return self._inquiry.choice.step

    @property
    def sigma(self) -> Any:
        """The noise level that tests use, given or estimated: one value, or one for each point.

        With ``sigma="unknown"`` it is the estimate that only the rule uses.
        """
        return self._inquiry.guarantee.tested_noise.sigma

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done to the input, and what was estimated or assumed."""
        return self._inquiry.notes

    @property
    def segments(self) -> pd.DataFrame:
        """Each segment or cluster, with its ``size`` and ``level``.

        A segment is ``y[start:stop]``, from the label ``first`` to ``last``, and on a linear
        trend it has a ``slope``. A cluster has ``members``.
        """
        return self._inquiry.values().segments()

    @property
    def fitted(self) -> Any:
        """The least squares fit, as a Series on the labels of y, or for an image an array.

        Where `detect` found noise that wanders, it includes the wandering part.
        """
        values = self._inquiry.values()
        return values.labelled(values.fitted, with_covariates=True)

    @property
    def trend(self) -> Any:
        """`fitted` without any seasons and covariates."""
        values = self._inquiry.values()
        return values.labelled(values.trend)

    @property
    def events(self) -> pd.DataFrame:
        """A row for each change of a series that is main, real or planned, or region of a map.

        Only a series, a linear trend, and a graph or image given to `detect` have events. Any
        other problem raises ``AttributeError``. A series has these columns.

        ``at``, ``location``
            The label and the position of the first point after the change.
        ``kind``
            ``"jump"``, ``"bend"``, ``"shock"``, ``"surge"``, ``"period"``, ``"coefficients"`` or
            ``"spread"``. It may name several, as in ``"jump and bend"``.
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
        ``verdict``, ``shift_pvalue``
            ``"break"`` if it is confirmed. ``"shift"`` if it is real but may have been gradual,
            by a test that rules out only AR(1) noise. Otherwise ``"unclear"``.
        ``half_life``, ``length``
            The number of points in which a shock fades by half, and for which a surge or a
            known period lasts.
        ``term``
            For a change of coefficients, the term that most surely changed, whose sizes these are.

        On a graph, each row is a region that differs from the rest.

        ``region``, ``nodes``, ``size``
            Its letter on the figure with a short description, its nodes, and their number.
        ``inside``, ``outside``, ``change``, ``low``, ``high``
            The mean or rate in it and in the rest, their difference, and its interval. For a
            shift, the rest leaves out the breaks.
        ``pvalue``, ``confirmed``
            Whether it is a cluster with a sharp border. Otherwise the p-value is 1.
        ``verdict``, ``shift_pvalue``
            ``"break"`` if it is confirmed. ``"shift"`` if it differs by more than independent
            noise could explain, allowing for the scan. A smooth gradient also gives shifts.
        ``observed``, ``expected``, ``ratio``
            With an exposure: its count, that at the whole map's rate after any covariates, and
            the first over the second.
        """
        if (scan := self._inquiry.analysis.scan) is not None:
            tested = self._inquiry.tested()
            of_counts = bool(tested.assumptions and tested.assumptions.of_rates)
            return regions_frame(scan.structure, tested.regions, of_counts=of_counts)
        if not has_events(structure := self._inquiry.structure):
            raise AttributeError(
                f"A {structure.title} has no events, which are for a series, or a graph given to "
                "detect. See summary()."
            )
        with self._inquiry.status("Testing"):
            return self._inquiry.story.frame()

    @property
    def outliers(self) -> "pd.Series[float]":
        """The outliers that `detect` set aside, or on a graph gave less weight, by label."""
        return self._inquiry.values().outlier_values()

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
        structure = self._inquiry.structure
        if (clusters := structure.clusters(self._inquiry.model)) is None:
            raise AttributeError(f"A {structure.title} has changepoints, not clusters.")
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
        """Test a changepoint, a row of `events`, or the difference between two clusters.

        Parameters
        ----------
        target : int, row or tuple
            One of `changepoints`, or a pair of positions in `clusters`. Either side of
            the pair may be a list of positions, for a union. A row of `events`, of any kind,
            gives that row's figures. So does its location or its label, unless one of
            `changepoints` is there too, which then comes first.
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
        level = self._inquiry.level
        options = TestOptions(
            contrast, declutter, same_sign, condition_on, alternative, time_limit, level
        )
        return self._inquiry.test(target, label, options, progress)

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
        inquiry = self._inquiry
        vector = inquiry.structure.observations.contrast(v)
        question = Question(Change(None, 0, "the contrast", {}), lambda: vector)
        options = TestOptions(
            condition_on=condition_on,
            alternative=alternative,
            time_limit=time_limit,
            level=inquiry.level,
        )
        inquiry.guarantee.check(options, "custom")
        return inquiry.ask(question, "custom", options, progress)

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
        inquiry = self._inquiry
        level = inquiry.level if level is OWN_LEVEL else level
        options = TestOptions(
            contrast, declutter, same_sign, condition_on, alternative, time_limit, level
        )
        if progress is True and inquiry.guarantee.abilities.conditions:
            tests = len(inquiry.structure.tested(inquiry.model, options.tidy))
            if warning := many_tests(tests, inquiry.choice):
                print(warning, file=sys.stderr, flush=True)
        with status("Testing", shown=progress is True and inquiry.progress):
            return inquiry.summary(options, progress).frame()

    def reselect(self, stop: Rule, *, viewed: Iterable[Rule] = ()) -> Self:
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
        return type(self)(self._inquiry.with_rule(stop, viewed))

    def plot(
        self,
        ax: Any = None,
        *,
        title: str | None = None,
        names: Mapping[Any, str] | None = None,
        remove_season: bool = False,
    ) -> Any:
        """Draw the data and their trend, and label the main changes with their dates and sizes.

        On a graph or an image, draw the clusters and the regions over the values.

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
        if title is None and ax is not None and (ax.get_title() or ax.get_title("left")):
            title = ""
        with self._inquiry.status("Drawing"):
            titles = Titles(title, names or {})
            return draw(self._inquiry.picture(titles, remove_season=remove_season), ax)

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
        return written(self._inquiry.report(titles=Titles(title, names or {})), path)

    def __repr__(self) -> str:
        inquiry = self._inquiry
        if inquiry.prints_findings:
            return inquiry.prompt_answer().text()
        structure, model, noise = inquiry.structure, inquiry.model, inquiry.analysis.noise
        if not model:
            found = "no change"
        elif (clusters := structure.clusters(model)) is not None:
            found = counted(len(clusters), "cluster")
        else:
            found = f"{counted(len(model), structure.noun)} ({listing(self.changepoints)})"
        sigma = "unknown" if noise.unknown else f"{noise.scale:.4g}"
        return f"<Selection by {self.stop!r}: {found}, sigma {sigma}>\n{inquiry.advice}".rstrip()

    def _repr_html_(self) -> str | None:
        return self._inquiry.prompt_answer().html() if self._inquiry.prints_findings else None

    def _rows(self, asked: str) -> list[Change]:
        if (structure := self._inquiry.structure).has_clusters:
            raise AttributeError(f"A {structure.title} has clusters, not {asked}.")
        return structure.changes(self._inquiry.model, Declutter())


class Detection(Selection):
    """What `detect` found in one series, graph or image. Print it for the answer.

    It has all the members of a `Selection`. `events` tells what happened or which regions differ,
    and any row can be given to `test`. `coefficients`, `effects` and `expected` are for a series.
    They come from the search's own model, so changes that you place by hand do not alter them.
    """

    @property
    def coefficients(self) -> pd.DataFrame:
        """A row for each covariate, and one for the slope if the series drifts.

        The columns are ``term``, ``estimate``, ``low``, ``high`` and ``pvalue``. An estimate is in
        the units of y for one unit of the covariate, or with ``log=True`` in those of its logs.
        Under ``change="coefficients"`` each segment has a row for the level and for each
        covariate, and ``start`` and ``end`` are its first and last labels.
        """
        own = self._inquiry.explaining("coefficients")
        return coefficients_frame(own.coefficients, self._axis, dated=not own.fit.observed.kinds)

    @property
    def effects(self) -> pd.DataFrame:
        """A row for each known date or period, with what it changed.

        ``at``, ``until``
            The first and last labels of its period. That of a single date runs to the next known
            date, or to the last point.
        ``observed``, ``expected``
            The means over that period, as it was and without any of the known changes.
        ``effect``, ``low``, ``high``, ``percent``, ``percent_low``, ``percent_high``, ``pvalue``
            Their difference, as one planned comparison. Data with negative values have no percent.
        ``total``, ``total_low``, ``total_high``
            The difference summed over the period. With an exposure it is a count.
        """
        own, inquiry = self._inquiry.explaining("effects"), self._inquiry
        effects = own.counterfactual[0] if own.design.spans else []
        return effects_frame(effects, self._axis, is_positive=inquiry.story.is_positive)

    @property
    def expected(self) -> pd.DataFrame:
        """The series had the known changes not happened, on the labels of y.

        ``expected`` is its mean, and ``low`` and ``high`` bound a single value.
        """
        own = self._inquiry.explaining("expected values")
        return expected_frame(own.counterfactual[1], self._axis)

    @property
    def _axis(self) -> Axis:
        """That of every observed point, outliers too."""
        structure = self._inquiry.values().structure
        assert isinstance(structure, SeriesStructure)
        return structure.axis


def selection_for(inquiry: Inquiry) -> Selection:
    """Return the public face of an inquiry."""
    return (Selection if inquiry.analysis.assumptions is None else Detection)(inquiry)


def inquiry_of(selection: Selection) -> Inquiry:
    """Return what lies behind a selection. The widgets and the app work with that."""
    return selection._inquiry


def written(report: str, path: str | os.PathLike[str] | None) -> str | None:
    """Write a report to a file, or with none, return it."""
    if path is None:
        return report
    Path(path).expanduser().write_text(report, encoding="utf-8")
    return None
