"""Series with a known effect, and regressions whose coefficients may change."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter


def ar1(rng, n, value=0.6):
    return lfilter([1], [1, -value], rng.normal(size=n + 50))[50:]


NOISES = {
    "White": lambda rng, n: rng.normal(size=n),
    "AR(1), 0.6": ar1,
    "A slow walk under white noise": lambda rng, n: (
        rng.normal(size=n) + 0.15 * rng.normal(size=n).cumsum()
    ),
}


def intervened(rng, noise, effect, *, ends=False, n=156):
    """Return months with a season and a control series, the options for `detect`, and the span."""
    months = pd.date_range("2010", periods=n, freq="MS")
    control = pd.Series(30 + 2 * ar1(rng, n), months, name="control")
    start = int(rng.integers(n // 2, 4 * n // 5))
    stop = start + int(rng.integers(6, 24)) if ends else n
    y = 60 + 0.8 * control + 4 * np.sin(2 * np.pi * np.arange(n) / 12) + NOISES[noise](rng, n)
    y.iloc[start:stop] += effect
    known = [(months[start], months[stop - 1])] if ends else months[start]
    return y.rename("y"), {"covariates": control, "known": known}, slice(start, stop)


def relation(rng, errors=0.0, *, noise=ar1, covariate=ar1, n=200):
    """Return y, two covariates, and the point at which the first's coefficient changes.

    It changes by so many standard `errors` of that change, given its place and AR(1) noise of 0.6
    or else white noise.
    """
    table = pd.DataFrame({name: covariate(rng, n) for name in ("price", "rain")})
    at = int(rng.integers(3 * n // 10, 7 * n // 10))
    plain = np.column_stack([np.ones(n), table])
    design = np.column_stack([plain, plain * (np.arange(n) >= at)[:, None]])
    whitened = lfilter([1, -0.6 * (noise is ar1)], [1], design, axis=0)
    size = errors * np.linalg.inv(whitened.T @ whitened)[4, 4] ** 0.5
    y = 5 + 2 * table["price"] - table["rain"] + size * design[:, 4] + noise(rng, n)
    return y.rename("y"), table, at
