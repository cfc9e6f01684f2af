"""A selection's fit, as the tables that users get."""

from typing import Any

import numpy as np
import pandas as pd

from .._core.algebra.boundary import rows_of
from .._core.noise.fit import regression
from .._core.structures.base import Declutter, Structure
from .._core.structures.graph import GraphStructure
from .._core.structures.series import SeriesStructure
from .._core.structures.varying import VaryingStructure
from .._guarantees.base import Guarantee
from .._intervention.series.curves import Curves
from .._search.rule import Search
from .._types import Floats, Ints
from .assumptions import Assumptions
from .bridge.fitted import Fitted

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
    rows = kept_rows(guarantee, tidy)[0]
    low, high = guarantee.location_bounds(rows, level)
    if isinstance(guarantee.choices[0].rule, Search):
        # Its `min_size` may keep it from the best place. The range then takes in both.
        low, high = np.minimum(low, rows + 1), np.maximum(high, rows + 1)
    planned = np.isin(rows, guarantee.planned)
    low, high = (np.where(planned, rows + 1, end) for end in (low, high))
    return dict(zip(LOCATIONS, map(structure.axis.located, (low, high)), strict=True))


def plain_fit(guarantee: Guarantee, y: Floats) -> Floats:
    """Return the model's fit to some values at the points that it was given."""
    noise, fit = guarantee.weighing, guarantee.fit(y)
    if noise.correlation is not None and not isinstance(guarantee, Fitted):
        # Under strong correlation the fit is tied to the ends, and would float off the data.
        fit += np.mean(y - fit)
        if noise.background is not None and noise.background.drifts:
            time = noise.background.columns[0]
            fit += time * (time @ (y - fit)) / (time @ time)
    return fit


def curves_of(guarantee: Guarantee, assumptions: Assumptions | None) -> Curves | None:
    """Return the curves of the automatic fit with this model's changes, if there is such a fit."""
    if assumptions is None or assumptions.automatic is None:
        return None
    if isinstance(guarantee, Fitted):
        return guarantee.curves
    return Curves(assumptions.automatic.with_rows(rows_of(guarantee.model)))


def whole_fit(guarantee: Guarantee, assumptions: Assumptions | None) -> Floats:
    """Return the fit at every observed point, with any that were set aside."""
    curves = curves_of(guarantee, assumptions)
    return curves.fitted if curves else plain_fit(guarantee, guarantee.sample.y)


def whole_trend(guarantee: Guarantee, assumptions: Assumptions | None) -> Floats:
    """Return `whole_fit` without seasons and covariates."""
    if curves := curves_of(guarantee, assumptions):
        return curves.trend
    (structure, y), noise = (guarantee.sample.structure, guarantee.sample.y), guarantee.weighing
    if noise.background is None:
        return plain_fit(guarantee, y)
    fit = regression(structure, rows_of(guarantee.model), noise)
    return fit.parts(fit.coefficients(y))[0]


def adjusted(guarantee: Guarantee, assumptions: Assumptions | None) -> Floats:
    """Return every observed value, without seasons and covariates."""
    if curves := curves_of(guarantee, assumptions):
        return curves.adjusted
    y = guarantee.sample.y
    if guarantee.weighing.background is None:
        return y
    return y - whole_fit(guarantee, assumptions) + whole_trend(guarantee, assumptions)


def labelled(values: Floats, structure: Structure) -> Any:
    """Return values on the labels of y and in its units, with NaN where y is missing."""
    values, observations = structure.units.mean(values), structure.observations
    whole = observations.spread_out(values)
    if observations.shape is not None:
        return whole
    return pd.Series(whole, observations.index, name=structure.name or None)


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
                "level": units.mean(fit[[group[0] for group in groups]]),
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
    fit = plain_fit(guarantee, y)
    table["level"] = units.value(np.add.reduceat(fit, edges[:-1]) / np.diff(edges))
    if structure.order == 1 and isinstance(guarantee, Fitted):
        curves, automatic = guarantee.curves, guarantee.automatic
        slopes = automatic.rate * (curves.slopes * curves.gains)[automatic.kept]
        table["slope"] = units.level(np.add.reduceat(slopes, edges[:-1]) / np.diff(edges))
    elif structure.order == 1:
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
