"""Read the columns that explain part of a series or a map."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from ..._text import listing
from ..._types import Floats
from .graphs import node_values
from .matrices import as_design
from .observations import Observations


def standardised(covariates: Any, points: Observations) -> tuple[Floats, dict[Hashable, float]]:
    """Return a row for each covariate that varies, and its standard deviation by name."""
    if covariates is None:
        return np.empty((0, points.count)), {}
    design, names = as_design(covariates, points, "covariates")
    if design.shape[1] > len(design) / 2:
        raise ValueError(f"{design.shape[1]} covariates are too many for {len(design)} points.")
    varying = np.flatnonzero(np.ptp(design, axis=0) > 0)  # A constant is already in the model.
    design = design[:, varying] - design[:, varying].mean(axis=0)
    deviations = design.std(axis=0)
    terms = {names[at]: float(own) for at, own in zip(varying.tolist(), deviations, strict=True)}
    return np.ascontiguousarray((design / deviations).T), terms


def on_nodes(covariates: Any, graph: Any, nodes: Observations) -> Floats:
    """Return those rows for a graph, whose attributes may be named, or for an image."""
    names = [covariates] if isinstance(covariates, str) else covariates
    if isinstance(names, list | tuple) and names and all(isinstance(own, str) for own in names):
        if graph is None:
            raise ValueError("An image has no attributes to name. Give the covariates as arrays.")
        columns = {name: node_values(name, graph, "covariates")[0] for name in names}
        covariates = pd.DataFrame(columns, nodes.index)
    elif isinstance(covariates, dict):
        covariates = pd.Series(covariates)
    elif nodes.shape is not None and np.shape(covariates)[:2] == nodes.shape:
        covariates = np.reshape(covariates, (len(nodes.index), -1))
    rows, terms = standardised(covariates, nodes)
    if len(rows) and np.linalg.matrix_rank(rows, tol=1e-6 * np.sqrt(nodes.count)) < len(rows):
        raise ValueError(f"The covariates are collinear. Leave out one of: {listing(terms)}.")
    return rows
