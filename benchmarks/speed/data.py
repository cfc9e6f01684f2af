"""The seeded data sets that are timed."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]


def noise(*shape: int) -> Array:
    """Return unit Gaussian noise."""
    return np.random.default_rng(0).normal(size=shape)


def copy_numbers() -> Array:
    """Return 990 points like a copy-number profile, on which BIC finds 10 changes."""
    levels = [0, 6, 0, 7, 0, 5, 0, 6, 0, 7, 0]
    return np.repeat(levels, [81, 70, 110, 60, 120, 90, 80, 100, 109, 80, 90]) + noise(990)


def steps(n: int) -> Array:
    """Return a series with nine changes of one sigma."""
    return np.repeat(np.resize([0.0, 1.0], 10), -(-n // 10))[:n] + noise(n)


def many_steps(n: int, count: int) -> Array:
    """Return a series with unevenly spaced changes of 2 to 4 sigma."""
    rng = np.random.default_rng(1)
    places = (np.arange(1, count + 1) + rng.uniform(-0.3, 0.3, count)) * n // (count + 1)
    levels = np.append(0, rng.uniform(2, 4, count) * rng.choice([-1, 1], count)).cumsum()
    return np.repeat(levels, np.diff([0, *places, n]).astype(int)) + noise(n)


def random_steps(n: int, count: int) -> Array:
    """Return steps at random places. Their sizes are Gaussian, so many are too small to find."""
    rng, sizes = np.random.default_rng(1), np.zeros(n)
    sizes[rng.choice(n, count, replace=False)] = rng.normal(0, 2, count)
    return sizes.cumsum() + noise(n)


def random_walk(n: int) -> Array:
    """Return a walk with steps of one sigma."""
    return noise(n).cumsum()


def steps_and_cycle(n: int) -> Array:
    """Return a random level for every 20 points, under a cycle of 24."""
    levels = np.random.default_rng(1).normal(0, 5, -(-n // 20))
    return levels.repeat(20)[:n] + 3 * np.sin(2 * np.pi * np.arange(n) / 24) + noise(n)


def smooth_wave(n: int) -> Array:
    """Return 7.3 turns of a sine wave, whose amplitude is ten sigmas."""
    return 10 * np.sin(2 * np.pi * 7.3 * np.arange(n) / n) + noise(n)


def hourly(y: Array) -> "pd.Series[float]":
    """Date some values, one to the hour."""
    return pd.Series(y, pd.date_range("2001", periods=len(y), freq="h"))


def block(side: int) -> Array:
    """Return an image with a quarter raised by three sigma."""
    image = noise(side, side)
    image[: side // 2, : side // 2] += 3
    return image


def waves(n: int) -> Array:
    """Return a zigzag trend with four knots."""
    return np.interp(np.arange(n), np.linspace(0, n, 6), [0, 5, 1, 6, 0, 4]) + noise(n)
