"""Noise on a graph: white noise plus a Gaussian Markov random field."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy
from scipy import sparse

from ..._caching import Cached
from ..._cancel import checkpoint
from ..._types import Floats, Ints
from .cluster_levels import ClusterLevels
from .terrain import Terrain, factorised


class Smoothness(NamedTuple):
    """The field's covariance is ``(strength / (L + decay)) ** order`` times the white noise's.

    L is the graph's Laplacian over its mean degree. Order 1 is a conditional autoregression,
    which is rough. Order 2 is like a thin-plate spline. A low `decay` gives a long range.
    """

    order: int
    strength: float
    decay: float


class Field(Cached, ABC):
    """The covariance of the white noise and the field together."""

    def __init__(self, terrain: Terrain, smoothness: Smoothness) -> None:
        self.terrain, self.smoothness = terrain, smoothness

    def levels_of(self, labels: Ints) -> ClusterLevels:
        """Return the regression on some clusters. All of a model's tests share the latest."""
        if (found := self._latest.get(key := labels.tobytes())) is None:
            self._latest.clear()
            self._latest[key] = found = ClusterLevels(labels, self.solve)
        return found

    @cached_property
    def _latest(self) -> dict[bytes, ClusterLevels]:
        return {}

    @property
    @abstractmethod
    def log_determinant(self) -> float:
        """That of the covariance."""

    @abstractmethod
    def multiply(self, vector: Floats) -> Floats:
        """Multiply by the covariance."""

    @abstractmethod
    def solve(self, rows: Floats) -> Floats:
        """Multiply a vector, or each row, by the inverse of the covariance."""

    @abstractmethod
    def draw(self, rng: np.random.Generator) -> Floats:
        """Return Gaussian noise with this covariance, alike in any order of the nodes."""


def field_on(terrain: Terrain, smoothness: Smoothness) -> Field:
    """Return a field with the quickest algebra that the graph allows."""
    return (GridField if terrain.is_even_grid else SparseField)(terrain, smoothness)


class SparseField(Field):
    """On any graph, by sparse LU factorisations."""

    @cached_property
    def log_determinant(self) -> float:
        terrain, (order, strength, decay) = self.terrain, self.smoothness
        prior = terrain.log_determinant(decay) - terrain.n * math.log(strength)
        posterior = np.log(np.abs(self._posterior.U.diagonal())).sum()
        return float(posterior - order * prior - np.log(self._weights).sum())

    def multiply(self, vector: Floats) -> Floats:
        smooth = vector
        for _ in range(self.smoothness.order):
            smooth = self._prior.solve(smooth)
        return vector / self._weights + smooth

    def solve(self, rows: Floats) -> Floats:
        # Woodbury's identity: take off the field's posterior mean, and weight what is left.
        n, weighted = self.terrain.n, np.atleast_2d(rows * self._weights)
        padded = np.zeros((self.smoothness.order * n, len(weighted)))
        padded[:n] = weighted.T
        smooth = self._posterior.solve(padded)[:n].T
        return (weighted - self._weights * smooth).reshape(rows.shape)

    def draw(self, rng: np.random.Generator) -> Floats:
        terrain, (order, strength, decay) = self.terrain, self.smoothness
        white, shocks = rng.normal(size=(2, terrain.n))[:, terrain.rank]
        if order == 1:  # These shocks then have the field's precision as their covariance.
            along_edges = terrain.root.T @ rng.normal(size=terrain.root.shape[0])
            shocks = (along_edges + math.sqrt(decay) * shocks) / math.sqrt(strength)
        return white / np.sqrt(self._weights) + self._prior.solve(shocks)

    @cached_property
    def _weights(self) -> Floats:
        variances = self.terrain.variances
        return np.ones(self.terrain.n) if variances is None else 1 / variances

    @cached_property
    def _operator(self) -> sparse.csc_array:
        """The field's precision is this to the power of its order."""
        return self.terrain.shifted(self.smoothness.decay) / self.smoothness.strength

    @cached_property
    def _prior(self) -> Any:
        return factorised(self._operator)

    @cached_property
    def _posterior(self) -> Any:
        operator, weights = self._operator, sparse.diags_array(self._weights)
        if self.smoothness.order == 1:
            return factorised(operator + weights)
        # The square is the Schur complement of this. Forming it would join all of a hub's
        # neighbours, and square the condition number.
        identity = sparse.eye_array(self.terrain.n)
        return factorised(sparse.block_array([[weights, operator], [operator, -identity]]))


class GridField(Field):
    """On an image, where the discrete cosine transform diagonalises the Laplacian.

    With pixels missing, `multiply` and `draw` are exact. The others fill the holes smoothly.
    """

    @cached_property
    def log_determinant(self) -> float:
        return float(np.log(self._spectrum).mean()) * self.terrain.n

    def multiply(self, vector: Floats) -> Floats:
        return self._filtered(self.terrain.padded(vector), self._spectrum)

    def solve(self, rows: Floats) -> Floats:
        if rows.ndim > 1:
            return np.array([self.solve(row) for row in rows])
        checkpoint()
        terrain = self.terrain
        waves = scipy.fft.dctn(terrain.filled(rows), norm="ortho") / self._spectrum
        return terrain.gathered(scipy.fft.idctn(waves, norm="ortho"))

    def draw(self, rng: np.random.Generator) -> Floats:
        return self._filtered(rng.normal(size=self._spectrum.shape), np.sqrt(self._spectrum))

    @cached_property
    def _spectrum(self) -> Floats:
        order, strength, decay = self.smoothness
        return 1 + (strength / (self.terrain.eigenvalues + decay)) ** order

    def _filtered(self, image: Floats, gains: Floats) -> Floats:
        whole = scipy.fft.idctn(scipy.fft.dctn(image, norm="ortho") * gains, norm="ortho")
        return whole.ravel()[self.terrain.pixels]
