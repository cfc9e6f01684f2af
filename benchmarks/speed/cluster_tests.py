"""The conditional test of two clusters on a map, from the click to a bound and to the end."""

import time
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
import shapely

import gsi_widgets as gsi
from tests import signals

from .measure import Row, duration, pass_time

_TARGETS = (  # in passes
    (gsi.BIC(), "map", 500, 60),
    (gsi.BIC(), "map", 2_000, 300),
    (gsi.BIC(), "polygons", 3_100, 600),
    (gsi.BIC(), "image", 100, 2_500),
    (gsi.Search(), "map", 500, 60),
    (gsi.Search(), "map", 2_000, 300),
)
_NAMES = {"map": "{0:,} nodes", "polygons": "{0:,} polygons", "image": "a {0} by {0} image"}
_MAPS = 3
_PATIENCE = 60.0  # seconds, after which a test counts as unfinished


def _case(shape: str, size: int, seed: int) -> tuple[Any, Any, Any]:
    """Return a problem, the mean of each of its nodes, and their neighbours."""
    rng = np.random.default_rng(seed)
    mean, graph = signals.objects("image" if shape == "image" else "map", size, 3, rng)
    y = mean + rng.normal(size=mean.shape)
    if shape == "image":
        return gsi.grid_fused_lasso(y), mean, nx.grid_2d_graph(size, size)
    given = graph
    if shape == "polygons":
        points = shapely.multipoints([place for _, place in graph.nodes(data="pos")])
        cells = shapely.get_parts(shapely.voronoi_polygons(points, ordered=True))
        features = [{"geometry": cell.__geo_interface__, "properties": {}} for cell in cells]
        given = {"type": "FeatureCollection", "features": features}
    return gsi.graph_fused_lasso(y, given), mean, graph


def _timed(rule: Any, shape: str, size: int, seed: int) -> tuple[float, float, float, bool]:
    """Return the time to choose, to a first bound and to the result, and if that is settled."""
    problem, mean, graph = _case(shape, size, seed)
    start = time.perf_counter()
    selection = problem.select(rule, sigma=1)
    labels, chosen = signals.labels_of(selection.clusters, mean.shape), time.perf_counter() - start
    raised = np.bincount(labels[mean > 0]).argmax()
    beside = [labels[b] for a in selection.clusters[raised] for b in graph[a]]
    other = np.bincount([own for own in beside if own != raised]).argmax()

    reports, start = list[float](), time.perf_counter()
    result = selection.test(
        tuple(sorted((int(raised), int(other)))),
        time_limit=_PATIENCE,
        progress=lambda *_: reports.append(time.perf_counter()),
    )
    result.confidence_interval()
    end = time.perf_counter()
    return chosen, min(reports, default=end) - start, end - start, not result.is_bound


def cluster_tests() -> Iterator[Row]:
    """Test the raised object against the cluster that it borders most, on a few maps."""
    _timed(gsi.BIC(), "map", 100, 0)  # The first test of all imports some of SciPy.
    for rule, shape, size, target in _TARGETS:
        passed = pass_time()
        times = np.array([_timed(rule, shape, size, seed) for seed in range(_MAPS)])
        passed = min(passed, pass_time())
        choices, bounds, ends, settled = times.T
        baseline, mean = f"one pass, {duration(passed)}", ends.mean()
        measured = duration(mean)
        if not settled.all():
            measured = f"over {measured} ({_MAPS - settled.sum():.0f} unfinished)"
        work = f"A settled TG test of two clusters, {_NAMES[shape].format(size)}, `{rule!r}`"
        yield Row(work, measured, baseline, mean / passed, target)
        first, choice = bounds.max(), choices.mean()
        yield Row("Its first bound, at worst", duration(first), baseline, first / passed, 50)
        yield Row("Choosing those clusters", duration(choice), baseline, choice / passed, target)
