"""Whether `Selection.events` says what happened, on made-up series whose truth is known."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from numpy.random import Generator

import gsi_widgets as gsi
from tests import event_cases, gauntlet

from ..paper.simulation import Record, Study
from ..speed.measure import print_table
from .noises import PLAIN

_FIRST_SEED = 100_000  # The method was developed on seeds below 5,000.
_TRAITS = ("event", "noise", "calendar", "drift", "in proportion")
_NOISES = ("White", "AR(1), 0.6")


def judged(seed: int) -> Record:
    """Score the answer for one mixed series."""
    draw: Callable[..., Any] = gauntlet.draw
    judge: Callable[..., Record] = gauntlet.judge
    events = gsi.detect((case := draw(seed)).y).events
    return judge(case, list(events["location"]), list(events["location"][events["confirmed"]]))


def mixed_series(study: Study) -> None:
    """Score series that mix noises, calendars, drifts, scales and events."""
    seeds = range(_FIRST_SEED, _FIRST_SEED + (8 if study.quick else 1_000))
    table = pd.DataFrame(Parallel(study.jobs)(delayed(judged)(seed) for seed in seeds))
    quiet = table["event"] == "none"
    still = quiet & ~table["noise"].str.contains("walk")
    least, trait = min(
        (share, f"{name}: {value}")
        for name in _TRAITS
        for value, share in table.groupby(name)["confirmed"].mean().dropna().items()
    )
    shares = {
        "Events listed": table["listed"].mean(),
        "Events confirmed": table["confirmed"].mean(),
        f"Events confirmed, in the worst group ({trait})": least,
        "A false claim, with no event": table["false"][quiet].mean(),
        "A false claim, beside an event": table["false"][~quiet].mean(),
        "Any row, with no event and no walk": (table["rows"][still] > 0).mean(),
    }
    print_table(("Score", "Share"), [(name, f"{share:.1%}") for name, share in shares.items()])


def _is_right(name: str, seed: int) -> bool:
    make, check = event_cases.CASES[name]
    return bool(check(gsi.detect(make(np.random.default_rng(seed)))))


def stories(study: Study) -> None:
    """Count the right answers for series with a plain story."""
    seeds, rows = range(1 if study.quick else 20), []
    for name in event_cases.CASES:
        right = Parallel(study.jobs)(delayed(_is_right)(name, seed) for seed in seeds)
        rows.append((name.replace("_", " "), f"{sum(right)} of {len(seeds)}"))
    print_table(("Series", "Right answers"), rows)


def _covered(kind: str, noise: str, rng: Generator) -> Record:
    t, at = np.arange(200), int(rng.integers(50, 150))
    size = rng.choice([-1, 1]) * (rng.uniform(2, 8) if kind == "jump" else rng.uniform(0.1, 0.5))
    shape = t >= at if kind == "jump" else np.maximum(t - at, 0)
    events = gsi.detect(PLAIN[noise](rng, 200) + size * shape).events
    near = events[events["kind"].str.startswith(kind) & (abs(events["location"] - at) <= 20)]
    if not len(near := near[near["confirmed"]]):
        return {"confirmed": 0}
    row = near.iloc[abs(near["location"] - at).argmin()]
    located = row["earliest"] <= at <= row["latest"]
    covers, width = row["low"] <= size <= row["high"], row["high"] - row["low"]
    return {"confirmed": 1, "size": 1.0 * covers, "at": 1.0 * located, "width": width}


def coverage(study: Study) -> None:
    """Count how often a confirmed change's intervals hold its true size and its true place."""
    rows = []
    for kind in ("jump", "bend"):
        for noise in _NOISES:
            draw = partial(_covered, kind, noise)
            means = study.repeat(f"cover {kind} {noise}", draw, full=400, quick=2).mean()
            cells = (f"{means.get(name, np.nan):.1%}" for name in ("confirmed", "size", "at"))
            rows.append((kind, noise, *cells, f"{means.get('width', np.nan):.3g}"))
    print_table(("Kind", "Noise", "Confirmed", "Size covered", "Place covered", "Width"), rows)


def _planned(noise: str, n: int, size: float, rng: Generator) -> Record:
    at = int(rng.integers(n // 5, 4 * n // 5))
    events = gsi.detect(PLAIN[noise](rng, n) + size * (np.arange(n) >= at), known=[at]).events
    return {"yes": bool(events["confirmed"][events["planned"]].item())}


def known_dates(study: Study) -> None:
    """Count how often a known date is confirmed, with no change there and with one."""
    rows = []
    for noise in (*_NOISES, "AR(1), 0.9"):
        draws = (
            study.repeat(f"known {noise} {own}", partial(_planned, noise, *own), full=400, quick=2)
            for own in ((60, 0), (200, 0), (200, 1))
        )
        rows.append((noise, *(f"{each['yes'].mean():.1%}" for each in draws)))
    print_table(("Noise", "No change, n = 60", "200", "A jump of 1, n = 200"), rows)
