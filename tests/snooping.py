"""An analyst who reads the data, and picks the most striking of all triples by brute force."""

import numpy as np


def striking_step(y, weights=None):
    """Return the largest |z|, and its start, place and stop."""
    weights = np.ones(len(y)) if weights is None else weights
    total, mass = (np.append(0, each.cumsum()) for each in (weights * y, weights))
    best = (0.0, 0, 0, 0)
    for t in range(1, len(y)):
        before, after = 1 / (mass[t] - mass[:t, None]), 1 / (mass[t + 1 :] - mass[t])
        step = (total[t + 1 :] - total[t]) * after - (total[t] - total[:t, None]) * before
        squares = step * step / (before + after)
        a, b = divmod(int(squares.argmax()), squares.shape[1])
        best = max(best, (float(squares[a, b]) ** 0.5, a, t, t + 1 + b))
    return best


def striking_bend(y, x=None):
    """Return the largest |z| of a broken line, and its first point, knot and last point."""
    x, best = np.arange(len(y), dtype=float) if x is None else x, (0.0, 0, 0, 0)
    for t in range(1, len(y) - 1):
        # On each side: the points, and the sums of d, d squared, y and d y, at distance d.
        left, right = (
            [(d**0).cumsum(), d.cumsum(), (d * d).cumsum(), v.cumsum(), (d * v).cumsum()]
            for d, v in ((x[t] - x[t - 1 :: -1], y[t - 1 :: -1]), (x[t + 1 :] - x[t], y[t + 1 :]))
        )
        (ma, ra, ia, ya, sa), (mb, rb, ib, yb, sb) = (
            (n - d * d / dd, d / dd, 1 / dd, v - d * dv / dd, dv / dd)
            for n, d, dd, v, dv in (left, right)
        )
        mass, lever = 1 + ma[:, None] + mb, ra[:, None] + rb
        bend = sa[:, None] + sb - lever * (y[t] + ya[:, None] + yb) / mass
        squares = bend * bend / (ia[:, None] + ib + lever * lever / mass)
        a, b = divmod(int(squares.argmax()), squares.shape[1])
        best = max(best, (float(squares[a, b]) ** 0.5, t - 1 - a, t, t + 1 + b))
    return best
