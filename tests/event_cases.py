"""Series with a plain story, each with a check of the answer. The detection study uses them too."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

CASES = {}


def case(check):
    """Register a maker of series, which takes a random generator, with the check of its answer."""

    def register(make):
        CASES[make.__name__] = make, check
        return make

    return register


def dated(y, start, frequency):
    return pd.Series(y, pd.date_range(start, periods=len(y), freq=frequency))


def rows(found, first, last, kind="", confirmed=True):
    """Return the events of a kind between two locations."""
    events = found.events
    wanted = events.location.between(first, last) & events.kind.str.contains(kind)
    return events[wanted & (events.confirmed | (not confirmed))]


def confirmed_starts(found):
    """Return the location at which each episode with a confirmed change starts."""
    episodes = found.events.groupby("episode")
    return episodes.location.min()[episodes.confirmed.any()].tolist()


def warming(rng):
    """Return 140 years that are flat for 90 and then rise by 1, under AR(1) noise."""
    return (
        lfilter([1], [1, -0.55], rng.normal(0, 0.1, 140)) + np.maximum(np.arange(140) - 90, 0) / 50
    )


def _one_shock(found):
    starts, fit = confirmed_starts(found), found.fitted.to_numpy()
    last = found._inquiry.analysis.assumptions.y[-10:].mean()
    return starts == [400] and fit.min() > 0 and abs(fit[-10:].mean() - last) < 30


@case(_one_shock)
def shock_that_decays(rng):
    t, y = np.arange(197), 300 + rng.normal(0, 4, 600).cumsum() + rng.normal(0, 8, 600)
    y[400:] += np.r_[2700, 5600, 5800, 3700 * np.exp(-t / 4) + 900 * np.exp(-t / 35)]
    return dated(y, "2010-01-02", "7D")


def _rise_and_spread(found):
    rises, spreads = rows(found, 120, 126, "jump|bend"), rows(found, 120, 126, "spread")
    return (rises.change > 0).any() and len(spreads) > 0


@case(_rise_and_spread)
def peg_ends(rng):
    held = 20 + rng.normal(0, 0.02, 120).cumsum() + rng.normal(0, 0.05, 120)
    free = 34 + rng.normal(0, 0.6, 111).cumsum()
    return dated(np.r_[held, 24.5, 26.5, 29, 30.5, 32, 36, 42, 37, 34, free], "1990", "MS")


def _dated_at_its_peak(found):
    rise, y = rows(found, 150, 150, "shock"), found._inquiry.analysis.assumptions.y
    near = len(rise) and abs(rise.before.iloc[0] - y[145:150].mean()) < 0.5
    return near and found.fitted.index[150] not in found.outliers.index


@case(_dated_at_its_peak)
def first_point_is_highest(rng):
    y = 5 + rng.normal(0, 0.1, 210).cumsum()
    y[150:] += 10 * np.exp(-np.arange(60) / 5)
    return dated(y.round(1), "2005", "MS")


@case(lambda found: found.events.groupby("episode").location.min().tolist() == [150, 400])
def two_pulses(rng):
    y = rng.normal(0, 0.1, 600)
    for start in (150, 400):
        y[start:] += 5 * np.exp(-np.arange(600 - start) / 25)
    return y


def _one_bend(found):
    bend = rows(found, 64, 76, "bend")
    sizes = len(bend) and abs(bend.before.iloc[0] - 24) < 5 and abs(bend.after.iloc[0] - 72) < 7
    return sizes and len(found.events) == 1 and "noise='independent'" not in repr(found)


@case(_one_bend)
def growth_triples(rng):
    t = np.arange(120)
    y = 200 + 2 * t + 4 * np.maximum(t - 70, 0) + 15 * np.sin(np.pi * t / 6)
    return dated(y + rng.normal(0, 8, 120), "2015", "MS")


def _fall_and_bend(found):
    fall = rows(found, 62, 62, "jump")
    return fall.change.between(-85, -45).any() and len(rows(found, 62, 76, "bend")) > 0


@case(_fall_and_bend)
def drop_then_bend(rng):
    return growth_triples(rng) - 60 * (np.arange(120) >= 62)


def _two_bends(found):
    near = (len(rows(found, at - 6, at + 6, "bend", confirmed=False)) for at in (20, 40))
    return all(near) and len(found.events) == 2


@case(_two_bends)
def rise_plateau_decline(rng):
    mean = np.interp(np.arange(80), [0, 20, 40, 79], [1, 4.5, 4.5, 3])
    return mean + rng.normal(0, 0.1, 80)


@case(lambda found: not found.events.confirmed.any())
def two_modes_no_change(rng):
    return 100 + rng.normal(0, 0.5, 300) + 10 * (rng.random(300) < 0.25)


def _fall_of_counts(found):
    independent = "independent noise, with sigma" in " ".join(found.notes)
    return (rows(found, 34, 46, "jump", confirmed=independent).change < 0).any()


@case(_fall_of_counts)
def rare_counts_fall(rng):
    return rng.poisson(np.where(np.arange(112) < 40, 3.2, 0.95))


@case(
    lambda found: "yearly" in repr(found) and rows(found, 119, 121).change.between(-19, -11).any()
)
def months_as_decimal_years(rng):
    t = np.arange(180)
    y = 100 + 15 * np.cos(np.pi * t / 6) - 15 * (t >= 120) + rng.normal(0, 4, 180)
    return pd.Series(y, 2000 + t / 12)


@case(lambda found: repr(found).startswith("The newest 2 values lie far above"))
def last_two_runs(rng):
    return 100 + rng.normal(size=150) + 30 * (np.arange(150) >= 148)


@case(lambda found: len(rows(found, 597, 603, "spread")) > 0)
def quake(rng):
    t, y = np.arange(900), rng.normal(size=1500)
    y[600:] += 25 * np.exp(-t / 400) * np.sin(0.9 * t + rng.normal(0, 0.3, 900).cumsum())
    return y


@case(lambda found: 38 <= found.events.confirmed.sum() <= 41 and "cycle" not in repr(found))
def dated_sensor(rng):
    steps, places = np.zeros(20_000), np.arange(100, 19_900, 50)
    sizes = rng.choice([-1, 1], 40) * rng.uniform(0.4, 1.5, 40)
    steps[rng.choice(places, 40, replace=False)] = sizes
    return dated(20 + steps.cumsum() + rng.normal(0, 0.4, 20_000), "2024-03-01", "min")
