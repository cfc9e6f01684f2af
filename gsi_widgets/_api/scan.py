"""Analyse many series into one table."""

from collections.abc import Hashable, Iterator
from typing import Any

import pandas as pd

from .._detectors.base import Rule
from .._detectors.menu import check_rule
from .._guarantees.options import TestOptions
from .._guarantees.result import result_table
from .._inputs.checks import real_number, whole_number
from .._inputs.foreign import as_pandas
from .._inputs.series import INDEX_IS_TIME
from .._noise.options import check_noise_spelling
from .._structures.series import SeriesStructure
from .._text import listing
from .constructors import trend_filter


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
        series has at least one row. P-values are adjusted within a series, not across them.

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
    model = whole_number(order, "order"), real_number(sparsity, "sparsity", allow_zero=True)
    check_noise_spelling(sigma, correlation)
    rule, settings = check_rule(stop), TestOptions(**options)
    named = list(_series_of(as_pandas(frame), by, column, index))

    task = joblib.delayed(_rows)
    answers = joblib.Parallel(n_jobs=n_jobs, return_as="generator")(
        task(y, model, rule, sigma, correlation, settings) for _, y in named
    )
    bar = tqdm(answers, total=len(named), unit="series", delay=1.0, disable=not progress)
    rows = [
        {"series": name} | row for own, (name, _) in zip(bar, named, strict=True) for row in own
    ]
    table = result_table(rows, ("series", "status", "reason", "sigma", *SeriesStructure.columns))
    # Rows with no change would turn whole numbers into floats.
    for name in (*SeriesStructure.columns, "sign", "is_bound"):
        table[name] = pd.Series([row.get(name) for row in rows], dtype=object).convert_dtypes()
    return table


def _rows(
    y: "pd.Series[Any]",
    model: tuple[int, float],
    rule: Rule,
    sigma: Any,
    correlation: Any,
    options: TestOptions,
) -> list[dict[str, Any]]:
    try:
        selection = trend_filter(y, *model).select(rule, sigma, correlation=correlation)
        rows = selection._summary_rows(options, progress=False)
    except Exception as error:  # Whatever one series does, the others' results must survive.
        return [{"status": "error", "reason": str(error) or type(error).__name__, "notes": ""}]
    shared = {
        "status": "change" if rows else "no change",
        "reason": "",
        "sigma": selection._noise.scale,
    }
    return [shared | row for row in rows or [{"notes": " ".join(selection.notes)}]]


def _series_of(
    frame: pd.DataFrame, by: Any, column: Hashable | None, index: Hashable | None
) -> Iterator[tuple[Hashable, "pd.Series[Any]"]]:
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(
            f"frame must be a pandas, polars or pyarrow table; got a {type(frame).__name__}. "
            "pandas.DataFrame(array) makes one with a series in each column."
        )
    keys = [] if by is None else by if isinstance(by, list) else [by]
    for name in (*keys, column, index):
        if name is not None and name not in frame.columns:
            raise ValueError(f"The frame has no column {name!r}. It has {listing(frame.columns)}.")
    if index is not None:
        frame = frame.set_index(index)
        frame.attrs = {**frame.attrs, INDEX_IS_TIME: True}
    if by is None:
        yield from (frame if column is None else frame[[column]]).items()
        return
    if column is None:
        left = [name for name in frame.columns if name not in keys]
        if len(left) != 1:
            raise ValueError(f"Say which of [{listing(left)}] holds the values, with column=.")
        column = left[0]
    for name, group in frame.groupby(by, sort=False, dropna=False, observed=True)[column]:
        group.attrs = frame.attrs
        # Row numbers of the long table are no measure of time within one series.
        unlabelled = isinstance(frame.index, pd.RangeIndex) and frame.index.name is None
        yield name, group.reset_index(drop=True) if unlabelled else group
