"""A model's fit and estimates, weighted as the noise calls for.

On a graph they use each node's sigma, but not a correlation.
"""

import numpy as np

from .._algebra.boundary import rows_of
from .._structures.base import Question, Structure
from .._structures.graph import GraphStructure
from .._structures.rows import RowStructure
from .._structures.series import SeriesStructure
from .._types import Floats, Ints, Model
from .model import Noise
from .regression import Regression


def fitted(structure: Structure, model: Model, noise: Noise, y: Floats) -> Floats:
    """Return the least squares fit."""
    if noise.plain:
        return structure.refit(model, y)
    rows = rows_of(model)
    if (labels := _groups(structure, rows, noise)) is not None:
        return means(labels, y, noise.weights)[labels]
    return _regression(structure, rows, noise).fitted(y)


def jumps(structure: Structure, rows: Ints, noise: Noise, y: Floats) -> Floats:
    """Return the estimated jump at each row."""
    labels = _groups(structure, rows, noise)
    if labels is None:
        return _regression(structure, rows, noise).jumps(y)
    levels = means(labels, y, noise.weights)
    if isinstance(structure, GraphStructure):
        edges = structure.edges
        return levels[labels[edges.heads[rows]]] - levels[labels[edges.tails[rows]]]
    return np.diff(levels)


def efficient_contrast(structure: Structure, question: Question, noise: Noise) -> Floats:
    """Return a segment contrast with the least variance."""
    if noise.plain:
        return question.contrast
    if question.rows is not None and not _is_steps(structure, noise):
        regression = _regression(structure, question.rows, noise)
        return question.change.sign * regression.contrast(question.index)
    if (weights := noise.weights) is None:
        return question.contrast
    sides = question.contrast > 0, question.contrast < 0
    return weights * (sides[0] / (weights @ sides[0]) - sides[1] / (weights @ sides[1]))


def means(labels: Ints, y: Floats, weights: Floats | None) -> Floats:
    """Return the weighted mean of each group."""
    return np.bincount(labels, y if weights is None else y * weights) / np.bincount(labels, weights)


def _is_steps(structure: Structure, noise: Noise) -> bool:
    """Say whether the fit is just each segment's mean."""
    return isinstance(structure, SeriesStructure) and not structure.order and not noise.correlation


def _groups(structure: Structure, rows: Ints, noise: Noise) -> Ints | None:
    """Label each observation by its segment or cluster, if the fit is their means."""
    if isinstance(structure, GraphStructure):
        return structure.edges.components(rows)
    if _is_steps(structure, noise):
        return np.arange(len(rows) + 1).repeat(np.diff(rows + 1, prepend=0, append=structure.n))
    return None


def _regression(structure: Structure, rows: Ints, noise: Noise) -> Regression:
    assert isinstance(structure, RowStructure)
    return Regression(structure.basis(rows), noise)
