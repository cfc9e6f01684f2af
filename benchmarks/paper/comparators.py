"""The exact tests beside the SMUCE band and sample splitting (section 5.2)."""

from functools import partial

import numpy as np
import pandas as pd

import gsi_widgets as gsi

from . import smuce
from .report import Report, Table, power_panel, rate, rejections
from .simulation import (
    ALPHA,
    CONDITIONINGS,
    Floats,
    Record,
    Study,
    generator,
    kept,
    nearest,
    pvalues,
    step_mean,
)
from .splitting import split_pvalues

HEIGHTS = (0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0)
LENGTHS = (10, 20, 60, 200)
RULE = gsi.BIC(rises=2)


def segment_contrast(selection: gsi.Selection, location: int, n: int) -> Floats:
    """Return the difference of the means on each side, pointing the model's way."""
    i = selection.changepoints.index(location)
    start, _, stop = [0, *selection.changepoints, n][i : i + 3]
    v = np.zeros(n)
    v[start:location], v[location:stop] = -1 / (location - start), 1 / (stop - location)
    return selection.signs[i] * v


def power_draw(height: float, q: float, rng: np.random.Generator) -> Record:
    """Test location 30 by each method whose model has it, adjusting for the other tests."""
    y = step_mean(60, height) + rng.normal(size=60)
    record: Record = {}
    selection = gsi.fused_lasso(y).select(RULE, sigma=1)
    if 30 in selection.changepoints:
        record = pvalues(selection, 30, adjusted=True)
        record["smuce"] = _excludes_zero(y, selection, 30, 1, q)
    if 30 in (split := split_pvalues(y, 1, RULE)):
        record["splitting"] = min(1.0, split[30] * len(split))
    return record


def null_draw(n: int, q: float, rng: np.random.Generator) -> Record:
    """Test the change nearest the middle of pure noise, if there is one."""
    y = rng.normal(size=n)
    record: Record = {}
    selection = gsi.fused_lasso(y).select(RULE, sigma=1)
    if selection.changepoints:
        location = nearest(selection.changepoints, n // 2)
        record = pvalues(selection, location)
        record["smuce"] = _excludes_zero(y, selection, location, 1, q)
        estimate = float(gsi.fused_lasso(y).select(gsi.Steps(0)).sigma)
        record["smuce estimated"] = _excludes_zero(y, selection, location, estimate, q)
    if split := split_pvalues(y, 1, RULE):
        record["splitting"] = split[nearest(list(split), n // 2)]
    return record


def run(study: Study) -> Report:
    """Compare power as the jump grows, and type I error as n grows."""
    samples = 500 if study.quick else 10_000
    q = {n: smuce.quantile(n, 1 - ALPHA, samples, generator("smuce", n)) for n in LENGTHS}
    power = Table("Power at n = 60 under BIC, given that location 30 is in the model (%)")
    for height in HEIGHTS:
        draw = partial(power_draw, height, q[60])
        draws = study.repeat(f"comparators {height}", draw, full=2500, quick=60)
        power.rows.append({"Jump": height, **_rates(draws)})
    null = Table("Type I error at 5%, given that BIC finds a change in pure noise (%)")
    for n in LENGTHS:
        draw = partial(null_draw, n, q[n])
        draws = study.repeat(f"comparators null {n}", draw, full=4000, quick=100)
        estimated = rate(kept(draws, "smuce estimated"))
        null.rows.append({"n": n, **_rates(draws), "SMUCE, sigma estimated": estimated})
    lines = {name: ("Exact test", name) for name in CONDITIONINGS}
    lines |= {name: (name, "") for name in ("SMUCE", "Splitting")}
    return Report({"power": power, "null": null}, [power_panel("BIC at n = 60", power, lines)])


def _excludes_zero(
    y: Floats, selection: gsi.Selection, location: int, sigma: float, q: float
) -> float:
    low, high = smuce.band(y, sigma, q).interval(segment_contrast(selection, location, len(y)))
    return float(not low <= 0 <= high)


def _rates(draws: pd.DataFrame) -> Record:
    return {
        "Draws tested": len(kept(draws, "path")),
        **rejections(draws),
        "SMUCE": rate(kept(draws, "smuce")),
        "Draws tested by splitting": len(kept(draws, "splitting")),
        "Splitting": rate(kept(draws, "splitting") < ALPHA),
    }
