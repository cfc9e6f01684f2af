"""How often `detect` names a region of a map, rightly and wrongly."""

from functools import partial

import numpy as np
from numpy.random import Generator

import gsi_widgets as gsi
from tests import map_cases

from ..paper.simulation import Record, Study
from ..speed.measure import print_table


def _no_region(noise: str, city: bool, rng: Generator) -> Record:
    return {
        "claimed": len(gsi.detect(**map_cases.without_region(rng, noise, city=city)).events) > 0
    }


def false_regions(study: Study) -> None:
    """Count the maps with no region on which a shift or a break is claimed."""
    rows: list[tuple[str, ...]] = []
    for noise in ("white", "heavy", "skewed", *map_cases.COUNT_NOISES):
        cells = ["", ""]
        for city in (False, True) if noise in map_cases.COUNT_NOISES else (False,):
            draw = partial(_no_region, noise, city)
            shares = study.repeat(f"{noise}, {city}", draw, full=500, quick=1).mean()
            cells[city] = f"{shares['claimed']:.1%}"
        rows.append((noise.capitalize(), *cells))
    print_table(("Noise", "Claimed", "With the large populations together"), rows)


def _hot_spot(spread: int, rng: Generator) -> Record:
    arguments, region = map_cases.hot_spot(rng, spread)
    events, people = gsi.detect(**arguments).events, arguments["exposure"]
    is_inside = np.isin(np.arange(len(people)), list(region))
    rates = 60 / people[is_inside].sum() * (1 + is_inside)
    touches = np.array([bool(region & {*own}) for own in events["nodes"]], bool)
    covered = np.nan
    for row in events[touches].head(1).itertuples():
        named = np.isin(np.arange(len(people)), row.nodes)
        inside, outside = (np.average(rates[own], weights=people[own]) for own in (named, ~named))
        covered = float(row.low <= inside - outside <= row.high)
    return {
        "At least a shift": touches.any(),
        "Half of the union shared": map_cases.overlap(events, region) >= 0.5,
        "Size covered": covered,
        "A row elsewhere": not touches.all(),
    }


def hot_spots(study: Study) -> None:
    """Find 12 areas of 200 whose rate is doubled."""
    spreads = {"Equal": 1, "Varying tenfold": 10, "Varying a hundredfold": 100}
    shares = {
        name: study.repeat(name, partial(_hot_spot, spread), full=500, quick=1).mean()
        for name, spread in spreads.items()
    }
    rows = [(name, *(f"{each:.1%}" for each in own)) for name, own in shares.items()]
    print_table(("Populations", *shares["Equal"].index), rows)
