"""Find a test's truncation under either conditioning."""

import time
from collections.abc import Callable, Sequence

from .._path.algorithm import DualPath
from .._selection.choice import Choice
from .line import Line
from .polyhedron import path_limits
from .truncation import Truncation
from .walk import ModelWalk

CONDITIONINGS = ("model", "path")

_REPORT_EVERY = 0.2  # seconds


def find_truncation(
    path: DualPath,
    choices: Sequence[Choice],
    line: Line,
    condition_on: str,
    time_limit: float | None,
    report: Callable[[Truncation, float], None],
) -> tuple[Truncation, bool]:
    """Return the truncation, and whether it is settled.

    A long walk calls `report` now and then, with what it knows and the share that is done.
    """
    if condition_on == "path":
        low, high = path_limits(path, choices, line)
        return Truncation(line.reach(-low), line.reach(high)), True
    start = reported = time.monotonic()
    walk = ModelWalk(path, choices, line)
    for _ in walk.pieces():
        now = time.monotonic()
        if time_limit is not None and now - start >= time_limit:
            break
        if now - reported >= _REPORT_EVERY:
            report(walk.truncation(), walk.progress)
            reported = now
    return walk.truncation(), walk.settled
