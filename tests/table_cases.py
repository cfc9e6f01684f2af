"""Made-up tables of series, with and without a shared change. The detection study uses them too."""

import numpy as np
import pandas as pd

from . import gauntlet

NULLS = ("Independent", "Correlation 0.7", "A common random walk", "Mixed noises")


def null_table(kind, count, rng, n=200):
    """Return a table with no change in it."""
    own = rng.normal(size=(n, count))
    if kind == "Correlation 0.7":
        own = 0.3**0.5 * own + 0.7**0.5 * rng.normal(size=(n, 1))
    elif kind == "A common random walk":
        # From a walk that no one series shows, to one that swamps the rest.
        own += np.exp(rng.uniform(np.log(0.02), np.log(2))) * rng.normal(size=(n, 1)).cumsum(axis=0)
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
