"""The command line."""

import argparse
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from . import (
    calibration,
    cgh,
    comparators,
    declutter,
    grid,
    jumps,
    regression,
    robustness,
    stopping,
    trend,
)
from .pictures import save
from .report import Report
from .simulation import Study

EXPERIMENTS: dict[str, Callable[[Study], Report]] = {
    "jumps": jumps.run,
    "stopping": stopping.run,
    "comparators": comparators.run,
    "trend": trend.run,
    "grid": grid.run,
    "regression": regression.run,
    "declutter": declutter.run,
    "cgh": cgh.run,
    "calibration": calibration.run,
    "robustness": robustness.run,
}


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the experiments, print their tables, and write the tables and pictures."""
    parser = _parser()
    options = parser.parse_args(arguments)
    if options.jobs < 1:
        parser.error(f"--jobs must be at least 1; got {options.jobs}.")
    try:
        ratios = None if options.cgh is None else cgh.read(options.cgh)
        options.out.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        parser.error(str(error))

    study = Study(options.quick, options.jobs, ratios)
    for name in dict.fromkeys(options.only or EXPERIMENTS):
        start = time.perf_counter()
        report = EXPERIMENTS[name](study)
        text = report.markdown()
        print(text, flush=True)
        (options.out / f"{name}.md").write_text(text, encoding="utf-8")
        if report.panels:
            save(report.panels, options.out / f"validation-{name}.png")
        print(f"{name} took {time.perf_counter() - start:.1f} s", file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.paper",
        description="Run the paper's experiments and the calibration checks.",
    )
    add = parser.add_argument
    add("--quick", action="store_true", help="use few draws, as the tests do")
    add("--cgh", type=Path, metavar="FILE", help="the CGH data: a CSV with a log_ratio column")
    add("--jobs", type=int, default=2, metavar="N", help="processes to use (default: 2)")
    add(
        "--out",
        type=Path,
        default=Path("build/paper"),
        metavar="DIR",
        help="where tables and pictures go (default: build/paper)",
    )
    add(
        "--only",
        action="append",
        choices=EXPERIMENTS,
        metavar="NAME",
        help=f"run one of {', '.join(EXPERIMENTS)}; may be repeated",
    )
    return parser
