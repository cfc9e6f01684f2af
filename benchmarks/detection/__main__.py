"""Print the tables of the validation page."""

import argparse
import sys
import time

from ..paper.simulation import Study
from . import (
    automatic,
    conditional,
    events,
    looking,
    maps,
    real,
    regions,
    regression,
    scoreboard,
    search,
    tables,
    unknown_sigma,
    verdicts,
)

PARTS = {
    part.__name__: part
    for part in (
        scoreboard.scoreboard,
        *(search.pelt, search.long_series, search.shapes),
        *(conditional.nulls, conditional.discrete),
        *(unknown_sigma.unknown_sigma, unknown_sigma.unknown_sigma_jumps),
        *(looking.signal_power, looking.snooping_error, looking.white_noise, looking.splitting),
        *(automatic.noises, automatic.awkward, looking.low_penalties),
        *(events.mixed_series, events.stories, events.coverage, events.known_dates),
        *(verdicts.false_shifts, verdicts.true_shifts, verdicts.stability),
        *(regression.effects, regression.changed_coefficients),
        *(maps.map_noises, maps.faint_objects, maps.rates),
        *(regions.false_regions, regions.hot_spots),
        *(tables.shared_changes, tables.table_noises, tables.table_gaps),
        *(real.marked_series, real.famous_events),
    )
}


def main() -> None:
    """Run the parts that are named, or all of them."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.detection")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--quick", action="store_true", help="use few draws")
    parser.add_argument("--jobs", type=int, default=2, help="processes to use (2)")
    options = parser.parse_args()
    for name in options.only:
        start = time.perf_counter()
        print(f"## {name}\n", flush=True)
        PARTS[name](Study(options.quick, options.jobs))
        print(f"{name} took {time.perf_counter() - start:.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
