"""Made-up tables of series, with and without a shared change. The detection study uses them too."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from . import gauntlet

NULLS = ("Independent", "Correlation 0.7", "A common random walk", "Mixed noises")

PATTERNS = (
    "Complete",
    "A fifth missing",
    "Ragged",
    "Staggered",
    "Scattered gaps",
    "Long gaps",
    "One outage",
    "Two cohorts",
    "Different days",
)
GAPPY_NOISES = (*NULLS, "AR(1)", "Random walks")


def null_table(kind, count, rng, n=200):
    """Return a table with no change in it."""
    own = rng.normal(size=(n, count))
    if kind == "Correlation 0.7":
        own = 0.3**0.5 * own + 0.7**0.5 * rng.normal(size=(n, 1))
    elif kind == "A common random walk":
        # From a walk that no one series shows, to one that swamps the rest.
        own += np.exp(rng.uniform(np.log(0.02), np.log(2))) * rng.normal(size=(n, 1)).cumsum(axis=0)
    elif kind == "AR(1)":
        own = lfilter([1], [1, -rng.uniform(0.5, 0.9)], own, axis=0)
    elif kind == "Random walks":
        own = own.cumsum(axis=0)
    elif kind == "Mixed noises":
        own = np.column_stack([mixed_noise(n, rng) for _ in range(count)])
    return pd.DataFrame(own)


def mixed_noise(n, rng):
    """Return one of the gauntlet's noises, at times with its drift."""
    kind = rng.choice(gauntlet.NOISES)
    drift = (rng.random() < 0.4) * rng.uniform(-15, 15) * np.arange(n) / n
    if kind == "counts":
        return rng.poisson(((drift - drift.min()) / 2 + rng.uniform(1, 4)) ** 2)
    return 1000 + 5 * (drift + gauntlet.noise_of(kind, n, rng)[0])


def observed(pattern, count, rng, n=200):
    """Mark the cells of a table that have a value."""
    rows, columns = np.arange(n)[:, None] / n, np.arange(count)
    first, second = rng.random((2, count))
    if pattern in ("Complete", "A fifth missing"):
        return rng.random((n, count)) >= 0.2 * (pattern != "Complete")
    if pattern == "Ragged":
        return (rows >= 0.4 * first) & (rows <= 1 - 0.4 * second)
    if pattern == "Staggered":
        return np.abs(rows - 0.25 - 0.5 * columns / (count - 1)) <= 0.25
    if pattern == "Scattered gaps":
        return rng.random((n, count)) > rng.uniform(0.1, 0.6)
    if pattern == "Long gaps":
        return np.abs(rows - 0.2 - 0.6 * first) > 0.03 + 0.12 * second
    if pattern == "One outage":
        return (np.abs(rows - 0.2 - 0.6 * first[0]) > 0.1) | (second > 0.4)
    if pattern == "Two cohorts":
        overlap = rng.uniform(0.05, 0.5)
        return np.where(columns % 2, rows >= 0.5 - overlap / 2, rows <= 0.5 + overlap / 2)
    assert pattern == "Different days"
    return rng.random((n, count)) < rng.uniform(0.15, 0.3)


def gappy_null(pattern, rng, *, known, noise=None, n=200):
    """Return 3 to 10 series that share no change, and any known date, at which one may change."""
    count, date = int(rng.integers(3, 11)), int(rng.integers(n // 3, 2 * n // 3))
    table = null_table(noise or rng.choice(GAPPY_NOISES), count, rng, n).astype(float)
    if rng.random() < 0.5:
        table.iloc[date:, 0] += rng.uniform(0.5, 5) * table[0].diff().std()
    return table.where(observed(pattern, count, rng, n)), date if known else None


def stepped(steps, rng, n=200):
    """Return white noise with each series' step at one place in the middle half, and that place."""
    at = int(rng.integers(n // 4, 3 * n // 4))
    return pd.DataFrame(rng.normal(size=(n, len(steps))) + np.outer(np.arange(n) >= at, steps)), at


def shop(seed=0):
    """Return five daily measures. Three of them jump on 2024-04-10, and one alone on 2024-06-09."""
    rng, days = np.random.default_rng(seed), pd.date_range("2024-01-01", periods=200)
    launch, later = np.arange(200) >= 100, np.arange(200) >= 160
    means = {
        "Visits": 900 + 150 * launch - 120 * (days.day_of_week >= 5),
        "Orders": 80 + 16 * launch,
        "Returns": 20 + 0 * launch,
        "Wait": 40 - 7 * launch,
        "Price": 12 + 1.5 * later,
    }
    sigmas = (30, 4, 2, 2, 0.3)
    columns = zip(means.items(), sigmas, strict=True)
    return pd.DataFrame({"Day": days} | {k: rng.normal(mean, sd) for (k, mean), sd in columns})
