"""Generalised least squares on a model and its background. It forms no n by n matrix."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from ..._types import Floats
from ..algebra.errors import NotEstimable
from ..structures.rows import Basis
from .model import Noise

_MOST_NUMBERS = 2_000_000  # columns are made dense only this many entries at a time
_FEW_NUMBERS = 40_000  # below this, sparse products cost more than they save
_MOST_DENSE = 500  # columns
_SMALLEST = 1e-12  # of a pivot or an eigenvalue, with the columns at unit length


class Regression:
    """The best linear estimates of a model's levels, under some noise.

    Attributes
    ----------
    complete : bool
        Whether every coefficient can be estimated.
    """

    def __init__(self, basis: Basis, noise: Noise) -> None:
        self._basis, self._noise = basis, noise
        n, self._count = basis.columns.shape
        self._extra = np.empty((0, n)) if noise.background is None else noise.background.columns
        self._root: Any
        if self._count > _MOST_DENSE and noise.correlation is None and basis.columns.nnz == n:
            self._root, self.complete = _root_of_segments(basis.columns, self._extra, noise)
            return
        gram = _gram(basis.columns, noise)
        if len(self._extra):
            solved = noise.solve(self._extra)
            cross = basis.columns.T @ solved.T
            gram = np.block([[gram, cross], [cross.T, solved @ self._extra.T]])
        self._root, self.complete = _inverse_root(gram)

    def coefficients(self, y: Floats) -> Floats:
        """Return those of the model, and then those of the background."""
        solved = self._noise.solve(y)
        moments = np.concatenate([self._basis.columns.T @ solved, self._extra @ solved])
        return self._root @ (moments @ self._root)

    def parts(self, coefficients: Floats) -> tuple[Floats, Floats]:
        """Return the model's part of the fit, and the background's."""
        own, extra = np.split(coefficients, [self._count])
        return self._basis.columns @ own, extra @ self._extra

    def fitted(self, y: Floats) -> Floats:
        """Return the fit."""
        return np.add(*self.parts(self.coefficients(y)))

    def levels(self, y: Floats) -> Floats:
        """Return the level of each piece."""
        return self._basis.levels @ self.coefficients(y)[: self._count]

    def sides(self, y: Floats) -> tuple[Floats, Floats]:
        """Return the level before each change, and after it."""
        levels = self.levels(y)
        return levels[self._basis.before], levels[self._basis.before + 1]

    def variances(self) -> Floats:
        """Return the variance of each jump, in units of the noise's scale squared."""
        levels = self._basis.levels @ self._root[: self._count]
        jumps = levels[self._basis.before + 1] - levels[self._basis.before]
        return np.asarray((jumps * jumps).sum(axis=1))

    def background_covariance(self) -> Floats:
        """Return the covariance of the background's coefficients, in the same units."""
        own = self._root[self._count :]
        return np.asarray((own @ own.T).toarray() if sparse.issparse(own) else own @ own.T)

    def contrast(self, index: int) -> Floats:
        """Return v such that v'y estimates one of the jumps."""
        self.insist()
        before = self._basis.before[index]
        weights = np.diff(self._basis.levels[before : before + 2].toarray(), axis=0)[0]
        coefficients = self._root @ (weights @ self._root[: self._count])
        return self._noise.solve(np.add(*self.parts(coefficients)))

    def insist(self) -> None:
        """Raise unless the jumps can be estimated."""
        if not self.complete:
            raise NotEstimable(
                "The contrast cannot be estimated: the data cannot tell this model's changes from "
                "each other, or from a season or a covariate. Choose a smaller model."
            )


def _root_of_segments(
    columns: sparse.csc_array, extra: Floats, noise: Noise
) -> tuple[sparse.csr_array, bool]:
    """Return `_inverse_root` for segments that share no point, by the Schur complement."""
    weights = columns.power(2).T @ noise.solve(np.ones(columns.shape[0]))
    own = sparse.diags_array(weights**-0.5, format="csr")
    if not len(extra):
        return own, True
    solved = noise.solve(extra)
    cross = columns.T @ solved.T
    means = cross / weights[:, None]
    root, complete = _inverse_root(solved @ extra.T - cross.T @ means)
    blocks = [[own, sparse.csr_array(-means @ root)], [None, sparse.csr_array(root)]]
    return sparse.block_array(blocks, format="csr"), complete


def _gram(columns: sparse.csc_array, noise: Noise) -> Floats:
    n, count = columns.shape
    if n * count > _FEW_NUMBERS:
        inverse = noise.correlation and noise.correlation.sparse_inverse()
        if noise.correlation is None or inverse is not None:
            scaled = columns if noise.relative is None else columns / noise.relative[:, None]
            return np.asarray(
                (scaled.T @ (scaled if inverse is None else inverse @ scaled)).toarray()
            )
    width = max(1, _MOST_NUMBERS // n)
    if count <= width:
        dense = columns.toarray()
        return noise.solve(dense.T) @ dense
    blocks = (columns[:, at : at + width].toarray().T for at in range(0, count, width))
    return np.vstack([noise.solve(block) @ columns for block in blocks])


def _inverse_root(gram: Floats) -> tuple[Floats, bool]:
    """Return a matrix whose product with its transpose inverts `gram`, and whether it could."""
    sizes = np.sqrt(np.where(gram.diagonal() > 0, gram.diagonal(), 1.0))
    gram = gram / np.outer(sizes, sizes)
    factor, failed = lapack.dpotrf(gram)
    if not failed and factor.diagonal().min() ** 2 > _SMALLEST:
        return lapack.dtrtri(factor)[0] / sizes[:, None], True
    values, vectors = np.linalg.eigh(gram)
    sound = values > _SMALLEST * values[-1]
    return vectors[:, sound] / np.sqrt(values[sound]) / sizes[:, None], False
