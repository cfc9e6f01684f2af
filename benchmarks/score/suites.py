"""The cases of the quick score. Each function scores the answer for one seed."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import gsi_widgets as gsi
from tests import event_cases, gauntlet, map_cases, signals, table_cases

from ..detection.noises import AWKWARD, HARD, PLAIN
from ..detection.real import f1_score, load

Measures = Mapping[str, Any]
_FIRST_SEED = 200_000
_collection = cache(load)


class Suite(NamedTuple):
    """Some seeded cases, or one for each series of a `collection` of real ones."""

    score: Callable[[int], Measures]
    draws: int = 0
    collection: str = ""

    def seeds(self, offset: int) -> range:
        """Return the seeds, or the positions of the real series that are at hand."""
        if self.collection:
            return range(len(_collection(self.collection)))
        return range(_FIRST_SEED + offset, _FIRST_SEED + offset + self.draws)


def _real(collection: str, position: int) -> Any:
    return list(_collection(collection).values())[position]


def _locations(events: pd.DataFrame, column: str = "confirmed") -> list[int]:
    return list(events["location"][events[column]].tolist())


def _real_ones(events: pd.DataFrame) -> list[int]:
    return list(events["location"][events["verdict"] != "unclear"].tolist())


def _against(events: pd.DataFrame, truth: Any, within: int) -> Measures:
    """Return the share of the true changes that are confirmed, and the number of others."""
    found = _locations(events)
    return {
        "confirmed": signals.hits(found, truth, within) / len(truth),
        "real": signals.hits(_real_ones(events), truth, within) / len(truth),
        "others": len(found) - signals.hits(truth, found, within),
    }


def mixed(seed: int) -> Measures:
    """Score a series that mixes noises, calendars, drifts, scales and events."""
    events = gsi.detect((case := gauntlet.draw(seed)).y).events
    judged = gauntlet.judge(case, list(events["location"]), _locations(events))
    return {
        "listed": judged["listed"],
        "confirmed": judged["confirmed"],
        "false claim": judged["false"],
        "rows": judged["rows"],
    }


def nulls(noises: Mapping[str, Callable[..., Any]], seed: int) -> Measures:
    """Score a series with no change, in each of some noises in turn."""
    rng = np.random.default_rng(seed)
    y = list(noises.values())[seed % len(noises)](rng, int(rng.choice([50, 200])))
    events = gsi.detect(y).events
    return {"false claim": events["confirmed"].any(), "false shift": bool(_real_ones(events))}


def stories(seed: int) -> Measures:
    """Score a series with a plain story."""
    make, check = list(event_cases.CASES.values())[seed % len(event_cases.CASES)]
    return {"right": bool(check(gsi.detect(make(np.random.default_rng(seed)))))}


def many_changes(seed: int) -> Measures:
    """Score one of the test signals with many jumps, and three gentle bends."""
    rng, names = np.random.default_rng(seed), list(signals.SIGNALS)
    y, truth, within = signals.signal(names[seed % len(names)], rng)
    bends = _against(gsi.detect(signals.bends(rng)).events, signals.BENDS, 10)
    of_bends = {"bends": bends["confirmed"], "bends, real": bends["real"]}
    return {**_against(gsi.detect(y).events, truth, within), **of_bends}


def shocks(seed: int) -> Measures:
    """Score a shock that decays, in each kind of plain noise in turn."""
    rng, noises = np.random.default_rng(seed), list(PLAIN.values())
    noise, at, life = (
        noises[seed % len(noises)](rng, 300),
        rng.integers(50, 200),
        rng.uniform(3, 25),
    )
    size = rng.choice([-1, 1]) * rng.uniform(6, 20) * np.diff(noise).std() / 2**0.5
    lags = np.arange(300) - at
    events = gsi.detect(noise + size * (lags >= 0) * 0.5 ** (np.abs(lags) / life)).events
    lives = events.get("half_life", pd.Series(np.nan, events.index))
    return {
        **_against(events, [at], 3),
        "one row": list(events["kind"]) == ["shock"],
        "half-life": lives.between(life / 1.5, life * 1.5).any(),
    }


def reruns(seed: int, count: int = 1) -> Measures:
    """Return the share of `count` further points that overturn a sure change in a weekly series."""
    y = gauntlet.busy_weeks(seed)
    runs = [
        gsi.detect(y.iloc[: len(y) - cut]).events.query("confirmed") for cut in range(count + 1)
    ]

    def lost(before: pd.DataFrame, after: pd.DataFrame) -> bool:
        sure = before["location"][(before["pvalue"] < 0.001) & (before["location"] < len(y) - 30)]
        return any(not (abs(after["location"] - at) <= 5).any() for at in sure)

    collapses = [lost(*pair) or lost(*pair[::-1]) for pair in pairwise(runs)]
    return {"collapse": np.mean(collapses), "confirmed": len(runs[0])}


def _with_jumps(noise: Any, rng: np.random.Generator, size: float) -> Measures:
    """Add from 2 to 40 jumps to a long stretch of noise, and score the answer."""
    n = len(noise)
    places = rng.choice(np.arange(50, n - 50, 25), int(2 * 20 ** rng.random()), replace=False)
    steps = np.zeros(n)
    steps[places] = size * rng.choice([-1, 1], len(places)) * rng.uniform(1, 3, len(places))
    return _against(gsi.detect(noise + steps.cumsum()).events, places, 5)


def long_series(seed: int) -> Measures:
    """Score 3,000 to 30,000 points of made-up noise."""
    rng, noises = np.random.default_rng(seed), list((PLAIN | HARD).values())
    noise = noises[seed % len(noises)](rng, int(3_001 * 10 ** rng.random()))
    return _with_jumps(noise, rng, 2 * float(np.diff(noise).std()))


def long_real_noise(position: int) -> Measures:
    """Score jumps that are added to what a latency trace has about its marked levels."""
    trace = _real("latency", position)
    y = pd.Series(trace["y"], dtype=float)
    segments = np.searchsorted(trace["marks"][0], np.arange(len(y)), "right")
    noise = y - y.groupby(segments).transform("median")
    return _with_jumps(noise, np.random.default_rng(position), 4 * noise.abs().quantile(0.9))


def _f1_scores(values: Any, marks: list[list[int]], margin: int) -> Measures:
    events = gsi.detect(np.array(values, dtype=float)).events
    columns = "main", "confirmed"
    return {f"F1, {own}": f1_score(_locations(events, own), marks, margin) for own in columns}


def marked(position: int) -> Measures:
    """Score a series of the Turing Change Point Dataset."""
    series = _real("real_series", position)
    return _f1_scores(series["values"], series["marked"], 5)


def latency(position: int) -> Measures:
    """Score a trace of network latency."""
    trace = _real("latency", position)
    return _f1_scores(trace["y"], trace["marks"], 2)


def famous(position: int) -> Measures:
    """Look for the events that history records in a series."""
    series = _real("famous_events", position)
    events = gsi.detect(pd.Series(series["y"], pd.to_datetime(series["dates"]), dtype=float)).events
    near = [events[events["at"].between(own["from"], own["to"])] for own in series["events"]]
    return {
        "listed": np.mean([len(own) > 0 for own in near]),
        "confirmed": np.mean([own["confirmed"].any() for own in near]),
    }


def tables(seed: int) -> Measures:
    """Score a table with gaps and no shared change, and one in which six series share a step."""
    rng, patterns = np.random.default_rng(seed), table_cases.PATTERNS
    null, date = table_cases.gappy_null(patterns[seed % len(patterns)], rng, known=seed % 2)
    table, at = table_cases.stepped([0.9] * 6, rng)
    shared = _locations(gsi.detect(table, progress=False).shared)
    return {
        "false claim": gsi.detect(null, known=date, progress=False).shared["confirmed"].any(),
        "confirmed": signals.hits(shared, [at], 10),
    }


def maps(seed: int) -> Measures:
    """Score a map with no region, and the same with a raised disc."""
    noise, measures = map_cases.NOISES[seed % len(map_cases.NOISES)], {}
    for name, raised in (("false claim", False), ("confirmed", True)):
        y, graph, inside = map_cases.draw(seed, noise, raised)
        measures[name] = map_cases.verdict(gsi.detect(y, graph=graph), inside)
    return measures


SUITES = {
    "mixed": Suite(mixed, 2_000),
    "nulls": Suite(partial(nulls, PLAIN), 1_000),
    "awkward_nulls": Suite(partial(nulls, HARD | AWKWARD), 600),
    "stories": Suite(stories, 208),
    "many_changes": Suite(many_changes, 200),
    "shocks": Suite(shocks, 200),
    "reruns": Suite(reruns, 100),
    "long_series": Suite(long_series, 120),
    "long_real_noise": Suite(long_real_noise, collection="latency"),
    "marked": Suite(marked, collection="real_series"),
    "latency": Suite(latency, collection="latency"),
    "famous": Suite(famous, collection="famous_events"),
    "tables": Suite(tables, 90),
    "maps": Suite(maps, 90),
}
