"""A large table, against the separate analyses of its series."""

import time
from collections.abc import Iterator

import numpy as np
import pandas as pd

import gsi_widgets as gsi

from . import data
from .measure import Row, duration, in_fresh_python, pass_time

_SIZE, _SAMPLED = 1_000, 5  # The baseline analyses one series in five, and is scaled up.


def large_table() -> pd.DataFrame:
    """Return daily series. Half have a jump of their own, and a tenth share another."""
    rng, days = np.random.default_rng(1), np.arange(_SIZE)[:, None]
    own = (
        (days >= rng.integers(50, 950, _SIZE)) * rng.normal(0, 3, _SIZE) * (rng.random(_SIZE) < 0.5)
    )
    shared = (days >= 600) * 3.0 * (rng.random(_SIZE) < 0.1)
    values = 50 + own + shared + data.noise(_SIZE, _SIZE)
    return pd.DataFrame(values, pd.date_range("2022", periods=_SIZE)).add_prefix("Shop ")


def _answered(table: pd.DataFrame, n_jobs: int) -> None:
    found = gsi.detect(table, n_jobs=n_jobs, progress=False)
    _ = found.events, found.shared, str(found), gsi.explore(found)


def timed_on_two_cores() -> None:
    """Print the table's time by the clock, with the start of its workers, and that of a pass."""
    table, start = large_table(), time.perf_counter()
    _answered(table, n_jobs=2)
    print(time.perf_counter() - start, pass_time())


def timed() -> None:
    """Print the time of the separate analyses, half before and half after, and the table's."""
    table = large_table()

    def alone(first: int) -> float:
        start = time.process_time()
        for name in table.columns[first :: 2 * _SAMPLED]:
            _ = gsi.detect(table[name]).events
        return _SAMPLED * (time.process_time() - start)

    before, start = alone(0), time.process_time()
    _answered(table, n_jobs=1)
    together = time.process_time() - start
    print(before + alone(_SAMPLED), together)


def tables() -> Iterator[Row]:
    """Time a table from its frame to its overview."""
    (apart, together), peak = in_fresh_python(f"from {__name__} import timed; timed()")
    work = "`detect`, its tables and its overview, 1,000 series of 1,000 points"
    yield Row(work, duration(together), f"each alone, {duration(apart)}", together / apart, 1.5)
    yield Row("Its peak memory, whole process", f"{peak:.0f} MB", "1,000 MB", peak / 1_000, 1)
    (ours, passed), _ = in_fresh_python(f"import {__name__} as own; own.timed_on_two_cores()")
    work = "The same, with `n_jobs=2`"
    yield Row(work, duration(ours), f"one pass, {duration(passed)}", ours / passed, 6_000)
