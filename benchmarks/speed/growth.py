"""Time and memory at ten times the usual size, for each kind of problem."""

import time
from collections.abc import Callable, Iterator
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse

import gsi_widgets as gsi

from . import data
from .measure import Row, best_times, duration, in_fresh_python

_STEPS = 50


def _image(n: int) -> data.Array:
    return data.block(round(n**0.5))


def _graph(n: int) -> gsi.Problem:
    image = _image(n)
    return gsi.graph_fused_lasso(image.ravel(), nx.grid_2d_graph(*image.shape))


def _varying(n: int) -> gsi.Problem:
    X = np.random.default_rng(1).normal(size=(n, 3))
    return gsi.varying_coefficients(X[:, 0] * (np.arange(n) > n / 2) + data.noise(n), X)


def _general(n: int) -> gsi.Problem:
    D = sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(n - 1, n))
    return gsi.generalized_lasso(data.steps(n), D)


KINDS: dict[str, tuple[int, Callable[[int], gsi.Problem]]] = {
    "series": (100_000, lambda n: gsi.fused_lasso(data.steps(n))),
    "sparse series": (1_000, lambda n: gsi.fused_lasso(data.steps(n), sparsity=1)),
    "linear trend": (2_000, lambda n: gsi.trend_filter(data.waves(n))),
    "sparse trend": (1_000, lambda n: gsi.trend_filter(data.waves(n), sparsity=1)),
    "graph": (1_000, _graph),
    "grid": (10_000, lambda n: gsi.grid_fused_lasso(_image(n))),
    "varying coefficients": (250, _varying),
    "sparse D, recognised": (100_000, _general),
    "dense D": (200, lambda n: gsi.generalized_lasso(data.steps(n), np.diff(np.eye(n), axis=0))),
}


def job(kind: str, n: int) -> None:
    """Print the time to set up, take 50 steps and test once, and the memory that it adds."""
    contrast = np.linspace(-1, 1, n if kind not in ("graph", "grid") else _image(n).size)
    before = int(Path("/proc/self/status").read_text().split("VmRSS:")[1].split()[0]) * 1024 / 1e6

    def work() -> None:
        selection = KINDS[kind][1](n).select(gsi.Steps(_STEPS), sigma=1)
        selection.test_contrast(contrast, condition_on="path")

    print(*best_times(work, repeats=2), before)


def growth() -> list[tuple[str, ...]]:
    """Return a row for each kind of problem."""
    rows: list[tuple[str, ...]] = []
    for kind, (n, _) in KINDS.items():
        runs = [
            in_fresh_python(f"from benchmarks.speed.growth import job; job({kind!r}, {size})")
            for size in (n, 10 * n)
        ]
        times = [numbers[0] for numbers, _ in runs]
        memory = " → ".join(f"{peak - numbers[1]:.0f}" for numbers, peak in runs)
        sizes, spent = f"{n:,} → {10 * n:,}", " → ".join(map(duration, times))
        rows.append((kind, sizes, spent, f"{times[1] / times[0]:.1f}×", f"{memory} MB"))
    return rows


def importing() -> Iterator[Row]:
    """Time the import against that of the libraries which it cannot do without."""

    def imported(modules: str) -> float:
        code = f"from time import time; start = time(); import {modules}; print(time() - start)"
        return in_fresh_python(code)[0][0]

    needed = "numpy, pandas, scipy.sparse.linalg"
    ours, theirs = np.min([[imported("gsi_widgets"), imported(needed)] for _ in range(9)], axis=0)
    baseline = f"`import {needed}`, {duration(theirs)}"
    yield Row("`import gsi_widgets`", duration(ours), baseline, ours / theirs, 1.3)


def other() -> list[tuple[str, ...]]:
    """Return the cost of changing an explorer's settings."""

    def timed(work: Callable[[], object]) -> str:
        start = time.perf_counter()
        work()
        return duration(time.perf_counter() - start)

    gsi.explore(gsi.datasets.nile())  # Loads the widget libraries.
    explorer = gsi.explore(gsi.grid_fused_lasso(data.block(100)), gsi.Steps(0), sigma=1)
    return [
        (
            "100 by 100 explorer: slider to 500",
            timed(lambda: setattr(explorer, "stop", gsi.Steps(500))),
        ),
        ("Then back to 400", timed(lambda: setattr(explorer, "stop", gsi.Steps(400)))),
        ("Then a new radius", timed(lambda: setattr(explorer, "declutter", 2))),
    ]
