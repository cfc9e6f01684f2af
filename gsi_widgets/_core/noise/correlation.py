"""Correlation between observations: AR(1), or a full matrix."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any

import numpy as np
from scipy import linalg, sparse

from ..._data.inputs.checks import float_array
from ..._data.inputs.observations import Observations
from ..._types import Floats, Ints


class Correlation(ABC):
    """A correlation matrix R."""

    value: float | Floats
    estimated = False
    notes: tuple[str, ...] = ()

    @abstractmethod
    def multiply(self, vector: Floats) -> Floats:
        """Return ``R @ vector``."""

    @abstractmethod
    def whiten(self, vector: Floats) -> Floats:
        """Divide by the Cholesky factor of R."""

    def variances(self, rows: sparse.csr_array) -> Floats:
        """Return the diagonal of ``rows @ R @ rows.T``."""
        return np.array([row @ self.multiply(row) for row in rows.toarray()])

    @abstractmethod
    def solve(self, rows: Floats) -> Floats:
        """Multiply a vector, or each row, by the inverse of R."""

    @abstractmethod
    def solve_half(self, rows: Floats) -> Floats:
        """Multiply likewise by the inverse's upper triangle, with its diagonal halved."""

    @abstractmethod
    def draw(self, rng: np.random.Generator) -> Floats:
        """Return Gaussian noise with this correlation."""

    def sparse_inverse(self) -> sparse.csr_array | None:
        """Return the inverse of R, if it is banded."""
        return None

    @property
    def smooths(self) -> bool:
        """Whether it is known to make neighbouring contrasts more alike, not less."""
        return False

    @abstractmethod
    def window(self, points: slice) -> "Correlation":
        """Return the correlation within a stretch."""

    @property
    @abstractmethod
    def key(self) -> Hashable:
        """What sets this apart from another correlation of the same data."""


class Autoregressive(Correlation):
    """``R[i, j] = value ** abs(times[i] - times[j])``, held as a bidiagonal inverse factor."""

    value: float

    def __init__(self, value: float, times: Ints | Floats, *, estimated: bool = False) -> None:
        self.value, self.estimated, self._times = value, estimated, times
        self._links = value ** np.diff(times)
        self._innovations = np.sqrt(np.concatenate(([1.0], 1 - self._links**2)))
        if estimated:
            self.notes = (
                f"The AR(1) coefficient {value:.2f} is a plug-in, an estimate treated as known.",
            )
        if estimated and abs(value) > 0.9:
            self.notes += ("An estimate so near its limit is unreliable. Give the coefficient.",)

    def multiply(self, vector: Floats) -> Floats:
        # R is the sum of a forward and a backward recursion, less the diagonal counted twice.
        ones = np.ones(len(vector))
        forward = linalg.solve_banded((1, 0), [ones, np.append(-self._links, 0.0)], vector)
        backward = linalg.solve_banded((0, 1), [np.append(0.0, -self._links), ones], vector)
        return np.asarray(forward + backward - vector)

    def whiten(self, vector: Floats) -> Floats:
        return np.asarray((vector - np.append(0.0, self._links * vector[:-1])) / self._innovations)

    def variances(self, rows: sparse.csr_array) -> Floats:
        variances = np.asarray((rows * rows).sum(axis=1))
        starts = rows.indptr[:-1][np.diff(rows.indptr) > 0]
        spans = np.maximum.reduceat(rows.indices, starts) - np.minimum.reduceat(
            rows.indices, starts
        )
        links = np.ones(rows.shape[1])
        for lag in range(1, spans.max(initial=0) + 1):
            links = links[:-1] * self._links[lag - 1 :]
            variances += 2 * ((rows[:, :-lag] * rows[:, lag:]) @ links)
        return variances

    def solve(self, rows: Floats) -> Floats:
        shocks = np.array(rows)
        shocks[..., 1:] -= self._links * rows[..., :-1]
        shocks /= self._innovations**2
        shocks[..., :-1] -= self._links * shocks[..., 1:]
        return shocks

    def solve_half(self, rows: Floats) -> Floats:
        middle, beside = self._inverse_bands()
        half = rows * (middle / 2)
        half[..., :-1] += beside * rows[..., 1:]
        return half

    def draw(self, rng: np.random.Generator) -> Floats:
        shocks = self._innovations * rng.normal(size=len(self._times))
        bands = [np.ones(len(shocks)), np.append(-self._links, 0.0)]
        return np.asarray(linalg.solve_banded((1, 0), bands, shocks))

    def sparse_inverse(self) -> sparse.csr_array | None:
        middle, beside = self._inverse_bands()
        return sparse.diags_array([beside, middle, beside], offsets=[-1, 0, 1], format="csr")

    def _inverse_bands(self) -> tuple[Floats, Floats]:
        middle = self._innovations**-2
        beside = -self._links * middle[1:]
        middle[:-1] -= self._links * beside
        return middle, beside

    @property
    def smooths(self) -> bool:
        return self.value >= 0

    def window(self, points: slice) -> Correlation:
        return Autoregressive(self.value, self._times[points])

    @property
    def key(self) -> Hashable:
        return self.value


