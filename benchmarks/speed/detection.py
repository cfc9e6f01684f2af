"""The targets for `detect` and the search. A pass is one cumsum over a million points."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
import ruptures
from scipy import sparse
from scipy.sparse.linalg import splu

import gsi_widgets as gsi
from tests import signals

from . import data
from .measure import Row, best_times, duration, in_fresh_python, in_passes

_MILLION = 1_000_000
_START = "import gsi_widgets as gsi; from benchmarks.speed import data\n"


def _answer(y: Any, **options: Any) -> int:
    return int(gsi.detect(y, **options).summary()["confirmed"].sum())


def _seeded_segmentation(y: data.Array) -> int:
    from skchange.detectors import SeededBinarySegmentation

    return len(SeededBinarySegmentation().fit_predict(y[:, None]))


def peers() -> Iterator[Row]:
    """Time `detect` and its tests against tools that only find the changes."""
    _seeded_segmentation(data.many_steps(1_000, 3))  # Numba compiles it on the first call.
    y = data.many_steps(_MILLION, 100)
    ours = partial(_answer, y, noise="independent")
    assert ours() == 100
    work = "`detect` and `summary`, independent noise, 1,000,000 points, 100 changes"
    yield in_passes(work, ours, 150)
    code = "gsi.detect(data.many_steps(10**6, 100), noise='independent').summary()"
    peak = in_fresh_python(_START + code)[1]
    yield Row("Its peak memory, whole process", f"{peak:.0f} MB", "300 MB", peak / 300, 1)
    own, theirs = best_times(ours, partial(_seeded_segmentation, y), repeats=2)
    yield Row("The same", duration(own), f"skchange, {duration(theirs)}", theirs / own, 5, False)

    y = data.many_steps(100_000, 100)
    own, *others = best_times(
        partial(_answer, y, noise="independent"),
        partial(_seeded_segmentation, y),
        lambda: ruptures.KernelCPD("linear", min_size=1).fit_predict(y, pen=2 * np.log(len(y))),
        repeats=3,
    )
    for name, theirs in zip(("skchange", "ruptures' `KernelCPD`"), others, strict=True):
        yield Row(
            "The same, 100,000 points",
            duration(own),
            f"{name}, {duration(theirs)}",
            theirs / own,
            3,
            False,
        )


def defaults() -> Iterator[Row]:
    """Time the automatic noise, at three lengths with 100 changes each."""
    y = data.many_steps(10_000, 100)
    yield in_passes("`detect` and `summary`, defaults, 10,000 points", partial(_answer, y), 250)
    code = (
        "from benchmarks.speed.measure import best_times; y = data.many_steps({}, 100)\n"
        "print(*best_times(lambda: gsi.detect(y).summary(), repeats=2))"
    )
    sizes = (10_000, 100_000, _MILLION)
    runs = [in_fresh_python(_START + code.format(n)) for n in sizes]
    for n, ((earlier,), small), ((later,), large) in zip(sizes[1:], runs, runs[1:], strict=False):
        tenth = "a tenth as many, "
        yield Row(
            f"The same, {n:,} points",
            duration(later),
            tenth + duration(earlier),
            later / earlier,
            15,
        )
        yield Row(
            "Its peak memory, whole process",
            f"{large:.0f} MB",
            f"{tenth}{small:.0f} MB",
            large / small,
            15,
        )


def many_changes() -> Iterator[Row]:
    """Time thousands of changes, the conditional tests of a search, and an image."""
    few, many = best_times(
        *(
            partial(_answer, data.many_steps(500_000, count), noise="independent")
            for count in (100, 5_000)
        )
    )
    work = "5,000 changes in 500,000 points, independent noise"
    yield Row(work, duration(many), f"100 changes, {duration(few)}", many / few, 2)

    y = signals.signal("blocks", np.random.default_rng(0))[0]
    work = "`Search` on `blocks`, and the conditional tests of all its changes"
    yield in_passes(work, lambda: gsi.fused_lasso(y).select(gsi.Search()).summary(), 100)

    matrix = sparse.csc_array(
        nx.laplacian_matrix(nx.grid_2d_graph(100, 100)) + sparse.eye_array(10_000)
    )
    run = partial(_answer, data.block(100), graph="grid", noise="independent")
    factor, ours = best_times(lambda: splu(matrix), run)
    work = "`detect` and `summary`, independent noise, 100 by 100 image"
    yield Row(work, duration(ours), f"one splu, {duration(factor)}", ours / factor, 20)
