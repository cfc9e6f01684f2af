"""The error rates of truncated Gaussian tests, for rules with no path and for discrete data."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import ruptures
from numpy.random import Generator

import gsi_widgets as gsi
from gsi_widgets._core.structures.base import Declutter

from ..paper.simulation import ALPHA, Floats, Record, Study
from ..speed.measure import print_table


def _kernel_search(y: Floats) -> list[int]:
    return list(ruptures.KernelCPD(kernel="linear", min_size=2).fit_predict(y, pen=4))


def _browse(rng: Generator) -> gsi.Selection:
    """Look at both kinds of rule, and choose among them by what they show."""
    problem = gsi.fused_lasso(rng.normal(size=40))
    viewed = [gsi.Search(0.6), gsi.Steps(1)]
    searched, stepped = (problem.select(rule, sigma=1).changepoints for rule in viewed)
    if not searched:
        viewed.append(gsi.Search(0.4))
    elif stepped[0] in searched:
        viewed.reverse()
    return problem.select(viewed[-1], sigma=1, viewed=viewed[:-1])


_NULLS: dict[str, Callable[[Generator], gsi.Selection]] = {
    "`Search(0.4)`, series of 100": lambda rng: gsi.fused_lasso(rng.normal(size=100)).select(
        gsi.Search(0.4), sigma=1
    ),
    "`Search(0.4)`, trend of 30": lambda rng: gsi.trend_filter(rng.normal(size=30)).select(
        gsi.Search(0.4), sigma=1
    ),
    "`Search(0.4)`, 6 by 6 image": lambda rng: gsi.grid_fused_lasso(rng.normal(size=(6, 6))).select(
        gsi.Search(0.4), sigma=1
    ),
    "`Detector`, `KernelCPD` of ruptures, 50 points": lambda rng: gsi.fused_lasso(
        rng.normal(size=50)
    ).select(gsi.Detector(_kernel_search), sigma=1),
    "An analyst who browses `Search` and `Steps`, 40 points": _browse,
}


def _null_test(name: str, rng: Generator) -> Record:
    """Draw until something is found, and test one thing chosen at random."""
    while not (selection := _NULLS[name](rng))._inquiry.model:
        pass
    changes = selection._inquiry.structure.changes(selection._inquiry.model, Declutter())
    result = selection.test(changes[rng.integers(len(changes))].target, progress=False)
    low, high = result.confidence_interval()
    return {
        "rejected": result.pvalue <= ALPHA,
        "covered": low <= 0 <= high,
        "naive": result.naive_pvalue <= ALPHA,
    }


def nulls(study: Study) -> None:
    """Test what each rule finds in pure noise."""
    rows: list[tuple[str, ...]] = []
    for name in _NULLS:
        draws = study.repeat(name, partial(_null_test, name), full=5_000, quick=20)
        rows.append((name, f"{len(draws):,}", *(f"{mean:.1%}" for mean in draws.mean())))
    print_table(("Rule", "Tests", "Type I error", "Coverage", "Naive error"), rows)


def _counts(mean: float, rng: Generator, n: int) -> Floats:
    return rng.poisson(mean, n).astype(float)


_DISCRETE: dict[str, Callable[[Generator, int], Any]] = {
    **{f"Poisson, mean {mean}": partial(_counts, mean) for mean in (0.3, 0.7, 1.4, 5, 20)},
    "0/1, 5% ones": lambda rng, n: rng.random(n) < 0.05,
    "0/1, 50% ones": lambda rng, n: rng.random(n) < 0.5,
    "Rounded to one sigma": lambda rng, n: np.round(rng.normal(size=n)),
    "Tenths, as float32": lambda rng, n: np.round(rng.normal(20, 0.2, n), 1).astype("f4"),
}


def _discrete_test(kind: str, rng: Generator) -> Record:
    """Draw until the defaults find something, and test one change chosen at random."""
    while not (selection := gsi.fused_lasso(_DISCRETE[kind](rng, 1_000)).select()).changepoints:
        pass
    return {"p": selection.test(int(rng.choice(selection.changepoints)), progress=False).pvalue}


def discrete(study: Study) -> None:
    """Test what the paper's method finds in noise that takes few values."""
    rows: list[tuple[str, ...]] = []
    for kind in _DISCRETE:
        pvalues = study.repeat(kind, partial(_discrete_test, kind), full=5_000, quick=2)["p"]
        tiny = (pvalues < 1e-4).sum()
        rows.append((kind, f"{len(pvalues):,}", f"{(pvalues <= ALPHA).mean():.1%}", str(tiny)))
    print_table(("Noise, n = 1,000", "Tests", "Type I error", "Below 1e-4"), rows)
