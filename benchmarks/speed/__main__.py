"""Print every benchmark, with its ratio and target."""

import argparse
import os
import platform
from pathlib import Path

import numpy as np
import scipy

from . import detection, engine, realistic
from .clicks import clicks, drags
from .cluster_tests import cluster_tests
from .growth import growth, importing, other
from .maps import maps, regions
from .measure import print_table
from .tables import tables

_TARGETS = (
    *(realistic.latency, realistic.short_and_mixed, realistic.long_and_dated, realistic.million),
    *(detection.defaults, regions, maps, tables, cluster_tests, importing),
    *(detection.peers, detection.many_changes),
    *(engine.short_series, engine.long_series, engine.large_grid, engine.small_grid, engine.trend),
    *(clicks, drags),
)


def main() -> None:
    """Run the benchmarks that are named, or all of them."""
    names = [part.__name__ for part in (*_TARGETS, growth, other)]
    parser = argparse.ArgumentParser(prog="python -m benchmarks.speed")
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    chosen = parser.parse_args().only

    processor = (
        Path("/proc/cpuinfo").read_text().partition("model name")[2].split("\n")[0].strip("\t: ")
    )
    print(
        f"{processor or platform.machine()}, {os.cpu_count()} cores; Python "
        f"{platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}.\n"
    )
    rows = (row.cells() for part in _TARGETS if part.__name__ in chosen for row in part())
    print_table(("Work", "Measured", "Baseline", "Ratio", "Target", "Met"), rows)
    if "growth" in chosen:
        print_table(("Problem", "Size", "Time", "Growth", "Memory added"), growth())
    if "other" in chosen:
        print_table(("Work", "Time"), other())


if __name__ == "__main__":
    main()
