"""What merging nearby changepoints does to the segment test."""

from functools import partial

import numpy as np

import gsi_widgets as gsi

from .report import Panel, Report, Table, qq_curves, rejections
from .simulation import Floats, Record, Study, kept, nearest, pvalues, step_mean
from .trend import kinked_mean

RADIUS, STEPS = 3, 3
SETTINGS = {
    "Series, no jump": (0, step_mean(60, 0)),
    "Series, jump of 2": (0, step_mean(60, 2)),
    "Trend, no knot": (1, kinked_mean(0)),
    "Trend, rise of 5": (1, kinked_mean(5)),
}


def draw(order: int, mean: Floats, rng: np.random.Generator) -> Record:
    """Test the survivor nearest the middle before and after, if a neighbour merged into it."""
    y = mean + rng.normal(size=len(mean))
    selection = gsi.trend_filter(y, order).select(gsi.Steps(STEPS), sigma=1)
    survivors = selection.summary(declutter=RADIUS, condition_on="path", progress=False)
    location = nearest(survivors["location"].tolist(), len(y) // 2)
    if not any(0 < abs(other - location) <= RADIUS for other in selection.changepoints):
        return {}
    before = pvalues(selection, location, "Before ")
    return before | pvalues(selection, location, "After ", declutter=RADIUS)


def run(study: Study) -> Report:
    """Compare rejection rates with and without decluttering."""
    table = Table("Rejection at 5% before and after decluttering (%)")
    panels = []
    for setting, (order, mean) in SETTINGS.items():
        draws = study.repeat(setting, partial(draw, order, mean), full=2500, quick=80)
        row: Record = {"Setting": setting, "Draws tested": len(kept(draws, "After path"))}
        curves = []
        for when in ("Before", "After"):
            row |= {f"{when}, {on}": share for on, share in rejections(draws, f"{when} ").items()}
            curves += qq_curves(when.lower(), draws, f"{when} ")
        table.rows.append(row)
        if mean.any():
            panels.append(Panel(setting, curves))
    return Report({"declutter": table}, panels)
