"""The error rate, power and coverage of the conditional test with sigma unknown."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

import gsi_widgets as gsi
from gsi_widgets._core.structures.base import Declutter

from ..paper.simulation import ALPHA, Record, Study, step_mean
from ..speed.measure import print_table

# Takes the argument `sigma`, and gives a selection on data that are already drawn.
Select = Callable[[Any], gsi.Selection]


def _by_rule(build: Callable[[Any], gsi.Problem], shape: Any, rule: Any, rng: Generator) -> Select:
    return partial(build(rng.normal(size=shape)).select, rule)


def _by_browsing(rng: Generator) -> Select:
    """Look at two rules, and test the first step only if the criterion has it too."""
    problem, viewed = gsi.fused_lasso(rng.normal(size=30)), [gsi.Steps(1), gsi.BIC()]
    stepped, judged = (problem.select(rule).changepoints for rule in viewed)
    if stepped[0] not in judged:
        viewed.append(gsi.Steps(2))
    elif len(judged) > 1:
        viewed.reverse()
    return partial(problem.select, viewed[-1], viewed=viewed[:-1])


_NULLS: dict[str, Callable[[Generator], Select]] = {
    **{
        f"Series of {n}, `{rule!r}`": partial(_by_rule, gsi.fused_lasso, n, rule)
        for n in (20, 30, 100)
        for rule in (gsi.BIC(), gsi.Steps(2))
    },
    **{
        f"Linear trend of 20, `{rule!r}`": partial(_by_rule, gsi.trend_filter, 20, rule)
        for rule in (gsi.BIC(), gsi.Steps(2))
    },
    **{
        f"3 by 4 grid, `{rule!r}`": partial(_by_rule, gsi.grid_fused_lasso, (3, 4), rule)
        for rule in (gsi.BIC(), gsi.Steps(2))
    },
    "Series of 30, an analyst who browses three rules": _by_browsing,
}


def _null_test(name: str, rng: Generator) -> Record:
    """Draw until something is found that leaves a residual, and test one change at random."""
    while True:
        selection = (select := _NULLS[name](rng))("unknown")
        changes = selection._inquiry.structure.changes(selection._inquiry.model, Declutter())
        if changes and not np.allclose(
            np.ravel(selection.fitted), selection._inquiry.analysis.sample.y
        ):
            break
    target = changes[rng.integers(len(changes))].target
    return {
        "unknown": selection.test(target, progress=False).pvalue,
        "estimated": select(None).test(target, progress=False).pvalue,
    }


def unknown_sigma(study: Study) -> None:
    """Test what each rule finds in pure noise, with sigma unknown and with it estimated."""
    rows: list[tuple[str, ...]] = []
    for name in _NULLS:
        draws = study.repeat(name, partial(_null_test, name), full=5_000, quick=5)
        rates = (
            (draws["unknown"] <= ALPHA).mean(),
            (draws["unknown"] <= 0.01).mean(),
            (draws["estimated"] <= ALPHA).mean(),
        )
        rows.append((name, f"{len(draws):,}", *(f"{rate:.1%}" for rate in rates)))
    print_table(("Data and rule", "Tests", "Error at 5%", "At 1%", "Estimated sigma, at 5%"), rows)


def _jump_test(height: float, rule: Any, rng: Generator) -> Record:
    """Draw until the model has the true change, and test that."""
    while True:
        problem = gsi.fused_lasso(step_mean(30, height) + rng.normal(size=30))
        if 15 in (selection := problem.select(rule, "unknown")).changepoints:
            break
    low, high = (result := selection.test(15, progress=False)).change_interval()
    known = problem.select(rule, 1.0)
    found = 15 in known.changepoints
    return {
        "power": result.pvalue <= ALPHA,
        "known": known.test(15, progress=False).pvalue <= ALPHA if found else np.nan,
        "covered": low <= height <= high,
        "open": np.isinf(high - low),
    }


def unknown_sigma_jumps(study: Study) -> None:
    """Test a real jump in the middle of 30 points, where the model has it."""
    rows: list[tuple[str, ...]] = []
    for height, rule in ((2, gsi.BIC()), (5, gsi.BIC()), (5, gsi.Steps(2))):
        name = f"{height} sigmas, `{rule!r}`"
        draws = study.repeat(name, partial(_jump_test, height, rule), full=300, quick=2)
        rows.append((name, f"{len(draws):,}", *(f"{m:.1%}" for m in draws.astype(float).mean())))
    print_table(
        ("Jump and rule", "Tests", "Power", "With sigma known", "Coverage", "Interval has no end"),
        rows,
    )
