"""A change of slope, found by trend filtering and BIC (section 5.3)."""

from functools import partial

import numpy as np

import gsi_widgets as gsi

from .report import Panel, Report, Table, qq_curves, rate, rejections
from .simulation import CONDITIONINGS, Floats, Record, Study, kept, pvalues

# Each rise, with the draws of a full run. A weak knot is seldom found exactly.
RISES = {0: 25_000, 1: 10_000, 2: 7500, 5: 5000}


def kinked_mean(rise: float) -> Floats:
    """Return 40 points that are flat, then climb by ``rise / 20`` a step from location 20."""
    return rise / 20 * np.maximum(np.arange(40.0) - 20, 0)


def draw(rise: float, rng: np.random.Generator) -> Record:
    """Test location 20 if it is a knot of the model."""
    y = kinked_mean(rise) + rng.normal(size=40)
    selection = gsi.trend_filter(y).select(gsi.BIC(rises=2), sigma=1)
    if 20 not in selection.changepoints:
        return {}
    record = pvalues(selection, 20)
    if selection.changepoints == [20]:
        record |= {f"alone {name}": record[name] for name in CONDITIONINGS}
    return record


def run(study: Study) -> Report:
    """Measure detection and power for each rise."""
    table = Table("Detection of the knot, and rejection at 5% given detection (%)")
    curves = []
    for rise, count in RISES.items():
        draws = study.repeat(f"trend {rise}", partial(draw, rise), full=count, quick=count // 50)
        detected = rate(np.arange(len(draws)) < len(kept(draws, "path")))
        alone = {f"If the only knot, {on}": r for on, r in rejections(draws, "alone ").items()}
        table.rows.append(
            {"Rise": rise, "Draws": len(draws), "Detected": detected, **rejections(draws), **alone}
        )
        curves += qq_curves(f"rise {rise}", draws)
    return Report({"trend": table}, [Panel("Trend filtering, knot at 20", curves)])
