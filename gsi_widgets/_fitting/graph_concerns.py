"""Say plainly when clusters cannot describe the values on a graph, with a next step."""

import math

import numpy as np

from .._messages import Message
from .._noise.model import Noise
from .._structures.graph import GraphStructure
from .._text import counted
from .._types import Floats, Model

_FEW = 20  # edges


def graph_concerns(
    structure: GraphStructure, y: Floats, model: Model, residuals: Floats, noise: Noise
) -> tuple[str, ...]:
    """Return what is wrong with a fit."""
    smooth = "" if noise.source == "given" else _smooth(structure, y, residuals)
    found = smooth or _specks(structure, model), _apart(structure)
    return tuple(Message(text) for text in found if text)


def _apart(structure: GraphStructure) -> str:
    if (count := len(structure.clustering(frozenset(), 0).members)) == 1:
        return ""
    return (
        f"The graph has {count:,} unconnected parts, and only neighbours are compared. To compare "
        "two clusters that do not touch, test that pair."
    )


def _smooth(structure: GraphStructure, y: Floats, residuals: Floats) -> str:
    """Notice that neighbours are alike within a cluster, or that borders are not sharp."""
    edges = structure.edges
    tails, heads = (ends[edges.tails != edges.heads] for ends in (edges.tails, edges.heads))
    steps = y[heads] - y[tails]
    fitted = steps - (residuals[heads] - residuals[tails])
    inside = np.abs(fitted) <= 1e-9 * np.ptp(y)
    if inside.sum() < _FEW or np.abs(residuals).max() <= 1e-9 * np.ptp(y):
        return ""
    alike = np.mean((residuals[tails] * residuals[heads])[inside]) / np.mean(residuals**2)
    blurred = np.count_nonzero(~inside) >= _FEW and steps @ fitted < 0.7 * (fitted @ fitted)
    if alike < max(0.15, 3.5 / math.sqrt(inside.sum())) and not blurred:
        return ""
    return (
        "The values vary smoothly, so the clusters may be mere terraces on a slope, with no "
        "sharp border between them. Subtract a smooth surface first, or to keep only the "
        f"large differences, give ⟦sigma={y.std():.2g}⟧."
    )


def _specks(structure: GraphStructure, model: Model) -> str:
    found = structure.clustering(model, 0)
    bordered = {cluster for pair in found.signs for cluster in pair}
    if not (count := sum(len(found.members[cluster]) <= 2 for cluster in bordered)):
        return ""
    return (
        f"Outliers or heavy tails could explain the {counted(count, 'cluster')} of only one or "
        "two nodes. For wider differences alone, clip the extreme values first."
    )