class MatrixCorrelation(Correlation):
    """A correlation matrix that the user gave, with a row for each entry of y."""

    value: Floats

    def __init__(self, given: Any, observations: Observations) -> None:
        n, index = len(observations.index), observations.index
        if hasattr(given, "columns") and observations.keyed and not given.index.equals(index):
            if set(given.index) != set(index) or set(given.columns) != set(index):
                raise ValueError("correlation must be labelled as y is, or be a plain array.")
            given = given.reindex(index=index, columns=index)
        matrix = float_array(given.toarray() if sparse.issparse(given) else given, "correlation")
        if matrix.shape != (n, n):
            raise ValueError(
                f"correlation must be a {n} by {n} matrix, an AR(1) coefficient or 'ar1'; "
                f"got shape {matrix.shape}."
            )
        if observations.used is not None:
            matrix = matrix[np.ix_(observations.used, observations.used)]
        if not np.allclose(matrix, matrix.T, rtol=0, atol=1e-8):
            raise ValueError("correlation must be symmetric, with no missing values.")
        if not np.allclose(matrix.diagonal(), 1.0, rtol=0, atol=1e-8):
            raise ValueError(
                "correlation must have ones on its diagonal. For a covariance matrix C, pass "
                "sigma=s and correlation=C / numpy.outer(s, s), where s = numpy.sqrt(C.diagonal())."
            )
        try:
            self._factor = linalg.cholesky(matrix, lower=True)
        except linalg.LinAlgError:
            raise ValueError("correlation must be positive definite, and is not.") from None
        self.value = matrix
        matrix.flags.writeable = False  # Users can reach it, as `Selection.correlation`.

    def multiply(self, vector: Floats) -> Floats:
        return self.value @ vector

    def whiten(self, vector: Floats) -> Floats:
        return np.asarray(linalg.solve_triangular(self._factor, vector, lower=True))

    def variances(self, rows: sparse.csr_array) -> Floats:
        return np.asarray(((rows @ self._factor) ** 2).sum(axis=1))

    def solve(self, rows: Floats) -> Floats:
        return np.asarray(linalg.cho_solve((self._factor, True), rows.T).T)

    def solve_half(self, rows: Floats) -> Floats:
        inverse = self.solve(np.eye(len(self.value)))
        return rows @ (np.tril(inverse) - np.diag(inverse.diagonal() / 2))

    def draw(self, rng: np.random.Generator) -> Floats:
        return np.asarray(self._factor @ rng.normal(size=len(self.value)))

    def window(self, points: slice) -> Correlation:
        part = copy.copy(self)
        part.value = self.value[points, points]
        part._factor = linalg.cholesky(part.value, lower=True)
        return part

    @property
    def key(self) -> Hashable:
        return hash(self.value.tobytes())
