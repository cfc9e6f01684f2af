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
    weighted = sparse.diags_array(noise.weights) @ columns
    system = columns.T @ weighted
    system = system + sparse.diags_array(_RIDGE * system.diagonal() + 1e-300)
    times, count = columns.indices[columns.indptr[1:] - 1] + 0.5, columns.shape[1]
    if noise.value:
        system = sparse.block_array([[system, weighted.T], [weighted, noise.state_precision()]])
        times = np.concatenate([times, np.arange(columns.shape[0])])
    order = times.argsort(kind="stable")
    places = order.argsort()[:count]
    ordered = sparse.csc_array(sparse.csr_array(system)[order][:, order])
    factor = splu(ordered, "NATURAL", diag_pivot_thresh=0.0, relax=1, panel_size=1)

    def solve(moments: Floats) -> Floats:
        right = np.zeros((len(order), moments.shape[1]), order="F")
        right[places] = moments
        return np.asarray(factor.solve(right)[places])

    return solve
