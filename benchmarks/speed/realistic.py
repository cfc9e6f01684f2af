"""The defaults on the data that people have. A pass is one cumsum over a million points."""

import contextlib
import io
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

import gsi_widgets as gsi
from tests import event_cases, gauntlet

from ..detection.real import load
from . import data
from .measure import Row, best_times, duration, in_fresh_python, in_passes, pass_time

_LONG_SHAPES = {
    "a random walk": "random_walk",
    "a random step every 20 points, with a daily cycle": "steps_and_cycle",
    "a smooth wave": "smooth_wave",
}


def _printed(y: Any, **options: Any) -> str:
    return str(gsi.detect(y, progress=False, **options))


def _rbeast(y: data.Array) -> None:
    import Rbeast

    with contextlib.redirect_stdout(io.StringIO()):
        Rbeast.beast(y, season="none", quiet=True, mcmc_seed=1)


def _mean_times(every: Sequence[Any], *methods: Any) -> list[float]:
    """Return the mean time of a pass and of each method, which take turns on each series."""
    times = (
        [pass_time(), *best_times(*(partial(method, y) for method in methods), repeats=1)]
        for y in every
    )
    return list(np.mean(list(times), axis=0))


def latency() -> Iterator[Row]:
    """Time real traces of network latency, beside Rbeast."""
    if not (traces := [np.array(own["y"], float) for own in load("latency").values()]):
        return
    _printed(traces[0][:500])  # Whatever is imported on first use is not timed.
    passed, ours, theirs = _mean_times(traces, _printed, _rbeast)
    work = f"`print(detect(y))`, mean over {len(traces)} latency traces"
    yield Row(work, duration(ours), f"one pass, {duration(passed)}", ours / passed, 100)
    yield Row("The same", duration(ours), f"Rbeast, {duration(theirs)}", theirs / ours, 3, False)


def short_and_mixed() -> Iterator[Row]:
    """Time the mixed series of the validation page, and many steps of every size."""
    every = [gauntlet.draw(seed).y for seed in range(200)]
    passed, ours = _mean_times(every, _printed)
    work = "`print(detect(y))`, mean over 200 mixed series of 100 to 600 points"
    yield Row(work, duration(ours), f"one pass, {duration(passed)}", ours / passed, 25)

    work = "The same, 10,000 points with 125 steps of random size"
    yield in_passes(work, partial(_printed, data.random_steps(10_000, 125)), 100, repeats=3)

    sensor = event_cases.dated_sensor(np.random.default_rng(0))
    plain, dated = best_times(
        partial(_printed, sensor, season=None), partial(_printed, sensor), repeats=2
    )
    work = "The same, 20,000 readings dated by the minute"
    yield Row(work, duration(dated), f"`season=None`, {duration(plain)}", dated / plain, 2)


def _alone(series: str) -> tuple[float, float, float]:
    """Return the time of an answer in a fresh process, that of a pass there, and the peak in MB."""
    code = (
        f"from {__name__} import _printed, best_times, data, pass_time\n"
        f"y = {series}; _printed(y[:500])\n"
        "print(*best_times(lambda: _printed(y), repeats=1), pass_time())"
    )
    (ours, passed), peak = in_fresh_python(code)
    return ours, passed, peak


def long_and_dated() -> Iterator[Row]:
    """Time hourly series that invite thousands of changes, at two lengths."""
    for name, shape in _LONG_SHAPES.items():
        ours, passed, peak = _alone(f"data.hourly(data.{shape}(100_000))")
        work = f"`print(detect(y))`, 100,000 hourly points: {name}"
        yield Row(work, duration(ours), f"one pass, {duration(passed)}", ours / passed, 1_000)
        yield Row("Its peak memory, whole process", f"{peak:.0f} MB", "500 MB", peak / 500, 1)
        longer, _, peak = _alone(f"data.hourly(data.{shape}(1_000_000))")
        baseline = f"a tenth as many, {duration(ours)}"
        yield Row("The same, 1,000,000 points", duration(longer), baseline, longer / ours, 15)
        yield Row("Its peak memory, whole process", f"{peak:.0f} MB", "1,500 MB", peak / 1_500, 1)


def million() -> Iterator[Row]:
    """Time a million points with no dates."""
    ours, passed, peak = _alone("data.many_steps(1_000_000, 100)")
    work = "`print(detect(y))`, 1,000,000 points with 100 clear jumps"
    yield Row(work, duration(ours), f"one pass, {duration(passed)}", ours / passed, 1_500)
    yield Row("Its peak memory, whole process", f"{peak:.0f} MB", "800 MB", peak / 800, 1)
