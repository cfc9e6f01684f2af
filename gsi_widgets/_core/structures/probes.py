"""Short contrasts that cancel a signal which is locally in the span of a few columns."""

import numpy as np
from scipy import sparse

from ..._types import Floats, Ints

# The windows are thinned so that their factorisations hold at most this many numbers.
_MOST_NUMBERS = 2_000_000


def blind_windows(design: Floats, width: int, stride: int = 1) -> tuple[Ints, Floats]:
    """Return windows of rows, and for each the orthonormal vectors that cancel the design.

    The shapes are ``(windows, width)`` and ``(windows, width, width - columns)``.
    """
    n, columns = design.shape
    stride = max(stride, -(-n * width**2 // _MOST_NUMBERS))
    points = np.arange(0, n - width + 1, stride)[:, None] + np.arange(width)
    return points, np.linalg.qr(design[points], mode="complete")[0][:, :, columns:]


def window_probes(design: Floats, width: int, stride: int = 1) -> sparse.csr_array:
    """Return the vectors of `blind_windows` as the rows of a matrix."""
    points, vectors = blind_windows(design, width, stride)
    columns = np.repeat(points, vectors.shape[2], axis=0)
    starts = np.arange(len(columns) + 1) * width
    entries = vectors.transpose(0, 2, 1).ravel()
    return sparse.csr_array((entries, columns.ravel(), starts), shape=(len(columns), len(design)))
