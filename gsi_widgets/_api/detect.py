"""The front door: data in, confirmed changes out."""

from collections.abc import Hashable, Sequence
from typing import Any, TypedDict, Unpack, overload

from numpy.typing import NDArray

from .._data.tables.rows import is_table
from .._status import status
from .detect_one import detect_one
from .detect_options import DetectOptions
from .detect_table import detect_table
from .selection import Detection
from .table_selection import TableSelection


class _Keywords(TypedDict, total=False):
    """Those of `detect` that do not decide the type of its result."""

    change: str
    noise: str
    season: Any
    covariates: Any
    log: bool | str
    sigma: Any
    penalty: float
    min_size: int
    guarantee: str | None
    level: float
    seed: int
    weight: Hashable | None
    known: Any
    exposure: Any
    n_jobs: int | None
    progress: bool


@overload
def detect(
    y: Sequence[float | None] | NDArray[Any], *, graph: Any = None, **keywords: Unpack[_Keywords]
) -> Detection: ...


@overload
def detect(
    y: Any, *, graph: None = None, **keywords: Unpack[_Keywords]
) -> Detection | TableSelection: ...


@overload
def detect(y: Any, *, graph: Any, **keywords: Unpack[_Keywords]) -> Detection: ...


def detect(
    y: Any,
    *,
    change: str = "level",
    graph: Any = None,
    noise: str = "auto",
    season: Any = "auto",
    covariates: Any = None,
    log: bool | str = "auto",
    sigma: Any = None,
    penalty: float = 1.0,
    min_size: int = 1,
    guarantee: str | None = None,
    level: float = 0.95,
    seed: int = 0,
    weight: Hashable | None = None,
    known: Any = None,
    exposure: Any = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> Detection | TableSelection:
    """Find the changes in a series or a table, or the clusters on a graph, and say which are real.

    Print the result for an answer, or pass it to `explore`.

    Parameters
    ----------
    y : list, array, Series, mapping, frame or groupby
        A series as in `fused_lasso`, or with `graph`, values as in `graph_fused_lasso`. In a
        pandas, polars or pyarrow frame, each numeric column is a series, and a column of dates
        is the time. For a long table, pass a pandas groupby, or index it by names and dates.
    change : {"level", "slope", "coefficients"}, default "level"
        The kind of change that `Selection.summary` is about. With the default noise and
        guarantee, `Selection.events` has every kind of change either way. ``"coefficients"``
        looks only for changes in the relation between one series and its `covariates`, which
        are in `events` and not in the summary.
    graph : networkx.Graph, map or "grid", optional
        A map is as in `graph_fused_lasso`. ``"grid"`` takes y as an image.
    noise : {"auto", "ar1", "independent"}, default "auto"
        ``"auto"`` allows for a steady drift, for noise that wanders, for a spread that changes
        and for isolated outliers. On a graph it allows for values that vary smoothly and for
        outliers, unless `sigma` is given. ``"ar1"`` is the same for a series whose noise is
        known to be AR(1), so that every shift is a break.
    season : "auto", None, a period, or a list of them, default "auto"
        A period is a number of points, ``"daily"``, ``"weekly"``, ``"yearly"``, or a time such
        as ``"12h"``. ``"auto"`` tries those that the dates suggest, and keeps the ones needed.
        With the default noise it also looks for a season of any other period.
    covariates : array, Series or DataFrame, optional
        Columns that explain part of y, such as a control series; see `Detection.coefficients`.
        For a table or a graph, also the names of such columns or attributes.
    log : bool or "auto", default "auto"
        ``True`` works on logs, and reports changes in percent. ``"auto"`` may fit logs, or roots
        of counts, and reports in the data's units. ``False`` keeps the data's own scale.
    sigma : float or array_like, optional
        The size of the noise, or of its logs: one value, or one for each observation. Where the
        noise wanders, it is the error in forecasting one step ahead.
    penalty, min_size
        As in `Search`.
    guarantee : {"simultaneous", "split", "conditional"}, optional
        As in `Problem.select`. The default is the first on a series, and the second on a graph.
    level : float, default 0.95
        The confidence with which a change is confirmed.
    seed : int, default 0
        That of a split's jitter.
    weight : str, optional
        As in `graph_fused_lasso`.
    known : label, or list of labels and pairs, optional
        Dates that were fixed before anyone saw the data. Each is a change of the kind that
        `change` names, at the first point on or after it, and is tested as a planned comparison.
        A date that was chosen from a plot does not qualify. A pair in the list is a period, from
        its first label through its last, after which the effect ends. See `Detection.effects`.
    exposure : array, Series, mapping or str, optional
        The population or total behind each count in y, or the graph's attribute or the table's
        column that holds it. The answer is then about rates, and allows for overdispersion.
    n_jobs : int, optional
        For a table, as in `scan`.
    progress : bool, default True
        Whether work that takes over a second, here or in the answer, shows its progress.

    Returns
    -------
    Detection or TableSelection
        The second is for a groupby, or a frame with several series.

    Examples
    --------
    >>> import gsi_widgets as gsi
    >>> found = gsi.detect(gsi.datasets.nile())
    >>> found.summary()[["first_after", "confirmed", "before", "after"]].round()
       first_after  confirmed  before  after
    0         1899       True  1098.0  850.0
    """
    options = DetectOptions(
        change=change,
        graph=graph,
        noise=noise,
        season=season,
        log=log,
        covariates=covariates,
        sigma=sigma,
        penalty=penalty,
        min_size=min_size,
        guarantee=guarantee,
        level=level,
        seed=seed,
        weight=weight,
        known=known,
        exposure=exposure,
    )
    if graph is None and is_table(y):
        return detect_table(y, options, n_jobs, progress)
    with status("Fitting", shown=bool(progress)):
        return Detection(detect_one(y, options, progress=bool(progress)))
