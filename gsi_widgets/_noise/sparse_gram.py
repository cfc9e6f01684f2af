"""The normal equations of a model with very many changes, solved without forming their matrix."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from .._types import Floats
from .wander import Wander

_RIDGE = 1e-13  # relative; it keeps a column that others span from breaking the factorisation


def gram_solver(columns: sparse.csc_array, noise: Wander) -> Callable[[Floats], Floats]:
    """Return a function that divides columns of moments by the Gram matrix of local columns.

    Under wandering noise that matrix is dense, but the joint system for the coefficients and the
    state is sparse (Henderson's mixed model equations). In order of time it has little fill.
    """
    n, count = columns.shape
    weights = noise.weights[columns.indices]
    weighted = sparse.csc_array(
        (weights * columns.data, columns.indices, columns.indptr), (n, count)
    )
    own = (columns.T @ weighted).tocoo()
    diagonal = np.arange(count)
    blocks = [(own.data, own.row, own.col), (_RIDGE * own.diagonal() + 1e-300, diagonal, diagonal)]
    times = columns.indices[columns.indptr[1:] - 1] + 0.5
    if noise.value:
        states, owners = count + columns.indices, diagonal.repeat(np.diff(columns.indptr))
        blocks += [(weighted.data, states, owners), (weighted.data, owners, states)]
        for lag, band in enumerate(noise.posterior_bands()):
            earlier = np.arange(count, count + n - lag)
            blocks += [(band[: n - lag], earlier + lag, earlier)]
            blocks += [(band[: n - lag], earlier, earlier + lag)] * (lag > 0)
        times = np.concatenate([times, np.arange(n)])
    ranks = np.empty(len(times), np.int32)
    ranks[times.argsort(kind="stable")] = np.arange(len(times))
    entries, rows, others = map(np.concatenate, zip(*blocks, strict=True))
    ordered = sparse.csc_array((entries, (ranks[rows], ranks[others])), (len(times), len(times)))
    places = ranks[:count]
    factor = splu(ordered, "NATURAL", diag_pivot_thresh=0.0, relax=1, panel_size=1)

    def solve(moments: Floats) -> Floats:
        right = np.zeros((len(times), moments.shape[1]), order="F")
        right[places] = moments
        return np.asarray(factor.solve(right)[places])

    return solve
