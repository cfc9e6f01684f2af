"""Analyse many series into one table."""

import inspect
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import Any

import pandas as pd

from .._detectors.base import Rule
from .._detectors.menu import check_rule
from .._guarantees.options import TestOptions
from .._guarantees.unknown_sigma import check_conditioning
from .._inputs.checks import real_number, whole_number
from .._inputs.foreign import as_pandas
from .._inputs.frame_times import date_columns
from .._inputs.series import INDEX_IS_TIME
from .._noise.options import NOT_FOR_DETECT, check_noise_spelling, is_unknown
from .._text import listing
from .constructors import trend_filter
from .detect import detect as _detect
from .detect_one import DEFAULTS, check_options, detect_one
from .many import run_each
from .scan_rows import Rows, Summarised, rows_of, scan_table, summarised


def scan(
    frame: Any,
    stop: Rule | None = None,
    sigma: float | str | None = None,
    *,
    by: Hashable | list[Hashable] | None = None,
    column: Hashable | None = None,
    index: Hashable | None = None,
    order: int = 0,
    sparsity: float = 0.0,
    correlation: float | str | None = None,
    detect: bool = False,
    n_jobs: int | None = None,
    progress: bool = True,
    **options: Any,
) -> pd.DataFrame:
    """Find and test the changes of every column, or of every group of a long table.

    The work runs on joblib, so ``with joblib.parallel_config(backend="dask")`` sends the
    same call to a Dask cluster.

    Parameters
    ----------
    frame : pandas or polars DataFrame, or pyarrow Table
        A column for each series, or with `by`, a row for each observation.
    stop, sigma, correlation
        As in `Problem.select`. Estimates are made for each series apart.
    by : column name or list of them, optional
        The columns that tell a long table's series apart.
    column : column name, optional
        The column with the values. A long table needs it unless only one is left.
    index : column name, optional
        The column with the dates, times or labels; dates and numbers are sorted. The default
        is the frame's index, or if that only numbers the rows, a column of dates.
    order, sparsity
        As in `trend_filter`. Order 0, the default, is the fused lasso.
    detect : bool, default False
        Run `detect` on each series. `options` are then those of `detect`, such as ``change`` or
        ``season``, and ``covariates`` names columns of the frame.
    n_jobs : int, optional
        The number of processes; -1 means one for each core.
    progress : bool, default True
        Whether a long scan shows a bar.
    **options
        Those of `Selection.summary`, such as ``declutter`` or ``level``.

    Returns
    -------
    DataFrame
        The rows of every summary, led by ``series``, ``status`` (``"change"``,
        ``"no change"`` or ``"error"``), the ``reason`` for an error, and ``sigma``. Each
        series has at least one row. ``adjusted_pvalue`` allows for the other tests of a series.
        The last column, ``series_qvalue``, allows for the other series too: keep those at most
        0.05, and on average at most 5% of them have no change (Benjamini-Hochberg). With
        `detect`, the status is ``"change"`` only if one is confirmed.

    Examples
    --------
    >>> import gsi_widgets as gsi
    >>> frame = pd.DataFrame({"nile": gsi.datasets.nile(), "flat": 1.0})
    >>> gsi.scan(frame)[["series", "status", "first_after"]]
      series     status  first_after
    0   nile     change         1899
    1   flat  no change         <NA>
    """
    # A mistake in the call is raised now, not repeated in a thousand rows.
    check_noise_spelling(sigma, correlation)
    covariates: list[Hashable] = []
    if detect:
        if stop is not None or order or sparsity or correlation is not None:
            raise ValueError(
                "detect=True takes the options of gsi.detect, such as penalty=, change='slope' "
                "and noise=, in place of stop, order, sparsity and correlation."
            )
        if is_unknown(sigma):
            raise ValueError(NOT_FOR_DETECT)
        if (names := options.pop("covariates", None)) is not None:
            covariates = names if isinstance(names, list) else [names]
        analyse = partial(_detected, _checked_for_detect(options | {"sigma": sigma}))
    else:
        if stray := options.keys() - inspect.signature(TestOptions).parameters.keys():
            own = min(stray) in inspect.signature(_detect).parameters
            raise TypeError(
                f"scan takes {min(stray)}= only with detect=True."
                if own
                else f"scan has no option {min(stray)}=."
            )
        model = whole_number(order, "order"), real_number(sparsity, "sparsity", allow_zero=True)
        tests = TestOptions(**options)
        if is_unknown(sigma):
            check_conditioning(tests)
        analyse = partial(_selected, model, check_rule(stop), sigma, correlation, tests)
    named = list(_series_of(as_pandas(frame), by, column, index, covariates))

    tasks = [(y, others) for _, y, others in named]
    outcomes = run_each(partial(_rows, analyse), tasks, n_jobs, progress)
    return scan_table([name for name, *_ in named], outcomes)


