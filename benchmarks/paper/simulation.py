"""Seeded, parallel repetition of a draw."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from numpy.typing import NDArray

import gsi_widgets as gsi

Floats = NDArray[np.float64]
Record = dict[str, Any]
Draw = Callable[[np.random.Generator], Record]

CONDITIONINGS = ("path", "model")
ALPHA = 0.05


@dataclass(frozen=True, eq=False)
class Study:
    """The settings that every experiment shares."""

    quick: bool = False
    jobs: int = 1
    cgh: Floats | None = None

    def repeat(self, name: str, draw: Draw, *, full: int, quick: int) -> pd.DataFrame:
        """Return a row for each draw, with NaN for whatever a draw left out.

        A draw's seed is the name and its own number. So the number of jobs changes
        nothing, and a quick run is the start of a full one.
        """
        count = quick if self.quick else full
        batches = np.array_split(np.arange(count), min(count, 4 * self.jobs))
        done = Parallel(self.jobs)(delayed(_batch)(name, draw, batch.tolist()) for batch in batches)
        return pd.DataFrame([record for batch in done for record in batch])


def generator(name: str, number: int = 0) -> np.random.Generator:
    """Return the random numbers of one draw of a named experiment."""
    return np.random.default_rng([zlib.crc32(name.encode()), number])


def kept(draws: pd.DataFrame, column: str) -> Floats:
    """Return a column over the draws that recorded it, which may be none."""
    return draws[column].dropna().to_numpy(float) if column in draws else np.empty(0)


def both(selection: gsi.Selection, target: Any, **options: Any) -> dict[str, gsi.Result]:
    """Run one test under each conditioning."""
    return {
        name: selection.test(target, condition_on=name, progress=False, **options)
        for name in CONDITIONINGS
    }


def pvalues(
    selection: gsi.Selection, target: Any, prefix: str = "", adjusted: bool = False, **options: Any
) -> Record:
    """Return the p-value under each conditioning, keyed by the prefix and its name."""
    record = {}
    for name, result in both(selection, target, **options).items():
        pvalue = result.adjusted_pvalue if adjusted else result.pvalue
        # A missing value would pass for a draw with no test.
        if pvalue is None or not 0 <= pvalue <= 1:
            raise ArithmeticError(f"Testing {target!r} in {selection!r} gave p = {pvalue}.")
        record[prefix + name] = pvalue
    return record


def step_mean(n: int, height: float) -> Floats:
    """Return a mean that jumps from zero at its middle."""
    return np.where(np.arange(n) >= n // 2, float(height), 0.0)


def nearest(locations: list[int], place: int) -> int:
    """Return the location nearest to a place, the left one of two."""
    return min(locations, key=lambda location: (abs(location - place), location))


def _batch(name: str, draw: Draw, numbers: list[int]) -> list[Record]:
    return [draw(generator(name, number)) for number in numbers]
