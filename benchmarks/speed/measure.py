"""Timing, memory, and the rows of the report."""

import gc
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from itertools import chain

from . import data

Work = Callable[[], object]


@dataclass(frozen=True)
class Row:
    """A measurement, and the ratio of it to a baseline that the target limits."""

    work: str
    measured: str
    baseline: str
    ratio: float
    target: float | None
    at_most: bool = True

    def cells(self) -> tuple[str, ...]:
        """Return the row as it is printed."""
        unit = "×" if self.at_most else "× faster"
        ratio = f"{self.ratio:,.0f}" if self.ratio >= 100 else f"{self.ratio:.3g}"
        if self.target is None:
            return self.work, self.measured, self.baseline, ratio + unit, "", ""
        met = self.ratio <= self.target if self.at_most else self.ratio >= self.target
        target = f"{'≤' if self.at_most else '≥'} {self.target:g}"
        return self.work, self.measured, self.baseline, ratio + unit, target, "yes" if met else "NO"


def best_times(*works: Work, repeats: int = 7) -> list[float]:
    """Return each work's best time. They take turns, so that noise falls on all alike."""
    best = [float("inf")] * len(works)
    for _ in range(repeats):
        for index, work in enumerate(works):
            gc.collect()
            start = time.perf_counter()
            work()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


@cache
def _million() -> data.Array:
    return data.noise(1_000_000)


def in_passes(work: str, run: Work, target: float, repeats: int = 5) -> Row:
    """Time some work against a pass."""
    passed, ours = pass_time(), best_times(run, repeats=repeats)[0]
    passed = min(passed, pass_time())
    return Row(work, duration(ours), f"one pass, {duration(passed)}", ours / passed, target)


def pass_time() -> float:
    """Return the time of a pass, which is one cumsum over a million points."""
    return best_times(_million().cumsum, repeats=5)[0]


def in_fresh_python(code: str) -> tuple[list[float], float]:
    """Return the numbers that code prints, and its process's peak memory in MB (Linux)."""
    # ru_maxrss would carry over the peak of this process.
    peak = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    output = subprocess.check_output([sys.executable, "-c", f"{code}\n{peak}"], text=True)
    *numbers, kilobytes = map(float, output.split())
    return numbers, kilobytes * 1024 / 1e6


def duration(seconds: float) -> str:
    """Spell a time."""
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def print_table(headings: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> None:
    """Print a Markdown table, each row as soon as it is known."""
    for cells in chain([headings, ("---",) * len(headings)], rows):
        print(f"| {' | '.join(cells)} |", flush=True)
    print(flush=True)
