"""Open an explorer with the right view for its problem."""

from typing import Any

from .._api.constructors import fused_lasso, graph_fused_lasso
from .._api.problem import Problem
from .._detectors.base import Rule
from .._detectors.menu import check_rule
from .._exploration.settings import Settings
from .._inputs.graphs import as_positions
from .._noise.options import check_noise
from .._structures.graph import GraphStructure
from .._structures.rows import RowStructure
from .explorer import Explorer
from .graph_view import GraphView
from .grid_view import GridView
from .sign_view import SignView
from .view import OnPick, View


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
    level: float = 0.95,
) -> Explorer:
    """Open a blind explorer: click a changepoint or two clusters for an exact test.

    It shows only the model, remembers every model that it has shown, and conditions on them.

    Parameters
    ----------
    problem : Problem or array_like
        A bare series means `fused_lasso`, or with `graph`, `graph_fused_lasso`.
    graph, pos
        As in `graph_fused_lasso`.
    stop, sigma, correlation
        As in `Problem.select`.
    declutter, same_sign, contrast, condition_on, alternative
        As in `Selection.test`.
    level : float, default 0.95
        The confidence level.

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
    if not isinstance(problem, Problem):
        problem = fused_lasso(problem) if graph is None else graph_fused_lasso(problem, graph)
    elif graph is not None:
        raise TypeError("graph= goes with bare values. A problem already has its structure.")
    structure = problem._structure
    if pos is not None and not isinstance(structure, GraphStructure):
        raise TypeError("pos= places the nodes of a graph, and this problem has none.")
    settings = Settings(
        stop=check_rule(stop),
        sigma=sigma,
        correlation=correlation,
        declutter=declutter,
        same_sign=same_sign,
        contrast=contrast,
        condition_on=condition_on,
        alternative=alternative,
        level=level,
    )
    check_noise(structure, sigma, correlation)

    def make_view(on_pick: OnPick) -> View:
        if isinstance(structure, RowStructure):
            return SignView(structure, on_pick)
        assert isinstance(structure, GraphStructure)
        if pos is not None:
            return GraphView(structure, on_pick, as_positions(pos, structure.observations.index))
        if structure.shape is None:
            return GraphView(structure, on_pick, structure.positions)
        return GridView(structure, on_pick)

    return Explorer(problem, settings, make_view)
