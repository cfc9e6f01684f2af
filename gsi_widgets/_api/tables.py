"""A selection's fit, as the tables that users get."""

from typing import Any

import numpy as np
import pandas as pd

from .._algebra.boundary import rows_of
from .._detectors.search.rule import Search
from .._guarantees.base import Guarantee
from .._guarantees.levels import location_bounds
from .._noise.fit import regression
from .._structures.base import Declutter
from .._structures.graph import GraphStructure
from .._structures.series import SeriesStructure
from .._structures.varying import VaryingStructure
from .._types import Floats, Ints
from .setup import Setup

LOCATIONS = ("location_low", "location_high")


def kept_rows(guarantee: Guarantee, tidy: Declutter) -> tuple[Ints, Ints]:
    """Return the rows of a series' model that decluttering keeps, and their signs."""
    structure, model = guarantee.sample.structure, guarantee.model
    assert isinstance(structure, SeriesStructure)
    if tidy.radius:
        kept = set(structure.survivors(model, tidy).values())
        model = frozenset(pair for pair in model if pair[0] in kept)
    rows, signs = np.array(sorted(model), dtype=np.intp).reshape(-1, 2).T
    return rows.copy(), signs


def location_columns(guarantee: Guarantee, tidy: Declutter, level: float) -> dict[str, Ints]:
    """Return where each change may lie, if the problem is a series."""
    structure = guarantee.sample.structure
    if not isinstance(structure, SeriesStructure):
        return {}
    (y, noise), rows = guarantee.seen, kept_rows(guarantee, tidy)[0]
    low, high = location_bounds(structure, rows, noise, y, level)
    if isinstance(guarantee.choices[0].rule, Search):
        # Its `min_size` may keep it from the best place. The range then takes in both.
        low, high = np.minimum(low, rows + 1), np.maximum(high, rows + 1)
    return dict(zip(LOCATIONS, map(structure.axis.located, (low, high)), strict=True))


def whole_fit(guarantee: Guarantee, setup: Setup | None, y: Floats) -> Floats:
    """Return the fit to y at every observed point, with any that were set aside."""
    structure, noise = guarantee.sample.structure, guarantee.weighing
    fit = guarantee.fit(y)
    if noise.correlation is not None:
        # Under strong correlation the fit is tied to the ends, and would float off the data.
        fit += np.mean(y - fit)
        if noise.background is not None and noise.background.drifts:
            time = noise.background.columns[0]
            fit += time * (time @ (y - fit)) / (time @ time)
    if setup is None or setup.settled is None or (kept := setup.settled.kept) is None:
        return fit
    cycle = np.zeros(len(kept))
    if (background := setup.settled.terms.background) is not None:
        coefficients = regression(structure, rows_of(guarantee.model), noise).coefficients(y)
        cycle = coefficients[-len(background.columns) :] @ background.columns
    rest = fit - cycle[kept]
    if setup.settled.structure.order:
        return cycle + np.interp(setup.structure.times(), structure.times(), rest)
    return cycle + rest[np.maximum(kept.cumsum() - 1, 0)]


def fitted(guarantee: Guarantee, setup: Setup | None) -> Any:
    """Return the fit on the labels of y, with NaN where y is missing."""
    structure = setup.structure if setup else guarantee.sample.structure
    fit, observations = whole_fit(guarantee, setup, guarantee.sample.y), structure.observations
    fit = structure.units.value(fit)
    if observations.shape is not None:
        return fit.reshape(observations.shape)
    values = np.full(len(observations.index), np.nan)
    values[slice(None) if observations.used is None else observations.used] = fit
    return pd.Series(values, observations.index, name=structure.name or None)


def segments(guarantee: Guarantee) -> pd.DataFrame:
    """Return a row for each segment or cluster."""
    structure, y, noise = guarantee.sample.structure, guarantee.sample.y, guarantee.weighing
    rows, units = rows_of(guarantee.model), structure.units
    if isinstance(structure, GraphStructure):
        groups, fit = structure.clustering(guarantee.model, 0).members.values(), guarantee.fit(y)
        return pd.DataFrame(
            {
                "members": list(structure.members(guarantee.model, 0).values()),
                "size": [len(group) for group in groups],
                "level": units.value(fit[[group[0] for group in groups]]),
            }
        ).rename_axis("cluster")
    if isinstance(structure, VaryingStructure):
        tracks, points = np.divmod(rows, structure.n - 1)
        parts = [
            _extents(structure, np.array([0, *points[tracks == track] + 1, structure.n]))
            for track in range(len(structure.tracks))
        ]
        table = pd.concat(parts, keys=structure.names, names=["column"]).reset_index(0)
        levels = regression(structure, rows, noise).levels(y)
        return table.reset_index(drop=True).assign(level=levels).rename_axis("segment")
    if not isinstance(structure, SeriesStructure):
        raise AttributeError(f"A {structure.title} has rows of D, not segments. See fitted.")
    table = _extents(structure, edges := structure.edges(rows))
    fit = whole_fit(guarantee, None, y)
    table["level"] = units.value(np.add.reduceat(fit, edges[:-1]) / np.diff(edges))
    if structure.order == 1:
        table["slope"] = units.level(regression(structure, rows, noise).levels(y))
    return table.rename_axis("segment")


def _extents(structure: SeriesStructure | VaryingStructure, edges: Ints) -> pd.DataFrame:
    axis, labels = structure.axis, structure.labels
    starts = np.append(0, axis.located(edges[1:-1]))
    first, last = axis.located(edges[:-1]), axis.located(edges[1:] - 1)
    return pd.DataFrame(
        {
            **{"start": starts, "stop": np.append(starts[1:], len(labels))},
            **{"first": labels[first], "last": labels[last], "size": np.diff(edges)},
        }
    )
