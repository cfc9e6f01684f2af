"""What `Search` finds, before any test."""

import math
from functools import partial
from itertools import pairwise

import numpy as np
import ruptures
from numpy.random import Generator

import gsi_widgets as gsi
from tests import signals

from ..paper.simulation import Floats, Record, Study
from ..speed.measure import print_table


class _SquaredError(ruptures.base.BaseCost):
    """The "l2" cost of ruptures by running sums. Its own would take an hour here."""

    model, min_size = "l2", 1

    def fit(self, signal: Floats) -> "_SquaredError":
        self.signal, self._sums = signal, [0.0, *signal.cumsum().tolist()]
        return self

    def error(self, start: int, end: int) -> float:
        return -((self._sums[end] - self._sums[start]) ** 2) / (end - start)


def _against_pelt(rng: Generator) -> Record:
    n, min_size = int(20 * 250 ** rng.random()), int(rng.choice([1, 1, 2, 5]))
    n = 5_000 if n > 4_000 else n
    places = np.sort(rng.integers(1, n, rng.integers(n // 250, 3 + n // 40)))
    y = np.repeat(rng.normal(size=len(places) + 1) * 2, np.diff([0, *places, n]))
    y += rng.normal(size=n)
    penalty = float(rng.choice([0.5, 1.0, 2.0]))
    price = penalty * 2 * math.log(n)
    ours = gsi.fused_lasso(y).select(gsi.Search(penalty, min_size), sigma=1).changepoints
    cost = {"model": "l2"} if n <= 300 else {"custom_cost": _SquaredError()}
    theirs = ruptures.Pelt(min_size=min_size, jump=1, **cost).fit_predict(y, price)[:-1]

    def criterion(changes: list[int]) -> float:
        return sum(y[a:b].var() * (b - a) + price for a, b in pairwise([0, *changes, n]))

    return {"n": n, "same": ours == theirs, "better": criterion(ours) < criterion(theirs) - 1e-9}


def pelt(study: Study) -> None:
    """Compare with the PELT of ruptures."""
    draws = study.repeat("pelt", _against_pelt, full=200, quick=6)
    counts = len(draws), draws["n"].max(), draws["same"].sum(), draws["better"].sum()
    headings = "Series", "Longest", "Same changes as PELT", "A lower criterion than PELT"
    print_table(headings, [tuple(f"{count:,}" for count in counts)])


def _thirty_steps(n: int, rng: Generator) -> Record:
    places = (np.arange(1, 31) + rng.uniform(-0.4, 0.4, 30)) * n // 31
    levels = np.append(0, rng.uniform(2, 6, 30) * rng.choice([-1, 1], 30)).cumsum()
    y = np.repeat(levels, np.diff([0, *places, n]).astype(int)) + rng.normal(size=n)
    found = gsi.fused_lasso(y).select(gsi.Search()).changepoints
    return {"hits": signals.hits(found, places, 10), "found": len(found)}


def _bump(n: int, rng: Generator) -> Record:
    y, start = rng.normal(size=n), int(rng.integers(100, n - 100))
    y[start : start + 10] += 5
    found = gsi.fused_lasso(y).select(gsi.Search()).changepoints
    return {"hits": signals.hits(found, (start, start + 10), 2), "found": len(found)}


def long_series(study: Study) -> None:
    """Find steps and a bump in series too long for the exact optimum."""
    rows: list[tuple[str, ...]] = []
    for name, draw in (("30 steps of 2 to 6 sigma", _thirty_steps), ("A bump of 10", _bump)):
        for n in (10_000, 100_000):
            means = study.repeat(f"{name} {n}", partial(draw, n), full=200, quick=3).mean()
            others = means["found"] - means["hits"]
            rows.append((name, f"{n:,}", f"{means['hits']:.2f}", f"{others:.2f}"))
    print_table(("Signal", "Points", "True changes found", "Others"), rows)


def _objects(setting: tuple[str, int, float], rng: Generator) -> Record:
    mean, graph = signals.objects(*setting, rng)
    noise = rng.normal(size=mean.shape)
    problem = partial(gsi.graph_fused_lasso, graph=graph) if graph else gsi.grid_fused_lasso
    found, null = (problem(y).select(gsi.Search()).clusters for y in (mean + noise, noise))
    return {"index": signals.rand_index(found, mean), "one": len(null) == 1}


def _bends(rng: Generator) -> Record:
    found = gsi.trend_filter(signals.bends(rng)).select(gsi.Search()).changepoints
    return {"hits": (hits := signals.hits(found, signals.BENDS, 10)), "others": len(found) - hits}


def shapes(study: Study) -> None:
    """Find objects on graphs, and the bends of a trend."""
    rows: list[tuple[str, ...]] = []
    for setting in signals.GRAPHS:
        name = "{} of {}, {} sigma".format(*setting).capitalize()
        means = study.repeat(name, partial(_objects, setting), full=200, quick=2).mean()
        rows.append((name, f"{means['index']:.3f}", f"{means['one']:.1%}"))
    print_table(("Graph", "Adjusted Rand index", "One cluster in pure noise"), rows)
    means = study.repeat("bends", _bends, full=400, quick=4).mean()
    print_table(("Bends found, of 3", "Others"), [tuple(f"{mean:.2f}" for mean in means)])
