"""The normal equations of a model with very many changes, solved without forming their matrix."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from ..._types import Floats
from .wander import Wander

_RIDGE = 1e-13  # relative; it keeps a column that others span from breaking the factorisation


def gram_solver(columns: sparse.csc_array, noise: Wander) -> Callable[[Floats], Floats]:
    """Return a function that divides columns of moments by the Gram matrix of local columns.

    Under wandering noise that matrix is dense, but the joint system for the coefficients and the
    state is sparse (Henderson's mixed model equations). In order of time it has little fill.
    """
    # Each coefficient comes just after the last state that its column covers.
    times = columns.indices[columns.indptr[1:] - 1] + 0.5
    if noise.value:
        times = np.concatenate([times, np.arange(columns.shape[0])])
    size, ranks = len(times), np.empty(len(times), np.int32)
    ranks[times.argsort(kind="stable")] = np.arange(size)
    places = ranks[: columns.shape[1]]
    system = _system(columns, noise, ranks)
    factor = splu(system, "NATURAL", diag_pivot_thresh=0.0, relax=1, panel_size=1)

    def solve(moments: Floats) -> Floats:
        right = np.zeros((size, moments.shape[1]), order="F")
        right[places] = moments
        return np.asarray(factor.solve(right)[places])

    return solve


def _system(columns: sparse.csc_array, noise: Wander, ranks: NDArray[np.int32]) -> sparse.csc_array:
    """Return the matrix of the equations. `ranks` places the coefficients, and then the states."""
    n, count = columns.shape
    coefficients, states = ranks[:count], ranks[count:]
    entries = noise.weights[columns.indices] * columns.data
    own = (
        columns.T @ sparse.csc_array((entries, columns.indices, columns.indptr), (n, count))
    ).tocoo()
    blocks = [
        (own.data, coefficients[own.row], coefficients[own.col]),
        (_RIDGE * own.diagonal() + 1e-300, coefficients, coefficients),
    ]
    if noise.value:
        covered, owners = states[columns.indices], coefficients.repeat(np.diff(columns.indptr))
        blocks += [(entries, covered, owners), (entries, owners, covered)]
        for lag, band in enumerate(noise.posterior_bands()):
            earlier, later = states[: n - lag], states[lag:]
            blocks += [(band[: n - lag], later, earlier)]
            blocks += [(band[: n - lag], earlier, later)] * (lag > 0)
    values, rows, others = map(np.concatenate, zip(*blocks, strict=True))
    return sparse.csc_array((values, (rows, others)), (len(ranks), len(ranks)))
