"""Open an explorer."""

from typing import Any

from .._api.constructors import fused_lasso, graph_fused_lasso
from .._api.menu import check_rule
from .._api.problem import Problem
from .._api.selection import OWN_LEVEL, Selection, inquiry_of
from .._api.table_selection import TableSelection
from .._core.rules.base import Rule
from .explore_one import explorer_for
from .table_explorer import TableExplorer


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
) -> Any:
    """Open an explorer: click a changepoint or two clusters for its test.

    Given data or a problem, it is blind. It shows only the model, remembers every model that it
    has shown, and conditions on them. Given a selection, it shows all that its guarantee allows,
    and the model can be edited by hand.

    Parameters
    ----------
    problem : Selection, TableSelection, Problem or array_like
        A bare series means `fused_lasso`, or with `graph`, `graph_fused_lasso`. A selection, as
        from `detect`, brings its own rule and noise. That of a table opens on an overview.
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
    Explorer or TableExplorer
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
    if isinstance(problem, Selection | TableSelection):
        if any(given is not None for given in (stop, sigma, correlation, graph)):
            raise TypeError(
                "A selection already has its rule, its noise and its graph. Leave those out."
            )
        if isinstance(problem, TableSelection):
            if level is not OWN_LEVEL:
                raise TypeError("A table's level is set by detect. Give level= there.")
            return TableExplorer(problem)
        own = inquiry_of(problem).level if level is OWN_LEVEL else level
        return explorer_for(problem, options | {"level": own}, pos)
    if not isinstance(problem, Problem):
        problem = fused_lasso(problem) if graph is None else graph_fused_lasso(problem, graph)
    elif graph is not None:
        raise TypeError("graph= goes with bare values. A problem already has its structure.")
    noise = {"stop": check_rule(stop), "sigma": sigma, "correlation": correlation}
    return explorer_for(problem, options | noise | {"level": level}, pos)
