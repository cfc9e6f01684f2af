"""The conditional test of two clusters on a map, from the click to a bound and to the end."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

import gsi_widgets as gsi
from tests import signals

from .measure import Row, duration, pass_time

_TARGETS = {500: 100, 2_000: 500}  # passes, by the number of nodes
_MAPS = 3
_PATIENCE = 60.0  # seconds, after which a test counts as unfinished


def _timed(n: int, rule: Any, seed: int) -> tuple[float, float, bool]:
    """Return the time to the first bound, that to the result, and whether that is settled."""
    mean, graph = signals.objects("map", n, 3, rng := np.random.default_rng(seed))
    selection = gsi.graph_fused_lasso(mean + rng.normal(size=n), graph).select(rule, sigma=1)
    labels = signals.labels_of(selection.clusters, mean.shape)
    raised = np.bincount(labels[mean > 0]).argmax()
    beside = [labels[b] for a in np.flatnonzero(labels == raised) for b in graph[a]]
    other = np.bincount([own for own in beside if own != raised]).argmax()

    reports, start = list[float](), time.perf_counter()
    result = selection.test(
        tuple(sorted((int(raised), int(other)))),
        time_limit=_PATIENCE,
        progress=lambda *_: reports.append(time.perf_counter()),
    )
    result.confidence_interval()
    end = time.perf_counter()
    return min(reports, default=end) - start, end - start, not result.is_bound


def cluster_tests() -> Iterator[Row]:
    """Test the raised object against the cluster that it borders most, on a few maps."""
    for n, target in _TARGETS.items():
        for rule in (gsi.Search(), gsi.BIC()):
            passed = pass_time()
            bounds, ends, settled = np.array([_timed(n, rule, seed) for seed in range(_MAPS)]).T
            passed = min(passed, pass_time())
            baseline, mean = f"one pass, {duration(passed)}", ends.mean()
            measured = duration(mean)
            if not settled.all():
                measured = f"over {measured} ({_MAPS - settled.sum():.0f} unfinished)"
            work = f"A settled TG test of two clusters, {n:,} nodes, `{rule!r}`"
            yield Row(work, measured, baseline, mean / passed, target)
            first = bounds.max()
            yield Row("Its first bound, at worst", duration(first), baseline, first / passed, 50)
