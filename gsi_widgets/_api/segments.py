"""The table of a model's segments or clusters."""

import numpy as np
import pandas as pd

from .._core.algebra.boundary import rows_of
from .._core.noise.fit import regression
from .._core.structures.graph import GraphStructure
from .._core.structures.series import SeriesStructure
from .._core.structures.varying import VaryingStructure
from .._guarantees.base import Guarantee
from .._types import Ints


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
    fit = guarantee.centred_fit(y)
    table["level"] = units.value(np.add.reduceat(fit, edges[:-1]) / np.diff(edges))
    if structure.order == 1:
        table["slope"] = units.level(guarantee.slopes())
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
