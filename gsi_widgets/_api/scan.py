"""Analyse many series into one table."""

import inspect
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from .._core.noise.options import NOT_FOR_DETECT, check_noise_spelling, is_unknown
from .._core.results.options import TestOptions
from .._core.rules.base import Rule
from .._data.inputs.checks import real_number, whole_number
from .._data.inputs.foreign import as_pandas
from .._data.inputs.series import READER_NOTES
from .._data.tables.rows import Member, table_rows
from .._selective.unknown_sigma.guarantee import check_conditioning
from .._text import listing
from .constructors import trend_filter
from .detect import detect as _detect
from .detect_one import detect_one
from .detect_options import DetectOptions
from .many import run_each
from .menu import check_rule
from .scan_rows import Rows, detected_rows, scan_table, series_rows
from .selection import inquiry_of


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
        is the time that `detect` would find, if that labels each row.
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
    companions: dict[str, Any] = {}
    if detect:
        if stop is not None or order or sparsity or correlation is not None:
            raise ValueError(
                "detect=True takes the options of gsi.detect, such as penalty=, change='slope' "
                "and noise=, in place of stop, order, sparsity and correlation."
            )
        if is_unknown(sigma):
            raise ValueError(NOT_FOR_DETECT)
        checked = _checked_for_detect(options | {"sigma": sigma})
        companions = checked.companions
        analyse = partial(_detected, checked)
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
    members = _members(frame, by, column, index, companions)
    tasks = [(own.y, own.arguments) for own in members]
    outcomes = run_each(analyse, tasks, n_jobs, progress)
    return scan_table([own.name for own in members], outcomes)


def _checked_for_detect(options: dict[str, Any]) -> DetectOptions:
    inspect.signature(_detect).bind(None, **options)  # This names any that it does not take.
    return DetectOptions(**options)


def _detected(options: DetectOptions, y: Any, companions: dict[str, Any]) -> Rows:
    return detected_rows(detect_one(y, replace(options, **companions)))


def _selected(
    model: tuple[int, float],
    rule: Rule,
    sigma: Any,
    correlation: Any,
    options: TestOptions,
    y: Any,
    _: dict[str, Any],
) -> Rows:
    found = inquiry_of(trend_filter(y, *model).select(rule, sigma, correlation=correlation))
    summary = found.summary(options, progress=False)
    return series_rows(found, summary, changed=bool(summary.outcomes))


def _members(
    frame: Any, by: Any, column: Hashable | None, index: Hashable | None, companions: dict[str, Any]
) -> list[Member]:
    if not isinstance(frame := as_pandas(frame), pd.DataFrame):
        raise TypeError(
            f"frame must be a pandas, polars or pyarrow table; got a {type(frame).__name__}. "
            "pandas.DataFrame(array) makes one with a series in each column."
        )
    keys = [] if by is None else by if isinstance(by, list) else [by]
    for name in (*keys, column, index):
        if name is not None and not (isinstance(name, Hashable) and name in frame.columns):
            raise ValueError(
                f"The frame has no column {name!r:.40}. It has {listing(frame.columns)}."
            )
    wanted = None if column is None else [column]
    rows = table_rows(frame, companions, by=by, wanted=wanted, index=index, scans=True)
    if by is not None and rows.values.shape[1] != 1:
        raise ValueError(f"Say which of [{listing(rows.values)}] holds the values, with column=.")
    for member in (members := rows.members()):
        member.y.attrs[READER_NOTES] = rows.notes
    return members
