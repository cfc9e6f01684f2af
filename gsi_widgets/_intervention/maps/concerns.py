"""Say plainly when clusters cannot describe the values on a graph, with a next step."""

import math

import numpy as np

from ..._core.noise.model import Noise
from ..._core.structures.graph import GraphStructure
from ..._messages import Message
from ..._text import counted, listing
from ..._types import Floats, Model

_FEW = 20  # edges
_SMOOTH = (
    "The values vary smoothly, so the clusters may be only bands of a gradient, with no sharp "
    "border between them. To allow for that, use ⟦noise='auto'⟧."
)


def graph_concerns(
    structure: GraphStructure, y: Floats, model: Model, residuals: Floats, noise: Noise
) -> tuple[str, ...]:
    """Return what is wrong with a fit under independent noise."""
    smooth = noise.source != "given" and vary_smoothly(structure, y, residuals)
    found = _SMOOTH if smooth else _specks(structure, model), unconnected(structure)
    return tuple(Message(text) for text in found if text)


def unconnected(structure: GraphStructure) -> str:
    """Say so if the graph falls into parts."""
    parts = structure.clustering(frozenset(), 0).members.values()
    if len(parts) == 1:
        return ""
    alone = structure.titles[[int(own[0]) for own in parts if len(own) == 1]]
    islands = f" (with no neighbour: {listing(alone, 4)})" * bool(len(alone))
    return (
        f"The graph has {len(parts):,} unconnected parts{islands}, and only neighbours are "
        "compared. To compare two clusters that do not touch, test that pair."
    )


def vary_smoothly(structure: GraphStructure, y: Floats, residuals: Floats) -> bool:
    """Say whether neighbours are alike within a cluster, or the borders are not sharp."""
    edges = structure.edges
    tails, heads = (ends[edges.tails != edges.heads] for ends in (edges.tails, edges.heads))
    steps = y[heads] - y[tails]
    fitted = steps - (residuals[heads] - residuals[tails])
    inside = np.abs(fitted) <= 1e-9 * np.ptp(y)
    if inside.sum() < _FEW or np.abs(residuals).max() <= 1e-9 * np.ptp(y):
        return False
    alike = np.mean((residuals[tails] * residuals[heads])[inside]) / np.mean(residuals**2)
    blurred = np.count_nonzero(~inside) >= _FEW and steps @ fitted < 0.7 * (fitted @ fitted)
    return bool(alike >= max(0.15, 3.5 / math.sqrt(inside.sum())) or blurred)


def _specks(structure: GraphStructure, model: Model) -> str:
    found = structure.clustering(model, 0)
    bordered = {cluster for pair in found.signs for cluster in pair}
    if not (count := sum(len(found.members[cluster]) <= 2 for cluster in bordered)):
        return ""
    return (
        f"Outliers or heavy tails could explain the {counted(count, 'cluster')} of only one or "
        "two nodes. To allow for them, use ⟦noise='auto'⟧."
    )
