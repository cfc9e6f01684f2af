"""The engine's targets. Every timing starts from the data, with nothing cached."""

from collections.abc import Iterator
from functools import partial

import networkx as nx
import numpy as np
import ruptures
from scipy import sparse
from scipy.sparse.linalg import splu

import gsi_widgets as gsi
from tests import dense

from . import data
from .measure import Row, best_times, duration, in_fresh_python

_MILLION = 1_000_000


def short_series() -> Iterator[Row]:
    """Time ten p-values and intervals. The dense baseline is spared the intervals."""
    y = data.copy_numbers()

    def ours(condition_on: str) -> list[float]:
        selection = gsi.fused_lasso(y).select(gsi.BIC(), sigma=1)
        return list(selection.summary(condition_on=condition_on)["pvalue"])

    def literal() -> None:
        model = dense.Dense(dense.differences(len(y)))
        run = model.run(y, "bic", 2)
        projector = dense.null_projector(model.D, run.model)
        for (row, sign), pvalue in zip(run.model.items(), found, strict=True):
            v = sign * projector @ model.D[row]
            v /= np.linalg.norm(v)
            low, high = run.limits(y, v)
            expected = dense.upper_tail(v @ y, v @ y + low, v @ y + high)
            np.testing.assert_allclose(pvalue, expected, rtol=1e-4, atol=1e-300)

    found = ours("path")
    assert len(found) == 10, "the data must give ten changepoints"
    path, model, binseg = best_times(
        partial(ours, "path"),
        partial(ours, "model"),
        lambda: ruptures.Binseg(jump=1).fit(y).predict(n_bkps=10),
        repeats=15,
    )
    (slow,) = best_times(literal, repeats=1)
    work = '990 points, BIC, 10 p-values and intervals, "path"'
    yield Row(work, duration(path), f"dense version, {duration(slow)}", slow / path, 500, False)
    yield Row("The same", duration(path), f"ruptures, {duration(binseg)}", binseg / path, 1, False)
    yield Row('The same, "model"', duration(model), f'"path", {duration(path)}', model / path, 10)


def long_series() -> Iterator[Row]:
    """Time a million points. A test's time is the mean over ten changepoints."""
    y = data.steps(_MILLION)
    one_pass, path = best_times(y.cumsum, lambda: gsi.fused_lasso(y).path(50))
    baseline = f"one cumsum, {duration(one_pass)}"
    yield Row("Path: 1,000,000 points, 50 steps", duration(path), baseline, path / one_pass, 40)

    start = "import gsi_widgets as gsi; from benchmarks.speed.data import steps; y = steps(10**6)\n"
    explore = "e = gsi.explore(y, gsi.Steps(50)); e.test(e.selection.changepoints[0]); e.reveal()"
    for work, code, limit in [
        ("Its peak memory, whole process", "gsi.fused_lasso(y).path(50)", 300),
        ("The same explored, tested and revealed", explore, 400),
    ]:
        _, peak = in_fresh_python(start + code)
        yield Row(work, f"{peak:.0f} MB", f"{limit} MB", peak / limit, 1)

    selection = gsi.fused_lasso(y).select(gsi.Steps(50), sigma=1)
    for way in ("path", "model"):
        tests = [partial(selection.test, c, condition_on=way) for c in selection.changepoints[::5]]
        one_pass, *times = best_times(y.cumsum, *tests, repeats=3)
        mean = sum(times) / len(times)
        measured = f"{duration(mean)} (slowest {duration(max(times))})"
        yield Row(
            f'One test there, "{way}"',
            measured,
            f"one cumsum, {duration(one_pass)}",
            mean / one_pass,
            10,
        )


def large_grid() -> Iterator[Row]:
    """Time a long path on an image."""
    image = data.block(100)
    laplacian = nx.laplacian_matrix(nx.grid_2d_graph(100, 100))
    matrix = sparse.csc_array(laplacian + sparse.eye_array(10_000))
    factor, path = best_times(
        lambda: splu(matrix), lambda: gsi.grid_fused_lasso(image).path(500), repeats=5
    )
    yield Row(
        "Path: 100 by 100 grid, 500 steps",
        duration(path),
        f"one splu, {duration(factor)}",
        path / factor,
        45,
    )


def small_grid() -> Iterator[Row]:
    """Time a settled walk, against the dense version walking to the same limits."""
    image = data.block(10)

    def ours() -> gsi.Result:
        result = gsi.grid_fused_lasso(image).select(gsi.Steps(15), sigma=1).test((0, 1))
        result.confidence_interval()
        return result

    def literal() -> None:
        edges = list(nx.convert_node_labels_to_integers(nx.grid_2d_graph(10, 10)).edges)
        model, y = dense.Dense(dense.incidence(100, edges)), image.ravel()
        run = model.run(y, "steps", 15)
        v = model.segment_contrast(run.model, min(run.model))
        ends = model.walk(y, v / np.linalg.norm(v), [("steps", 15)])
        found = (np.array(result.truncation) - result.estimate) / result.std_error
        np.testing.assert_allclose(np.clip(found, -40, 40), np.clip(ends, -40, 40), atol=1e-5)

    result = ours()
    (fast,), (slow,) = best_times(ours), best_times(literal, repeats=1)
    work = '10 by 10 grid, Steps(15), settled "model" p-value and interval'
    yield Row(work, duration(fast), f"dense walk, {duration(slow)}", slow / fast, 20, False)


def trend() -> Iterator[Row]:
    """Time a linear trend's path."""
    y, million = data.waves(2000), data.noise(_MILLION)
    one_pass, path = best_times(million.cumsum, lambda: gsi.trend_filter(y).path(200))
    baseline = f"one cumsum of a million, {duration(one_pass)}"
    yield Row(
        "Path: linear trend, 2,000 points, 200 steps", duration(path), baseline, path / one_pass, 20
    )
