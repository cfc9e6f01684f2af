"""The SMUCE band of Frick, Munk and Sieling (2014), for Gaussian noise with a known sigma.

A step function passes the multiscale test if, on every interval where it is constant, the
residuals satisfy ``|sum| / sqrt(length) <= sigma (q + sqrt(2 log(e n / length)))``. The band
is the envelope of the functions that pass with the fewest jumps. Time and memory are O(n^2).
"""

from typing import NamedTuple

import numpy as np

from .simulation import Floats


class Band(NamedTuple):
    """Simultaneous bounds on the mean, and the fewest jumps that pass the test."""

    low: Floats
    high: Floats
    jumps: int

    def interval(self, v: Floats) -> tuple[float, float]:
        """Return the range of ``v'theta`` over the band."""
        ends = np.array([v * self.low, v * self.high])
        return float(ends.min(axis=0).sum()), float(ends.max(axis=0).sum())


def statistic(noise: Floats) -> Floats:
    """Return the multiscale statistic of each row, for a sigma of 1."""
    n = noise.shape[1]
    sums = np.pad(noise.cumsum(axis=1), ((0, 0), (1, 0)))
    scales = [
        np.abs(sums[:, length:] - sums[:, :-length]).max(axis=1) / length**0.5
        - _allowance(n, length)
        for length in range(1, n + 1)
    ]
    return np.max(scales, axis=0)


def quantile(n: int, level: float, draws: int, rng: np.random.Generator) -> float:
    """Simulate the critical value q."""
    return float(np.quantile(statistic(rng.normal(size=(draws, n))), level))


def band(y: Floats, sigma: float, q: float) -> Band:
    """Return the band at a critical value."""
    n = len(y)
    if q + _allowance(n, 1) < 0:
        raise ValueError(f"No function passes the test with q = {q:g}.")
    low, high = _levels(y, sigma, q)
    allowed = low <= high
    # The fewest pieces that cover y[:i], and y[i:].
    before, after = np.zeros(n + 1, dtype=int), np.zeros(n + 1, dtype=int)
    for i in range(1, n + 1):
        before[i] = 1 + before[allowed[:, i]].min()
        after[n - i] = 1 + after[allowed[n - i]].min()
    starts, stops = np.nonzero(allowed & (before[:, None] + 1 + after == before[n]))
    covers = (starts[:, None] <= np.arange(n)) & (np.arange(n) < stops[:, None])
    return Band(
        np.where(covers, low[starts, stops, None], np.inf).min(axis=0),
        np.where(covers, high[starts, stops, None], -np.inf).max(axis=0),
        int(before[n]) - 1,
    )


def _allowance(n: int, length: int) -> float:
    return float(np.sqrt(2 * (1 + np.log(n / length))))


def _levels(y: Floats, sigma: float, q: float) -> tuple[Floats, Floats]:
    """Return at ``[i, j]`` the least and greatest constant that pass on all of ``y[i:j]``."""
    n = len(y)
    sums = np.append(0.0, y.cumsum())
    low, high = np.full((n + 1, n + 1), np.inf), np.full((n + 1, n + 1), -np.inf)
    least, most = np.full(n + 1, -np.inf), np.full(n + 1, np.inf)
    for length in range(1, n + 1):
        means = (sums[length:] - sums[:-length]) / length
        radius = sigma * (q + _allowance(n, length)) / length**0.5
        least = np.maximum(means - radius, np.maximum(least[:-1], least[1:]))
        most = np.minimum(means + radius, np.minimum(most[:-1], most[1:]))
        starts = np.arange(len(means))
        low[starts, starts + length], high[starts, starts + length] = least, most
    return low, high
