"""One simulated data set for each lesson, and the p-values that come of it."""

import numpy as np

from .._api.constructors import fused_lasso
from .._api.selection import Selection
from .._search.rule import Search
from .._selective.path.rules import Steps, StopRule

NAIVE_METHODS = ("Naive z-test", 'Exact, given the "path"', 'Exact, given the "model"')
ANALYSTS = ("Picks after seeing the fit", "Browses, unaccounted for", "Browses in the explorer")
GUARANTEES = ("Conditional", "Simultaneous", "Split")


def naive_trial(rng: np.random.Generator, n: int, jump: float, rule: StopRule) -> list[float]:
    """Test the changepoint nearest the middle in three ways. No changepoint gives no test."""
    y = rng.normal(size=n) + jump * (np.arange(n) >= n // 2)
    selection = fused_lasso(y).select(rule, sigma=1)
    if not selection.changepoints:
        return []
    target = min(selection.changepoints, key=lambda location: abs(location - n // 2))
    path, model = (selection.test(target, condition_on=way) for way in ("path", "model"))
    return [model.naive_pvalue, path.pvalue, model.pvalue]


def peeking_trial(rng: np.random.Generator, n: int, steps: int) -> list[float]:
    """Give pure noise to three analysts, who each test one changepoint of the same model."""
    problem = fused_lasso(rng.normal(size=n))
    selection = problem.select(Steps(steps), sigma=1)
    results = {location: selection.test(location) for location in selection.changepoints}
    most_striking = min(results.values(), key=lambda result: result.naive_pvalue)
    # Moving the slider up from 1 shows which changepoint came first.
    (first,) = problem.select(Steps(1), sigma=1).changepoints
    browsed = problem.select(Steps(steps), sigma=1, viewed=[Steps(k) for k in range(1, steps)])
    return [most_striking.pvalue, results[first].pvalue, browsed.test(first).pvalue]


def guarantees_trial(rng: np.random.Generator, n: int, jump: float, steps: int) -> list[float]:
    """Test one series under each guarantee, choosing as freely as that allows."""
    problem = fused_lasso(rng.normal(size=n) + jump * (np.arange(n) >= n // 2))
    blind = problem.select(Steps(steps), sigma=1)
    everything = problem.select(Search(0.3), sigma=1, guarantee="simultaneous")
    copy = problem.select(Steps(steps), sigma=1, guarantee="split")

    def pvalue(selection: Selection) -> float:
        target = min(selection.changepoints, key=lambda location: abs(location - n // 2))
        return selection.test(target).pvalue

    # Seeing the data, the analyst keeps whichever change is the most striking.
    striking = (everything.test(target).pvalue for target in everything.changepoints)
    return [pvalue(blind), min(striking, default=1.0), pvalue(copy)]
