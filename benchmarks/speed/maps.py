"""Large maps and images, against a pass or one sparse LU of their Laplacian."""

import io
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
import shapely
from scipy import ndimage, sparse
from scipy.sparse.linalg import splu

import gsi_widgets as gsi
from gsi_widgets._data.inputs.polygons import map_graph

from . import data
from .measure import Row, best_times, duration, in_fresh_python


def polygons(count: int) -> dict[str, Any]:
    """Return Voronoi cells as GeoJSON, with a gradient and a disc raised by four sigmas."""
    points = np.random.default_rng(1).random((count, 2))
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(points)))
    cells = shapely.intersection(cells, shapely.box(0, 0, 1, 1))
    x, y = shapely.get_coordinates(shapely.centroid(cells)).T
    values = data.noise(count) + 3 * x + 4 * (np.hypot(x - 0.4, y - 0.5) < 0.2)
    features = [
        {"geometry": cell.__geo_interface__, "properties": {"value": value}}
        for cell, value in zip(cells, values, strict=True)
    ]
    return {"type": "FeatureCollection", "features": features}


def blurred(side: int) -> data.Array:
    """Return an image of blurred noise, with a quarter raised by five of its sigmas."""
    image = ndimage.gaussian_filter(data.noise(side, side), 1.0)
    image[: side // 2, : side // 2] += 5 * image.std()
    return image


def _against_lu(work: str, run: Callable[[], object], graph: nx.Graph, repeats: int) -> Row:
    matrix = sparse.csc_array(nx.laplacian_matrix(graph) + sparse.eye_array(len(graph)))
    factor, ours = best_times(partial(splu, matrix), run, repeats=repeats)
    return Row(work, duration(ours), f"one splu, {duration(factor)}", ours / factor, None)


def _alone(count: int) -> tuple[float, float, float]:
    """Return the time of an answer in a fresh process, that of a pass there, and the peak in MB."""
    code = (
        f"from {__name__} import best_times, gsi, polygons\n"
        f"from {__package__}.measure import pass_time\n"
        "def answer(given): return str(gsi.detect('value', graph=given))\n"
        f"answer(polygons(100)); given = polygons({count})\n"
        "print(*best_times(lambda: answer(given), repeats=2), pass_time())"
    )
    (ours, passed), peak = in_fresh_python(code)
    return ours, passed, peak


def regions() -> Iterator[Row]:
    """Time the verdicts on a map of as many polygons as the US has counties, and on a larger."""
    ours, passed, _ = _alone(3_100)
    work = "`print(detect(...))`, defaults: 3,100 polygons with a gradient and a raised disc"
    yield Row(work, duration(ours), f"one pass, {duration(passed)}", ours / passed, 1_000)
    longer, _, peak = _alone(31_000)
    baseline = f"a tenth as many, {duration(ours)}"
    yield Row("The same, 31,000 polygons", duration(longer), baseline, longer / ours, 15)
    yield Row("Its peak memory, whole process", f"{peak:.0f} MB", "1,500 MB", peak / 1_500, 1)


def _once(work: str, values: str, graph: str, target: float | None) -> Iterator[Row]:
    """Time one answer in a fresh process. The `values` and the `graph` are given as code."""
    code = (
        "from time import process_time\n"
        f"from {__name__} import blurred, data, gsi, nx\n"
        f"from {__package__}.measure import pass_time\n"
        f"y, graph, passed, start = {values}, {graph}, pass_time(), process_time()\n"
        "str(gsi.detect(y, graph=graph))\n"
        "print(process_time() - start, min(passed, pass_time()))"
    )
    (ours, passed), peak = in_fresh_python(code)
    yield Row(work, duration(ours), f"one pass, {duration(passed)}", ours / passed, target)
    yield Row("Its peak memory, whole process", f"{peak:.0f} MB", "1,000 MB", peak / 1_000, 1)


def maps() -> Iterator[Row]:
    """Time `detect` with its defaults, from the polygons, pixels or nodes to the printed answer."""
    given = polygons(3_000)
    graph = map_graph(given)

    def drawn() -> None:
        gsi.detect("value", graph=given).plot().figure.savefig(io.BytesIO())

    work = "`print(detect(...))`, defaults: a map of 3,000 polygons with a gradient"
    yield _against_lu(work, lambda: str(gsi.detect("value", graph=given)), graph, 3)
    yield _against_lu("The same, analysed and drawn as a figure", drawn, graph, 2)

    image = "`print(detect(...))`, defaults: a 500 by 500 image"
    yield from _once(f"{image} in white noise", "data.block(500)", "'grid'", None)
    yield from _once("The same, in blurred noise", "blurred(500)", "'grid'", 4_000)
    work, grid = "The same, a networkx grid of 90,000 nodes", "nx.grid_2d_graph(300, 300)"
    yield from _once(f"{work} in white noise", "data.block(300).ravel()", grid, 4_000)
    yield from _once("The same, in blurred noise", "blurred(300).ravel()", grid, 4_000)
