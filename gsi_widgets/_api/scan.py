"""Analyse many series into one table."""

import inspect
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._detectors.base import Rule
from .._detectors.menu import check_rule
from .._detectors.search.rule import Search
from .._guarantees.options import TestOptions
from .._guarantees.result import FINDINGS, result_table
from .._guarantees.unknown_sigma import check_conditioning
from .._inputs.checks import confidence_level, one_of, real_number, whole_number
from .._inputs.foreign import as_pandas
from .._inputs.series import INDEX_IS_TIME
from .._noise.options import NOT_FOR_DETECT, check_noise_spelling, is_unknown
from .._structures.series import SeriesStructure
from .._text import listing
from .._types import Floats
from .analysis import GUARANTEES
from .constructors import trend_filter
from .detect import detect as _detect
from .detect_input import CHANGES, check_assumptions
from .selection import Selection
from .tables import LOCATIONS

# A selection, its summary, and whether the series counts as changed.
_Analysis = tuple[Selection, pd.DataFrame, bool]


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
        is the frame's index.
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
    import joblib
    from tqdm import tqdm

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

    task = joblib.delayed(_rows)
    answers = joblib.Parallel(n_jobs=n_jobs, return_as="generator")(
        task(analyse, y, others) for _, y, others in named
    )
    groups = list(tqdm(answers, total=len(named), unit="series", delay=1.0, disable=not progress))
    rows = [
        {"series": name, "series_qvalue": qvalue} | row
        for own, qvalue, (name, *_) in zip(groups, _qvalues(groups), named, strict=True)
        for row in own
    ]
    leading = ("series", "status", "reason", "sigma", *SeriesStructure.columns)
    table = result_table(rows, leading, (*FINDINGS, *LOCATIONS, "guarantee", "series_qvalue"))
    # Rows with no change would turn whole numbers into floats.
    for name in (*SeriesStructure.columns, "sign", "is_bound", *LOCATIONS):
        table[name] = pd.Series([row.get(name) for row in rows], dtype=object).convert_dtypes()
    return table.assign(confirmed=table["confirmed"].eq(True))


def _checked_for_detect(options: dict[str, Any]) -> dict[str, Any]:
    given = inspect.signature(_detect).bind(None, **options)
    given.apply_defaults()
    own = given.arguments
    one_of(own["change"], "change", CHANGES)
    one_of(own["guarantee"] or "simultaneous", "guarantee", GUARANTEES)
    check_assumptions(own["noise"], own["season"], own["log"])
    Search(own["penalty"], own["min_size"])
    confidence_level(own["level"])
    return options


def _detected(options: dict[str, Any], y: Any, covariates: Any) -> _Analysis:
    found = _detect(y, covariates=covariates, **options)
    table = found.summary(progress=False).assign(notes=" ".join(found.notes))
    return found, table, bool(table["confirmed"].any())


def _selected(
    model: tuple[int, float],
    rule: Rule,
    sigma: Any,
    correlation: Any,
    options: TestOptions,
    y: Any,
    _: None,
) -> _Analysis:
    selection = trend_filter(y, *model).select(rule, sigma, correlation=correlation)
    return selection, (table := selection._summary(options, progress=False)), not table.empty


def _rows(
    analyse: Callable[[Any, Any], _Analysis], y: Any, covariates: Any
) -> list[dict[str, Any]]:
    try:
        selection, table, changed = analyse(y, covariates)
    except Exception as error:  # Whatever one series does, the others' results must survive.
        return [{"status": "error", "reason": str(error) or type(error).__name__, "notes": ""}]
    shared = {
        "status": "change" if changed else "no change",
        "reason": "",
        "sigma": selection._guarantee.tested_noise.scale,
        "guarantee": selection.guarantee,
    }
    return [
        shared | row for row in table.to_dict("records") or [{"notes": " ".join(selection.notes)}]
    ]


def _qvalues(groups: list[list[dict[str, Any]]]) -> Floats:
    """Adjust each series' least adjusted p-value across the series. With no test, that is 1."""
    from scipy.stats import false_discovery_control  # A slow import, which only this needs.

    least = np.array(
        [np.fmin.reduce([1.0, *(row.get("adjusted_pvalue", 1) for row in own)]) for own in groups]
    )
    tested = np.array([own[0]["status"] != "error" for own in groups], dtype=bool)
    qvalues = np.full(len(groups), np.nan)
    qvalues[tested] = false_discovery_control(least[tested])
    return qvalues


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
