"""Open an explorer with the right view for its problem."""

from functools import partial
from typing import Any

from .._api.constructors import fused_lasso, graph_fused_lasso
from .._api.problem import Problem
from .._api.selection import OWN_LEVEL, Selection
from .._detectors.base import Rule
from .._detectors.menu import check_rule, offers
from .._detectors.search.rule import Search
from .._exploration.record import Record
from .._exploration.settings import ASSUMPTIONS, Settings
from .._inputs.graphs import as_positions
from .._noise.options import check_noise
from .._plots.layout import layout_of
from .._structures.base import Structure
from .._structures.graph import GraphStructure
from .._structures.rows import RowStructure
from .._structures.series import SeriesStructure
from .._types import Floats
from .cluster_view import ClusterView
from .explorer import Explorer
from .graph_view import GraphView
from .grid_view import GridView
from .map_view import MapView
from .open_view import OpenView
from .sign_view import SignView
from .speller import Speller
from .style import set_visible
from .view import Actions, View

_CLUSTER_VIEWS: dict[str, type[ClusterView]] = {
    "image": GridView,
    "map": MapView,
    "graph": GraphView,
}


def explore(
    problem: Any,
    stop: Rule | None = None,
    sigma: Any = None,
    declutter: int = 0,
    condition_on: str = "model",
    *,
    graph: Any = None,
    pos: Any = None,
    correlation: Any = None,
    same_sign: bool = False,
    contrast: str = "segment",
    alternative: str = "greater",
    level: float = OWN_LEVEL,
) -> Explorer:
    """Open an explorer: click a changepoint or two clusters for its test.

    Given data or a problem, it is blind. It shows only the model, remembers every model that it
    has shown, and conditions on them. Given a selection, it shows all that its guarantee allows,
    and the model can be edited by hand.

    Parameters
    ----------
    problem : Selection, Problem or array_like
        A bare series means `fused_lasso`, or with `graph`, `graph_fused_lasso`. A selection, as
        from `detect`, brings its own rule and noise.
    graph, pos
        As in `graph_fused_lasso`.
    stop, sigma, correlation
        As in `Problem.select`.
    declutter, same_sign, contrast, condition_on, alternative
        As in `Selection.test`.
    level : float, default 0.95
        The confidence level. After `detect` the default is its own.

    Returns
    -------
    Explorer
        An ipywidgets widget.

    Examples
    --------
    >>> import gsi_widgets as gsi
    >>> explorer = gsi.explore(gsi.datasets.nile())
    >>> round(explorer.test(label=1899).change, 1)
    -247.8
    >>> explorer.results["planned"].tolist()
    [True]
    """
    options = {
        **{"declutter": declutter, "same_sign": same_sign, "contrast": contrast},
        **{"condition_on": condition_on, "alternative": alternative},
    }
    if isinstance(problem, Selection):
        if any(given is not None for given in (stop, sigma, correlation, graph)):
            raise TypeError(
                "A selection already has its rule, its noise and its graph. Leave those out."
            )
        own = problem._level if level is OWN_LEVEL else level
        return explorer_for(problem, options | {"level": own}, pos)
    if not isinstance(problem, Problem):
        problem = fused_lasso(problem) if graph is None else graph_fused_lasso(problem, graph)
    elif graph is not None:
        raise TypeError("graph= goes with bare values. A problem already has its structure.")
    noise = {"stop": check_rule(stop), "sigma": sigma, "correlation": correlation}
    return explorer_for(problem, options | noise | {"level": level}, pos)


def explorer_for(
    source: Problem | Selection,
    options: dict[str, Any],
    pos: Any = None,
    outer: Speller | None = None,
) -> Explorer:
    """Build an explorer. `outer` names the controls of a page around it."""
    if isinstance(source, Selection):
        analysis = source._analysis
        assumed = {ASSUMPTIONS[name]: value for name, value in analysis.arguments.items()}
        assumed["rescales"] = "log" not in analysis.arguments
        settings = Settings(
            source.stop, guarantee=analysis.guarantee, seed=analysis.seed, **assumed, **options
        )
        record, sample = Record(analysis.origin, analysis), analysis.sample
        record.inherit(source, settings)
    else:
        record, sample, settings = Record(source), source._sample, Settings(**options)
        check_noise(source._structure, settings.sigma, settings.correlation)
    structure = record.origin._structure
    places = None
    if pos is not None:
        if not isinstance(structure, GraphStructure):
            raise TypeError("pos= places the nodes of a graph, and this problem has none.")
        places = as_positions(pos, structure.names)
    # The paper's rules know nothing of what `detect` assumes.
    listed = offers(sample) if isinstance(record.origin, Problem) else offers(sample, [Search])
    return Explorer(record, settings, listed, partial(_view, structure, places), outer)


def _view(structure: Structure, places: Floats | None, actions: Actions, editable: bool) -> View:
    editable = editable and structure.searchable
    if isinstance(structure, SeriesStructure) and editable:
        return OpenView(structure, actions)
    if isinstance(structure, RowStructure):
        return SignView(structure, actions)
    assert isinstance(structure, GraphStructure)
    layout = layout_of(structure, places)
    view = _CLUSTER_VIEWS[layout.kind](structure, actions, layout)
    set_visible(view.drawing.widget, editable)
    return view
