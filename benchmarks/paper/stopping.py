"""Power and model size under AIC and BIC (section 5.1)."""

import math
from functools import partial

import numpy as np
import pandas as pd
from scipy.stats import norm

import gsi_widgets as gsi

from .report import Exact, Report, Table, mean, power_panel, rejections
from .simulation import ALPHA, CONDITIONINGS, Floats, Record, Study, pvalues, step_mean

HEIGHTS = (0.0, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0)
LONGER = (40, 60, 80)
RULES = {"Fixed": gsi.Steps(1), "AIC": gsi.AIC(rises=2), "BIC": gsi.BIC(rises=2)}


def criterion_step(y: Floats, entries: list[int], price: float, first: int) -> int:
    """Apply the two-rise rule, from step `first` on, to changepoints in their order of entry.

    The package always starts at step 0, and the paper at step 1.
    """

    def criterion(step: int) -> float:
        pieces = np.split(y, sorted(entries[:step]))
        return float(sum(piece.var() * len(piece) for piece in pieces)) + price * step

    chosen, before = first, criterion(first)
    for step in range(first + 1, len(entries) + 1):
        after = criterion(step)
        if after <= before:
            chosen = step
        if step == chosen + 2:
            break
        before = after
    return chosen


def draw(n: int, height: float, rng: np.random.Generator) -> Record:
    """Test the true location under each rule that finds it. A long series tries only BIC."""
    y = step_mean(n, height) + rng.normal(size=n)
    problem = gsi.fused_lasso(y)
    record: Record = {}
    for name in ("BIC",) if n in LONGER else RULES:
        selection = problem.select(RULES[name], sigma=1)
        record[name] = selection.step
        if n // 2 in selection.changepoints:
            record |= pvalues(selection, n // 2, f"{name} ", adjusted=True)
    if n not in LONGER:
        entries = [row + 1 for row, _ in problem.path(n - 1).actions]
        for name, price in {"AIC": 2.0, "BIC": math.log(n)}.items():
            record[f"{name} from 1"] = criterion_step(y, entries, price, first=1)
    return record


def oracle_power(n: int, height: float) -> float:
    """Return the power of a one-sided z-test between the true halves."""
    return float(norm.sf(norm.isf(ALPHA) - height * math.sqrt(n) / 2))


def run(study: Study) -> Report:
    """Trace the power curves, and count the steps."""
    power = Table("Power at n = 20, given that location 10 is in the model (%)")
    steps = Table("Mean steps at n = 20, over all draws")
    sizes = Table("Power under BIC as n grows, given that the jump is in the model (%)")
    for height in HEIGHTS:
        short = _repeat(study, 20, height, full=5000, quick=100)
        row: Record = {"Jump": height, "Oracle": Exact(oracle_power(20, height))}
        for name in RULES:
            row |= {f"{name}, {on}": share for on, share in rejections(short, f"{name} ").items()}
        power.rows.append(row)
        steps.rows.append(
            {
                "Jump": height,
                "AIC": mean(short["AIC"]),
                "BIC": mean(short["BIC"]),
                "AIC from step 1": mean(short["AIC from 1"]),
                "BIC from step 1": mean(short["BIC from 1"]),
            }
        )
        row = {"Jump": height}
        for n in (20, *LONGER):
            draws = _repeat(study, n, height, full=2500, quick=15) if n in LONGER else short
            row |= {f"n = {n}, {on}": share for on, share in rejections(draws, "BIC ").items()}
        sizes.rows.append(row)

    rules = {f"{name}, {on}": (name, on) for name in RULES for on in CONDITIONINGS}
    lengths = {f"n = {n}, {on}": (f"n = {n}", on) for n in (20, *LONGER) for on in CONDITIONINGS}
    panels = [
        power_panel("Stop rules at n = 20", power, rules | {"Oracle": ("Oracle", "")}),
        power_panel("BIC as n grows", sizes, lengths),
    ]
    return Report({"steps": steps, "power": power, "sizes": sizes}, panels)


def _repeat(study: Study, n: int, height: float, *, full: int, quick: int) -> pd.DataFrame:
    return study.repeat(f"stopping {n} {height}", partial(draw, n, height), full=full, quick=quick)
