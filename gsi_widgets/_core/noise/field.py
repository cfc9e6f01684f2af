"""Noise on a graph: white noise plus a Gaussian Markov random field."""

import cmath
import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy import sparse

from ..._caching import Cached
from ..._cancel import checkpoint
from ..._types import Floats, Ints
from ..algebra.elimination import Factors
from .cluster_levels import ClusterLevels
from .terrain import Terrain, grid_eigenvalues

_MOST_NUMBERS = 20_000_000  # in the columns that are eliminated at once
_FADED = 40  # factors of e, after which a response is lost in rounding error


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
            self._latest[key] = found = ClusterLevels(labels, self.information(labels), self.solve)
        return found

    def information(self, labels: Ints) -> Floats:
        """Return that on the levels of some clusters."""
        solved = (self.solve(1.0 * (labels == own)) for own in range(labels.max() + 1))
        return np.array([np.bincount(labels, own) for own in solved])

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
    def solve(self, vector: Floats) -> Floats:
        """Multiply by the inverse of the covariance."""

    @abstractmethod
    def draw(self, rng: np.random.Generator) -> Floats:
        """Return Gaussian noise with this covariance, alike in any order of the nodes."""


def field_on(terrain: Terrain, smoothness: Smoothness) -> Field:
    """Return a field with the quickest algebra that the graph allows."""
    return (GridField if terrain.is_even_grid else SparseField)(terrain, smoothness)


class SparseField(Field):
    """On any graph, by sparse factorisations."""

    @cached_property
    def log_determinant(self) -> float:
        terrain, (order, strength, decay) = self.terrain, self.smoothness
        prior = terrain.log_determinant(decay) - terrain.n * math.log(strength)
        posterior = self._posterior.log_determinant * (2 if self._is_complex else 1)
        return float(posterior - order * prior - np.log(self._weights).sum())

    def multiply(self, vector: Floats) -> Floats:
        smooth = vector
        for _ in range(self.smoothness.order):
            smooth = self._prior.solve(smooth)
        return vector / self._weights + smooth

    def solve(self, vector: Floats) -> Floats:
        # Woodbury's identity: take off the field's posterior mean, and weight what is left.
        n, padded = self.terrain.n, np.zeros(len(self._posterior.plan.slots))
        padded[:n] = weighted = vector * self._weights
        return weighted - self._weights * self._real(self._posterior.solve(padded)[:n])

    def information(self, labels: Ints) -> Floats:
        columns = self.terrain.weighted_indicators(labels, self._posterior.plan)
        if columns.numbers > _MOST_NUMBERS:  # One at a time gives the same in less memory.
            return super().information(labels)
        information = -self._real(columns.products(self._posterior))
        # Woodbury's difference would lose the diagonal's digits under a strong field. The sums of
        # the rows, which are the information shared with one level for all, keep them.
        np.fill_diagonal(information, 0.0)
        sums = np.bincount(labels, self.solve(np.ones(len(labels))))
        np.fill_diagonal(information, sums - information.sum(axis=1))
        return information

    def draw(self, rng: np.random.Generator) -> Floats:
        terrain, (order, strength, decay) = self.terrain, self.smoothness
        white, shocks = rng.normal(size=(2, terrain.n))[:, terrain.rank]
        if order == 1:  # These shocks then have the field's precision as their covariance.
            along_edges = terrain.root.T @ rng.normal(size=terrain.root.shape[0])
            shocks = (along_edges + math.sqrt(decay) * shocks) / math.sqrt(strength)
        return white / np.sqrt(self._weights) + self._prior.solve(shocks)

    @property
    def _weights(self) -> Floats:
        return self.terrain.weights

    @cached_property
    def _operator(self) -> sparse.csc_array:
        """The field's precision is this to the power of its order."""
        return self.terrain.shifted(self.smoothness.decay) / self.smoothness.strength

    @cached_property
    def _prior(self) -> Factors:
        return self.terrain.factors(self._operator)

    @property
    def _is_complex(self) -> bool:
        """Whether the posterior precision is ``A^2 + I``, which is ``(A + iI)(A - iI)``."""
        return self.smoothness.order == 2 and self.terrain.variances is None

    def _real(self, solved: NDArray[Any]) -> Floats:
        """Return the solution under the posterior precision, from that under its factors."""
        return -solved.imag if self._is_complex else solved

    @cached_property
    def _posterior(self) -> Factors:
        operator, weights = self._operator, sparse.diags_array(self._weights)
        if self.smoothness.order == 1:
            return self.terrain.factors(operator + weights)
        if self._is_complex:
            return self.terrain.factors(operator + 1j * weights)
        # The square is the Schur complement of this. Forming it would join all of a hub's
        # neighbours, and square the condition number.
        identity = sparse.eye_array(self.terrain.n)
        return self.terrain.factors(
            sparse.block_array([[weights, operator], [operator, -identity]])
        )


class GridField(Field):
    """On an image, where the discrete cosine transform diagonalises the Laplacian.

    With pixels missing, `multiply` and `draw` are exact. The others fill the holes smoothly.
    """

    @cached_property
    def log_determinant(self) -> float:
        return float(np.log(self._spectrum).mean()) * self.terrain.n

    def multiply(self, vector: Floats) -> Floats:
        return self._filtered(self.terrain.padded(vector), self._spectrum)

    def solve(self, vector: Floats) -> Floats:
        checkpoint()
        terrain = self.terrain
        return terrain.gathered(_divided(terrain.filled(vector), self._spectrum))

    def information(self, labels: Ints) -> Floats:
        """Solve for each cluster in a window, beyond which the solution is zero to rounding."""
        if not isinstance(self.terrain.pixels, slice):
            return super().information(labels)
        image, reach, rows = labels.reshape(self._spectrum.shape), self._reach, []
        for cluster, box in enumerate(boxes := scipy.ndimage.find_objects(image + 1)):
            checkpoint()
            near = image[tuple(slice(max(own.start - reach, 0), own.stop + reach) for own in box)]
            spectrum = self._spectrum if near.size == image.size else self._spectrum_on(near.shape)
            solved = _divided(1.0 * (near == cluster), spectrum)
            rows.append(np.bincount(near.ravel(), solved.ravel(), len(boxes)))
        return np.array(rows)

    def draw(self, rng: np.random.Generator) -> Floats:
        return self._filtered(rng.normal(size=self._spectrum.shape), np.sqrt(self._spectrum))

    @property
    def _reach(self) -> int:
        """The pixels over which the inverse covariance fades, at a rate set by its nearest pole."""
        order, strength, decay = self.smoothness
        pole = decay + strength * (1 if order == 1 else 1j)
        return math.ceil(_FADED / (2 * cmath.asinh(cmath.sqrt(pole)).real))

    @cached_property
    def _spectrum(self) -> Floats:
        assert self.terrain.shape is not None
        return self._spectrum_on(self.terrain.shape)

    def _spectrum_on(self, shape: tuple[int, ...]) -> Floats:
        order, strength, decay = self.smoothness
        return 1 + (strength / (grid_eigenvalues(shape) + decay)) ** order

    def _filtered(self, image: Floats, gains: Floats) -> Floats:
        whole = scipy.fft.idctn(scipy.fft.dctn(image, norm="ortho") * gains, norm="ortho")
        return whole.ravel()[self.terrain.pixels]


def _divided(image: Floats, spectrum: Floats) -> Floats:
    """Divide each of an image's cosine waves by its variance."""
    waves = scipy.fft.dctn(image, norm="ortho") / spectrum
    return np.asarray(scipy.fft.idctn(waves, norm="ortho"))
