"""Trend filtering's next step in exact arithmetic, for integer data on even spacing.

It uses truncated powers and whole numbers throughout, so it shares nothing with the
package's B-splines, and has no rounding to go wrong at large n.
"""

import math
from fractions import Fraction

import numpy as np


def _solve(matrix, right):
    rows = [
        [Fraction(value) for value in (*row, *rest)]
        for row, rest in zip(matrix, right, strict=True)
    ]
    for k, pivot in enumerate(rows):
        pivot[:] = [value / pivot[k] for value in pivot]
        for row in rows:
            if row is not pivot:
                row[:] = [value - row[k] * other for value, other in zip(row, pivot, strict=True)]
    return [row[len(rows) :] for row in rows]


def next_step(y, order, boundary):
    """Return the knot, row and sign that follow a boundary, given as ``{row: sign}``."""
    n, rows = len(y), sorted(boundary)
    y = np.array([int(value) for value in y], dtype=object)
    # Each knot's column has a difference of the top order of 1 at its row, and 0 elsewhere.
    hinge = np.array([math.comb(i + order, order) for i in range(n)], dtype=object)
    columns = [np.arange(n).astype(object) ** power for power in range(order + 1)]
    for row in rows:
        start = row + order + 1
        columns.append(np.concatenate([np.zeros(start, dtype=object), hinge[: n - start]]))
    columns = np.array(columns)
    pull = [0] * (order + 1) + [boundary[row] for row in rows]
    solution = _solve(columns @ columns.T, zip(columns @ y, pull, strict=True))
    common = math.lcm(*(value.denominator for pair in solution for value in pair))
    whole = np.array([[int(value * common) for value in pair] for pair in solution], dtype=object)
    fits = whole.T @ columns
    a, b = common * y - fits[0], -fits[1]
    for _ in range(order + 1):
        a, b = -a.cumsum()[:-1], -b.cumsum()[:-1]

    best = (Fraction(0), -1, 0)
    for row, (value, speed) in enumerate(zip(a, b, strict=True)):
        sign = 1 if value > 0 else -1
        size, speed = abs(value), common + sign * speed
        if speed > 0 and size * best[0].denominator > best[0].numerator * speed:
            best = (Fraction(size, speed), row, sign)
    for row, (c, d) in zip(rows, solution[order + 1 :], strict=True):
        if boundary[row] * c < 0 and boundary[row] * d < 0 and c / d > best[0]:
            best = (c / d, row, 0)
    return float(best[0]), best[1], best[2]
