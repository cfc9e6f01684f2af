"""Discrete B-splines: a local, well-scaled basis for the fits of trend filtering.

Normal equations in ``D D'`` lose all accuracy as n grows. This basis keeps the small
system that is solved well conditioned, whatever n is.
"""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from ..._types import Floats, Ints


def spacings(x: Floats, order: int) -> list[Floats]:
    """Return the divisor of each difference in D but the last, in the order applied."""
    return [(x[k:] - x[:-k]) / k for k in range(1, order + 1)]


def difference_matrix(x: Floats, order: int) -> sparse.csr_array:
    """Return D, whose rows are changes in the derivative of the given order."""
    matrix = sparse.eye_array(len(x), format="csr")
    for divisor in spacings(x, order):
        matrix = sparse.diags_array(1 / divisor) @ (matrix[1:] - matrix[:-1])
    return sparse.csr_array(matrix[1:] - matrix[:-1])


class SplineBasis:
    """The basis for the fits whose derivative of the top order jumps only at `rows`.

    It is built by integration. Level 0 has an indicator for each piece. A function of the
    next level is the difference between the normalised running sums of two neighbours, so
    on piece p only functions p to p + level are not zero: those are the rows of `values`.
    """

    def __init__(self, divisors: list[Floats], rows: Ints) -> None:
        self.pieces = pieces = len(rows) + 1
        self._starts = starts = np.concatenate(([0], rows + 1))
        self._lengths = lengths = np.append(starts[1:], len(divisors[-1])) - starts
        # The masses of each level's functions, after the plain difference that makes a jump.
        self._totals: list[Floats | float] = [1.0]
        values = np.ones((1, len(divisors[-1])))
        for level, divisor in enumerate(reversed(divisors), start=1):
            values *= divisor
            masses = np.add.reduceat(values, starts, axis=1)
            totals, earlier = np.zeros(pieces + level - 1), np.empty_like(masses)
            for lane in reversed(range(level)):
                earlier[lane] = totals[lane : lane + pieces]
                totals[lane : lane + pieces] += masses[lane]
            own = self._lanes(totals, level)
            values /= own.repeat(lengths, axis=1)
            running = values.cumsum(axis=1)
            shifts = earlier / own
            shifts[:, 1:] -= running[:, starts[1:] - 1]
            running += shifts.repeat(lengths, axis=1)

            values = np.zeros((level + 1, len(divisor) + 1))
            values[0] = 1.0
            values[:-1, 1:] -= running
            values[1:, 1:] += running
            starts[1:] += 1
            lengths[0] += 1
            self._totals.append(totals)
        self.values = values
        self.size = pieces + len(divisors)

    def moments(self, vector: Floats) -> Floats:
        """Return the inner product of a vector with each function."""
        moments = np.zeros(self.size)
        for lane, sums in enumerate(np.add.reduceat(self.values * vector, self._starts, axis=1)):
            moments[lane : lane + self.pieces] += sums
        return moments

    def pull(self, signs: Floats) -> Floats:
        """Return the moments of ``D_B' s``, without forming that spiky vector."""
        for totals in self._totals:
            signs = signs / totals
            spread = np.zeros(len(signs) + 1)
            spread[1:] = signs
            spread[:-1] -= signs
            signs = spread
        return signs

    def coefficients(self, moments: Floats) -> Floats:
        """Return the least squares coefficients for each row of moments."""
        _, solution, failed = lapack.dpbsv(self._gram, moments.T, lower=1)
        if failed:
            raise ArithmeticError("The spacing is too uneven for this order. Use a lower order.")
        return np.asarray(solution.T)

    def evaluate(self, coefficients: Floats) -> Floats:
        """Return the fit for each row of coefficients."""
        fits = np.zeros((len(coefficients), self.values.shape[1]))
        for lane, values in enumerate(self.values):
            part = coefficients[:, lane : lane + self.pieces].repeat(self._lengths, axis=1)
            part *= values
            fits += part
        return fits

    def jumps(self, coefficients: Floats) -> Floats:
        """Return ``D_B`` times the fit, for each row of coefficients."""
        for totals in reversed(self._totals):
            coefficients = (coefficients[:, 1:] - coefficients[:, :-1]) / totals
        return coefficients

    def jump_scales(self) -> Floats:
        """Return roughly the squared length of each boundary row's projection."""
        scales: Floats = 1 / self._gram[0]
        for totals in reversed(self._totals):
            scales = (scales[1:] + scales[:-1]) / totals**2
        return scales

    def matrices(self) -> tuple[sparse.csc_array, sparse.csr_array]:
        """Return the maps from coefficients to the fit, and to each piece's top derivative."""
        lanes, n = self.values.shape
        functions = np.arange(self.pieces).repeat(self._lengths)[:, None] + np.arange(lanes)
        entries = self.values.T.ravel(), functions.ravel(), np.arange(n + 1) * lanes
        levels = sparse.eye_array(self.size, format="csr")
        for totals in self._totals[:0:-1]:
            levels = sparse.diags_array(1 / np.asarray(totals)) @ (levels[1:] - levels[:-1])
        return sparse.csr_array(entries, shape=(n, self.size)).tocsc(), sparse.csr_array(levels)

    def fitted(self, y: Floats) -> Floats:
        """Return the least squares fit."""
        return self.evaluate(self.coefficients(self.moments(y)[None]))[0]

    def contrast(self, signs: Floats) -> Floats:
        """Return v such that v'y estimates the jumps, each times its entry of `signs`."""
        return self.evaluate(self.coefficients(self.pull(signs)[None]))[0]

    @cached_property
    def _gram(self) -> Floats:
        """The lower bands of the Gram matrix."""
        lanes = len(self.values)
        bands = np.zeros((lanes, self.size))
        for gap in range(lanes):
            products = self.values[gap:] * self.values[: lanes - gap]
            for lane, sums in enumerate(np.add.reduceat(products, self._starts, axis=1)):
                bands[gap, lane : lane + self.pieces] += sums
        return bands

    def _lanes(self, vector: Floats, count: int) -> Floats:
        return np.array([vector[lane : lane + self.pieces] for lane in range(count)])
