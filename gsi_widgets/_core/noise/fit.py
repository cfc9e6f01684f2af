"""A model's fit and estimates, weighted as the noise calls for.

On a graph they use each node's sigma, but not a correlation. Under a field, a fit is still each
cluster's mean, and an estimate is of the step at a border.
"""

import numpy as np

from ..._types import Floats, Ints, Model
from ..algebra.boundary import rows_of
from ..structures.base import Question, Structure
from ..structures.graph import GraphStructure
from ..structures.rows import RowStructure
from ..structures.series import SeriesStructure
from .model import Noise
from .regression import Regression


def fitted(structure: Structure, model: Model, noise: Noise, y: Floats) -> Floats:
    """Return the least squares fit."""
    if noise.plain:
        return structure.refit(model, y)
    return fitted_at(structure, rows_of(model), noise, y)


def fitted_at(structure: Structure, rows: Ints, noise: Noise, y: Floats) -> Floats:
    """Return `fitted` for a model's rows."""
    if isinstance(structure, GraphStructure):
        labels = structure.edges.components(rows)
        return means(labels, y, noise.weights)[labels]
    if isinstance(structure, SeriesStructure) and is_steps(structure, noise):
        edges = structure.edges(rows)
        return _segment_means(edges, y, noise.weights).repeat(np.diff(edges))
    return regression(structure, rows, noise).fitted(y)


def sides(structure: Structure, rows: Ints, noise: Noise, y: Floats) -> tuple[Floats, Floats]:
    """Return the estimated level at the start of each row, and at its end."""
    if isinstance(structure, GraphStructure):
        if noise.field is None:
            fit = fitted_at(structure, rows, noise, y)
        else:
            labels = structure.edges.components(rows)
            fit = noise.field.levels_of(labels).estimates(y)[0][labels]
        return fit[structure.edges.tails[rows]], fit[structure.edges.heads[rows]]
    if isinstance(structure, SeriesStructure) and is_steps(structure, noise):
        levels = _segment_means(structure.edges(rows), y, noise.weights)
        return levels[:-1], levels[1:]
    return regression(structure, rows, noise).sides(y)


def jumps(structure: Structure, rows: Ints, noise: Noise, y: Floats) -> Floats:
    """Return the estimated jump at each row."""
    before, after = sides(structure, rows, noise, y)
    return after - before


def efficient_contrast(structure: Structure, question: Question, noise: Noise) -> Floats:
    """Return a segment contrast with the least variance."""
    if noise.plain:
        return question.contrast
    if noise.field is not None and question.labels is not None:
        labels = np.unique(question.labels, return_inverse=True)[1]
        signs = np.bincount(labels, question.contrast).astype(float)
        return noise.field.levels_of(labels).contrast(signs)
    if question.rows is not None and not is_steps(structure, noise):
        contrast = regression(structure, question.rows, noise).contrast(question.index)
        return question.change.sign * contrast
    if (weights := noise.weights) is None:
        return question.contrast
    up, down = question.contrast > 0, question.contrast < 0
    return weights * (up / (weights @ up) - down / (weights @ down))


def means(labels: Ints, y: Floats, weights: Floats | None) -> Floats:
    """Return the weighted mean of each group."""
    return np.bincount(labels, y if weights is None else y * weights) / np.bincount(labels, weights)


def is_steps(structure: Structure, noise: Noise) -> bool:
    """Say whether the fit is just each segment's mean."""
    return isinstance(structure, SeriesStructure) and not structure.order and noise.diagonal


def regression(structure: Structure, rows: Ints, noise: Noise) -> Regression:
    """Return the regression on a model in a sequence."""
    assert isinstance(structure, RowStructure)
    return Regression(structure.basis(rows), noise)


def _segment_means(edges: Ints, y: Floats, weights: Floats | None) -> Floats:
    if weights is None:
        return np.add.reduceat(y, edges[:-1]) / np.diff(edges)
    return np.add.reduceat(y * weights, edges[:-1]) / np.add.reduceat(weights, edges[:-1])
