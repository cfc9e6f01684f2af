"""Series with no change in them, as real ones come."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.signal import lfilter


def _autoregressive(value: float) -> Callable[[Generator, int], Any]:
    return lambda rng, n: lfilter([1], [1, -value], rng.normal(size=n + 100))[100:]


def _weekly(rng: Generator, n: int) -> Any:
    pattern = np.resize([1.0, 1.5, 1, 1, 0.5, -3, -4], n)
    return pd.Series(pattern + rng.normal(size=n), pd.date_range("2020-01-06", periods=n))


def _yearly(rng: Generator, n: int) -> Any:
    dates = pd.date_range("1850-01-01", periods=n, freq="MS" if n < 1_000 else "D")
    wave = 3 * np.sin(2 * np.pi * (dates.day_of_year / 365.25 + rng.random()))
    return pd.Series(wave + rng.normal(size=n), dates)


def _spoilt(rng: Generator, n: int) -> Any:
    wild = rng.choice([-1, 1], n) * rng.uniform(6, 20, n)
    return rng.normal(size=n) + wild * (rng.random(n) < 0.02)


# Each has shocks of size 1, but for t noise and counts.
PLAIN: dict[str, Callable[[Generator, int], Any]] = {
    "White": lambda rng, n: rng.normal(size=n),
    "AR(1), 0.6": _autoregressive(0.6),
    "AR(1), 0.9": _autoregressive(0.9),
    "Random walk": lambda rng, n: rng.normal(size=n).cumsum(),
    "Steady drift": lambda rng, n: rng.normal(size=n) + np.linspace(0, rng.uniform(1, 10), n),
    "Weekly season": _weekly,
    "Yearly season": _yearly,
    "t, 3 degrees of freedom": lambda rng, n: rng.standard_t(3, n),
    "2% gross outliers": _spoilt,
    "Counts, mean 3": lambda rng, n: 1.0 * rng.poisson(3, n),
}
HARD: dict[str, Callable[[Generator, int], Any]] = {
    "A slow walk under white noise": lambda rng, n: (
        rng.normal(size=n) + 0.2 * rng.normal(size=n).cumsum()
    ),
    "A spread that quadruples": lambda rng, n: (
        rng.normal(size=n) * np.where(np.arange(n) > n * rng.uniform(0.3, 0.8), 4, 1)
    ),
}
SHOCKS = {"t, 3 degrees of freedom": 3**0.5, "Counts, mean 3": 3**0.5}
TIED: dict[str, Callable[[Generator, int], Any]] = {
    "Uptime: 100, less rare dips": lambda rng, n: (
        100 - (rng.random(n) < 0.1) * rng.exponential(0.5, n)
    ),
    "Rain on 30% of days": lambda rng, n: rng.exponential(5, n) * (rng.random(n) < 0.3),
    "Demand on 30% of days": lambda rng, n: rng.poisson(10, n) * (rng.random(n) < 0.3),
    "Events on 4% of days": lambda rng, n: 1 * (rng.random(n) < 0.04),
    "Rounded to 4 sigmas": lambda rng, n: np.round(20 + 0.25 * rng.normal(size=n)),
}
AWKWARD: dict[str, Callable[[Generator, int], Any]] = TIED | {
    "Log-normal": lambda rng, n: rng.lognormal(size=n),
    "A slow mode on 8% of days": lambda rng, n: rng.normal(0, 0.5, n) + 10 * (rng.random(n) < 0.08),
    "A walk with t steps, 3 degrees of freedom": lambda rng, n: rng.standard_t(3, n).cumsum(),
    "A walk that rests on 60% of days": lambda rng, n: (
        rng.normal(size=n) * (rng.random(n) < 0.4)
    ).cumsum(),
    "A walk rounded to 5 of its steps": lambda rng, n: np.round(0.2 * rng.normal(size=n).cumsum()),
}
