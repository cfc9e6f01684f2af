"""Made-up series that mix what real ones mix, each with its truth.

`draw(seed)` picks a noise, a calendar, a drift, a scale and an event, each independently. Every
event is plain: someone who knew the noise would see it at 10 standard errors or more.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg
from scipy.signal import lfilter

NOISES = (
    "white",
    "ar",
    "heavy",
    "skewed",
    "two modes",
    "rounded",
    "spikes",
    "slow walk",
    "walk",
    "counts",
)
CALENDARS = ("none", "days", "weekends", "months", "december", "hours", "undated cycle")
EVENTS = (
    "none",
    "none",
    "none",
    "jump",
    "jumps",
    "bend",
    "jump and bend",
    "spread",
    "shock",
    "episode",
    "ramp",
)


class Case(NamedTuple):
    y: pd.Series
    windows: list[tuple[int, int]]  # one for each event: a change from first to last finds it
    excused: list[tuple[int, int]]  # further stretches in which a change is not false
    traits: dict[str, str]


def noise_of(kind, n, rng):
    """Return a draw, and the covariance of a Gaussian noise like it."""
    t, z = np.arange(n), rng.normal(size=n)
    if kind == "ar":
        a = rng.uniform(0.3, 0.85)
        return lfilter([1], [1, -a], rng.normal(size=n + 99))[99:], linalg.toeplitz(a**t) / (
            1 - a * a
        )
    if kind in ("walk", "slow walk"):
        step, white = (1.0, 0.0) if kind == "walk" else (rng.uniform(0.1, 0.4), 1.0)
        return step * rng.normal(size=n).cumsum() + white * z, step**2 * (
            1 + np.minimum.outer(t, t)
        ) + white * np.eye(n)
    draws = {
        "heavy": rng.standard_t(3, n) / 3**0.5,
        "skewed": rng.exponential(1, n) - 1,
        "two modes": 0.2 * z + 2.3 * ((rng.random(n) < 0.25) - 0.25),
        "rounded": np.round(z / 1.5) * 1.5,
        "spikes": z + (rng.random(n) < 0.02) * rng.choice([-1, 1], n) * rng.uniform(6, 30, n),
    }
    return draws.get(kind, z), np.eye(n)


def _calendar(kind, n, rng):
    """Return an index and a cycle, in units of the noise."""
    t, size = np.arange(n), np.exp(rng.uniform(np.log(2), np.log(40)))
    if kind in ("days", "weekends"):
        index = pd.date_range("2021-03-01", periods=n)
        return index, -size * (index.day_of_week >= 5) * (kind == "weekends")
    if kind in ("months", "december"):
        index = pd.date_range("1970-01-01", periods=n, freq="MS")
        return index, size * (
            index.month == 12 if kind == "december" else np.sin(np.pi * t / 6) / 2
        )
    if kind == "hours":
        return pd.date_range("2024-05-01", periods=n, freq="h"), size * np.maximum(
            np.sin(np.pi * t / 12), 0
        )
    period = rng.choice([4, 7, 12, 20])
    return pd.RangeIndex(n), size / 2 * np.cos(2 * np.pi * t / period) * (kind != "none")


def _sized(shapes, covariance, rng):
    """Return the sum of the shapes, each at 10 to 30 standard errors beside the rest."""
    n = len(covariance)
    design = np.column_stack([np.ones(n), np.arange(n) / n, *shapes])
    errors = np.sqrt(
        np.diag(np.linalg.inv(design.T @ linalg.solve(covariance, design, assume_a="pos")))
    )[2:]
    return design[:, 2:] @ (
        errors * rng.uniform(10, 30, len(shapes)) * rng.choice([-1, 1], len(shapes))
    )


def draw(seed):
    rng = np.random.default_rng(seed)
    noise, calendar, event = (str(rng.choice(each)) for each in (NOISES, CALENDARS, EVENTS))
    n = int(np.exp(rng.uniform(np.log(100), np.log(600))))
    t, at, near = np.arange(n), int(rng.uniform(0.25, 0.75) * n), max(3, n // 50)
    errors, covariance = noise_of(noise, n, rng)
    index, cycle = _calendar(calendar, n, rng)
    drifts, grows = rng.random() < 0.4, rng.random() < 0.25
    if noise == "counts" and event == "spread":
        event = "jump"

    shapes, windows, excused = [], [], []
    if event in ("jump", "jumps"):
        places = (
            [at]
            if event == "jump"
            else (n * (np.arange(1, 5) + rng.uniform(-0.3, 0.3, 4)) / 5).astype(int)
        )
        shapes, windows = [t >= p for p in places], [(p - near, p + near) for p in places]
    elif event in ("bend", "jump and bend"):
        shapes, windows = (
            [np.maximum(t - at, 0) / n] + [t >= at] * (event != "bend"),
            [(at - n // 10, at + n // 10)],
        )
    elif event == "spread":
        shocks = np.diff(errors, prepend=0) if "walk" in noise else errors
        shocks = shocks * np.where((t >= at) == (rng.random() < 0.5), rng.uniform(5, 10), 1)
        errors, windows = shocks.cumsum() if "walk" in noise else shocks, [(at - 10, at + 10)]
    elif event == "shock":
        life = rng.uniform(4, n / 12)
        shapes, windows = [2 * (t >= at) * np.exp(-np.abs(t - at) / life)], [(at - near, at + near)]
        excused = [(at, at + int(5 * life))]
    elif event == "episode":
        end = at + int(rng.integers(8, 20))
        shapes, windows = (
            [(t >= at) & (t < end)],
            [(at - near, at + near), (end - near, end + near)],
        )
    elif event == "ramp":
        end = at + int(rng.uniform(4, n / 10))
        shapes, windows = [np.clip((t - at) / (end - at), 0, 1)], [(at - near, end + near)]
    mean = (
        cycle
        + drifts * rng.uniform(-15, 15) * t / n
        + (_sized(shapes, covariance, rng) if shapes else 0)
    )

    if noise == "counts":  # The root of a count has a sigma of a half.
        y, grows = rng.poisson(((mean - mean.min()) / 2 + rng.uniform(1, 4)) ** 2), False
    elif grows:  # Everything is in proportion to the level, which spans a factor of 3 to 20.
        y = 100 * np.exp((mean + errors) / np.ptp(mean + errors) * rng.uniform(1.1, 3))
    else:
        y = 1000 + 5 * (mean + errors)
    traits = {
        "event": event,
        "noise": noise,
        "calendar": calendar,
        "drift": str(drifts),
        "in proportion": str(grows),
    }
    return Case(pd.Series(y, index, dtype=float), windows, excused, traits)


def judge(case, listed, confirmed):
    """Score the positions of the changes that are listed, and of those that are confirmed."""

    def share(found):
        return (
            np.mean([any(a <= x <= b for x in found) for a, b in case.windows])
            if case.windows
            else np.nan
        )

    false = any(not any(a <= x <= b for a, b in case.windows + case.excused) for x in confirmed)
    return {
        **case.traits,
        "listed": share(listed),
        "confirmed": share(confirmed),
        "false": float(false),
        "rows": len(listed),
    }


def busy_weeks(seed):
    """Return weekly counts with a yearly cycle, year-end dips, two shifts and a fading surge."""
    rng, t = np.random.default_rng(seed), np.arange(520)
    weeks = pd.date_range("2002-01-07", periods=520, freq="7D")
    rate = 6.8 - 0.45 * np.cos(2 * np.pi * t / 52.18)
    rate += lfilter([1], [1, -0.6], rng.normal(0, 0.08, 520))
    rate -= 0.5 * ((weeks.month == 12) & (weeks.day > 21))
    for at in rng.integers(60, 400, 2):
        rate += rng.choice([-1, 1]) * rng.uniform(0.15, 0.5) * (t >= at)
    at = rng.integers(380, 450)
    rate += rng.uniform(0.4, 0.9) * (t >= at) * np.exp(-np.abs(t - at) / rng.uniform(2, 8))
    return pd.Series(rng.poisson(np.exp(rate)), weeks, dtype=float)
