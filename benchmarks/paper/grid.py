"""A raised corner of an image, found by the fused lasso and BIC (section 5.4)."""

from functools import partial
from itertools import product

import numpy as np

import gsi_widgets as gsi

from .report import Panel, Report, Table, qq_curves, rate, rejections
from .simulation import ALPHA, CONDITIONINGS, Record, Study, kept, pvalues

# The side, the block's height, and the draws of a full and of a quick run.
SETTINGS = ((10, 0.0, 1000, 8), (10, 3.0, 600, 8), (10, 5.0, 400, 6), (6, 2.5, 2000, 60))


def draw(side: int, height: float, rng: np.random.Generator) -> Record:
    """Test the cluster that holds most of the block against that with most of the rest.

    With no block, test the first two clusters, which are always adjacent.
    """
    image = rng.normal(size=(side, side))
    image[side // 2 :, : side // 2] += height
    selection = gsi.grid_fused_lasso(image).select(gsi.BIC(rises=1), sigma=1)
    clusters = selection.clusters
    if not height:
        return pvalues(selection, (0, 1)) if len(clusters) > 1 else {}
    block = set(product(range(side // 2, side), range(side // 2)))
    inside = int(np.argmax([len(cluster & block) for cluster in clusters]))
    outside = int(np.argmax([len(cluster - block) for cluster in clusters]))
    if inside == outside:
        return {}
    record = pvalues(selection, (inside, outside))
    if len(clusters) == 2 and block in clusters:
        record |= {f"exact {name}": record[name] for name in CONDITIONINGS}
    return record


def run(study: Study) -> Report:
    """Measure power given that the block is found exactly, and over all draws."""
    power = Table("Finding the block exactly, and power at 5% (%)")
    null = Table("Type I error at 5%, given that BIC splits pure noise (%)")
    panels = {side: Panel(f"{side} by {side} grid", []) for side, *_ in SETTINGS}
    for side, height, full, quick in SETTINGS:
        name = f"grid {side} {height}"
        draws = study.repeat(name, partial(draw, side, height), full=full, quick=quick)
        panels[side].curves.extend(
            qq_curves(f"block {height:g}", draws, "exact " if height else "")
        )
        row: Record = {"Grid": f"{side} by {side}", "Block": height, "Draws": len(draws)}
        if not height:
            null.rows.append(row | {"Tested": len(kept(draws, "path"))} | rejections(draws))
            continue
        row["Exact"] = rate(np.arange(len(draws)) < len(kept(draws, "exact path")))
        row |= {f"If exact, {on}": share for on, share in rejections(draws, "exact ").items()}
        row |= {f"All draws, {on}": rate(draws[on] < ALPHA) for on in CONDITIONINGS}
        power.rows.append(row)
    return Report({"power": power, "null": null}, list(panels.values()))
