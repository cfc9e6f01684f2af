"""A chosen model, and the tests that it offers."""

import sys
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._algebra.errors import NotEstimable
from .._guarantees.base import Guarantee, Progress
from .._guarantees.options import TestOptions
from .._guarantees.result import Result, result_table
from .._structures.base import Change, Declutter, Question
from .._text import counted, listing
from .advice import better_model, many_tests
from .progress import Bar


class Selection:
    """The model that a rule chose. Get one from `Problem.select`.

    Attributes
    ----------
    stop : Search, Detector, Steps, Size, AIC, BIC or EBIC
        The rule.
    step : int or None
        The step of the path at which it stopped; 0 means no change. None if it has no path.
    sigma : float or ndarray
        The noise level, given or estimated.
    correlation : float, ndarray or None
        The AR(1) coefficient or correlation matrix, given or estimated.
    notes : tuple of str
        What was done to the input, and what was estimated.
    """

    def __init__(self, guarantee: Guarantee, *, blind: bool = False) -> None:
        self._blind = blind
        self._guarantee, self._structure = guarantee, guarantee.sample.structure
        self._choices, self._model = guarantee.choices, guarantee.model
        self._noise = noise = guarantee.noise
        self.stop, self.step = self._choices[0].rule, self._choices[0].step
        self.sigma = noise.sigma
        self.correlation = noise.correlation_value
        self.notes = guarantee.notes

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
            direction, as for clusters that are not adjacent, the default is two-sided.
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
        options = TestOptions(contrast, declutter, same_sign, condition_on, alternative, time_limit)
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
            condition_on=condition_on, alternative=alternative, time_limit=time_limit
        )
        self._guarantee.check(options)
        with Bar(progress) as bar:
            return self._guarantee.test(question, "custom", options, bar.report)

    def summary(
        self,
        *,
        level: float = 0.95,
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
            The confidence level of the intervals.
        contrast, declutter, same_sign, condition_on, alternative, time_limit, progress
            As in `test`. The time limit applies to each test, and one bar covers them all.

        Returns
        -------
        DataFrame
            A row for each test; none if there is no change. ``ci_low`` and ``ci_high`` go
            with ``estimate``, and ``change_low`` and ``change_high`` with the signed
            ``change``. A change that cannot be estimated has NaN, and the reason in ``notes``.
        """
        options = TestOptions(
            contrast, declutter, same_sign, condition_on, alternative, time_limit, level
        )
        if progress is True:
            tests = sum(each.kept for each in self._structure.changes(self._model, options.tidy))
            if warning := many_tests(tests, self._choices[0]):
                print(warning, file=sys.stderr, flush=True)
        return self._summary(options, progress)

    def __repr__(self) -> str:
        structure = self._structure
        if not self._model:
            found = "no change"
        elif (clusters := structure.clusters(self._model)) is not None:
            found = counted(len(clusters), "cluster")
        else:
            found = f"{counted(len(self._model), structure.noun)} ({listing(self.changepoints)})"
        line = f"<Selection by {self.stop!r}: {found}, sigma {self._noise.scale:.4g}>"
        return f"{line}\n{self._advice()}".rstrip()

    def _advice(self) -> str:
        sample = self._guarantee.sample
        return "" if self._blind else better_model(sample, self._noise, self._choices[0])

    def _rows(self, asked: str) -> list[Change]:
        if self._structure.has_clusters:
            raise AttributeError(f"A {self._structure.title} has clusters, not {asked}.")
        return self._structure.changes(self._model, Declutter())

    def _target(self, target: Any, label: Any) -> Any:
        if (target is None) == (label is None):
            raise TypeError("Name one thing to test: either a target such as test(28), or label=.")
        return target if label is None else self._structure.find(self._model, label)

    def _summary(self, options: TestOptions, progress: bool | Progress) -> pd.DataFrame:
        return result_table(self._summary_rows(options, progress), self._structure.columns)

    def _summary_rows(
        self, options: TestOptions, progress: bool | Progress
    ) -> list[dict[str, Any]]:
        self._guarantee.check(options)
        changes = [each for each in self._structure.changes(self._model, options.tidy) if each.kept]
        rows = []
        with Bar(progress, len(changes)) as bar:
            for change in changes:
                try:
                    rows.append(self._test(change.target, options, bar)._row(options.level))
                except NotEstimable as error:
                    untested = {"sign": change.sign, "is_bound": False, "notes": str(error)}
                    rows.append({**change.columns, **untested})
                bar.advance()
        return rows

    def _test(self, target: Any, options: TestOptions, bar: Bar) -> Result:
        question = self._structure.question(self._model, target, options.contrast, options.tidy)
        return self._guarantee.test(question, options.contrast, options, bar.report)
