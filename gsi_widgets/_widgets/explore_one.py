"""Build an explorer with the right view for its problem."""

from functools import partial
from typing import Any

from .._answers.plots.layout import layout_of
from .._api.menu import offers
from .._api.problem import Problem
from .._api.selection import Selection, inquiry_of
from .._core.noise.options import check_noise
from .._core.structures.base import Structure
from .._core.structures.graph import GraphStructure
from .._core.structures.rows import RowStructure
from .._core.structures.series import SeriesStructure
from .._data.inputs.graphs import as_positions
from .._search.rule import Search
from .._types import Floats
from .exploration.record import Record
from .exploration.settings import ASSUMPTIONS, Settings
from .explorer.explorer import Explorer
from .parts.speller import Speller
from .parts.style import set_visible
from .views.blind.sign_view import SignView
from .views.clusters.cluster_view import ClusterView
from .views.clusters.graph_view import GraphView
from .views.clusters.grid_view import GridView
from .views.clusters.map_view import MapView
from .views.open.open_view import OpenView
from .views.view import Actions, View

_CLUSTER_VIEWS: dict[str, type[ClusterView]] = {
    "image": GridView,
    "map": MapView,
    "graph": GraphView,
}


def explorer_for(
    source: Problem | Selection,
    options: dict[str, Any],
    pos: Any = None,
    outer: Speller | None = None,
    said: str = "",
    loading: str = "",
) -> Explorer:
    """Build an explorer.

    `outer` names the controls of a page around it, and `said` is a note that that page shows.
    `loading` is code that loads the data.
    """
    if isinstance(source, Selection):
        analysis = inquiry_of(source).analysis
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
    structure, record.source = record.origin._structure, loading
    places = None
    if pos is not None:
        if not isinstance(structure, GraphStructure):
            raise TypeError("pos= places the nodes of a graph, and this problem has none.")
        places = as_positions(pos, structure.names)
    # The paper's rules know nothing of what `detect` assumes.
    listed = offers(sample) if isinstance(record.origin, Problem) else offers(sample, [Search])
    return Explorer(record, settings, listed, partial(_view, structure, places), outer, said)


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