def _checked_for_detect(options: dict[str, Any]) -> dict[str, Any]:
    """Return all the arguments of `detect_one` but the data."""
    given = inspect.signature(_detect).bind(None, **options)
    given.apply_defaults()
    own = {name: given.arguments[name] for name in DEFAULTS}
    check_options(own)
    return own


def _detected(options: dict[str, Any], y: Any, covariates: Any) -> Summarised:
    return summarised(detect_one(y, **options | {"covariates": covariates}))


def _selected(
    model: tuple[int, float],
    rule: Rule,
    sigma: Any,
    correlation: Any,
    options: TestOptions,
    y: Any,
    _: None,
) -> Summarised:
    selection = trend_filter(y, *model).select(rule, sigma, correlation=correlation)
    return selection, (table := selection._summary(options, progress=False)), not table.empty


def _rows(analyse: Callable[[Any, Any], Summarised], y: Any, covariates: Any) -> Rows:
    return rows_of(*analyse(y, covariates))


def _series_of(
    frame: pd.DataFrame,
    by: Any,
    column: Hashable | None,
    index: Hashable | None,
    covariates: list[Hashable],
) -> Iterator[tuple[Hashable, "pd.Series[Any]", pd.DataFrame | None]]:
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(
            f"frame must be a pandas, polars or pyarrow table; got a {type(frame).__name__}. "
            "pandas.DataFrame(array) makes one with a series in each column."
        )
    keys = [] if by is None else by if isinstance(by, list) else [by]
    for name in (*keys, column, index, *covariates):
        if name is not None and not (isinstance(name, Hashable) and name in frame.columns):
            raise ValueError(
                f"The frame has no column {name!r:.40}. It has {listing(frame.columns)}."
            )
    if index is not None:
        frame = frame.set_index(index)
        frame.attrs = {**frame.attrs, INDEX_IS_TIME: True}
    else:
        frame = _by_its_dates(frame, keys, [column, *covariates])
    if by is None:
        for name, y in (
            frame.drop(columns=covariates) if column is None else frame[[column]]
        ).items():
            yield name, y, frame[covariates] if covariates else None
        return
    if column is None:
        left = [name for name in frame.columns if name not in (*keys, *covariates)]
        if len(left) != 1:
            raise ValueError(f"Say which of [{listing(left)}] holds the values, with column=.")
        column = left[0]
    # Row numbers of the long table are no measure of time within one series.
    unlabelled = isinstance(frame.index, pd.RangeIndex) and frame.index.name is None
    for name, group in frame.groupby(by, sort=False, dropna=False, observed=True):
        own = group.reset_index(drop=True) if unlabelled else group
        y = own[column]
        y.attrs = frame.attrs
        yield name, y, own[covariates] if covariates else None


def _by_its_dates(frame: pd.DataFrame, keys: list[Hashable], taken: list[Hashable]) -> pd.DataFrame:
    """Index a frame that has no labels by a column of dates, if one labels every series' rows."""
    if frame.index.name is not None or frame.index.dtype.kind not in "iu":
        return frame
    for name, dates in date_columns(frame).items():
        is_free = name not in (*keys, *taken) and not dates.hasnans
        if is_free and not frame.duplicated([*keys, name]).any():
            return frame.drop(columns=[name]).set_axis(dates)
    return frame
