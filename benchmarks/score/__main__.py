"""Score every case, store the results, and print their paired differences from an earlier run."""

import argparse
import math
from pathlib import Path

import pandas as pd
from joblib import Parallel, delayed

from ..speed.measure import print_table
from .suites import SUITES

_FOLDER = Path(__file__).resolve().parents[2] / "build/score"
_KEYS = ["suite", "measure", "seed"]


def _scored(name: str, seed: int) -> list[tuple[str, str, int, float]]:
    measures = SUITES[name].score(seed)
    return [(name, measure, seed, float(value)) for measure, value in measures.items()]


def run(names: list[str], offset: int, jobs: int) -> pd.DataFrame:
    """Return a row for each measure of each case."""
    tasks = [(name, seed) for name in names for seed in SUITES[name].seeds(offset)]
    found = Parallel(jobs)(delayed(_scored)(*task) for task in tasks)
    return pd.DataFrame([row for rows in found for row in rows], columns=[*_KEYS, "value"]).dropna()


def comparison(now: pd.DataFrame, earlier: pd.DataFrame) -> list[tuple[str, ...]]:
    """Return each mean, and its difference on the same seeds with the standard error of that."""
    both = now.merge(earlier, how="left", on=_KEYS, suffixes=("", "_before"))
    rows: list[tuple[str, ...]] = []
    for (suite, measure), own in both.groupby(["suite", "measure"], sort=False):
        differences = (own["value"] - own["value_before"]).dropna()
        moved, difference = int((differences.abs() > 1e-9).sum()), ""
        if moved:
            error = differences.std() / math.sqrt(len(differences))
            difference = f"{differences.mean():+.3f} ± {error:.3f}"
        counts = f"{moved} of {len(differences)}"
        rows.append((suite, measure, f"{own['value'].mean():.3f}", difference, counts))
    return rows


def main() -> None:
    """Run the suites that are named, or all of them."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.score")
    parser.add_argument("--only", nargs="+", choices=SUITES, default=list(SUITES))
    parser.add_argument("--save", default="last", help="the name to store this run under (last)")
    parser.add_argument("--against", default="last", help="the run to compare it with (last)")
    parser.add_argument("--offset", type=int, default=0, help="add this to get fresh seeds")
    parser.add_argument("--jobs", type=int, default=2, help="processes to use (2)")
    options = parser.parse_args()
    now = run(options.only, options.offset, options.jobs)
    earlier = _FOLDER / f"{options.against}.csv"
    rows = comparison(now, pd.read_csv(earlier) if earlier.exists() else now[:0])
    print_table(("Suite", "Measure", "Mean", "Difference", "Seeds that moved"), rows)
    _FOLDER.mkdir(parents=True, exist_ok=True)
    now.to_csv(_FOLDER / f"{options.save}.csv", index=False)


if __name__ == "__main__":
    main()
